"""Judges each column, by all of its cells and by its name, to be a measurement or something else."""

from dataclasses import dataclass

import numpy as np

from lwk_core.errors import InputError
from lwk_core.reading.cells.kinds import NUMBER, TEXT, Cells, count, take
from lwk_core.reading.cells.spellings import matches
from lwk_core.reading.grid import Table
from lwk_core.reading.job import Job
from lwk_core.reading.layout import vocabulary
from lwk_core.wording import listing, quote

MEASUREMENT, WORDS, MIXED = "measurement", "text or dates", "a mixture of numbers and text"
IDENTIFIER, COUNTER, DATE = "identifiers", "a row counter", "dates"
DESCRIPTION, ASKED, NOTHING = "describing the features", "you asked", "nothing"

_STRAY_SHARE = 0.2
_FEW = 3
_SHORTEST_COUNTER = 5
_FEWEST_NAMES = 10
_ROWS_SAMPLED = 20
_CELLS_SAMPLED = 10_000
_MOST_TEXT_COLUMNS = 50
_DATE = r"(?i)^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b|^\d\d?[- ][a-z]{3,9}[- ]\d{2,4}$|^[a-z]{3,9} \d{1,2}, \d{4}$"


@dataclass(frozen=True)
class Columns:
    """The rows of data, seen column by column."""

    cells: Cells
    rows: np.ndarray
    # As the file gives them, so possibly empty or repeated. None where it has no header.
    given_names: list[str] | None
    # Unique and never empty.
    names: list[str]

    def given_name(self, column: int) -> str:
        return "" if self.given_names is None else self.given_names[column]

    def place_of(self, name: str) -> int:
        if name not in self.names:
            raise InputError(f"There is no column named {quote(name)}. The file has {listing(self.names)}.")
        return self.names.index(name)


def assign_roles(columns: Columns, table: Table, flipped: bool, job: Job) -> np.ndarray:
    """One of this module's role constants for each column."""
    describing = table.describing_columns
    kinds = take(columns.cells.kinds, columns.rows)
    numbers, words = count(kinds == NUMBER, 0), count(kinds == TEXT, 0)
    roles = np.full(len(numbers), MEASUREMENT, object)
    if not describing:
        for column in np.flatnonzero(words > _STRAY_SHARE * (numbers + words)).tolist():
            roles[column] = _role_of_text(columns, column, numbers[column], words[column])
        padded = _start_with_zeros(columns)
        for column in np.flatnonzero(
            (roles == MEASUREMENT) & (numbers > 0) & _may_be_whole(columns)
        ).tolist():
            roles[column] = _role_of_integers(columns, column, padded[column], flipped)
    if flipped and not describing:
        measured = np.flatnonzero(roles == MEASUREMENT).tolist()
        described = [
            column for column in measured if vocabulary.describes_feature(columns.given_name(column))
        ]
        # With no other description beside it, "pos" or "RT" is more likely the name of a sample.
        if any(len(columns.given_name(column)) > 3 for column in described) or (roles == WORDS).sum() > 1:
            roles[described] = DESCRIPTION
    for column in np.flatnonzero(~kinds.any(axis=0)).tolist():
        if columns.given_names is not None or job.layout.header is not None:
            roles[column] = (
                NOTHING if vocabulary.is_placeholder(columns.given_name(column)) else roles[column]
            )
    roles[list(table.categorical)] = WORDS
    roles[:describing] = DESCRIPTION
    roles[[columns.place_of(name) for name in job.asked.annotation_columns]] = ASKED
    return roles


def _role_of_text(columns: Columns, column: int, n_numbers: int, n_words: int) -> str:
    if not n_numbers:
        return WORDS
    if n_numbers > n_words:
        # Many cells of the same few words, such as "<LOD" or "pending", are still missing values.
        wordy = columns.rows[columns.cells.kinds[columns.rows, column] == TEXT]
        words = columns.cells.grid.words(wordy, [column]).unique()
        if np.count_nonzero(~matches(words, "^[<>≤≥]")) <= _FEW:
            return MEASUREMENT
    return MIXED if n_numbers > _STRAY_SHARE * n_words else WORDS


def _may_be_whole(columns: Columns) -> np.ndarray:
    top = columns.cells.numbers[columns.rows[:_ROWS_SAMPLED]]
    return ((top == np.rint(top)) & (top >= 0) | np.isnan(top)).all(axis=0)


def _role_of_integers(columns: Columns, column: int, padded: bool, flipped: bool) -> str:
    """Whole numbers are measurements unless their name, their place or their sequence says otherwise."""
    name = columns.given_name(column)
    first = column == 0 or (column == 1 and not columns.cells.kinds[columns.rows, 0].any())
    corner = first and columns.given_names is not None
    if corner and (vocabulary.is_placeholder(name) or (flipped and vocabulary.names_features(name))):
        return IDENTIFIER if _are_whole(_values(columns, column)) else MEASUREMENT
    top = columns.cells.numbers[columns.rows[:_SHORTEST_COUNTER], column].tolist()
    counts = top in ([0, 1, 2, 3, 4], [1, 2, 3, 4, 5]) and (first or not flipped)
    if counts and _runs_on(columns, column) and (first or vocabulary.names_counter(name)):
        return IDENTIFIER if vocabulary.names_identifier(name) else COUNTER
    if corner and not flipped and _is_serial_number(columns, column):
        return IDENTIFIER
    coded = vocabulary.names_identifier(name) or vocabulary.names_code(name)
    hinted = coded or vocabulary.may_name_identifier(name) or vocabulary.names_date(name)
    # Without a hint in the name, only long or zero-padded numbers can be codes or dates.
    if not hinted and (flipped or not (top[0] > 1e7 or padded)):
        return MEASUREMENT
    values = _values(columns, column)
    if not _are_whole(values):
        return MEASUREMENT
    distinct = len(np.unique(values)) == len(values)
    if coded or (distinct and vocabulary.may_name_identifier(name)):
        return IDENTIFIER
    if _are_dates(values, named=vocabulary.names_date(name)):
        return DATE
    return IDENTIFIER if padded and _have_one_length(columns, column) else MEASUREMENT


