"""Judges each column, by all of its cells and by its name, to be a measurement or something else."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from lwk_core.errors import InputError
from lwk_core.reading.cells.kinds import NUMBER, TEXT, Cells, count, take
from lwk_core.reading.cells.spellings import MISSING, matches
from lwk_core.reading.grid import Table
from lwk_core.reading.job import Job
from lwk_core.reading.layout import vocabulary
from lwk_core.reading.layout.blocks import choose_block
from lwk_core.reading.layout.tools import SUMMARY_ROW, Tool
from lwk_core.wording import listing, quote

MEASUREMENT, WORDS, MIXED = "measurement", "text or dates", "a mixture of numbers and text"
IDENTIFIER, COUNTER, DATE = "identifiers", "a row counter", "dates"
DESCRIPTION, ASKED, NOTHING = "describing the features", "you asked", "nothing"
OWN, UNNAMED, OTHER_BLOCK = "the records of {}", "values that no heading names", "another quantity"

_STRAY_SHARE = 0.2
_FEW = 3
_SHORTEST_COUNTER = 5
FEWEST_NAMES = 10
_ROWS_JUDGED = 200
# 1968 to 2036.
_RECENT_DAYS = (25_000, 50_000)
_ROWS_SAMPLED = 20
_CELLS_SAMPLED = 10_000
DATE_TEXT = (
    r"(?i)^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}(\b|T)|^\d\d?:\d\d|"
    r"^\d\d?[- ][a-z]{3,9}[- ]\d{2,4}$|^[a-z]{3,9} \d{1,2}, \d{4}$"
)


@dataclass(frozen=True)
class Columns:
    """The rows of data, seen column by column."""

    cells: Cells
    rows: np.ndarray
    # As the file gives them, so possibly empty or repeated. None where it has no header.
    given_names: list[str] | None
    # Unique and never empty.
    names: list[str]
    # How many columns the header reaches over.
    n_headed: int

    def given_name(self, column: int | np.integer) -> str:
        return "" if self.given_names is None else self.given_names[column]

    def place_of(self, name: str) -> int:
        if name not in self.names:
            raise InputError(f"There is no column named {quote(name)}. The file has {listing(self.names)}.")
        return self.names.index(name)


def assign_roles(columns: Columns, table: Table, tool: Tool, flipped: bool, job: Job) -> np.ndarray:
    """One of this module's role constants for each column."""
    kinds = take(columns.cells.kinds, columns.rows)
    roles = np.full(kinds.shape[1], MEASUREMENT, object)
    if table.describing_columns:
        roles[: table.describing_columns] = DESCRIPTION
    else:
        _judge_by_cells(columns, kinds, roles, flipped)
        _apply_what_is_known(columns, table, tool, roles)
        if flipped:
            _keep_only_samples(columns, roles, job)
    if columns.given_names is not None or job.layout.header is not None:
        for column in np.flatnonzero(~kinds.any(axis=0)).tolist():
            if column >= table.describing_columns and vocabulary.is_placeholder(columns.given_name(column)):
                roles[column] = NOTHING
    roles[[columns.place_of(name) for name in job.asked.measurement_columns]] = MEASUREMENT
    roles[[columns.place_of(name) for name in job.asked.annotation_columns]] = ASKED
    return roles


def _judge_by_cells(columns: Columns, kinds: np.ndarray, roles: np.ndarray, flipped: bool) -> None:
    numbers, words = count(kinds == NUMBER, 0), count(kinds == TEXT, 0)
    for column in np.flatnonzero(words > _STRAY_SHARE * (numbers + words)).tolist():
        roles[column] = _role_of_text(columns, column, numbers[column], words[column])
    padded, whole = _start_with_zeros(columns), _may_be_whole(columns)
    numeric = (roles == MEASUREMENT) & (numbers > 0)
    for column in np.flatnonzero(numeric & whole).tolist():
        roles[column] = _role_of_integers(columns, column, padded[column], flipped)
    # In a spreadsheet's day numbers, the time of day is a fraction.
    first = np.fmax.reduce(columns.cells.numbers[columns.rows[:_ROWS_SAMPLED]], axis=0)
    for column in np.flatnonzero(numeric & (first > _RECENT_DAYS[0]) & (first < _RECENT_DAYS[1])).tolist():
        name = columns.given_name(column)
        if not flipped and (vocabulary.names_date(name) or vocabulary.may_name_date(name)):
            values = _values(columns, column)
            roles[column] = (
                DATE if _RECENT_DAYS[0] < values.min() <= values.max() < _RECENT_DAYS[1] else roles[column]
            )


def _apply_what_is_known(columns: Columns, table: Table, tool: Tool, roles: np.ndarray) -> None:
    """From the format, the tool that wrote the file, and the header."""
    # Categories that are numbers are better than nothing to cluster on.
    if MEASUREMENT in np.delete(roles, table.categorical):
        roles[list(table.categorical)] = WORDS
    roles[[column for column in table.index_columns if roles[column] != WORDS]] = IDENTIFIER
    if columns.given_names is not None:
        roles[tool.columns(tool.own, columns.given_names) + tool.columns(tool.flags, columns.given_names)] = (
            OWN
        )
        roles[matches(pa.array(columns.given_names, pa.large_string()), SUMMARY_ROW)] = OWN
        roles[columns.n_headed :] = UNNAMED


