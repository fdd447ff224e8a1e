"""Recognises files that hold no table of measurements, but free text or baskets of items."""

import re

import numpy as np

from lwk_core.errors import InputError
from lwk_core.reading.formats.separators import BLANKS
from lwk_core.reading.grid import Grid

# The rows and columns that are judged, and the fewest rows that can be.
_ROWS, _COLUMNS, _FEWEST_ROWS = 300, 100, 5
# An item has at most this many words on average, and a text more.
_WORDS_IN_AN_ITEM = 3.5
# Baskets come in at least this many sizes, and this share of them name no item twice.
_FEWEST_SIZES, _WITHOUT_REPEATS = 3, 0.9

_BASKETS = (
    "These rows are baskets: lists of items, whose columns mean nothing. Save one column for each item, "
    "with 1 where a basket has it and 0 where it does not."
)
_FREE_TEXT = (
    "This is free text, and clustering needs columns of numbers or categories. Turn each text into numbers "
    "first, such as counts of its words or an embedding."
)


def refusal_of(grid: Grid, separator: str | None) -> InputError | None:
    """Why a grid with no more than two columns of numbers cannot be clustered, if it is for these causes."""
    height, width = min(grid.shape[0], _ROWS), min(grid.shape[1], _COLUMNS)
    if height < _FEWEST_ROWS:
        return None
    cells = np.array(grid.words(np.arange(height), np.arange(width)).fill_null("").to_pylist(), object)
    filled = [[cell for cell in row if cell] for row in cells.reshape(height, width)]
    rows = [[cell for cell in row if re.search(r"[^\W\d]{2}", cell)] for row in filled]
    if sum(map(len, filled)) - sum(map(len, rows)) > 2 * height or 2 * sum(map(bool, rows)) < height:
        return None
    rows = [[" ".join(row)] if separator == BLANKS else row for row in rows if row]
    if _are_baskets([[item.strip() for cell in row for item in re.split(r"[,;|]", cell)] for row in rows]):
        return InputError(_BASKETS)
    longest = [max(row, key=len) for row in rows]
    is_text = np.mean([len(cell.split()) for cell in longest]) > _WORDS_IN_AN_ITEM
    return InputError(_FREE_TEXT) if is_text and 2 * len(set(longest)) > len(longest) else None


def _are_baskets(rows: list[list[str]]) -> bool:
    items = [item for row in rows for item in row]
    # An item may stand anywhere in its row, as the value of a category does not.
    firsts, lasts = ({row[place] for row in rows if row[2:]} for place in (1, -1))
    return bool(
        len(set(map(len, rows))) >= _FEWEST_SIZES
        and np.mean([len(item.split()) for item in items]) <= _WORDS_IN_AN_ITEM
        and np.mean([len(set(row)) == len(row) for row in rows]) >= _WITHOUT_REPEATS
        and 2 * len(set(items)) < len(items)
        and 4 * len(firsts & lasts) > len(firsts)
    )
