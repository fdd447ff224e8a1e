"""What kind of table this is, judged from its values."""

from typing import Literal

import numpy as np

from lwk_core.arrays import Floats
from lwk_core.preparation.columns import Values, blocks, dense
from lwk_core.preparation.roles import spread_rows

Kind = Literal["counts", "intensities", "prepared", "everyday"]

# From this many numeric columns on, with few of text beside them, they count as measurements of one kind.
_MANY_MEASUREMENTS = 40
_ROWS, _COLUMNS = 500, 1000


def glimpse(values: Values) -> Floats:
    """Enough rows and columns to judge a table by, and the same ones whatever the order of its rows."""
    part = values[:, :: -(-values.shape[1] // _COLUMNS) or 1]
    if part.shape[0] <= _ROWS:
        return dense(part)
    part = part if isinstance(part, np.ndarray) else part.tocsr()
    # Whole-number arithmetic on the bits gives each row a key that no rounding can change.
    mixers = np.random.default_rng(0).integers(2**63, size=part.shape[1], dtype=np.uint64)
    keys = [dense(part[rows]).astype(np.float32).view(np.uint32) @ mixers for rows in blocks(*part.shape)]
    order = np.argsort(np.concatenate(keys))
    return dense(part[order[np.linspace(0, len(order) - 1, _ROWS).astype(int)]])


def recognise(seen: Floats, n_numeric: int, n_text: int) -> Kind:
    """The kind of a table, from a `glimpse` of its numeric columns."""
    if n_numeric < max(_MANY_MEASUREMENTS, 3 * n_text):
        return "everyday"
    cells = seen[~np.isnan(seen)]
    positive = cells[cells > 0]
    if not len(positive):
        return "prepared"
    middle, high, top = np.quantile(positive, [0.5, 0.9, 0.999])
    # Logarithms, scores, pixels and shares of methylation all end soon after their bulk. Amounts do not.
    if top < 6 * middle or top < 2 * high or np.quantile(cells, 0.001) < -top / 10:
        return "prepared"
    counted = (positive % 1 == 0).all() or positive.mean() * len(positive) / len(cells) * n_numeric > 1e4
    if cells.min() == 0 and positive.min() <= 2 and counted:
        return "counts"
    return "intensities"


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
