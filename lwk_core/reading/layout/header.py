"""Finds the row of column names, under any titles and comments, or decides that there is none."""

from dataclasses import dataclass

import numpy as np

from lwk_core.errors import InputError
from lwk_core.reading.cells.kinds import EMPTY, NUMBER, TEXT, Cells
from lwk_core.reading.formats.separators import BLANKS
from lwk_core.reading.grid import Table
from lwk_core.reading.job import Job
from lwk_core.reading.layout import vocabulary
from lwk_core.reading.layout.rows import Rows
from lwk_core.wording import counted, quote

_MOST_HEADINGS = 50
_ROWS_COMPARED = 200
_CELLS_JUDGED = 500


@dataclass(frozen=True)
class Header:
    # One for each column of the grid, or None where the file has no names.
    names: list[str] | None
    row: int | None
    # The first row that may be data.
    next_row: int
    # Rows of group names that stand above the column names.
    above: tuple[int, ...] = ()


def find_header(table: Table, cells: Cells, rows: Rows, job: Job) -> Header:
    first = int(np.argmax(rows.filled > 0))
    if table.describing_columns:
        return Header(cells.grid.row(first), first, first + 1)
    data_row = _first_data_row(cells, rows, job)
    headings = [
        row
        for row in range(max(0, data_row - _MOST_HEADINGS), data_row)
        if _is_heading(row, cells, rows, job)
    ]
    best = max(headings, key=lambda row: _merit(row, cells, rows, job), default=None)
    if job.asked.header is False:
        best = None
    elif job.asked.skip_rows is not None and (job.asked.header or first in headings):
        best = first
    elif best is None:
        best = data_row if job.asked.header or _numbers_are_names(data_row, cells, rows, job) else None
    elif 2 * _distinct_names(best, cells, rows) <= min(len(rows.numeric_columns), _CELLS_JUDGED):
        best = data_row if _numbers_are_names(data_row, cells, rows, job) else best
    if best is None:
        header = Header(None, None, _start_without_header(data_row, headings, cells, rows, job))
        if job.asked.header is None:
            job.note("No header was found, so the first row is data and the columns are numbered.")
    else:
        above = tuple(row for row in headings if row < best and not rows.comment[row])
        header = Header(_names(best, cells, rows, job), best, best + 1, above)
    top = header.next_row if best is None else best
    job.found(header=best is not None, skip_rows=int(cells.grid.lines[top]) - 1)
    return header


def _first_data_row(cells: Cells, rows: Rows, job: Job) -> int:
    likely = (rows.numbers > rows.words) & ~rows.sparse & ~rows.comment
    if job.layout.separator == BLANKS:
        likely &= (cells.grid.lengths == rows.usual_length) | (rows.words == 0)
    candidates = np.flatnonzero(likely if likely.any() else rows.numbers > 0)
    for row in candidates[:_MOST_HEADINGS]:
        # A line of details such as "Run: 3 14 2024" is followed by the real header.
        soon = slice(row + 1, row + 10)
        heading_follows = (rows.words[soon] == len(rows.numeric_columns)).any()
        if not (heading_follows and cells.grid.words([row], [0])[0].as_py().endswith(":")):
            return int(row)
    return int(candidates[0])


def _is_heading(row: int, cells: Cells, rows: Rows, job: Job) -> bool:
    kinds, length = cells.kinds[row], cells.grid.lengths[row]
    if not (kinds == TEXT).any() or (rows.numbers[row] > rows.words[row] and not rows.comment[row]):
        return False
    if rows.comment[row]:
        bare_mark = job.layout.separator == BLANKS and cells.grid.words([row], [0])[0].as_py() in "#%"
        if job.layout.separator == BLANKS and _is_prose(row, cells, rows):
            return False
        return bool(length - bare_mark == rows.usual_length and rows.filled[row] > 1 and rows.words[row])
    if job.layout.separator == BLANKS and not 0 <= rows.usual_length - length <= 1:
        return False
    if not rows.words[row] and length != rows.usual_length - 1:
        return False
    lacks_only_corner = kinds[0] == EMPTY or (length == rows.usual_length - 1 and rows.numeric_columns[0] > 0)
    in_numeric = np.count_nonzero(kinds[rows.numeric_columns])
    return bool(
        not rows.sparse[row]
        or 2 * in_numeric > len(rows.numeric_columns)
        or (lacks_only_corner and rows.filled[row] >= rows.usual_length - 1)
    )


