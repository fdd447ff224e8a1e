"""Whether one feature's values have more than one hump."""

import numpy as np
from diptest import diptest

from lwk_core.arrays import Floats

# The limits of the test's table of critical values.
_FEWEST_VALUES, _MOST_VALUES, _SMALLEST_P = 4, 50_000, 1e-7


def humps_p_value(values: Floats) -> float:
    """Hartigan's dip test: a small value says that no distribution with one hump is likely to give these."""
    if len(values) < _FEWEST_VALUES:
        return 1.0
    if len(values) > _MOST_VALUES:
        values = np.random.default_rng(0).choice(values, _MOST_VALUES, replace=False)
    return max(float(diptest(_without_ties(values))[1]), _SMALLEST_P)


def _without_ties(values: Floats) -> Floats:
    """Equal values spread half way to their neighbours: the gaps between whole numbers are no valleys."""
    distinct, counts = np.unique(values, return_counts=True)
    if len(distinct) < 2:
        return values
    edges = np.concatenate([[1.5 * distinct[0] - 0.5 * distinct[1]], (distinct[1:] + distinct[:-1]) / 2])
    edges = np.append(edges, 1.5 * distinct[-1] - 0.5 * distinct[-2])
    return np.interp(np.arange(len(values)) + 0.5, np.append(0, counts.cumsum()), edges)
