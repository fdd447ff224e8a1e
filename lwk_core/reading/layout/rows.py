"""Counts, for every row, the things that tell data from titles, headers and footnotes."""

from dataclasses import dataclass

import numpy as np

from lwk_core.errors import InputError
from lwk_core.reading.cells.kinds import EMPTY, NUMBER, TEXT, Cells, count
from lwk_core.reading.cells.spellings import matches

# A column is numeric from this share of numbers. A small table can have as many headings and notes as data.
_NUMERIC_SHARE = 0.3
# A drawn line is recognised from this many first cells of its row.
_RULED_CELLS = 3


@dataclass(frozen=True)
class Rows:
    """Arrays with one entry for each row of the grid, and what is usual among the rows that hold numbers."""

    numeric_columns: np.ndarray
    filled: np.ndarray
    # Both counted in the numeric columns only.
    numbers: np.ndarray
    words: np.ndarray
    sparse: np.ndarray
    comment: np.ndarray
    usual_length: int


def no_numbers(cells: Cells) -> InputError:
    n_rows = np.count_nonzero(cells.kinds.any(axis=1))
    if not n_rows:
        return InputError("The table is empty. Choose a file that holds data.")
    if n_rows == 1:
        return InputError("The table is empty below its first row: there are no rows of numbers to cluster.")
    return InputError(
        "No column holds numbers, so there is nothing to cluster. If the table does have numeric columns, "
        "check the separator and the decimal mark."
    )


def profile_rows(cells: Cells) -> Rows | None:
    """Count each row's numbers, words and filled cells, and mark comments. None if no column is numeric."""
    kinds, grid = cells.kinds, cells.grid
    is_number, is_word = kinds == NUMBER, kinds == TEXT
    openings = grid.words(np.arange(grid.shape[0]), [0])
    marked = matches(openings, r"^(#|//|%|@|```|~~~)") & is_word[:, 0]
    numbers_in_column = count(is_number, 0) - count(is_number[marked], 0)
    if 2 * np.count_nonzero(is_number[marked].any(axis=1)) > np.count_nonzero(count(is_number, 1)) > 1:
        numbers_in_column = count(is_number, 0)
    words_in_column = count(is_word, 0) - count(is_word[marked], 0)
    numeric = (numbers_in_column > 0) & (
        numbers_in_column >= _NUMERIC_SHARE * (numbers_in_column + words_in_column)
    )
    if not numeric.any():
        return None
    numbers, words = count(is_number & numeric, 1), count(is_word & numeric, 1)
    filled = count(kinds != EMPTY, 1)
    typical = (numbers > 0) & ~marked
    if not typical.any():
        typical = numbers > 0
    # Weighted by their numbers, so that many lines of "name, value" details cannot outvote the table.
    usual_filled = int(np.bincount(filled[typical], numbers[typical]).argmax())
    usual_length = int(np.bincount(grid.lengths[typical], numbers[typical]).argmax())
    sparse = filled <= max(usual_filled // 2, 2 if usual_filled > 2 else 0)
    if usual_filled <= 2:
        sparse |= (filled <= 2) & matches(openings, "[:=]$")
    # "#1001" and "% fat" can open a row of data; what gives a comment away is that the rest does not fit.
    misfit = (grid.lengths != usual_length) | (numbers <= words) | numeric[0]
    comment, marks = marked & misfit, openings.filter(marked)
    comment[marked] |= matches(marks, r"^(# |##|//)") & ~matches(marks, r"^# (of |\d+$)")
    comment |= (numbers == 0) & _ruled(cells, numbers == 0)
    return Rows(np.flatnonzero(numeric), filled, numbers, words, sparse, comment, usual_length)


def _ruled(cells: Cells, among: np.ndarray) -> np.ndarray:
    """Rows that are only a drawn line, as under the header of a Markdown or database table."""
    rows, width = np.flatnonzero(among), min(cells.grid.shape[1], _RULED_CELLS)
    text = cells.grid.words(rows, np.arange(width))
    ruled = np.zeros(len(among), bool)
    ruled[rows] = matches(text, r"^[-=+:_ ]*$").reshape(-1, width).all(axis=1)
    ruled[rows] &= matches(text, "[-=_]{2}").reshape(-1, width).any(axis=1)
    return ruled
