"""Aggregation: from several rows for each customer, patient or other key to one row of summaries."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from lwk_core import column_types
from lwk_core.arrays import Floats, Labels
from lwk_core.dataset import Dataset
from lwk_core.errors import InputError
from lwk_core.preparation import access, categories, roles
from lwk_core.preparation.descriptive import why_descriptive
from lwk_core.reading.cells.dates import DateFormat, date_format
from lwk_core.wording import counted, listing, quote

Statistic = Literal["count", "sum", "mean", "share", "recency", "commonest"]

# A category with at most this many levels gets a share for each.
_MOST_SHARES = 12
# A column belongs to the key, as an age does to a customer, if this share of the repeated rows agree on it.
_CONSTANT = 0.98
# An identifier is offered as the key from this many values, and this many rows for each on average.
_FEWEST_KEYS, _ROWS_PER_KEY = 10, 1.5
# The format of dates is found on about this many of them.
_DATES_TRIED = 2000
# Identifiers are sought among the numbers of tables up to this wide.
_WIDEST = 200


@dataclass(frozen=True)
class Summary:
    """One column of the aggregated table."""

    name: str
    statistic: Statistic
    column: str  # of the rows
    is_numeric: bool = False  # whether the reader took that column for numbers
    level: str = ""


@dataclass(frozen=True)
class Aggregation:
    """How one table's rows were summarised, which `apply` repeats on any other.

    Recency is in days before `last_day` (since 1970), or before a new table's own last day if that is later.
    """

    key: str
    summaries: tuple[Summary, ...]
    dates: DateFormat | None = None
    last_day: float = 0.0

    def columns(self, numeric: bool) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.column for each in self.summaries if each.is_numeric == numeric))

    def narrowed(self, names: Collection[str]) -> "Aggregation":
        return replace(self, summaries=tuple(each for each in self.summaries if each.name in names))

    def apply(self, rows: Dataset) -> Dataset:
        """One sample for each key, in the order of first appearance. Its origin leads back to the rows."""
        access.require(rows, list(dict.fromkeys([self.key, *(each.column for each in self.summaries)])))
        codes, keys = _key_codes(rows, self.key)
        made = {each.name: self._summarise(rows, each, codes, len(keys)) for each in self.summaries}
        numbers = {name: values for name, values in made.items() if isinstance(values, np.ndarray)}
        words = {
            name: values.set_axis(keys) for name, values in made.items() if isinstance(values, pd.Series)
        }
        origin, has_key = rows.origin, codes >= 0
        if origin.shape and len(origin.places) == len(codes):
            origin = replace(origin, places=origin.places[has_key], samples=codes[has_key])
        else:
            origin = replace(origin, shape=None)
        n_rows = counted(int(has_key.sum()), "row")
        notes = [f"Summarised {n_rows} as one for each of the {len(keys):,} values of {quote(self.key)}."]
        if not has_key.all():
            notes.append(f"Left out {counted(int((~has_key).sum()), 'row')} with no {quote(self.key)}.")
        return Dataset(
            pd.DataFrame(numbers, keys, pd.Index(list(numbers), dtype=str), dtype=float),
            pd.DataFrame(words, keys),
            (*rows.notes, *notes),
            rows.layout,
            descriptive=rows.descriptive & set(words),
            origin=origin,
        )

    def _summarise(self, rows: Dataset, summary: Summary, codes: Labels, n: int) -> Floats | pd.Series:
        def by_key(values: np.ndarray) -> "pd.api.typing.SeriesGroupBy":
            return pd.Series(values[codes >= 0], dtype=float).groupby(codes[codes >= 0])

        name = summary.column
        match summary.statistic:
            case "count":
                made = by_key(codes).size()
            case "sum" | "mean":
                amounts = by_key(access.numbers(rows, [name], {})[:, 0])
                made = amounts.sum(min_count=1) if summary.statistic == "sum" else amounts.mean()
            case "share":
                made = by_key(access.look_up(access.text(rows, name), {summary.level: 1}) == 1).mean()
            case "recency":
                last = by_key(_days(access.text(rows, name), self.dates)).max()
                made = np.fmax(self.last_day, last.max()) - last
            case "commonest":
                column = rows.features[name] if name in rows.features else rows.annotations[name]
                places, distinct = pd.factorize(column, sort=True)
                made = pd.Series(distinct).reindex(_commonest(places, codes, n))
                if name not in rows.features:
                    return made
        return made.to_numpy(float)


def aggregate(rows: Dataset, key: str, described: Collection[str] = ()) -> tuple[Dataset, Aggregation]:
    """Summarise the rows of each value of `key`. The `described` columns only keep their commonest value."""
    access.require(rows, [key])
    if rows.is_sparse or rows.layout.pivot or rows.layout.samples == "columns":
        raise InputError(
            f"To summarise by {quote(key)}, the table must be read as it stands, one record a row."
        )
    codes, keys = _key_codes(rows, key)
    if key in described:
        raise InputError(f"{quote(key)} names the samples, so it cannot be their label or batch as well.")
    if not 2 < len(keys) < np.count_nonzero(codes >= 0):
        fault = f"has only {counted(len(keys), 'value')}" if len(keys) <= 2 else "never repeats"
        raise InputError(
            f"{quote(key)} {fault}, so there is nothing to summarise. "
            "Choose a column that names who or what each row is about."
        )
    found, unused = Aggregation(key, (Summary("number of rows", "count", key),)), []
    described = {*described, column_types.guess_label(rows.annotations) or key}
    for name in _in_file_order(rows):
        if name in (key, rows.layout.row_names):
            continue
        if name in described or column_types.names_outcome(name) or _is_constant(rows, name, codes):
            added = [Summary(name, "commonest", name, name in rows.features)]
        elif name in rows.features:
            added = list(_of_numbers(rows, name))
        elif not found.dates and (dates := _format_of(rows.annotations[name])):
            last_day = float(np.nanmax(_days(rows.annotations[name], dates)))
            found = replace(found, dates=dates, last_day=last_day)
            added = [Summary(f"days since last {name}", "recency", name)]
        else:
            added = list(_of_words(rows, name))
        unused += [] if added else [name]
        found = replace(found, summaries=(*found.summaries, *added))
    found = replace(found, summaries=tuple(_named_apart(found.summaries, rows.column_names())))
    table = found.apply(rows)
    note = f"Not summarised, as codes, further dates or text of many values: {listing(unused)}."
    return replace(table, notes=(*table.notes, note)) if unused else table, found


def repeated_identifier(rows: Dataset) -> tuple[str, int] | None:
    """The identifier that most likely names who the rows are about, and how many values it has."""
    if (
        rows.is_sparse
        or rows.features.shape[1] > _WIDEST
        or rows.layout.pivot
        or rows.layout.samples == "columns"
    ):
        return None
    named = (
        name
        for name in _in_file_order(rows)
        if column_types.names_identifier(name) or column_types.names_person(name)
    )
    counts = {
        name: (rows.features if name in rows.features else rows.annotations)[name].nunique() for name in named
    }
    repeating = [
        name for name, count in counts.items() if _FEWEST_KEYS <= count <= len(rows.features) / _ROWS_PER_KEY
    ]
    # A job's or a department's ID is a category, in a table that has one row for each person already.
    if any(column_types.names_person(name) and count == len(rows.features) for name, count in counts.items()):
        return None
    best = max(
        repeating,
        key=lambda name: (column_types.names_person(name), column_types.names_identifier(name)),
        default=None,
    )
    return None if best is None else (best, counts[best])


def _in_file_order(rows: Dataset) -> list[str]:
    names = [*rows.layout.columns, *rows.annotations.columns, *rows.features.columns]
    return [name for name in dict.fromkeys(names) if rows.has_column(name)]


def _key_codes(rows: Dataset, key: str) -> tuple[Labels, pd.Index]:
    codes, keys = pd.factorize(access.text(rows, key))
    return codes, pd.Index(keys, dtype=str)


def _commonest(places: Labels, codes: Labels, n_keys: int) -> Labels:
    """For each key the commonest of its rows' `places`, the lowest among equals, or −1 if it has none."""
    known, width = (places >= 0) & (codes >= 0), places.max() + 2
    pairs, counts = np.unique(codes[known] * width + places[known], return_counts=True)
    ranked = pairs[np.argsort(-counts, kind="stable")]
    keys, first = np.unique(ranked // width, return_index=True)
    commonest = np.full(n_keys, -1)
    commonest[keys] = ranked[first] % width
    return commonest


def _is_constant(rows: Dataset, name: str, codes: Labels) -> bool:
    places = pd.factorize((rows.features if name in rows.features else rows.annotations)[name])[0]
    known = (places >= 0) & (codes >= 0)
    n_keys = len(np.unique(codes[known]))
    n_differing = np.count_nonzero((places != _commonest(places, codes, codes.max() + 1)[codes]) & known)
    # A rare flag agrees in most rows by itself, so it must also differ less than it would by chance.
    n_rare = known.sum() - np.bincount(places[known]).max(initial=0)
    return bool(n_differing <= (1 - _CONSTANT) * min(known.sum() - n_keys, n_rare))


def _of_numbers(rows: Dataset, name: str) -> Iterator[Summary]:
    if column_types.names_person(name) or why_descriptive(rows, name, np.arange(len(rows.features))):
        return
    # Rates, flags and the steps of a scale do not add up to anything.
    is_rate = rows.features[name].dropna().between(0, 1).all() or column_types.names_rate(name)
    if not (is_rate or name in rows.origin.answers):
        yield Summary(f"total {name}", "sum", name, is_numeric=True)
    yield Summary(f"mean {name}", "mean", name, is_numeric=True)


def _of_words(rows: Dataset, name: str) -> Iterator[Summary]:
    counts = (
        categories.count_levels(rows.annotations[name])
        .sort_index()
        .sort_values(ascending=False, kind="stable")
    )
    if len(counts) <= _MOST_SHARES and why_descriptive(rows, name, np.arange(len(rows.features))) not in (
        roles.TIME,
        roles.IDENTIFIER,
    ):
        # Of two shares, one is the other over again.
        for level in counts.index[1:] if len(counts) == 2 else sorted(counts.index):
            yield Summary(f"share of {level} ({name})", "share", name, level=level)


def _named_apart(summaries: tuple[Summary, ...], taken: set[str]) -> Iterator[Summary]:
    for summary in summaries:
        while summary.statistic != "commonest" and summary.name in taken:
            summary = replace(summary, name=f"{summary.name}*")
        taken.add(summary.name)
        yield summary


def _format_of(column: pd.Series) -> DateFormat | None:
    words = column.iloc[:: len(column) // _DATES_TRIED + 1].dropna()
    if len(words) and words.str.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d").all():
        return DateFormat("%Y%m%d", day_first=False)
    return date_format(words) if column_types.are_dates(words) else None


def _days(column: pd.Series, dates: DateFormat | None) -> Floats:
    positions, distinct = pd.factorize(column)
    days = dates.days(pd.Series(distinct, dtype=str)) if dates else np.full(len(distinct), np.nan)
    return np.floor(np.append(days, np.nan)[positions])
