"""Weights and shares in forms that a person can read. A weight's own size hangs on the number of features."""

import numpy as np

from lwk_core.arrays import Floats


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
