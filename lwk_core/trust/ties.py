"""Equal values told apart, so that neither rounding nor a short scale can pass for a valley."""

import numpy as np
from scipy.special import ndtri

from lwk_core.arrays import Floats, Mask

_FEW_VALUES = 12
# A heap holds this share of the samples, and this many times what its neighbours hold.
_HEAP_SHARE, _HEAP_HEIGHT = 0.05, 3
_SMALLEST_HEAP = 4


def untied_ranks(features: Floats, rng: np.random.Generator) -> Floats:
    """Each feature's (p, n) ranks, as shares between 0 and 1. Ties fall in a random order of their own."""
    n_samples = features.shape[1]
    mixed = rng.permuted(np.broadcast_to(np.arange(n_samples), features.shape), axis=1)
    order = np.take_along_axis(
        mixed, np.take_along_axis(features, mixed, axis=1).argsort(axis=1, kind="stable"), axis=1
    )
    ranks = np.empty(features.shape)
    np.put_along_axis(ranks, order, (np.arange(n_samples) + 0.5) / n_samples, axis=1)
    return ranks


def is_coarse(features: Floats) -> Mask:
    """Which features (p, n) have few values, or a heap on one: at zero, at a limit, or of filled gaps."""
    n_features, n_samples = features.shape
    ordered = np.sort(features, axis=1)
    begins = np.ones(features.shape, dtype=bool)
    begins[:, 1:] = ordered[:, 1:] != ordered[:, :-1]
    starts = np.flatnonzero(begins)
    counts, owner = np.diff(starts, append=begins.size), starts // n_samples
    within = owner[1:] == owner[:-1]
    beside = np.maximum(np.append(0, counts[:-1] * within), np.append(counts[1:] * within, 0))
    heaps = (counts >= max(_HEAP_SHARE * n_samples, _SMALLEST_HEAP)) & (counts >= _HEAP_HEIGHT * beside)
    few = begins.sum(axis=1) <= min(_FEW_VALUES, n_samples // 2)
    return few | (np.bincount(owner[heaps], minlength=n_features) > 0)


def smoothed(features: Floats, rng: np.random.Generator) -> Floats:
    """The features (p, n) with no two values equal, each on about its own scale.

    A coarse feature becomes a bell in the same order. It has no valley of its own then, though several that
    agree still make one together.
    """
    smooth = features.copy()
    tied = np.flatnonzero((np.diff(np.sort(features, axis=1), axis=1) == 0).any(axis=1))
    values = features[tied]
    ranks, coarse = untied_ranks(values, rng), is_coarse(values)
    smooth[tied[coarse]] = ndtri(ranks[coarse]) * values[coarse].std(axis=1, keepdims=True)
    for feature, shares in zip(tied[~coarse], ranks[~coarse], strict=True):
        smooth[feature] = spread_out(features[feature], shares)
    return smooth


def spread_out(values: Floats, ranks: Floats) -> Floats:
    """The values at `ranks`, with equal ones spread half way to their neighbours."""
    distinct, counts = np.unique(values, return_counts=True)
    if len(distinct) < 2:
        return values
    padded = np.concatenate([[2 * distinct[0] - distinct[1]], distinct, [2 * distinct[-1] - distinct[-2]]])
    return np.interp(ranks * len(values), np.append(0, counts.cumsum()), (padded[1:] + padded[:-1]) / 2)
