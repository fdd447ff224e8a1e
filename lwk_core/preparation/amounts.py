"""Counts and amounts: recognising them, and the transforms that suit them."""

import numpy as np

from lwk_core.arrays import Floats
from lwk_core.errors import InputError
from lwk_core.preparation.roles import spread_rows


def look_like_counts(values: Floats) -> bool:
    """Never negative, and with a long upper tail: in most features, or, for read counts, over the table."""
    if values.min() < 0:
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


def with_equal_totals(values: Floats) -> tuple[Floats, float]:
    """Each row scaled to the median total, and that total. A row of zeros stays as it is."""
    if values.min() < 0:
        raise InputError("Equal totals are for counts, and this table has negative values. Leave them off.")
    totals = values.sum(axis=1, keepdims=True)
    median = float(np.median(totals[totals > 0]))
    return values * (median / np.where(totals > 0, totals, median)), median


def logarithms(values: Floats) -> Floats:
    """log2(1 + x), mirrored for negative x."""
    logs = np.abs(values)
    np.log1p(logs, out=logs)
    logs /= np.log(2)
    return np.copysign(logs, values, out=logs)
