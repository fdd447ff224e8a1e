"""Notes on the values: what became missing, what lost its formatting, and what deserves a second look."""

import numpy as np

from lwk_core.reading.cells.kinds import EMPTY, MISSING, TEXT, take
from lwk_core.reading.context import ReadContext
from lwk_core.reading.layout.codes import HIGHEST_ANSWER
from lwk_core.reading.layout.columns import Columns
from lwk_core.wording import counted, listing, quote

# A note takes its examples from this many cells.
_CELLS_SEARCHED = 1000
# Warnings about the values are based on this many rows.
_ROWS_SEARCHED = 5000
# A column of classes has at most this many values, and at least this many rows for each.
_MOST_CLASSES, _ROWS_PER_CLASS = 10, 5
# It stands out only if less than this share of the columns hold whole numbers.
_WHOLE_COLUMNS_SHARE = 0.3
# This many scales are spelled out, each in a note of its own.
_MOST_SCALES = 5
# The note on formatted numbers draws on this many columns.
_MOST_EXAMPLES = 4
# Among counts with no zero, blanks may mean zero if they are this share of the cells.
_BLANK_SHARE = 0.1
# Whole numbers that all reach this may be identifiers rather than counts.
_LONG_INTEGER = 1000
# That is pointed out if more than this share of them are distinct.
_DISTINCT_SHARE = 0.9


def describe_values(columns: Columns, measured: np.ndarray, matrix: np.ndarray, context: ReadContext) -> None:
    """`matrix` holds the `measured` columns, the way round that the file has them."""
    kinds = take(columns.cells.kinds, columns.rows, measured)
    if kinds.max() == TEXT:
        strays = kinds == TEXT
        count, where, words = _summary(strays, columns, measured)
        line = columns.cells.grid.lines[columns.rows[strays.any(axis=1).argmax()]]
        context.note(
            f"Text among the numbers of {where} became missing ({count}, from line {line}): {words}."
        )
    if (spelled := kinds == MISSING).any():
        count, _, words = _summary(spelled, columns, measured)
        context.note(f"Read as missing ({count}): {words}.")
    if (infinite := np.isinf(matrix)).any():
        where = listing([columns.names[column] for column in measured[infinite.any(axis=0)]])
        context.note(f"Infinite values in {where} became missing ({counted(int(infinite.sum()), 'cell')}).")
    _warn_of_codes(columns, measured, matrix[:_ROWS_SEARCHED], context)
    if columns.given_names is None and context.layout.samples == "rows":
        _warn_of_classes(columns, measured, matrix, context)
    if _blanks_may_be_zeros(matrix[:_ROWS_SEARCHED], kinds[:_ROWS_SEARCHED]):
        context.note(
            "These counts have many blanks and no zeros, as in a pivot table. The blanks were read as "
            "missing: if they mean none, fill them with zero."
        )


def describe_answers(columns: Columns, meanings: dict[int, dict[str, float]], context: ReadContext) -> None:
    """One note for each scale."""
    users: dict[str, list[str]] = {}
    for column, numbers in meanings.items():
        steps = {number: word for word, number in sorted(numbers.items(), key=lambda pair: pair[1])}
        key = ", ".join(f"{quote(word)} is {number:g}" for number, word in steps.items())
        users.setdefault(key, []).append(columns.names[column])
    for key, names in list(users.items())[:_MOST_SCALES]:
        context.note(f"Ordered answers became numbers in {listing(names)}: {key}.")
    if others := [name for names in list(users.values())[_MOST_SCALES:] for name in names]:
        context.note(f"So did those in {listing(others)}.")


def _blanks_may_be_zeros(top: np.ndarray, kinds: np.ndarray) -> bool:
    if (kinds == EMPTY).mean() < _BLANK_SHARE:
        return False
    values = top[~np.isnan(top)]
    return bool(
        len(values)
        and 0 < values.min() < _LONG_INTEGER
        and values.max() > HIGHEST_ANSWER
        and (values == np.rint(values)).all()
    )


def _summary(marked: np.ndarray, columns: Columns, measured: np.ndarray) -> tuple[str, str, str]:
    """How many cells are marked, in which columns, and some of what they say."""
    grid = columns.cells.grid
    rows, across = np.divmod(np.flatnonzero(marked)[:_CELLS_SEARCHED], len(measured))
    words = grid.words_at(columns.rows[rows] * grid.shape[1] + measured[across]).unique().to_pylist()
    where = [columns.names[column] for column in measured[marked.any(axis=0)]]
    return counted(int(marked.sum()), "cell"), listing(where), listing(words)


def describe_formatting(columns: Columns, measured: np.ndarray, context: ReadContext) -> None:
    cells = columns.cells
    places = cells.formatted[:_CELLS_SEARCHED]
    rows, across = np.divmod(places, cells.grid.shape[1])
    kept = np.isin(across, measured) & (rows >= columns.rows[0]) & (rows <= columns.rows[-1])
    if kept.any():
        examples = places[kept][np.unique(across[kept], return_index=True)[1][:_MOST_EXAMPLES]]
        shown = [
            f"{quote(cells.grid.words_at(p[None])[0])} as {cells.numbers.flat[p]:.10g}" for p in examples
        ]
        context.note(f"Formatted numbers were read without their symbols: {listing(shown, quoted=False)}.")


def _warn_of_codes(columns: Columns, measured: np.ndarray, top: np.ndarray, context: ReadContext) -> None:
    """Numbers that may not be measurements, but could be, are left as they are and pointed out."""
    first = top[:, 0]
    long_integers = first.min() >= _LONG_INTEGER and (first == np.rint(first)).all()
    if (
        columns.given_names is None
        and measured[0] == 0
        and long_integers
        and len(set(first)) > _DISTINCT_SHARE * len(first)
    ):
        context.note("Column 1 holds long whole numbers. If they are identifiers, make it an annotation.")


def _warn_of_classes(
    columns: Columns, measured: np.ndarray, matrix: np.ndarray, context: ReadContext
) -> None:
    """Note a first or last column that may hold the class, as it often does in a file without a header."""
    top = matrix[:: len(matrix) // _ROWS_SEARCHED + 1]
    whole = (top == np.rint(top)).all(axis=0)
    for place in 0, -1:
        n_values = len(np.unique(top[:, place]))
        if (
            whole[place]
            and whole.mean() < _WHOLE_COLUMNS_SHARE
            and 2 < n_values <= min(_MOST_CLASSES, len(top) / _ROWS_PER_CLASS)
        ):
            context.note(
                f"{quote(columns.names[measured[place]])} holds just {n_values} different whole numbers. "
                "If they are classes, make it the label, or it will be clustered on."
            )
