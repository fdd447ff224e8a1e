"""Plain k-means: Lloyd's algorithm from k-means++ seeds, with all restarts in one matrix product.

scikit-learn's `KMeans` runs its restarts one by one, and the search needs thousands of small ones.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike

from lwk_core.arrays import Floats, Labels
from lwk_core.engine.hartigan import polished
from lwk_core.engine.partitions import dispersions_of, renumber
from lwk_core.engine.pca import embed
from lwk_core.interruption import checkpoint

# Iterations of a run whose partition is the result, and of one that only proposes a candidate to the search.
_MAX_ITER, _MAX_ITER_FOR_CANDIDATES = 50, 15


def restarted_kmeans(
    features: Floats, n_clusters: int, n_runs: int, rng: np.random.Generator
) -> tuple[Labels, Floats]:
    """The partitions (n_runs, n) that k-means reaches on centred `features` (p, n), and each inertia / n."""
    points = embed(features)
    (closeness,) = _lloyd([points], n_clusters, n_runs, rng, np.float64, _MAX_ITER)
    labels = renumber(closeness.argmax(axis=1), n_clusters)
    inertias = dispersions_of(points, np.vecdot(points, points) / points.shape[1], labels).sum(axis=1)
    # n centred samples span n − 1 dimensions, which is all that an embedded wide table has.
    is_wide = len(features) >= features.shape[1] - 1
    return polished(points, labels, inertias, n_clusters) if is_wide else (labels, inertias)


def best_kmeans(features: Floats, n_clusters: int, n_runs: int, rng: np.random.Generator) -> Labels:
    """The run of `restarted_kmeans` with the least inertia."""
    labels, inertias = restarted_kmeans(features, n_clusters, n_runs, rng)
    return labels[inertias.argmin()]


def best_partitions(
    spaces: Sequence[Floats], n_clusters: int, n_runs: int, rng: np.random.Generator
) -> Labels:
    """The best of a few short single-precision runs on each of `spaces` (·, n), as (len(spaces), n)."""
    closeness = _lloyd(spaces, n_clusters, n_runs, rng, np.float32, _MAX_ITER_FOR_CANDIDATES)
    best = closeness.max(axis=2).sum(axis=2).argmax(axis=1)
    return closeness[np.arange(len(spaces)), best].argmax(axis=1)


def _lloyd(
    spaces: Sequence[Floats],
    n_clusters: int,
    n_runs: int,
    rng: np.random.Generator,
    dtype: DTypeLike,
    max_iter: int,
) -> np.ndarray:
    """Each sample's `_closeness` to each centre at the end of every run, as (spaces, runs, k, n)."""
    points = np.zeros((len(spaces), max(map(len, spaces)) + 1, spaces[0].shape[1]), dtype=dtype)
    for padded, space in zip(points, spaces, strict=True):
        padded[: len(space)] = space / (np.abs(space).max() or 1)
    # With a last coordinate of 1, one product gives the distances, and another both sums and sizes.
    points[:, -1] = 1
    centres, running = _kmeans_plus_plus(points, n_clusters, n_runs, rng), np.arange(n_runs)
    for _ in range(max_iter - 1):
        checkpoint()
        current = centres[:, running]
        closeness = _closeness(current, points)
        members = (closeness == closeness.max(axis=2, keepdims=True)).astype(dtype)
        sums = (members.reshape(len(points), -1, points.shape[2]) @ points.mT).reshape(current.shape)
        centres[:, running] = np.divide(sums, sums[..., -1:], out=current.copy(), where=sums[..., -1:] > 0)
        running = running[(centres[:, running] != current).any(axis=(0, 2, 3))]
        if not len(running):
            break
    return _closeness(centres, points)


def _closeness(centres: np.ndarray, points: np.ndarray) -> np.ndarray:
    """x·z − z²/2, which is largest for the nearest centre z. From (spaces, runs, k, ·) to (…, k, n)."""
    pulls = centres.copy()
    pulls[..., -1] = -0.5 * np.vecdot(centres[..., :-1], centres[..., :-1])
    return (pulls.reshape(len(points), -1, points.shape[1]) @ points).reshape(*centres.shape[:3], -1)


def _kmeans_plus_plus(
    points: np.ndarray, n_clusters: int, n_runs: int, rng: np.random.Generator
) -> np.ndarray:
    """Seeds (spaces, runs, k, ·), drawn by squared distance (Arthur and Vassilvitskii, 2007)."""
    n_spaces, width, n_samples = points.shape
    half_lengths = 0.5 * (points[:, None, :-1] ** 2).sum(axis=2)
    centres = np.empty((n_spaces, n_runs, n_clusters, width), dtype=points.dtype)
    nearest = np.full((n_spaces, n_runs, n_samples), np.inf, dtype=points.dtype)
    seeds = rng.integers(n_samples, size=(n_spaces, n_runs))
    for cluster in range(n_clusters):
        centres[:, :, cluster] = points[np.arange(n_spaces)[:, None], :, seeds]
        np.minimum(nearest, half_lengths - _closeness(centres[:, :, [cluster]], points)[:, :, 0], out=nearest)
        running = np.maximum(nearest, 0).cumsum(axis=2)
        seeds = (running < rng.random((n_spaces, n_runs, 1), points.dtype) * running[..., -1:]).sum(axis=2)
    return centres