def _is_prose(row: int, cells: Cells, rows: Rows) -> bool:
    """A comment that may have as many words as the table has columns by chance: "# Created by Octave 8"."""
    far_above = rows.comment[row + 1 : row + 4].all()
    return bool(far_above or any(word.endswith(":") for word in cells.grid.row(row)[:3]))


def _judged(row: int, cells: Cells, rows: Rows) -> list[str]:
    return [
        word for word in cells.grid.words([row], rows.numeric_columns[:_CELLS_JUDGED]).to_pylist() if word
    ]


def _distinct_names(row: int, cells: Cells, rows: Rows) -> int:
    one_short = cells.grid.lengths[row] == rows.usual_length - 1 and rows.filled[row] > 1
    count = len(set(_judged(row, cells, rows))) + (
        one_short or cells.kinds[row, 0] == EMPTY == rows.numeric_columns[0]
    )
    return min(int(count), len(rows.numeric_columns), _CELLS_JUDGED)


def holds_units(row: int, cells: Cells, rows: Rows) -> bool:
    words = _judged(row, cells, rows)
    # Capitals on their own are more often categories (M, F) or names than units.
    units = [word for word in words if vocabulary.is_unit(word) and not (len(word) == 1 and word.isupper())]
    return 2 * len(units) > len(words)


def _merit(row: int, cells: Cells, rows: Rows, job: Job) -> tuple[int, ...]:
    """Column names differ from one another, where the group names and units around them repeat."""
    corner = cells.grid.words([row], [0])[0].as_py()
    follows_heading = row > 0 and not rows.sparse[row - 1] and not rows.comment[row - 1]
    return (
        not (follows_heading and holds_units(row, cells, rows)),
        _distinct_names(row, cells, rows),
        not rows.comment[row] and not corner.endswith(":"),
        vocabulary.names_features(corner) or vocabulary.names_samples(corner),
        int(np.count_nonzero(rows.filled[:row] == 0)),
        # Split on spaces, any sentence of the right length looks like a header.
        row if job.layout.separator == BLANKS or rows.comment[row] else -row,
    )


def _numbers_are_names(row: int, cells: Cells, rows: Rows, job: Job) -> bool:
    """Whether a first row of numbers (years, wavelengths, 0 to p) is a header."""
    below = (
        row + 1 + np.flatnonzero((rows.numbers[row + 1 :] > 0) & ~rows.comment[row + 1 :])[:_ROWS_COMPARED]
    )
    if not len(below):
        return False
    kinds, kinds_below = cells.kinds[row], cells.kinds[below]
    columns = np.flatnonzero(kinds == NUMBER)
    values, values_below = cells.numbers[row, columns], cells.numbers[np.ix_(below, columns)]
    distinct = len(np.unique(values)) == len(values)
    ordered = distinct and bool(_is_monotone(values[None])[0])
    whole = bool((values == np.rint(values)).all())
    nameable = ordered or (distinct and whole)
    text_columns = np.flatnonzero(kinds == TEXT)[:_CELLS_JUDGED]
    words = cells.grid.words([row], text_columns).to_pylist()
    heads_numbers = (kinds_below[:, text_columns] == NUMBER).all(axis=0)
    corner_missing = kinds[0] == EMPTY or cells.grid.lengths[row] == rows.usual_length - 1
    evidence = (
        any(vocabulary.names_samples(w) or vocabulary.names_features(w) for w in words[:1] + words[-1:])
        and not set(words) & set(cells.grid.words(below, text_columns).to_pylist())
    ) or (
        nameable
        and (
            (heads_numbers.sum() > 1 or (heads_numbers.any() and ordered and (whole or len(values) >= 5)))
            or (corner_missing and _could_name_rows(below, cells))
        )
    )
    if evidence or (ordered and _is_scale(values, values_below)):
        first = quote(cells.grid.words([row], columns[:1])[0]) if len(columns) else "them"
        job.note(f"The numbers in the first row, from {first} on, were read as column names and not as data.")
        return True
    return False


