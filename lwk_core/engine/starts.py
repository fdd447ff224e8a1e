"""The paper's initialisations: k-means on the data as supplied, and k random samples."""

import numpy as np

from lwk_core.arrays import Floats, Labels
from lwk_core.engine.kmeans import restarted_kmeans
from lwk_core.engine.partitions import cluster_means, nearest_centres
from lwk_core.engine.problem import Problem

# A k-means start is the best of this many runs.
RESTARTS = 100
# Beyond this many samples, starts are sought on a random subset and extended to the rest.
_MOST_SAMPLES = 2000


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
    best = _best_runs(*restarted_kmeans(points, n_clusters, n_starts * restarts, rng), restarts)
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


def _best_runs(labels: Labels, inertias: Floats, restarts: int) -> Labels:
    """The best partition of each `restarts` consecutive runs."""
    by_start = inertias.reshape(-1, restarts)
    return labels[by_start.argmin(axis=1) + restarts * np.arange(len(by_start))]
