"""Decides for every cell whether it is a number, a missing value or text, with no Python step per cell."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lwk_core.reading.cells import spellings
from lwk_core.reading.grid import BLOCK_CELLS, Grid, buffers, map_blocks, strings
from lwk_core.reading.job import Job
from lwk_core.wording import quote

EMPTY, NUMBER, MISSING, TEXT = range(4)

_SAMPLE_CELLS = 4000
_OTHER_MARK = {".": ",", ",": "."}
_MARK_NAMES = {".": "point", ",": "comma"}
# Codes such as S12, and dates: whole columns of these need not go through the slower rules.
_SURELY_TEXT = r"^[A-Za-z][\w-]*\d$|^\d+[-/]\d+[-/]\d"
_DECORATED = r"[%(*†‡\p{Sc}]|\d[ ',.\x{a0}]\d{3}[.,]\d|\d-$"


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


def classify(grid: Grid, job: Job) -> Cells:
    """Read the grid's text. The numbers in it join the stored ones, in the same array."""
    starts, _ = buffers(grid.text)
    has_text = starts[1:] > starts[:-1]
    values = np.empty(has_text.size)
    unread = missing = formatted = np.empty(0, np.int64)
    if has_text.any():
        decimal = job.asked.decimal or _guess_decimal(grid, has_text, job)
        job.found(decimal=decimal)
        unread = _read_plain_numbers(grid, decimal, has_text, values)
        missing, formatted = _read_spelled_numbers(grid, decimal, unread, values, job)
    else:
        values[:] = np.nan
    numbers = values
    if grid.stored is not None:
        numbers = grid.stored.ravel()
        numbers[grid.places] = values
    kinds = (numbers == numbers).view(np.uint8)
    kinds[grid.places_of(unread[np.isnan(values[unread])])] = TEXT
    kinds[grid.places_of(missing)] = MISSING
    return Cells(grid, numbers.reshape(grid.shape), kinds.reshape(grid.shape), grid.places_of(formatted))


def _read_spelled_numbers(
    grid: Grid, decimal: str, places: np.ndarray, numbers: np.ndarray, job: Job
) -> tuple[np.ndarray, np.ndarray]:
    """Fill `numbers` from cells that need cleaning. Gives the places of missing and formatted values."""
    text = grid.text.take(places)
    open_cases = ~spellings.matches(text, _SURELY_TEXT)
    places, distinct = places[open_cases], pc.dictionary_encode(text.filter(open_cases))
    words, codes = distinct.dictionary, distinct.indices.to_numpy()
    values = spellings.parse_numbers(words, decimal)
    numbers[places] = values[codes]
    is_number = ~np.isnan(values)
    if job.asked.decimal is None:
        doubtful = ~is_number & spellings.matches(words, r"\d[.,]\d")
        doubtful[doubtful] = ~np.isnan(spellings.parse_numbers(words.filter(doubtful), _OTHER_MARK[decimal]))
        _use_other_mark(grid, decimal, places[doubtful[codes]], numbers, job)
    missing, formatted = ~is_number, is_number.copy()
    missing[missing] = spellings.matches(words.filter(missing), spellings.MISSING)
    formatted[formatted] = spellings.matches(words.filter(formatted), _DECORATED)
    return places[missing[codes]], places[formatted[codes]]