def _values(columns: Columns, column: int) -> np.ndarray:
    values = columns.cells.numbers[columns.rows, column]
    return values[np.isfinite(values)]


def _are_whole(values: np.ndarray) -> bool:
    return bool(len(values) and (values == np.rint(values)).all())


def _runs_on(columns: Columns, column: int) -> bool:
    values = columns.cells.numbers[columns.rows, column]
    return bool((values == values[0] + np.arange(len(values))).all())


def _is_serial_number(columns: Columns, column: int) -> bool:
    """Such as 1001, 1002, 1003, or a run of years. Small numbers in a run could be ages or doses."""
    first = columns.cells.numbers[columns.rows[0], column]
    return len(columns.rows) >= _FEWEST_NAMES and first >= 100 and _runs_on(columns, column)


def _start_with_zeros(columns: Columns) -> np.ndarray:
    """For each column, whether its first rows hold a code with leading zeros, such as 00417."""
    grid = columns.cells.grid
    places = columns.rows[: max(2, _CELLS_SAMPLED // grid.shape[1]), None] * grid.shape[1] + np.arange(
        grid.shape[1]
    )
    return (
        count(matches(grid.text_at(places.ravel()).fill_null(""), r"^0\d{3,}$").reshape(places.shape), 0) > 0
    )


def _have_one_length(columns: Columns, column: int) -> bool:
    words = columns.cells.grid.words(columns.rows, [column])
    length = len(words[0].as_py())
    return 3 < length < 100 and bool(matches(words, rf"^(\d{{{length}}})?$").all())


def _are_dates(values: np.ndarray, named: bool) -> bool:
    low, high = values.min(), values.max()
    if low >= 1800_00_00 and high < 2100_00_00 and (named or len(values) >= _SHORTEST_COUNTER):
        month, day = values // 100 % 100, values % 100
        return bool(((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)).all())
    # Spreadsheet day numbers, or seconds (or finer) since 1970.
    return named and bool((low >= 10_000 and high < 60_000) or low > 1e8)


def choose_row_names(columns: Columns, roles: np.ndarray, flipped: bool, job: Job) -> int | None:
    """The column that names the rows, if any does."""
    if job.asked.row_names is not None:
        return None if job.asked.row_names is False else columns.place_of(job.asked.row_names)
    merits = {}
    candidates = np.flatnonzero(np.isin(roles, [WORDS, MIXED, IDENTIFIER, DESCRIPTION]))[:_MOST_TEXT_COLUMNS]
    first = int(np.argmax(roles != NOTHING))
    for column in candidates.tolist():
        name = columns.given_name(column)
        words = columns.cells.grid.words(columns.rows, [column])
        share = len(words[:_CELLS_SAMPLED].unique()) / min(len(words), _CELLS_SAMPLED)
        unnamed = column == first and columns.given_names is not None and vocabulary.is_placeholder(name)
        counter = roles[column] == IDENTIFIER and unnamed and _runs_on(columns, column)
        titled = vocabulary.names_features(name) if flipped else _titles_samples(name)
        leads = column == first and (flipped or ((unnamed or titled) and share > 0.5))
        if roles[column] == DESCRIPTION and not (leads or titled):
            continue
        if leads or (share == 1 and len(words) > 1) or (titled and share > (0.5 if flipped else 0.95)):
            top = words[:_ROWS_SAMPLED]
            awkward = matches(top, _DATE).any() or matches(top, "^.{60}").any()
            # In a short table a column of categories can be all different by chance.
            telling = len(words) >= _FEWEST_NAMES and not awkward and roles[column] != MIXED
            telling &= not vocabulary.names_code(name)
            if titled or (
                (column == first or telling) and (flipped or not vocabulary.describes_sample(name))
            ):
                merits[column] = (
                    not counter,
                    leads,
                    titled,
                    vocabulary.names_identifier(name),
                    not awkward,
                    share,
                )
                if leads and not counter:
                    break
    return max(merits, key=merits.__getitem__, default=None)


def _titles_samples(name: str) -> bool:
    return vocabulary.names_identifier(name) or (
        vocabulary.names_samples(name) and name.lower() not in ("label", "country")
    )


def describe_roles(columns: Columns, roles: np.ndarray, row_names: int | None, job: Job) -> None:
    """Say which columns are not features, and why."""
    aside = np.flatnonzero((roles != MEASUREMENT) & (roles != NOTHING))
    if job.layout.samples == "columns":
        if names := [columns.names[column] for column in aside if column != row_names]:
            job.note(f"Left out, because they describe the features and are not samples: {listing(names)}.")
        return
    for role in WORDS, MIXED, IDENTIFIER, COUNTER, DATE:
        if names := [columns.names[c] for c in aside if roles[c] == role and c != row_names]:
            job.note(f"Kept as annotations, not features, because they hold {role}: {listing(names)}.")
