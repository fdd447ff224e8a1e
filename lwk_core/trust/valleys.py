"""Whether one feature's values have more than one hump."""

import numpy as np
from scipy.special import bdtr

from lwk_core.arrays import Floats

_BIN_COUNTS = (4, 6, 9, 14, 21)
_TAIL = 0.01


def valley_p_value(values: Floats) -> float:
    """At most the chance of so deep a valley in the histogram of any distribution with one hump.

    With one hump, no bin is less likely than both a bin to its left and a bin to its right.
    """
    spread_out = _without_ties(values)
    low, high = np.quantile(spread_out, [_TAIL, 1 - _TAIL])
    if not low < high:
        return 1.0
    smallest = 1.0
    for n_bins in _BIN_COUNTS:
        counts = np.bincount(
            np.searchsorted(np.linspace(low, high, n_bins + 1), spread_out), minlength=n_bins + 2
        )[1:-1]
        valleys = counts[1:-1]
        rims = np.minimum(np.maximum.accumulate(counts)[:-2], np.maximum.accumulate(counts[::-1])[::-1][2:])
        # Bonferroni: any bin could have been the valley, and any other its rim.
        smallest = min(smallest, n_bins * (n_bins - 1) / 2 * bdtr(valleys, valleys + rims, 0.5).min())
    return float(min(1.0, len(_BIN_COUNTS) * smallest))


def _without_ties(values: Floats) -> Floats:
    """Equal values spread half way to their neighbours: the gaps between whole numbers are no valleys."""
    distinct, counts = np.unique(values, return_counts=True)
    if len(distinct) < 2:
        return values
    edges = np.concatenate([[1.5 * distinct[0] - 0.5 * distinct[1]], (distinct[1:] + distinct[:-1]) / 2])
    edges = np.append(edges, 1.5 * distinct[-1] - 0.5 * distinct[-2])
    return np.interp(np.arange(len(values)) + 0.5, np.append(0, counts.cumsum()), edges)
