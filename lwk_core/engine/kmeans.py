"""Starting partitions from plain k-means and from random samples, many at once."""

import numpy as np

from lwk_core.arrays import Floats, Labels
from lwk_core.engine.hartigan import polished
from lwk_core.engine.partitions import cluster_means, nearest_centres, renumber
from lwk_core.engine.problem import Problem
from lwk_core.engine.solver import descend

RESTARTS = 100
_MAX_ITER = 50
# Beyond this many samples, starts are sought on a random subset and extended to the rest.
_MOST_SAMPLES = 2000


def embed(features: Floats) -> Floats:
    """At most n coordinates with exactly the distances between samples that `features` (p, n) has."""
    if features.shape[0] <= features.shape[1]:
        return features
    values, vectors = np.linalg.eigh(features.T @ features)
    real = values >= values[-1] * 1e-12
    return np.ascontiguousarray((vectors[:, real] * np.sqrt(values[real])).T)


def kmeans_runs(
    features: Floats, n_clusters: int, n_runs: int, rng: np.random.Generator
) -> tuple[Labels, Floats]:
    """The partitions (n_runs, n) that k-means reaches on centred `features`, and their inertias."""
    fixed = np.ones((n_runs, len(features)))
    variance = np.einsum("pn,pn->p", features, features) / features.shape[1]
    starts = _spread_seeds(features, n_clusters, fixed, rng)
    descent = descend(
        features, variance, starts, n_clusters, lambda _, runs: (slice(None), fixed[runs]), _MAX_ITER
    )
    return renumber(descent.labels, n_clusters), (descent.dispersions * fixed).sum(axis=1)


def restarted_kmeans(
    features: Floats, n_clusters: int, n_runs: int, rng: np.random.Generator
) -> tuple[Labels, Floats]:
    """`kmeans_runs` for any shape of table: on a wide one it is faster, and does not stall."""
    points = embed(features)
    runs = kmeans_runs(points, n_clusters, n_runs, rng)
    # n centred samples span n − 1 dimensions, which is all that an embedded wide table has.
    is_wide = len(features) >= features.shape[1] - 1
    return polished(points, *runs, n_clusters) if is_wide else runs


def best_kmeans(features: Floats, n_clusters: int, n_runs: int, rng: np.random.Generator) -> Labels:
    labels, inertias = restarted_kmeans(features, n_clusters, n_runs, rng)
    return labels[inertias.argmin()]


def best_runs(labels: Labels, inertias: Floats, restarts: int) -> Labels:
    """The best partition of each `restarts` consecutive runs."""
    by_start = inertias.reshape(-1, restarts)
    return labels[by_start.argmin(axis=1) + restarts * np.arange(len(by_start))]


def _spread_seeds(features: Floats, n_clusters: int, weights: Floats, rng: np.random.Generator) -> Labels:
    """k-means++ for all runs at once: the partitions around its seeds, one for each row of `weights`."""
    lengths = weights @ features**2
    n_runs, n_samples = lengths.shape
    labels = np.zeros(lengths.shape, dtype=np.intp)
    nearest = np.full(lengths.shape, np.inf)
    seeds = rng.integers(n_samples, size=n_runs)
    for cluster in range(n_clusters):
        products = (features[:, seeds].T * weights) @ features
        distances = np.maximum(lengths + lengths[np.arange(n_runs), seeds, None] - 2 * products, 0)
        labels[distances < nearest] = cluster
        np.minimum(nearest, distances, out=nearest)
        running = nearest.cumsum(axis=1)
        seeds = (running < rng.random((n_runs, 1)) * running[:, -1:]).sum(axis=1)
    return labels


def kmeans_starts(
    problem: Problem, n_clusters: int, seed: int, n_starts: int = 1, restarts: int = RESTARTS
) -> Labels:
    """The paper's start, (n_starts, n): k-means on the data as supplied, each the best of `restarts`."""
    rng = np.random.default_rng(seed)
    n_samples = problem.n_samples
    is_long = n_samples > _MOST_SAMPLES
    chosen = rng.choice(n_samples, _MOST_SAMPLES, replace=False) if is_long else np.arange(n_samples)
    points = problem.supplied(chosen).T
    points -= points.mean(axis=1, keepdims=True)
    best = best_runs(*restarted_kmeans(points, n_clusters, n_starts * restarts, rng), restarts)
    if not is_long:
        return best
    return extend(
        problem, chosen, best, n_clusters, np.tile(problem.scale[: problem.n_features] ** 2, (n_starts, 1))
    )


def extend(problem: Problem, chosen: Labels, labels: Labels, n_clusters: int, weights: Floats) -> Labels:
    """Carry partitions (m, len(chosen)) of some samples to all of them, under distance weights (m, p)."""
    centres, sizes = cluster_means(problem.features[:, chosen], labels, n_clusters)
    return nearest_centres(problem.features, centres, problem.indicators.spread(weights), sizes > 0)


def random_starts(problem: Problem, n_clusters: int, seed: int, n_starts: int = 1) -> Labels:
    """Algorithm 1's start, (n_starts, n): the partition around k random samples, with equal weights."""
    rng = np.random.default_rng(seed)
    picks = np.array([rng.choice(problem.n_samples, n_clusters, replace=False) for _ in range(n_starts)])
    return nearest_centres(
        problem.features, problem.features.T[picks], np.ones((n_starts, len(problem.features)))
    )
