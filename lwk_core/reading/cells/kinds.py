"""Decides for every cell whether it is a number, a missing value or text, with no Python step per cell."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lwk_core.reading.cells import spellings
from lwk_core.reading.cells.decimals import OTHER_MARK, guess_decimal, use_other_mark
from lwk_core.reading.context import ReadContext
from lwk_core.reading.grid import BLOCK_CELLS, Grid, buffers, map_blocks, strings
from lwk_core.wording import counted, quote

EMPTY, NUMBER, MISSING, TEXT = range(4)

# Codes such as S12, and dates: whole columns of these need not go through the slower rules.
_SURELY_TEXT = r"^[A-Za-z][\w-]*\d$|^\d+[-/]\d+[-/]\d"
_DECORATED = r"[%(*†‡\p{Sc}]|\d[ ',.\x{a0}]\d{3}[.,]\d|\d-$"
_SPELLED_BLOCK_CELLS = 1 << 20


@dataclass(frozen=True)
class Cells:
    grid: Grid
    numbers: np.ndarray
    kinds: np.ndarray
    # Which cells had currency signs, grouping or the like to be taken off, as places.
    formatted: np.ndarray


def count(marked: np.ndarray, axis: int) -> np.ndarray:
    """How many cells are marked along an axis. Adding in bytes, 255 at a time, is several times faster."""
    lines = np.moveaxis(marked.view(np.uint8), axis, 0)
    whole = len(lines) - len(lines) % 255
    blocks = lines[:whole].reshape(whole // 255, 255, *lines.shape[1:])
    return np.einsum("bi...->b...", blocks).sum(axis=0, dtype=np.int32) + np.einsum(
        "i...->...", lines[whole:]
    )


def take(matrix: np.ndarray, rows: np.ndarray, columns: np.ndarray | None = None) -> np.ndarray:
    """Those rows and columns, which are in order, with no copy where they are unbroken runs."""

    def run(places: np.ndarray) -> slice | None:
        unbroken = len(places) > 0 and places[-1] - places[0] + 1 == len(places)
        return slice(places[0], places[-1] + 1) if unbroken else None

    chosen = matrix[run(rows) or rows]
    if columns is None:
        return chosen
    return chosen[:, span] if (span := run(columns)) else chosen.take(columns, axis=1)


def classify(grid: Grid, context: ReadContext) -> Cells:
    """Read the grid's text. The numbers in it join the stored ones, in the same array."""
    starts, _ = buffers(grid.text)
    has_text = starts[1:] > starts[:-1]
    values = np.empty(has_text.size)
    unread = missing = formatted = flagged = doubtful = np.empty(0, np.int64)
    if has_text.any():
        decimal = context.asked.decimal or context.layout.decimal or guess_decimal(grid, context)
        context.set_layout(decimal=decimal)
        unread = _read_plain_numbers(grid, decimal, has_text, values)
        # A block at a time, since each is copied, and a table may be mostly text.
        parts = np.array_split(unread, len(unread) // _SPELLED_BLOCK_CELLS + 1)
        found = [_read_spelled_numbers(grid, decimal, part, values, context) for part in parts]
        missing, formatted, flagged, doubtful = map(np.concatenate, zip(*found, strict=True))
    else:
        values[:] = np.nan
    numbers = values
    if grid.stored is not None:
        numbers = grid.stored.ravel()
        numbers[grid.places] = values
    if len(doubtful):
        use_other_mark(grid, decimal, doubtful, numbers, context)
    kinds, unread = (numbers == numbers).view(np.uint8), grid.places_of(unread)
    kinds[unread[np.isnan(numbers[unread])]] = TEXT
    kinds[missing] = MISSING
    cells = Cells(grid, numbers.reshape(grid.shape), kinds.reshape(grid.shape), formatted)
    if len(flagged):
        _read_flagged(cells, flagged, context)
    return cells


def _read_flagged(cells: Cells, places: np.ndarray, context: ReadContext) -> None:
    """Letters after a number are flags, and not units, in a table where some column has numbers without."""
    rows, columns = np.divmod(places, cells.grid.shape[1])
    bare = cells.kinds[:, np.unique(columns)] == NUMBER
    text = cells.grid.text_at(places)
    values = spellings.parse_numbers(
        pc.replace_substring_regex(text, spellings.FLAGS, ""), context.layout.decimal or "."
    )
    # Above the numbers, "3 d" is a heading.
    kept = ~np.isnan(values) & ((rows >= np.argmax(bare.any(axis=1))) | (values != np.rint(values)))
    if kept.any() and (count(bare, 0) > 1).any():
        cells.numbers[rows[kept], columns[kept]], cells.kinds[rows[kept], columns[kept]] = (
            values[kept],
            NUMBER,
        )
        context.note(
            f"Letters after {counted(int(kept.sum()), 'number')} were taken for flags, and dropped: "
            f"{quote(text.filter(kept)[0])} was read as {values[kept][0]:.10g}."
        )


def _read_spelled_numbers(
    grid: Grid, decimal: str, places: np.ndarray, numbers: np.ndarray, context: ReadContext
) -> tuple[np.ndarray, ...]:
    """Fill `numbers` from cells that need cleaning.

    Gives the places of those that are missing, formatted, flagged, and numbers only under the other mark.
    """
    text = grid.text.take(places)
    open_cases = ~spellings.matches(text, _SURELY_TEXT)
    places, distinct = places[open_cases], pc.dictionary_encode(text.filter(open_cases))
    words, codes = distinct.dictionary, distinct.indices.to_numpy()
    values = spellings.parse_numbers(words, decimal)
    numbers[places] = values[codes]
    is_number = ~np.isnan(values)
    doubtful = ~is_number & spellings.matches(words, r"\d[.,]\d") & (context.asked.decimal is None)
    doubtful[doubtful] = ~np.isnan(spellings.parse_numbers(words.filter(doubtful), OTHER_MARK[decimal]))
    flagged = spellings.matches(words, spellings.FLAGGED)
    missing, formatted = ~is_number, is_number.copy()
    missing[missing] = spellings.matches(words.filter(missing), spellings.MISSING)
    formatted[formatted] = spellings.matches(words.filter(formatted), _DECORATED)
    return tuple(grid.places_of(places[marked[codes]]) for marked in (missing, formatted, flagged, doubtful))


def _read_plain_numbers(grid: Grid, decimal: str, has_text: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """Fill `numbers` from the cells that need no cleaning, and give the places of the others.

    Arrow converts exactly and fast but refuses a whole block for one bad cell, so cells that cannot be
    numbers are masked first, and columns that spoil a block (dates, say) are left out of later ones.
    """
    starts, data = buffers(grid.text)
    if decimal == ",":
        data = np.frombuffer(spellings.swap_marks(data), np.uint8)
    # The text is a rectangle, to be judged by column, only where no cell is stored.
    width = grid.shape[1] if grid.places is None else 1
    usable = np.ones(width, bool)
    step = width * max(3, BLOCK_CELLS // width)

    def read_block(first: int) -> np.ndarray:
        block, edges = slice(first, first + step), starts[first : first + step + 1]
        candidates = has_text[block] & (data.take(edges[:-1], mode="clip") <= ord("9"))
        candidates &= data.take(edges[1:] - 1, mode="clip") - np.uint8(ord("0")) <= 9
        candidates = (candidates.reshape(-1, width) & usable).ravel()
        try:
            values = strings(edges, data, candidates).cast(pa.float64())
        except pa.ArrowInvalid:
            plain = spellings.matches(strings(edges, data), spellings.PLAIN_NUMBER)
            failures = (candidates & ~plain).reshape(-1, width)
            usable[(count(failures, 0) > max(1, len(failures) // 10)) & (width > 1)] = False
            candidates &= plain
            values = strings(edges, data, candidates).cast(pa.float64())
        numbers[block] = np.frombuffer(values.buffers()[1], count=len(values))
        others = first + np.flatnonzero(~candidates)
        numbers[others] = np.nan
        return others[has_text[others]]

    return np.concatenate(map_blocks(read_block, range(0, has_text.size, step)))