def _guess_decimal(grid: Grid, has_text: np.ndarray, job: Job) -> str:
    places = np.arange(has_text.size) if has_text.size <= _SAMPLE_CELLS else _sample(has_text.size)
    sample = grid.text.take(places)
    as_point, as_comma = (spellings.parse_numbers(sample, mark) for mark in ".,")
    points, commas = (np.count_nonzero(~np.isnan(values)) for values in (as_point, as_comma))
    decimal = "," if commas > points else "."
    either = np.flatnonzero(np.isfinite(as_point) & np.isfinite(as_comma) & (as_point != as_comma))
    if points == commas and either.size:
        doubtful = either[spellings.matches(sample.take(either), ",")]
        semicolons = job.layout.separator == ";"
        if doubtful.size or semicolons:
            decimal = "," if semicolons and doubtful.size else "."
            if _marks_thousands(sample, grid.places_of(places) % grid.shape[1], as_point, as_comma, either):
                decimal = "." if doubtful.size else ","
            place = doubtful[0] if doubtful.size else either[0]
            value = (as_point if decimal == "." else as_comma)[place]
            job.note(
                f"Numbers such as {quote(sample[place])} can be read in two ways; this one was read as "
                f"{value:.10g}. If that is wrong, set the decimal mark to a "
                f"{_MARK_NAMES[_OTHER_MARK[decimal]]}."
            )
    elif decimal == ",":
        job.note("The decimal mark is a comma.")
    return decimal


def _marks_thousands(
    sample: pa.Array, columns: np.ndarray, as_point: np.ndarray, as_comma: np.ndarray, either: np.ndarray
) -> bool:
    """Whether cells such as 2.870 stand among whole numbers such as 532 in a way that fractions would not."""
    bare = spellings.matches(sample, r"^-?\d{1,3}$")
    either = either[np.isin(columns[either], columns[bare])]
    if not either.size:
        return False
    whole = np.abs(as_point[bare & np.isin(columns, columns[either])])
    fractions = np.minimum(np.abs(as_point[either]), np.abs(as_comma[either]))
    # A program that writes 2.870 for a fraction also writes 532.000. Zero is often written bare all the same.
    padded = spellings.matches(sample.take(either), "0$").any() and np.count_nonzero(whole) > 1
    return bool(padded or (len(whole) > 1 and np.median(whole) > 10 * fractions.max()))


def _sample(size: int) -> np.ndarray:
    # A fixed stride could fall in one column only.
    return np.random.default_rng(0).integers(size, size=_SAMPLE_CELLS)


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
        hopeful = has_text[block] & (data.take(edges[:-1], mode="clip") <= ord("9"))
        hopeful &= data.take(edges[1:] - 1, mode="clip") - np.uint8(ord("0")) <= 9
        hopeful = (hopeful.reshape(-1, width) & usable).ravel()
        try:
            values = strings(edges, data, hopeful).cast(pa.float64())
        except pa.ArrowInvalid:
            plain = spellings.matches(strings(edges, data), spellings.PLAIN_NUMBER)
            failures = (hopeful & ~plain).reshape(-1, width)
            usable[(count(failures, 0) > max(1, len(failures) // 10)) & (width > 1)] = False
            hopeful &= plain
            values = strings(edges, data, hopeful).cast(pa.float64())
        numbers[block] = np.frombuffer(values.buffers()[1], count=len(values))
        others = first + np.flatnonzero(~hopeful)
        numbers[others] = np.nan
        return others[has_text[others]]

    return np.concatenate(map_blocks(read_block, range(0, has_text.size, step)))


def _use_other_mark(grid: Grid, decimal: str, unread: np.ndarray, numbers: np.ndarray, job: Job) -> None:
    """Read cells that are numbers only under the other decimal mark, as in a table put together by hand.

    Cells such as 1,234, which either mark can read, follow the mark that reads more of their column.
    """
    other, width = _OTHER_MARK[decimal], grid.shape[1]
    if not unread.size:
        return
    doubtful = grid.places_of(unread)
    across = grid.places_of(np.arange(len(numbers))) % width
    entries = np.flatnonzero(np.isin(across, doubtful % width))
    first, second = numbers[entries], spellings.parse_numbers(grid.text.take(entries), other)
    better = np.bincount(across[entries], np.isnan(first) * 1.0 - np.isnan(second))[across[entries]] > 0
    numbers[entries] = np.where(np.isnan(first) | (better & ~np.isnan(second)), second, first)
    job.note(
        f"The file mixes decimal marks: some cells, such as {quote(grid.text[unread[0]])} on line "
        f"{grid.lines[doubtful[0] // width]}, were read with a decimal {_MARK_NAMES[other]}."
    )
