"""Whether one feature's values have more than one hump: the dip test of Hartigan and Hartigan (1985)."""

from functools import lru_cache

import numpy as np
from scipy.optimize import isotonic_regression

from lwk_core.arrays import Floats, Labels
from lwk_core.trust.untying import spread_out

_FEWEST_VALUES = 4
_SMALLEST_P = 1e-7
_DRAWS, _TAIL_DRAWS = 1000, 100
# √n times the dip of flat data hardly changes beyond this n.
_LARGEST_DRAW = 2000


def humps_p_value(values: Floats) -> float:
    """A small value says that no distribution with one hump is likely to give these."""
    n = len(values)
    if n < _FEWEST_VALUES or np.ptp(values) == 0:
        return 1.0
    # The gaps between whole numbers are no valleys.
    observed = n * dip(spread_out(values, (np.arange(n) + 0.5) / n)) ** 2
    flat = _flat_dips(min(n, _LARGEST_DRAW))
    edge = flat[-_TAIL_DRAWS - 1]
    if observed <= edge:
        return float(np.mean(flat >= observed * (1 - 1e-9)))
    # Like Kolmogorov's statistic, n times the squared dip has an exponential tail.
    tail = np.exp((edge - observed) / (flat[-_TAIL_DRAWS:].mean() - edge))
    return max(float(tail) * _TAIL_DRAWS / _DRAWS, _SMALLEST_P)


def dip(values: Floats) -> float:
    """The largest gap between the distribution function of distinct `values` and the nearest with one hump.

    That one is convex up to its mode and concave after it. The stretch that holds the mode is narrowed
    until what is left of it fits no worse than the flanks already do. Heights are counted in samples.
    """
    x, worst = np.sort(values), 1.0
    while len(x) > 1:
        steps = np.arange(len(x))
        lower, upper = _corners(x, convex=True), _corners(x, convex=False)
        below, above = np.interp(x, x[lower], lower), np.interp(x, x[upper], upper + 1)
        widest = int((above - below).argmax())
        if above[widest] - below[widest] <= worst:
            break
        first, last = lower[lower <= widest][-1], upper[upper >= widest][0]
        if last - first == len(x) - 1:
            break
        worst = max(worst, (steps + 1 - below)[: first + 1].max(), (above - steps)[last:].max())
        x = x[first : last + 1]
    return float(worst / (2 * len(values)))


def _corners(x: Floats, convex: bool) -> Labels:
    """Where the hull below (convex) or above the points (x, rank) touches them."""
    return isotonic_regression(np.diff(x), increasing=not convex).blocks


@lru_cache(maxsize=8)
def _flat_dips(n: int) -> Floats:
    """n times the squared dips of flat samples, rising. Of all single humps, a flat one dips most."""
    rng = np.random.default_rng(0)
    return np.sort([n * dip(rng.random(n)) ** 2 for _ in range(_DRAWS)])
