"""Two bells or one? The test for samples too few to show a valley without assuming a shape."""

import numpy as np
from scipy.special import chdtrc

from lwk_core.arrays import Floats, Mask

_STEPS = 20
# Without a floor, a bell around one sample would fit without limit.
_NARROWEST = 0.1
# How far beyond the last sample a skewed bell may begin, in standard deviations.
_SHIFTS = np.geomspace(0.03, 100, 12)
_DEGREES = 5


def one_bell_p_value(along: Floats, left: Mask) -> float:
    """The likelihood ratio test of two Gaussians against one bell, which may be log-normal either way."""
    values = (along - along.mean()) / along.std()
    return float(chdtrc(_DEGREES, max(2 * (_two_bells(values, left) - _one_bell(values)), 0)))


def _one_bell(values: Floats) -> float:
    """The best log-likelihood, less the constant that `_two_bells` leaves out too."""
    from_ends = np.array([values - values.min(), values.max() - values])
    logs = np.log(from_ends[:, None, :] + _SHIFTS[:, None])
    return float((-len(values) * (np.log(logs.std(axis=2)) + 0.5) - logs.sum(axis=2)).max())


def _two_bells(values: Floats, left: Mask) -> float:
    """The log-likelihood that expectation–maximisation reaches from the split into `left` and the rest."""
    belonging = np.array([left, ~left], dtype=np.float64)
    for _ in range(_STEPS):
        sizes = belonging.sum(axis=1, keepdims=True) + 1e-9
        squares = (values - (belonging @ values)[:, None] / sizes) ** 2
        variances = np.maximum((belonging * squares).sum(axis=1, keepdims=True) / sizes, _NARROWEST**2)
        logs = np.log(sizes / len(values)) - (np.log(variances) + squares / variances) / 2
        totals = np.logaddexp(*logs)
        belonging = np.exp(logs - totals)
    return float(totals.sum())
