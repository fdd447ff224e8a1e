"""What kind of table this is, judged from its values."""

from typing import Literal

import numpy as np

from lwk_core.arrays import Floats, Mask
from lwk_core.blocks import blocks
from lwk_core.preparation.access import Values, dense
from lwk_core.preparation.roles import spread_rows
from lwk_core.preparation.stages import logarithms

Kind = Literal["counts", "intensities", "prepared", "everyday"]

# From this many numeric columns on, with few of text beside them, they count as measurements of one kind.
_MANY_MEASUREMENTS = 40
_ROWS, _COLUMNS = 500, 1000
_FEWEST_TO_SHOW_SKEW = 30


def glimpse(values: Values, columns: Mask | None = None) -> Floats:
    """Enough rows and columns to judge a table by. Shuffling its rows changes nothing in them."""
    chosen = np.arange(values.shape[1]) if columns is None else np.flatnonzero(columns)
    chosen = chosen[:: len(chosen) // _COLUMNS + 1]
    if not isinstance(values, np.ndarray):
        values, chosen = values[:, chosen].tocsr(), np.arange(len(chosen))
    # Whole-number arithmetic on the bits gives each row a key that no order of summing can change.
    mixers = np.random.default_rng(0).integers(2**63, size=len(chosen), dtype=np.uint64)
    keys = np.empty(values.shape[0], dtype=np.uint64)
    for rows in blocks(len(keys), len(chosen)):
        bits = dense(values[rows][:, chosen]).view(np.uint64)
        keys[rows] = (bits ^ (bits >> 32)) @ mixers
    order = np.argsort(keys)[np.linspace(0, len(keys) - 1, min(len(keys), _ROWS)).round().astype(int)]
    return values[np.ix_(order, chosen)] if isinstance(values, np.ndarray) else dense(values[order])


def recognise(seen: Floats, n_numeric: int, n_text: int) -> Kind:
    """The kind of a table, from a `glimpse` of its numeric columns."""
    if n_numeric < max(_MANY_MEASUREMENTS, 3 * n_text):
        return "everyday"
    full = _without_gaps(seen)
    cells = seen[~np.isnan(seen)]
    if not _are_amounts(cells, full):
        # Columns whose spreads differ a hundredfold are in different units, unless there are very many.
        low, high = np.quantile(full.std(axis=0), [0.1, 0.9]) if full.size else (1, 1)
        return "everyday" if high > 100 * low and n_numeric <= _COLUMNS // 5 else "prepared"
    positive = cells[cells > 0]
    # Counts go down to one read. Per million they are not whole, but add up like reads and are often zero.
    whole = (positive % 1 == 0).all() and positive.min() <= 2
    per_million = 5e3 < cells.mean() * n_numeric < 1e8 and len(positive) < 0.9 * len(cells)
    return "counts" if cells.min() == 0 and (whole or per_million) else "intensities"


def _are_amounts(cells: Floats, full: Floats) -> bool:
    """Whether the values are sizes that vary by factors, and have not been put on a log scale yet."""
    if not full.size or not (cells > 0).any():
        return False
    middle, high, top = np.quantile(cells[cells > 0], [0.5, 0.9, 0.999])
    # Logarithms, scores, pixels and shares of methylation all end soon after their bulk. Amounts do not.
    if top < 6 * middle or top < 2 * high:
        return False
    means = full.mean(axis=0)
    faint, bright = np.quantile(means, [0.1, 0.9])
    # Taking away a background makes faint features negative, but not bright ones.
    if (full[:, means >= bright] < 0).mean() > 0.02:
        return False
    # Columns in different units also span a wide range, but each has no long tail of its own.
    skew = np.median((_scores(full) ** 3).mean(axis=0))
    tallies = (cells % 1 == 0).all() and bright > 10 * faint
    return bool(len(full) < _FEWEST_TO_SHOW_SKEW or skew > 0.75 or tallies or share_a_level(full))


def share_a_level(seen: Floats) -> bool:
    """Whether three in four features rise and fall with the mean of the others, as they do by dilution."""
    full = _without_gaps(seen)
    if full.shape[1] < 2 or not (full > 0).any():
        return False
    scores = _scores(logarithms(full / np.median(full[full > 0])))
    others = _scores(scores.sum(axis=1, keepdims=True) - scores)
    return bool(np.quantile((scores * others).mean(axis=0), 0.25) > 0.1)


def _without_gaps(seen: Floats) -> Floats:
    """The columns that vary, with their means in their gaps."""
    seen = seen[:, np.fmin.reduce(seen) < np.fmax.reduce(seen)]
    return np.where(np.isnan(seen), np.nanmean(seen, axis=0), seen)


def _scores(values: Floats) -> Floats:
    centred = values - values.mean(axis=0)
    centred /= np.maximum(np.abs(centred).max(axis=0), np.finfo(float).tiny)
    return centred / np.maximum(centred.std(axis=0), np.finfo(float).tiny)


def look_like_counts(values: Floats) -> bool:
    """Never negative, and with a long upper tail: in most features, or, for read counts, over the table."""
    if not values.size or values.min() < 0:
        return False
    rows = spread_rows(values)
    totals = rows.sum(axis=1)
    rows = rows[:, :: max(1, rows.shape[1] // 2000)]
    lower, middle, upper = np.quantile(rows, [0.02, 0.5, 0.98], axis=0)
    if np.mean((upper > 20) & (upper - middle > 4 * (middle - lower))) > 0.5:
        return True
    # Read counts, raw or per million: many features in one unit, whose levels differ by orders of magnitude.
    counted = values.shape[1] >= 100 and ((rows % 1 == 0).all() or totals.max() < 1.01 * totals.min())
    return bool(counted and np.quantile(rows, 0.99) > 20 * (1 + np.median(rows)))
