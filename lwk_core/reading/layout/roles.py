"""Judges each column, by all of its cells and by its name, to be a measurement or something else."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from lwk_core import column_types
from lwk_core.reading.cells.kinds import NUMBER, TEXT, count, take
from lwk_core.reading.cells.spellings import MISSING, matches
from lwk_core.reading.context import ReadContext
from lwk_core.reading.grid import RawTable
from lwk_core.reading.layout import vocabulary
from lwk_core.reading.layout.axes import is_monotone
from lwk_core.reading.layout.blocks import choose_block
from lwk_core.reading.layout.columns import (
    ASKED,
    COUNTER,
    DATE,
    DESCRIPTION,
    IDENTIFIER,
    MEASUREMENT,
    MIXED,
    NOTHING,
    OTHER_BLOCK,
    OWN,
    UNNAMED,
    WORDS,
    Columns,
)
from lwk_core.reading.layout.integers import (
    CELLS_SAMPLED,
    FEWEST_NAMES,
    ROWS_SAMPLED,
    SHORTEST_COUNTER,
    are_whole,
    may_be_whole,
    role_of_integers,
    start_with_zeros,
)
from lwk_core.reading.layout.tools import SUMMARY_ROW, Tool
from lwk_core.wording import listing

# Up to this share of text among numbers, or of numbers beside text, is taken for stray cells.
_STRAY_SHARE = 0.2
# More text than that still means missing values if it has at most this many distinct words.
_MOST_MISSING_WORDS = 3
# Blocks and categories are judged on this many rows, and categories sought in as many columns.
_ROWS_JUDGED = 200
# Identifiers and dates are sought among this many columns at each end.
_COLUMNS_AT_EDGE = 1000
# A spreadsheet's day numbers for 1968 to 2036.
_RECENT_DAYS = (25_000, 50_000)
# A heading of at most this length, such as "pos" or "RT", could as well name a sample.
_SHORT_NAME = 3
# Telling identifiers from samples by correlation takes this many samples, and this many rows.
_FEWEST_SAMPLES, _FEWEST_ROWS = 3, 15
# Mean rank correlation with the samples: above the first for every sample, below the second for an ID.
_SAMPLE_CORRELATION, _IDENTIFIER_CORRELATION = 0.7, 0.5


def assign_roles(
    columns: Columns, table: RawTable, tool: Tool, flipped: bool, context: ReadContext
) -> np.ndarray:
    """One of this module's role constants for each column."""
    kinds = take(columns.cells.kinds, columns.rows)
    roles = np.full(kinds.shape[1], MEASUREMENT, object)
    if table.describing_columns:
        roles[: table.describing_columns] = DESCRIPTION
    else:
        _judge_by_cells(columns, kinds, roles, flipped)
        _apply_what_is_known(columns, table, tool, roles)
        if flipped:
            _keep_only_samples(columns, roles, context)
    if columns.given_names is not None or context.layout.header is not None:
        for column in np.flatnonzero(~kinds.any(axis=0)).tolist():
            if column >= table.describing_columns and column_types.is_placeholder(columns.given_name(column)):
                roles[column] = NOTHING
    roles[[columns.place_of(name) for name in context.asked.measurement_columns]] = MEASUREMENT
    roles[[columns.place_of(name) for name in context.asked.annotation_columns]] = ASKED
    return roles


def _judge_by_cells(columns: Columns, kinds: np.ndarray, roles: np.ndarray, flipped: bool) -> None:
    numbers, words = count(kinds == NUMBER, 0), count(kinds == TEXT, 0)
    for column in np.flatnonzero(words > _STRAY_SHARE * (numbers + words)).tolist():
        roles[column] = _role_of_text(columns, column, numbers[column], words[column])
    padded, whole = start_with_zeros(columns), may_be_whole(columns)
    numeric = (roles == MEASUREMENT) & (numbers > 0)
    # Amid thousands of columns, one named ID or FAX is a gene or a word.
    numeric[_COLUMNS_AT_EDGE:-_COLUMNS_AT_EDGE] = False
    for column in np.flatnonzero(numeric & whole).tolist():
        roles[column] = role_of_integers(columns, column, padded[column], flipped)
    # R and pandas leave the corner empty over row names, which may be an axis of fractions.
    cornered = numeric[0] and not columns.given_name(0) and len(roles) > 1 and columns.given_name(1)
    if cornered and len(columns.rows) >= SHORTEST_COUNTER and is_monotone(columns.values(0)[None])[0]:
        roles[0] = IDENTIFIER
    # In a spreadsheet's day numbers, the time of day is a fraction.
    first = np.fmax.reduce(columns.cells.numbers[columns.rows[:ROWS_SAMPLED]], axis=0)
    for column in np.flatnonzero(numeric & (first > _RECENT_DAYS[0]) & (first < _RECENT_DAYS[1])).tolist():
        name = columns.given_name(column)
        if not flipped and (column_types.names_date(name) or column_types.may_name_date(name)):
            values = columns.values(column)
            roles[column] = (
                DATE if _RECENT_DAYS[0] < values.min() <= values.max() < _RECENT_DAYS[1] else roles[column]
            )


def _apply_what_is_known(columns: Columns, table: RawTable, tool: Tool, roles: np.ndarray) -> None:
    """Set the roles that the format, the tool that wrote the file, or the header states."""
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


