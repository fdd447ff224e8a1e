"""Notes on the values: what became missing, what lost its formatting, and what deserves a second look."""

import numpy as np

from lwk_core.reading.cells.kinds import MISSING, TEXT, take
from lwk_core.reading.job import Job
from lwk_core.reading.layout.columns import Columns
from lwk_core.wording import counted, listing, quote

_CELLS_SEARCHED = 1000
_ROWS_SEARCHED = 5000
_MOST_CLASSES = 10
_MISSING_CODES = (-99, -999, -9999, -99999)


def describe_values(columns: Columns, measured: np.ndarray, matrix: np.ndarray, job: Job) -> None:
    """`matrix` holds the `measured` columns, the way round that the file has them."""
    kinds = take(columns.cells.kinds, columns.rows, measured)
    if (strays := kinds == TEXT).any():
        count, where, words = _summary(strays, columns, measured)
        line = columns.cells.grid.lines[columns.rows[strays.any(axis=1).argmax()]]
        job.note(f"Text among the numbers of {where} became missing ({count}, from line {line}): {words}.")
    if (spelled := kinds == MISSING).any():
        count, _, words = _summary(spelled, columns, measured)
        job.note(f"Read as missing ({count}): {words}.")
    if (infinite := np.isinf(matrix)).any():
        count, where, _ = _summary(infinite, columns, measured)
        job.note(f"Infinite values in {where} became missing ({count}).")
    _describe_formatting(columns, measured, job)
    _warn_of_codes(columns, measured, matrix[:_ROWS_SEARCHED], job)
    if columns.given_names is None and job.layout.samples == "rows":
        _warn_of_classes(columns, measured, matrix, job)
    if len(measured) == 1 and _is_long_format(columns):
        job.note(
            "This looks like a long table, with one measurement a row. To cluster whole samples, pivot it "
            "to one row for each sample and one column for each feature."
        )


def _summary(marked: np.ndarray, columns: Columns, measured: np.ndarray) -> tuple[str, str, str]:
    """How many cells are marked, in which columns, and some of what they say."""
    grid = columns.cells.grid
    rows, across = np.divmod(np.flatnonzero(marked)[:_CELLS_SEARCHED], len(measured))
    words = grid.words_at(columns.rows[rows] * grid.shape[1] + measured[across]).unique().to_pylist()
    where = [columns.names[column] for column in measured[marked.any(axis=0)]]
    return counted(int(marked.sum()), "cell"), listing(where), listing(words)


def _describe_formatting(columns: Columns, measured: np.ndarray, job: Job) -> None:
    cells = columns.cells
    places = cells.formatted[:_CELLS_SEARCHED]
    rows, across = np.divmod(places, cells.grid.shape[1])
    kept = np.isin(across, measured) & (rows >= columns.rows[0]) & (rows <= columns.rows[-1])
    if kept.any():
        examples = places[kept][np.unique(across[kept], return_index=True)[1][:4]]
        shown = [
            f"{quote(cells.grid.words_at(p[None])[0])} as {cells.numbers.flat[p]:.10g}" for p in examples
        ]
        job.note(f"Formatted numbers were read without their symbols: {listing(shown, quoted=False)}.")


def _warn_of_codes(columns: Columns, measured: np.ndarray, top: np.ndarray, job: Job) -> None:
    """Numbers that may not be measurements, but could be, are left as they are and pointed out."""
    lowest = np.fmin.reduce(top, axis=0)
    suspects = np.flatnonzero(np.isin(lowest, _MISSING_CODES))
    alone = ((top[:, suspects] < lowest[suspects] / 2) & (top[:, suspects] != lowest[suspects])).sum(
        axis=0
    ) == 0
    if len(coded := suspects[alone]) and job.layout.samples == "rows":
        job.note(
            f"{lowest[coded[0]]:.0f} stands far below the other values of "
            f"{quote(columns.names[measured[coded[0]]])} and was kept as a number. "
            "If such codes mean missing, replace them with NA in the file."
        )
    first = top[:, 0]
    long_integers = lowest[0] >= 1000 and (first == np.rint(first)).all()
    if (
        columns.given_names is None
        and measured[0] == 0
        and long_integers
        and len(set(first)) > 0.9 * len(first)
    ):
        job.note("Column 1 holds long whole numbers. If they are identifiers, make it an annotation.")


def _warn_of_classes(columns: Columns, measured: np.ndarray, matrix: np.ndarray, job: Job) -> None:
    """Files without a header often keep the class, as a number, in their first or last column."""
    top = matrix[:: len(matrix) // _ROWS_SEARCHED + 1]
    whole = (top == np.rint(top)).all(axis=0)
    for place in 0, -1:
        n_values = len(np.unique(top[:, place]))
        if whole[place] and whole.mean() < 0.3 and 2 < n_values <= min(_MOST_CLASSES, len(top) / 5):
            job.note(
                f"{quote(columns.names[measured[place]])} holds just {n_values} different whole numbers. "
                "If they are classes, make it the label, or it will be clustered on."
            )


def _is_long_format(columns: Columns) -> bool:
    """Whether two columns of text, as sample and feature, name each row of a nearly full grid once."""
    cells, rows = columns.cells, columns.rows
    textual = np.flatnonzero(cells.kinds[rows[0]] == TEXT)
    if len(textual) != 2:
        return False
    n_first, n_second = (len(cells.grid.words(rows, [column]).unique()) for column in textual.tolist())
    return min(n_first, n_second) > 2 and len(rows) <= n_first * n_second <= 1.2 * len(rows)