def _is_monotone(values: np.ndarray) -> np.ndarray:
    rising, falling = values[:, 1:] > values[:, :-1], values[:, 1:] < values[:, :-1]
    return np.logical_or(rising.all(axis=1), falling.all(axis=1))


def _is_scale(values: np.ndarray, below: np.ndarray) -> bool:
    """Whether ordered numbers are too orderly, beside the rows under them, to be measurements."""
    if len(values) < 2 or not (np.abs(values) < 1e15).all():
        return False
    whole = bool((values == np.rint(values)).all())
    years = whole and 1800 <= values.min() <= values.max() <= 2100
    if years and np.mean((below >= 1700) & (below <= 2200)) < 0.5:
        return True
    steps = np.diff(values)
    even = len(values) >= 3 and np.allclose(steps, steps[0], rtol=0.02)
    with np.errstate(invalid="ignore", over="ignore"):
        if np.isclose(np.diff(below), steps[0], rtol=0.02).all(axis=1).any():
            return False
    # pandas numbers unnamed columns from 0, which is far from what lies under them.
    if even and values[:2].tolist() == [0, 1] and np.mean(below > 2 * len(values)) > 0.8:
        return True
    fractions_below = np.mean(np.isfinite(below) & (below != np.rint(below))) > 0.5
    if whole and fractions_below and (even or values.tolist() == [0, 1]):
        return True
    return bool((even and len(values) >= 6) or (len(values) >= 9 and _is_monotone(below).mean() < 0.1))


def _could_name_rows(rows: np.ndarray, cells: Cells) -> bool:
    """Whether the first column holds text, or whole numbers that all differ."""
    if (cells.kinds[rows, 0] == TEXT).mean() > 0.5:
        return True
    values = cells.numbers[rows, 0]
    return bool((values == np.rint(values)).all()) and len(np.unique(values)) == len(values)


def _start_without_header(data_row: int, headings: list[int], cells: Cells, rows: Rows, job: Job) -> int:
    if job.asked.header is False and job.asked.skip_rows is not None:
        return 0
    start = min([data_row, *(row for row in headings if not rows.comment[row])])
    # Rows just above may be data with most of their values missing.
    while (
        start > 0
        and not rows.comment[start - 1]
        and not rows.words[start - 1]
        and (rows.numbers[start - 1] or rows.filled[start - 1] > 1)
        and cells.grid.lengths[start - 1] == rows.usual_length
    ):
        start -= 1
    return start


def _names(row: int, cells: Cells, rows: Rows, job: Job) -> list[str]:
    names, length = cells.grid.row(row), int(cells.grid.lengths[row])
    if rows.comment[row]:
        if job.layout.separator == BLANKS and names[0] in "#%":
            return [*names[1:], ""]
        names[0] = names[0].lstrip("#/ ") or names[0]
    below = row + 1 + np.flatnonzero(rows.numbers[row + 1 :] > 0)[:_ROWS_COMPARED]
    unnamed = cells.kinds[below, length : rows.usual_length].any(axis=0)
    if not unnamed.any():
        return names
    if np.flatnonzero(unnamed)[-1] == 0:
        if not _could_name_rows(below, cells):
            return names
        corner_is_there = vocabulary.names_samples(names[0]) and rows.numeric_columns[0] == 1
        if not corner_is_there or job.layout.separator != ",":
            job.note("The header is one field short, as R writes it, so the first column names the rows.")
            return ["", *names[:-1]]
    raise InputError(
        f"The header on line {cells.grid.lines[row]} has {counted(length, 'field')}, but line "
        f"{cells.grid.lines[below[0]]} and most others have {rows.usual_length:,}. If numbers or names "
        "contain the separator, save the file again with quotes or another separator. If that line is a "
        "title, skip it."
    )
