"""Tie-breaking by jitter, so that neither rounding nor a short scale can pass for a density valley."""

import numpy as np
from scipy.special import ndtri

from lwk_core.arrays import Floats, Mask

# A column with at most this many distinct values is discrete.
_FEW_VALUES = 12
# A point mass holds this share of the samples, and this many times what the values beside it hold,
_HEAP_SHARE, _HEAP_HEIGHT = 0.05, 3
# and at least this many samples.
_SMALLEST_HEAP = 4


def jittered_ranks(features: Floats, rng: np.random.Generator) -> Floats:
    """Each feature's (p, n) ranks, as shares between 0 and 1. Ties fall in a random order of their own."""
    n_samples = features.shape[1]
    mixed = rng.permuted(np.broadcast_to(np.arange(n_samples), features.shape), axis=1)
    order = np.take_along_axis(
        mixed, np.take_along_axis(features, mixed, axis=1).argsort(axis=1, kind="stable"), axis=1
    )
    ranks = np.empty(features.shape)
    np.put_along_axis(ranks, order, (np.arange(n_samples) + 0.5) / n_samples, axis=1)
    return ranks


def has_few_values(features: Floats) -> Mask:
    """Which features (p, n) are discrete."""
    n_values = 1 + np.count_nonzero(np.diff(np.sort(features, axis=1), axis=1), axis=1)
    return n_values <= min(_FEW_VALUES, features.shape[1] // 2)


def is_coarse(features: Floats) -> Mask:
    """Which features (p, n) are discrete, or have a point mass at one end: at zero, or at a limit."""
    at_end = (features == features.min(axis=1, keepdims=True)) | (
        features == features.max(axis=1, keepdims=True)
    )
    return has_few_values(features) | (_point_masses(features) & at_end).any(axis=1)


def _point_masses(features: Floats) -> Mask:
    """The cells whose value is far commoner in its feature than the next lower and the next higher."""
    n_samples, order = features.shape[1], features.argsort(axis=1)
    begins = np.diff(np.take_along_axis(features, order, axis=1), axis=1, prepend=-np.inf) > 0
    starts = np.flatnonzero(begins)
    counts, within = np.diff(starts, append=begins.size), starts[1:] % n_samples > 0
    beside = np.maximum(np.append(0, counts[:-1] * within), np.append(counts[1:] * within, 0))
    heaps = (counts >= max(_HEAP_SHARE * n_samples, _SMALLEST_HEAP)) & (counts >= _HEAP_HEIGHT * beside)
    heaped = np.empty(features.shape, dtype=bool)
    np.put_along_axis(heaped, order, np.repeat(heaps, counts).reshape(features.shape), axis=1)
    return heaped


def jittered(features: Floats, rng: np.random.Generator) -> Floats:
    """The centred features (p, n) with no two values equal, each on about its own scale.

    A coarse feature becomes its normal scores. It has no valley of its own then, though several that agree
    still make one together. Values imputed by the median or mean are redrawn from the others.
    """
    smooth = features.copy()
    tied = np.flatnonzero((np.diff(np.sort(features, axis=1), axis=1) == 0).any(axis=1))
    coarse = is_coarse(features[tied])
    values = features[tied[coarse]]
    smooth[tied[coarse]] = ndtri(jittered_ranks(values, rng)) * values.std(axis=1, keepdims=True)

    values = features[tied[~coarse]]
    filled = (values == np.median(values, axis=1, keepdims=True)) | (
        np.abs(values) < 1e-9 * values.std(axis=1, keepdims=True)
    )
    for row, heaped in zip(values, _point_masses(values) & filled, strict=True):
        if heaped.any():
            row[heaped] = rng.choice(row[~heaped], heaped.sum())
    for feature, row, ranks in zip(tied[~coarse], values, jittered_ranks(values, rng), strict=True):
        smooth[feature] = spread_out(row, ranks)
    return smooth


def spread_out(values: Floats, ranks: Floats) -> Floats:
    """The values at `ranks`, with equal ones spread half way to their neighbours."""
    distinct, counts = np.unique(values, return_counts=True)
    if len(distinct) < 2:
        return values
    padded = np.concatenate([[2 * distinct[0] - distinct[1]], distinct, [2 * distinct[-1] - distinct[-2]]])
    return np.interp(ranks * len(values), np.append(0, counts.cumsum()), (padded[1:] + padded[:-1]) / 2)
