"""A rectangle of cells, before anything is known about what they mean."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lwk_core.reading import limits

Indices = Sequence[int] | np.ndarray
BLOCK_CELLS = 1 << 16
_THREADS = min(4, os.cpu_count() or 1)


@dataclass(frozen=True)
class Grid:
    """All cells lie in one Arrow array, row after row, so that wide and tall tables cost the same."""

    text: pa.LargeStringArray
    shape: tuple[int, int]
    # The 1-based line or sheet row on which each row starts.
    lines: np.ndarray
    # How many fields each row had before it was padded to the rectangle.
    lengths: np.ndarray
    # Numbers that the format stores as numbers; NaN where the cell is text or empty.
    stored: np.ndarray | None = None

    def words(self, rows: Indices, columns: Indices) -> pa.LargeStringArray:
        """The text of the cells in those rows and columns, row after row."""
        places = np.asarray(rows, np.int64)[:, None] * self.shape[1] + np.asarray(columns, np.int64)
        return self.words_at(places.ravel())

    def words_at(self, places: np.ndarray) -> pa.LargeStringArray:
        text = self.text.take(places)
        if self.stored is None:
            return text
        numbers = self.stored.ravel()[places]
        whole = (numbers == np.rint(numbers)) & (np.abs(numbers) < 2**53)
        integers = pa.array(np.where(whole, numbers, 0).astype(np.int64)).cast(text.type)
        written = pc.if_else(whole, integers, pa.array(numbers).cast(text.type))
        return pc.if_else(np.isnan(numbers), text, written)

    def row(self, row: int) -> list[str]:
        return self.words([row], np.arange(self.shape[1])).to_pylist()


@dataclass(frozen=True)
class Table:
    """A grid, with whatever its format states about it. What is not stated is guessed later."""

    grid: Grid
    # True when every row is data: the format keeps the column names apart, or has none.
    bare: bool = False
    names: list[str] | None = None
    # Why the samples are known to be columns, as the end of a sentence.
    flip_reason: str | None = None
    samples_are_rows: bool = False
    # How many leading columns describe the rows, and how many rows under the header describe the columns.
    describing_columns: int = 0
    describing_rows: int = 0
    # Annotations that the format keeps outside the grid: one value for each row, or for each column.
    row_labels: dict[str, list[str]] = field(default_factory=dict)
    column_labels: dict[str, list[str]] = field(default_factory=dict)


def buffers(text: pa.LargeStringArray) -> tuple[np.ndarray, np.ndarray]:
    """Views of an Arrow string array: where each string starts, and the bytes of them all."""
    _, offsets, data = text.buffers()
    starts = np.frombuffer(offsets, np.int64, len(text) + 1, 8 * text.offset)
    return starts, np.frombuffer(data or b"\0", np.uint8)


def strings(starts: np.ndarray, data: np.ndarray | bytes, valid: np.ndarray | None = None) -> pa.Array:
    """The inverse of `buffers`, with no copy. Strings that are not `valid` are null."""
    bitmap = None if valid is None else pa.py_buffer(np.packbits(valid, bitorder="little"))
    parts = [bitmap, pa.py_buffer(starts), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.large_string(), len(starts) - 1, parts)


def map_blocks(work: Callable[[int], np.ndarray], blocks: range) -> list[np.ndarray]:
    """Run `work` on each block; on a few threads if there are many, since NumPy and Arrow free the GIL."""
    if len(blocks) < 4 * _THREADS:
        return [work(block) for block in blocks]
    with ThreadPoolExecutor(_THREADS) as pool:
        return list(pool.map(work, blocks))


def trim(text: pa.LargeStringArray) -> pa.LargeStringArray:
    """Take white space off the ends of each string, with no copy in the usual case that there is none."""
    starts, data = buffers(text)
    for first in range(0, len(text), BLOCK_CELLS):
        edges = starts[first : first + BLOCK_CELLS + 1]
        span = data[edges[0] : edges[-1]]
        suspects = np.flatnonzero((span <= ord(" ")) | (span > 127)) + edges[0]
        cells = np.searchsorted(edges, suspects, side="right")
        at_edge = (edges[cells - 1] == suspects) | (edges[cells] - 1 == suspects)
        if at_edge.any() and not (block := text.slice(first, BLOCK_CELLS)).equals(
            pc.utf8_trim_whitespace(block)
        ):
            return pc.utf8_trim_whitespace(text)
    return text


def spread(text: pa.LargeStringArray, occupied: np.ndarray) -> pa.LargeStringArray:
    """Lay `text` over the true cells of `occupied`, with empty strings in the others."""
    starts = np.zeros(occupied.size + 1, np.int64)
    if not len(text):
        return strings(starts, b"")
    old_starts, data = buffers(text)
    starts[0] = old_starts[0]
    starts[1:][occupied.ravel()] = old_starts[1:]
    return strings(np.maximum.accumulate(starts, out=starts), data)


def grid_of_values(
    stored: np.ndarray, text: pa.LargeStringArray | None = None, is_text: np.ndarray | None = None
) -> Grid:
    """A grid from a matrix of numbers, with `text` in the cells that `is_text` marks."""
    n_rows, n_columns = stored.shape
    limits.check_shape(n_rows, n_columns)
    if text is None or is_text is None:
        text, is_text = pa.array([], pa.large_string()), np.zeros(stored.shape, bool)
    text = trim(text.fill_null(""))
    with np.errstate(over="ignore", invalid="ignore"):
        numbers = np.ascontiguousarray(stored, np.float64)
    lines, lengths = np.arange(1, n_rows + 1), np.full(n_rows, n_columns)
    return Grid(spread(text, is_text), (n_rows, n_columns), lines, lengths, numbers)
