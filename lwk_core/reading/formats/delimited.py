"""Splits delimited text into a grid."""

import csv
import io
import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lwk_core.errors import InputError
from lwk_core.interruption import checkpoint
from lwk_core.reading import limits
from lwk_core.reading.cells.decimals import guess_decimal
from lwk_core.reading.cells.spellings import matches
from lwk_core.reading.context import ReadContext
from lwk_core.reading.formats.clean_columns import read_clean_columns
from lwk_core.reading.formats.quoting import HIDDEN_SEPARATOR, standard_quotes, without_quotes
from lwk_core.reading.formats.separators import BLANKS, NAMES, guess_separator
from lwk_core.reading.grid import Grid, buffers, map_blocks, spread, strings, trim
from lwk_core.wording import quote

_ROWS = pa.large_list(pa.large_string())
_CHUNK_BYTES = 1 << 18
# The csv module's rows are moved into Arrow after this many cells, to bound the memory of Python strings.
_BATCH_CELLS = 1 << 18
# Padding short rows may double the number of cells, and add this many more.
_PADDING_CELLS = 1 << 20
_JOINED = r"\d\s*[,;\t|]|[,;\t|]\s*-?\d"
_WIDE_SPACE = r"[ \t]{2,}|\t"
# In the vote on the usual length, a row counts once for each field up to this many, so titles count less.
_FULL_WEIGHT_FIELDS = 3


def read_delimited(data: bytes, context: ReadContext) -> Grid:
    """Split UTF-8 text on the separator that was asked for, declared in the file, or guessed."""
    skipped = context.asked.skip_rows or 0
    start = 0
    for _ in range(min(skipped, len(data))):
        start = data.find(b"\n", start) + 1 or len(data)
    data = data[start:]
    declared = re.match(rb'(?i)"?sep=([^\n"])"?[,;\t]*\n', data)
    if declared:
        data, skipped = data[declared.end() :], skipped + 1
    if not re.search(rb"\S", data):
        raise InputError("Nothing is left after the skipped rows: the table is empty. Skip fewer rows.")
    data = standard_quotes(data)
    separator = context.asked.separator or (declared[1].decode() if declared else guess_separator(data))
    context.set_layout(format="text", separator=separator)
    grid = read_clean_columns(data, separator, skipped + 1, split)
    trial = ReadContext(context.asked, context.layout)
    # Its numbers were read with a decimal point.
    if grid is None or (context.asked.decimal or guess_decimal(grid, trial)) == ",":
        grid = split(data, separator, first_line=skipped + 1)
    if separator != "," and grid.shape[1] > 1:
        context.note(f"Fields are separated by {NAMES.get(separator, quote(separator))}.")
    if len(spanning := np.flatnonzero(np.diff(grid.lines) > 1)):
        context.note(
            f"Quoted text runs over several lines, first from line {grid.lines[spanning[0]]}. "
            "If rows are missing, look there for a stray quotation mark."
        )
    if grid.spelling:
        context.set_layout(decimal=".")
        context.notes += trial.notes
    return split_single_column(grid, context)


def split_single_column(grid: Grid, context: ReadContext) -> Grid:
    """A spreadsheet that opens a CSV with the wrong separator puts each line in one cell, and saves it so."""
    if grid.shape[1] > 1 or 2 * matches(grid.text, _JOINED).sum() <= grid.shape[0]:
        return grid
    lines = grid.words(np.arange(grid.shape[0]), [0]).to_pylist()
    data = "\n".join(lines).encode()
    separator = context.asked.separator or guess_separator(data)
    if separator == BLANKS or separator not in next(filter(None, lines)):
        return grid
    context.set_layout(separator=separator)
    context.note(
        f"Each row was a single cell, and was split at its {NAMES.get(separator, quote(separator))}."
    )
    return split(data, separator, first_line=int(grid.lines[0]))


def split(data: bytes, separator: str, first_line: int = 1) -> Grid:
    rows = _split_simply(data, separator)
    if rows is None:
        rows, numbers = _split_quoted(_lines(data, separator), separator, first_line)
    else:
        numbers = np.arange(len(rows))
    has_blanks = b" " in data or not data.isascii() or (separator != "\t" and b"\t" in data)
    return _rectangle(rows, numbers + first_line, has_blanks)


