"""Tells rows of numbers that head the columns (years, wavelengths, 0 to p) from rows of data."""

import numpy as np

from lwk_core.reading.cells.kinds import EMPTY, NUMBER, TEXT, Cells
from lwk_core.reading.context import ReadContext
from lwk_core.reading.layout import vocabulary
from lwk_core.reading.layout.rows import Rows
from lwk_core.wording import quote

# A possible header is compared with this many rows below it.
ROWS_COMPARED = 200
# This many of its cells of text are looked at.
_CELLS_JUDGED = 500
# Fewer ordered numbers than this are no axis, since they may be in order by chance.
SHORTEST_AXIS = 5
# Numbers that head columns are smaller than this. Larger floats are all whole, or nearly.
_LARGEST_HEADING = 1e15
# Whole numbers in the first range are years, unless most values below them lie in the second.
_YEARS, _NEAR_YEARS = (1800, 2100), (1700, 2200)
# Steps are even if they agree within this relative tolerance, which allows for rounding.
_STEP_TOLERANCE = 0.02
# 0, 1, 2 … up to p are column numbers if more than this share of the values below exceed 2p.
_FAR_SHARE = 0.8
# With no other sign, a header takes this many evenly spaced numbers, or this many that are merely ordered.
_FEWEST_EVEN, _FEWEST_ORDERED = 6, 9
# The latter counts only if less than this share of the rows below are ordered too.
_ORDERED_ROWS_SHARE = 0.1
# A second axis has more than this share of the values below it outside its range.
_OUTSIDE_SHARE = 0.95
# It needs this many numbers, unless the header above it is an axis as well.
_LONG_AXIS = 20
# A row of whole numbers with no name is a heading if this many rows under it have names.
_NAMED_ROWS = 3


def numbers_are_names(row: int, cells: Cells, rows: Rows, context: ReadContext) -> bool:
    """Whether a first row of numbers (years, wavelengths, 0 to p) is a header."""
    below = row + 1 + np.flatnonzero((rows.numbers[row + 1 :] > 0) & ~rows.comment[row + 1 :])[:ROWS_COMPARED]
    if not len(below):
        return False
    kinds, kinds_below = cells.kinds[row], cells.kinds[below]
    columns = np.flatnonzero(kinds == NUMBER)
    values, values_below = cells.numbers[row, columns], cells.numbers[np.ix_(below, columns)]
    distinct = len(np.unique(values)) == len(values)
    ordered = distinct and bool(is_monotone(values[None])[0])
    whole = bool((values == np.rint(values)).all())
    nameable = ordered or (distinct and whole)
    text_columns = np.flatnonzero(kinds == TEXT)[:_CELLS_JUDGED]
    words = cells.grid.words([row], text_columns).to_pylist()
    heads_numbers = (kinds_below[:, text_columns] == NUMBER).all(axis=0)
    corner_missing = kinds[0] == EMPTY or cells.grid.lengths[row] == rows.usual_length - 1
    evidence = (
        any(
            vocabulary.names_samples(w)
            or vocabulary.names_features(w)
            or (ordered and vocabulary.names_axis(w))
            for w in words[:1] + words[-1:]
        )
        and not set(words) & set(cells.grid.words(below, text_columns).to_pylist())
    ) or (
        nameable
        and (
            (
                heads_numbers.sum() > 1
                or (heads_numbers.any() and ordered and (whole or len(values) >= SHORTEST_AXIS))
            )
            or (corner_missing and could_name_rows(below, cells))
        )
    )
    if evidence or (ordered and _looks_like_axis(values, values_below)):
        first = quote(cells.grid.words([row], columns[:1])[0]) if len(columns) else "them"
        context.note(
            f"The numbers in the first row, from {first} on, were read as column names and not as data."
        )
        return True
    return False


def is_monotone(values: np.ndarray) -> np.ndarray:
    rising, falling = values[:, 1:] > values[:, :-1], values[:, 1:] < values[:, :-1]
    return np.logical_or(rising.all(axis=1), falling.all(axis=1))


def _looks_like_axis(values: np.ndarray, below: np.ndarray) -> bool:
    """Whether ordered numbers are too orderly, beside the rows under them, to be measurements."""
    if len(values) < 2 or not (np.abs(values) < _LARGEST_HEADING).all():
        return False
    whole = bool((values == np.rint(values)).all())
    years = whole and _YEARS[0] <= values.min() <= values.max() <= _YEARS[1]
    if years and np.mean((below >= _NEAR_YEARS[0]) & (below <= _NEAR_YEARS[1])) < 0.5:
        return True
    steps = np.diff(values)
    even = len(values) >= 3 and np.allclose(steps, steps[0], rtol=_STEP_TOLERANCE)
    with np.errstate(invalid="ignore", over="ignore"):
        if np.isclose(np.diff(below), steps[0], rtol=_STEP_TOLERANCE).all(axis=1).any():
            return False
    # pandas numbers unnamed columns from 0, which is far from what lies under them.
    if even and values[:2].tolist() == [0, 1] and np.mean(below > 2 * len(values)) > _FAR_SHARE:
        return True
    fractions_below = np.mean(np.isfinite(below) & (below != np.rint(below))) > 0.5
    if whole and fractions_below and (even or values.tolist() == [0, 1]):
        return True
    return bool(
        (even and len(values) >= _FEWEST_EVEN)
        or (
            len(values) >= _FEWEST_ORDERED
            and is_monotone(below).sum() < max(_ORDERED_ROWS_SHARE * len(below), min(2, len(below) - 2))
        )
    )


def could_name_rows(rows: np.ndarray, cells: Cells, column: int = 0) -> bool:
    """Whether the column holds text, or whole numbers that all differ."""
    if (cells.kinds[rows, column] == TEXT).mean() > 0.5:
        return True
    values = cells.numbers[rows, column]
    return bool((values == np.rint(values)).all()) and len(np.unique(values)) == len(values)


def numbers_head(row: int, cells: Cells, rows: Rows) -> bool:
    """Whether a row under the header holds whole numbers and, unlike those below, has no name: 1, 2, 1, 2."""
    values = cells.numbers[row, rows.numeric_columns]
    nameless = (
        cells.kinds[row, 0] == EMPTY and (cells.kinds[row + 1 : row + 1 + _NAMED_ROWS, 0] == TEXT).all()
    )
    return bool(nameless and (values == np.rint(values)).all())


def is_axis(row: int, heading: int, below: np.ndarray, cells: Cells) -> bool:
    """Whether a row under the header gives the columns' places again, in other units."""
    columns = np.flatnonzero(cells.kinds[row] == NUMBER)
    values, others = cells.numbers[row, columns], cells.numbers[np.ix_(below[:ROWS_COMPARED], columns)]
    if len(values) < SHORTEST_AXIS or not len(below) or not is_monotone(values[None])[0]:
        return False
    if vocabulary.names_axis(cells.grid.words([row], [0])[0].as_py()):
        return True
    apart = np.mean((others < values.min()) | (others > values.max())) > _OUTSIDE_SHARE
    on_an_axis = is_monotone(cells.numbers[heading, columns][None])[0] or len(values) >= _LONG_AXIS
    return bool(apart and on_an_axis and is_monotone(others).mean() < 0.5)
