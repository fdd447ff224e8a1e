"""Restarted k-means on several small sets of coordinates at once, in single precision."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lwk_core.arrays import Floats, Labels

Singles = NDArray[np.float32]

_STEPS = 15


def best_partitions(
    spaces: Sequence[Floats], n_clusters: int, restarts: int, rng: np.random.Generator
) -> Labels:
    """The best run (len(spaces), n) on each of `spaces`, which are (any number of coordinates, n)."""
    points = np.zeros((len(spaces), max(map(len, spaces)) + 1, spaces[0].shape[1]), dtype=np.float32)
    for padded, space in zip(points, spaces, strict=True):
        padded[: len(space)] = space / (np.abs(space).max() or 1)
    # With a last coordinate of 1, one product gives the distances, and another both sums and sizes.
    points[:, -1] = 1
    centres = _spread_seeds(points, n_clusters, restarts, rng)
    for _ in range(_STEPS):
        closeness = _closeness(centres, points)
        members = (closeness == closeness.max(axis=2, keepdims=True)).astype(np.float32)
        sums = (members.reshape(len(points), -1, points.shape[2]) @ points.mT).reshape(centres.shape)
        moved = np.divide(sums, sums[..., -1:], out=centres.copy(), where=sums[..., -1:] > 0)
        if (moved == centres).all():
            break
        centres = moved
    best = closeness.max(axis=2).sum(axis=2).argmax(axis=1)
    return closeness[np.arange(len(points)), best].argmax(axis=1)


def _closeness(centres: Singles, points: Singles) -> Singles:
    """x·z − z²/2 for centres (spaces, runs, k, ·), in the shape (spaces, runs, k, n)."""
    pulls = centres.copy()
    pulls[..., -1] = -0.5 * np.vecdot(centres[..., :-1], centres[..., :-1])
    return (pulls.reshape(len(points), -1, points.shape[1]) @ points).reshape(*centres.shape[:3], -1)


def _spread_seeds(points: Singles, n_clusters: int, restarts: int, rng: np.random.Generator) -> Singles:
    """k-means++."""
    n_spaces, width, n_samples = points.shape
    half_lengths = 0.5 * (points[:, None, :-1] ** 2).sum(axis=2)
    centres = np.empty((n_spaces, restarts, n_clusters, width), dtype=np.float32)
    nearest = np.full((n_spaces, restarts, n_samples), np.inf, dtype=np.float32)
    seeds = rng.integers(n_samples, size=(n_spaces, restarts))
    for cluster in range(n_clusters):
        centres[:, :, cluster] = points[np.arange(n_spaces)[:, None], :, seeds]
        np.minimum(nearest, half_lengths - _closeness(centres[:, :, [cluster]], points)[:, :, 0], out=nearest)
        running = np.maximum(nearest, 0).cumsum(axis=2)
        seeds = (running < rng.random((n_spaces, restarts, 1), np.float32) * running[..., -1:]).sum(axis=2)
    return centres