def _keep_only_samples(columns: Columns, roles: np.ndarray, job: Job) -> None:
    """In a flipped table, numbers stand beside the samples too: positions, tests, and other quantities."""
    measured = np.flatnonzero(roles == MEASUREMENT)
    described = [column for column in measured if vocabulary.describes_feature(columns.given_name(column))]
    # With no other description beside it, "pos" or "RT" is more likely the name of a sample.
    if any(len(columns.given_name(column)) > 3 for column in described) or (roles == WORDS).sum() > 1:
        roles[described] = DESCRIPTION
    if len(measured) and vocabulary.names_axis(columns.given_name(measured[0])):
        roles[measured[0]] = IDENTIFIER
    measured = np.flatnonzero(roles == MEASUREMENT)

    def is_empty(places: list[int]) -> bool:
        return not np.nan_to_num(columns.cells.numbers[np.ix_(columns.rows, measured[places])]).any()

    block = choose_block([columns.given_name(column) for column in measured], is_empty, job)
    if block is None:
        roles[_strangers(columns, measured)] = IDENTIFIER
    else:
        roles[np.delete(measured, block)] = OTHER_BLOCK if job.layout.blocks else DESCRIPTION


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
    if counts and runs_on(columns, column) and (first or vocabulary.names_counter(name)):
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


def runs_on(columns: Columns, column: int) -> bool:
    values = columns.cells.numbers[columns.rows, column]
    return bool((values == values[0] + np.arange(len(values))).all())


def _is_serial_number(columns: Columns, column: int) -> bool:
    """Such as 1001, 1002, 1003, or a run of years. Small numbers in a run could be ages or doses."""
    first = columns.cells.numbers[columns.rows[0], column]
    return len(columns.rows) >= FEWEST_NAMES and first >= 100 and runs_on(columns, column)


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


def _strangers(columns: Columns, measured: np.ndarray) -> list[int]:
    """Leading columns of whole numbers that are not named like the samples, and do not follow them."""
    numbered = np.array(
        [any(map(str.isdigit, columns.given_name(column))) for column in measured[:_ROWS_SAMPLED]]
    )
    n_leading = int(np.argmax(numbered)) if numbered.any() else 0
    if (
        not n_leading
        or not numbered[n_leading:].all()
        or len(numbered) - n_leading < 3
        or len(columns.rows) < 15
    ):
        return []
    values = columns.cells.numbers[np.ix_(columns.rows[:_CELLS_SAMPLED], measured[: len(numbered)])]
    order = np.nan_to_num(values).argsort(axis=0).argsort(axis=0)
    agreement = np.corrcoef(order.T)[:, n_leading:].mean(axis=1)
    together = agreement[n_leading:].min() > 0.7
    return [
        c
        for n, c in enumerate(measured[:n_leading])
        if together and agreement[n] < 0.5 and _are_whole(_values(columns, c))
    ]


def is_descriptive(columns: Columns, roles: np.ndarray, column: int) -> bool:
    """False for words that could be categories to cluster on."""
    if roles[column] != WORDS:
        return True
    name, top = columns.given_name(column), columns.cells.grid.words(columns.rows[:_ROWS_JUDGED], [column])
    top = top.filter(~matches(top, MISSING))
    stray = columns.given_names is not None and not name
    coded = (
        stray
        or vocabulary.names_identifier(name)
        or (vocabulary.names_code(name) and matches(top, r"\d").any())
    )
    return bool(coded or 2 * matches(top, DATE_TEXT).sum() > len(top))


def has_categories(columns: Columns, roles: np.ndarray, is_surely_a_table: bool) -> bool:
    """Whether words alone give something to cluster on. Prose and lists of names do not."""
    wordy = np.flatnonzero(roles == WORDS)[:_ROWS_JUDGED]
    if is_surely_a_table:
        return len(wordy) > 1
    top = columns.rows[:_CELLS_SAMPLED]
    levels = [len(columns.cells.grid.words(top, [column]).unique()) for column in wordy]
    even = np.ptp(columns.cells.grid.lengths[top]) == 0
    return even and len(top) >= FEWEST_NAMES and sum(1 < n <= len(top) / 2 for n in levels) > 1


def describe_roles(columns: Columns, roles: np.ndarray, naming: Sequence[int], tool: Tool, job: Job) -> None:
    """Say which columns are not features, and why."""
    aside = [
        c for c in np.flatnonzero(~np.isin(roles, [MEASUREMENT, NOTHING, OTHER_BLOCK])) if c not in naming
    ]
    if job.layout.samples == "columns":
        if names := [columns.names[column] for column in aside]:
            job.note(f"Not samples, because they describe the features: {listing(names)}.")
        return
    for role in WORDS, MIXED, IDENTIFIER, COUNTER, DATE, OWN, UNNAMED:
        if names := [columns.names[c] for c in aside if roles[c] == role]:
            what = role.format(tool.name or "an aligner")
            job.note(f"Kept as annotations, not features, because they hold {what}: {listing(names)}.")