def _split_simply(data: bytes, separator: str) -> pa.Array | None:
    """One row for each line, or None if the quotes need a real parser."""
    delimiter_counts, quoted = _count_delimiters(data, separator), b'"' in data
    if separator == BLANKS:
        rows = _split_on_blanks(_lines(data, separator))
        return _strip_simple_quotes(rows) if quoted else rows
    if not separator.isascii():
        return None
    byte = ord(separator)
    if not quoted:
        return _split_on_byte(data, byte, delimiter_counts)
    if (unquoted := without_quotes(data, byte)) is None:
        return None
    return _split_on_byte(unquoted, byte, _count_delimiters(unquoted, separator))


def _chunks(data: bytes) -> list[np.ndarray]:
    """The bytes less a final line end, in pieces small enough to stay in the processor's cache."""
    everything = np.frombuffer(data, np.uint8)[: len(data) - data.endswith(b"\n")]
    return [everything[start : start + _CHUNK_BYTES] for start in range(0, len(everything), _CHUNK_BYTES)]


def _count_delimiters(data: bytes, separator: str) -> list[int]:
    """The separators and line ends in each chunk, quoted or not. Refuses a table that is past the limits."""
    line_ends, delimiters = [], []
    for chunk in _chunks(data):
        checkpoint()
        line_ends.append(int(np.count_nonzero(chunk == ord("\n"))))
        if separator == BLANKS:
            is_delimiter = ((chunk[1:] == ord(" ")) | (chunk[1:] == ord("\t"))) & (chunk[:-1] > ord(" "))
        else:
            is_delimiter = chunk == separator.encode()[-1]
        delimiters.append(line_ends[-1] + int(np.count_nonzero(is_delimiter)))
    n_lines, n_cells = sum(line_ends) + 1, sum(delimiters) + 1
    limits.check_cells(n_cells)
    limits.check_shape(n_lines, n_cells // n_lines)
    return delimiters


def _lines(data: bytes, separator: str) -> pa.Array:
    whole = strings(np.array([0, len(data) - data.endswith(b"\n")], np.int64), data)
    lines = pc.split_pattern(whole, "\n").flatten()
    return pc.ascii_trim_whitespace(lines) if separator == BLANKS else lines


def _split_on_byte(data: bytes, separator: int, delimiter_counts: list[int]) -> pa.Array:
    """The same rows as Arrow's `split_pattern` gives, in one pass and with no buffer that has to grow."""
    chunks, n_before = _chunks(data), np.cumsum([0, *delimiter_counts]).tolist()
    n_cells = n_before[-1] + 1
    starts, text = np.empty(n_cells + 1, np.int64), np.empty(sum(map(len, chunks)) + 1 - n_cells, np.uint8)
    starts[0], starts[-1] = 0, len(text)

    def split_chunk(index: int) -> np.ndarray:
        chunk, cell = chunks[index], n_before[index] + 1
        size = index * _CHUNK_BYTES - n_before[index]
        is_delimiter = (chunk == separator) | (chunk == ord("\n"))
        delimiters = np.flatnonzero(is_delimiter)
        np.subtract(
            delimiters, np.arange(-size, len(delimiters) - size), out=starts[cell : cell + len(delimiters)]
        )
        text[size : size + len(chunk) - len(delimiters)] = chunk.compress(~is_delimiter)
        return cell + np.flatnonzero(chunk.take(delimiters) == ord("\n"))

    row_starts = np.concatenate([[0], *map_blocks(split_chunk, range(len(chunks))), [n_cells]])
    if HIDDEN_SEPARATOR in data:
        text[text == HIDDEN_SEPARATOR] = separator
    return pa.LargeListArray.from_arrays(row_starts, strings(starts, text))


def _split_on_blanks(lines: pa.Array) -> pa.ListArray:
    """Split on any run of blanks or, where names with spaces make that uneven, on wider runs only."""
    rows = pc.ascii_split_whitespace(lines)
    uneven = _unevenness(rows)
    if uneven and pc.any(pc.match_substring_regex(lines, _WIDE_SPACE)).as_py():
        aligned = pc.split_pattern_regex(lines, _WIDE_SPACE)
        joins_numbers = matches(aligned.flatten(), r"^[-+.\d]\S* [-+.\d]\S*( |$)").any()
        if _unevenness(aligned) < uneven and not joins_numbers and _usual_length(_lengths(aligned)) > 1:
            return aligned
    return rows


def _lengths(rows: pa.Array) -> np.ndarray:
    return pc.list_value_length(rows).to_numpy().astype(np.int64)


def _usual_length(lengths: np.ndarray) -> int:
    counts = np.bincount(lengths, minlength=2)
    return int(np.argmax(counts * np.arange(len(counts)).clip(max=_FULL_WEIGHT_FIELDS)))


def _unevenness(rows: pa.Array) -> int:
    lengths = _lengths(rows)
    return int(np.count_nonzero((lengths != _usual_length(lengths)) & (lengths > 1)))


def _strip_simple_quotes(rows: pa.Array) -> pa.Array | None:
    """Take quotes off the fields, or give None if any of them hides a separator, line end or quote."""
    text = rows.flatten()
    starts, data = buffers(text)
    quotes = np.flatnonzero(data[: starts[-1]] == ord('"'))
    if len(quotes) % 2:
        return None
    fields = np.searchsorted(starts, quotes[::2], side="right") - 1
    if (starts[fields] != quotes[::2]).any() or (starts[fields + 1] - 1 != quotes[1::2]).any():
        return None
    shifts = np.repeat(-2 * np.arange(len(fields) + 1), np.diff(fields + 1, prepend=0, append=len(starts)))
    unquoted = strings(np.add(starts, shifts, out=shifts), np.delete(data, quotes))
    return type(rows).from_arrays(rows.offsets, unquoted)


def _split_quoted(lines: pa.Array, separator: str, first_line: int) -> tuple[pa.Array, np.ndarray]:
    """The general case, through the csv module. Gives the rows, and the 0-based line on which each starts."""
    if separator == BLANKS:
        lines = pc.replace_substring(lines, "\t", " ")
    ended = False

    def feed() -> Iterator[str]:
        nonlocal ended
        for line in lines:
            yield line.as_py() + "\n"
        ended = True

    reader = csv.reader(feed(), delimiter=separator, skipinitialspace=True)
    batches: list[pa.Array] = []
    batch: list[list[str]] = []
    starts, n_cells = [0], 0
    try:
        for row in reader:
            if ended:
                raise csv.Error
            batch.append(row)
            starts.append(reader.line_num)
            n_cells += len(row)
            if n_cells > _BATCH_CELLS:
                batches.append(pa.array(batch, _ROWS))
                batch, n_cells = [], 0
    except csv.Error as error:
        raise InputError(
            f'A quotation mark (") on line {starts[-1] + first_line} is never closed, or a cell there is '
            "too long. Close the quotation or shorten the cell."
        ) from error
    return pa.concat_arrays([*batches, pa.array(batch, _ROWS)]), np.array(starts[:-1])


def _rectangle(rows: pa.Array, lines: np.ndarray, has_blanks: bool) -> Grid:
    lengths = _lengths(rows)
    # One runaway line must not widen a million others: it is cut here, and judged later by its length.
    affordable = (2 * int(lengths.sum()) + _PADDING_CELLS) // len(lengths)
    width = max(1, min(int(lengths.max()), max(affordable, _usual_length(lengths) + 1)))
    limits.check_shape(len(lengths), width)
    text = (pc.list_slice(rows, 0, width) if width < lengths.max() else rows).flatten()
    if has_blanks:
        text = trim(text)
    if lengths.min() < width:
        text = spread(text, np.arange(width) < lengths[:, None])
    return Grid(text, (len(lengths), width), lines, lengths)


def split_line(line: bytes, separator: str) -> list[str]:
    try:
        return next(csv.reader(io.StringIO(line.decode()), delimiter=separator), [])
    except csv.Error:
        return line.decode().split(separator)
