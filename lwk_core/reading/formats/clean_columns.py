"""Reads the clean columns of a long text file straight into numbers, which is quicker and far leaner.

The grid is the one that splitting every line would give: a stored cell's text is fetched on demand.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from lwk_core.interruption import checkpoint
from lwk_core.reading import limits
from lwk_core.reading.cells.spellings import MISSING, PLAIN_NUMBER, matches
from lwk_core.reading.formats.quoting import without_quotes
from lwk_core.reading.grid import Grid, map_blocks, spread, trim

FEWEST_BYTES = 1 << 21
PIECE_BYTES = 1 << 20
# Titles, headers and footnotes are at the ends, so those are small pieces of their own.
EDGE_BYTES = 1 << 16
# A wider table is split as text, since Arrow pays a price for each column of each piece.
_MOST_COLUMNS = 1000
_TEXT = pa.large_string()


@dataclass(frozen=True)
class _Plan:
    separator: str
    width: int
    clean: list[int]
    # How the clean columns spell a missing value.
    blank: str

    def parse(self, lines: bytes, types: dict[int, pa.DataType]) -> pa.Table:
        return pyarrow.csv.read_csv(
            pa.BufferReader(lines),
            pyarrow.csv.ReadOptions(
                use_threads=False, block_size=len(lines) + 1, column_names=list(map(str, range(self.width)))
            ),
            pyarrow.csv.ParseOptions(delimiter=self.separator),
            pyarrow.csv.ConvertOptions(
                check_utf8=False,
                column_types={str(column): kind for column, kind in types.items()},
                null_values=[self.blank],
                include_columns=list(map(str, types)),
            ),
        )


def read_clean_columns(
    data: bytes, separator: str, first_line: int, split: Callable[..., Grid]
) -> Grid | None:
    """None where the file is small, wide or irregular. `split` reads the pieces that are not clean."""
    if len(data) < FEWEST_BYTES or separator == " " or not separator.isascii():
        return None
    cuts = _cuts(data)
    head = data[: cuts[1]]
    if (
        without_quotes(head, ord(separator)) is None
        or (plan := _plan(split(head, separator), separator)) is None
    ):
        return None
    starts = _line_starts(data)
    n_rows, width = len(starts) - 1, plan.width
    limits.check_shape(n_rows, width)
    stored, lengths = np.empty((n_rows, width)), np.full(n_rows, width)

    def read(piece: int) -> tuple[pa.Array, np.ndarray] | None:
        lines, (first, last) = (
            data[cuts[piece] : cuts[piece + 1]],
            np.searchsorted(starts, cuts[piece : piece + 2]),
        )
        if b'"' in lines and without_quotes(lines, ord(separator)) is None:
            return None
        if (found := _read_piece(lines, plan, stored[first:last]) if piece else None) is None:
            grid = split(lines, separator)
            if grid.shape[0] != last - first or not grid.lengths.max() <= grid.shape[1] <= width:
                return None
            lengths[first:last] = grid.lengths
            occupied = np.tile(np.arange(width) < grid.shape[1], (last - first, 1))
            found = spread(grid.text, occupied), np.arange(occupied.size)
        return found[0], found[1] + first * width

    pieces = list(filter(None, map_blocks(read, range(len(cuts) - 1))))
    if len(pieces) < len(cuts) - 1:
        return None
    texts, places = zip(*pieces, strict=True)
    spelling = partial(_spell, data, starts, plan)
    numbers = np.arange(n_rows) + first_line
    return Grid(
        pa.concat_arrays(texts), (n_rows, width), numbers, lengths, stored, np.concatenate(places), spelling
    )


def _cuts(data: bytes) -> list[int]:
    wanted = [*range(EDGE_BYTES, len(data) - EDGE_BYTES, PIECE_BYTES), len(data) - EDGE_BYTES]
    return sorted({0, len(data), *(data.find(b"\n", place) + 1 or len(data) for place in wanted)})


def _line_starts(data: bytes) -> np.ndarray:
    """With the end of the data as a last entry."""
    everything = np.frombuffer(data, np.uint8)[:-1]
    steps = range(0, len(everything), PIECE_BYTES)
    ends = [
        start + 1 + np.flatnonzero(everything[start : start + PIECE_BYTES] == ord("\n")) for start in steps
    ]
    return np.concatenate([[0], *ends, [len(data)]])


def _plan(head: Grid, separator: str) -> _Plan | None:
    n_rows, width = head.shape
    rows = np.arange(n_rows // 2, n_rows)
    if not 1 < width <= _MOST_COLUMNS or len(rows) < 2 or (head.lengths[rows] != width).any():
        return None
    text = head.words(rows, np.arange(width))
    plain = matches(text, PLAIN_NUMBER)
    others = text.filter(~plain)
    blank = (Counter(others.filter(matches(others, MISSING)).to_pylist()).most_common(1) or [("", 0)])[0][0]
    clean = (plain | np.asarray(pc.equal(text, blank))).reshape(-1, width).all(axis=0)
    # The first column is needed as text whatever it holds.
    clean &= plain.reshape(-1, width).any(axis=0) & (np.arange(width) > 0)
    return _Plan(separator, width, np.flatnonzero(clean).tolist(), blank) if clean.any() else None


def _read_piece(lines: bytes, plan: _Plan, stored: np.ndarray) -> tuple[pa.Array, np.ndarray] | None:
    """Fill `stored`, and give the other cells' text and places; or None if the lines hold a surprise."""
    checkpoint()
    types = dict.fromkeys(range(plan.width), _TEXT) | dict.fromkeys(plan.clean, pa.float64())
    try:
        columns = plan.parse(lines, types).combine_chunks().to_batches()[0].columns
    except (pa.ArrowInvalid, IndexError):
        return None
    if len(columns[0]) != len(stored):
        return None
    by_column = np.zeros(stored.shape[::-1])
    for place in plan.clean:
        by_column[place] = columns[place].to_numpy(zero_copy_only=False)
    # Arrow also takes words such as "nan" and "inf" for numbers.
    odd = ~np.isfinite(by_column)
    if np.count_nonzero(odd) != sum(columns[place].null_count for place in plan.clean):
        return None
    stored[:] = by_column.T
    wordy = [place for place in range(plan.width) if types[place] == _TEXT]
    is_text = odd if plan.blank else np.zeros_like(odd)
    is_text[wordy] = True
    places = np.flatnonzero(is_text.T)
    rows, across = np.divmod(places, plan.width)
    order = np.full(plan.width, -1)
    order[wordy] = np.arange(len(wordy))
    pool = pa.concat_arrays([*(trim(columns[place]) for place in wordy), pa.array([plan.blank], _TEXT)])
    return pool.take(np.where(order[across] < 0, len(pool) - 1, order[across] * len(stored) + rows)), places


def _spell(data: bytes, starts: np.ndarray, plan: _Plan, places: np.ndarray) -> pa.Array:
    """The text of cells that were not kept as text, from their lines."""
    rows, columns = np.divmod(places, plan.width)
    order = np.argsort(rows, kind="stable")
    step = max(1, PIECE_BYTES // (1 + len(data) // len(starts)))
    parts = []
    for first in range(0, len(order), step):
        batch = order[first : first + step]
        (lines, down), (wanted, across) = (
            np.unique(each[batch], return_inverse=True) for each in (rows, columns)
        )
        if lines[-1] - lines[0] < len(lines):
            text = data[starts[lines[0]] : starts[lines[-1] + 1]]
        else:
            text = b"".join(data[starts[line] : starts[line + 1]] for line in lines.tolist())
        table = plan.parse(text, dict.fromkeys(wanted.tolist(), _TEXT))
        pool = pa.concat_arrays([column.combine_chunks() for column in table.columns])
        parts.append(trim(pool.take(across * len(lines) + down)))
    return pa.concat_arrays(parts).take(np.argsort(order))
