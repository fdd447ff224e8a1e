"""α and the weights in forms that a person can read. Their own sizes hang on the number of features."""

import numpy as np

from lwk_core.analysis.result import Result
from lwk_core.arrays import Floats
from lwk_core.wording import number


def relative_weights(weights: Floats) -> Floats:
    """Each weight over the largest, from 0 to 1."""
    return np.asarray(weights) / (np.max(weights) or 1.0)


def percent(fraction: float) -> str:
    """Such as "93%" or "0.4%". Only zero reads as "0%", since that means dropped, and only all as "100%"."""
    if 0.995 <= fraction < 1 - 1e-9:
        return "over 99%"
    if 0 < fraction < 0.001:
        return "under 0.1%"
    return f"{fraction:.1%}" if 0 < fraction < 0.0095 else f"{fraction:z.0%}"


def alpha_multiple(result: Result) -> float:
    """α over the automatic one."""
    return result.fit.alpha / result.automatic_alpha(result.fit.beta)


def alpha_in_words(result: Result) -> str:
    """ "automatic", or such as "1.5 × automatic"."""
    multiple = alpha_multiple(result)
    return "automatic" if multiple == 1 else f"{number(multiple)} × automatic"