def _keep_only_samples(columns: Columns, roles: np.ndarray, context: ReadContext) -> None:
    """In a flipped table, set aside the numeric columns that are no samples: positions, tests and so on."""
    measured = np.flatnonzero(roles == MEASUREMENT)
    described = [column for column in measured if vocabulary.describes_feature(columns.given_name(column))]
    # With no other description beside it, "pos" or "RT" is more likely the name of a sample.
    if (
        any(len(columns.given_name(column)) > _SHORT_NAME for column in described)
        or (roles == WORDS).sum() > 1
    ):
        roles[described] = DESCRIPTION
    if len(measured) and vocabulary.names_axis(columns.given_name(measured[0])):
        roles[measured[0]] = IDENTIFIER
    measured = np.flatnonzero(roles == MEASUREMENT)
    spaced = columns.rows[:: len(columns.rows) // _ROWS_JUDGED + 1]
    values = columns.cells.numbers[np.ix_(spaced, measured)]
    block = choose_block([columns.given_name(column) for column in measured], values, context)
    if block is None:
        roles[_leading_identifiers(columns, measured)] = IDENTIFIER
    else:
        roles[np.delete(measured, block)] = OTHER_BLOCK if context.layout.blocks else DESCRIPTION


def _role_of_text(columns: Columns, column: int, n_numbers: int, n_words: int) -> str:
    if not n_numbers:
        return WORDS
    if n_numbers > n_words:
        # Many cells of the same few words, such as "<LOD" or "pending", are still missing values.
        wordy = columns.rows[columns.cells.kinds[columns.rows, column] == TEXT]
        words = columns.cells.grid.words(wordy, [column]).unique()
        if np.count_nonzero(~matches(words, "^[<>≤≥]")) <= _MOST_MISSING_WORDS:
            return MEASUREMENT
    return MIXED if n_numbers > _STRAY_SHARE * n_words else WORDS


def _leading_identifiers(columns: Columns, measured: np.ndarray) -> list[int]:
    """Leading columns of whole numbers that are neither named like the samples nor correlated with them."""
    numbered = np.array(
        [any(map(str.isdigit, columns.given_name(column))) for column in measured[:ROWS_SAMPLED]]
    )
    n_leading = int(np.argmax(numbered)) if numbered.any() else 0
    if (
        not n_leading
        or not numbered[n_leading:].all()
        or len(numbered) - n_leading < _FEWEST_SAMPLES
        or len(columns.rows) < _FEWEST_ROWS
    ):
        return []
    values = columns.cells.numbers[np.ix_(columns.rows[:CELLS_SAMPLED], measured[: len(numbered)])]
    order = np.nan_to_num(values).argsort(axis=0).argsort(axis=0)
    agreement = np.corrcoef(order.T)[:, n_leading:].mean(axis=1)
    together = agreement[n_leading:].min() > _SAMPLE_CORRELATION
    return [
        c
        for n, c in enumerate(measured[:n_leading])
        if together and agreement[n] < _IDENTIFIER_CORRELATION and are_whole(columns.values(c))
    ]


def is_descriptive(columns: Columns, roles: np.ndarray, column: int) -> bool:
    """Whether a column only describes the rows: false for words that could be categories to cluster on."""
    if roles[column] != WORDS:
        return True
    name, top = columns.given_name(column), columns.cells.grid.words(columns.rows[:_ROWS_JUDGED], [column])
    top = top.filter(~matches(top, MISSING))
    stray = columns.given_names is not None and not name
    return (
        stray
        or column_types.text_is_code(name, top.drop_null().to_pylist())
        or column_types.are_dates(top, or_times=True)
    )


def has_categories(columns: Columns, roles: np.ndarray, is_surely_a_table: bool) -> bool:
    """Whether words alone give something to cluster on. Prose and lists of names do not."""
    wordy = np.flatnonzero(roles == WORDS)[:_ROWS_JUDGED]
    if is_surely_a_table:
        return len(wordy) > 1
    top = columns.rows[:CELLS_SAMPLED]
    levels = [len(columns.cells.grid.words(top, [column]).unique()) for column in wordy]
    even = np.ptp(columns.cells.grid.lengths[top]) == 0
    return even and len(top) >= FEWEST_NAMES and sum(1 < n <= len(top) / 2 for n in levels) > 1


def describe_roles(
    columns: Columns, roles: np.ndarray, naming: Sequence[int], tool: Tool, context: ReadContext
) -> None:
    """Say which columns are not features, and why."""
    aside = [
        c for c in np.flatnonzero(~np.isin(roles, [MEASUREMENT, NOTHING, OTHER_BLOCK])) if c not in naming
    ]
    if context.layout.samples == "columns":
        if names := [columns.names[column] for column in aside]:
            context.note(f"Not samples, because they describe the features: {listing(names)}.")
        return
    if names := [columns.names[c] for c in aside if roles[c] == WORDS]:
        context.note(f"Read as text or dates: {listing(names)}.")
    for role in MIXED, IDENTIFIER, COUNTER, DATE, OWN, UNNAMED:
        if names := [columns.names[c] for c in aside if roles[c] == role]:
            what = role.format(tool.name or "an aligner")
            context.note(f"Kept as annotations, not features, because they hold {what}: {listing(names)}.")
