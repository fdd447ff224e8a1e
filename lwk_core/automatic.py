"""The start and the λ that the product chooses without labels."""

import numpy as np
from scipy.special import betainccinv

from lwk_core.arrays import Labels
from lwk_core.kmeans import kmeans_starts
from lwk_core.partitions import dispersions_of
from lwk_core.problem import Problem


def find_start(problem: Problem, n_clusters: int, seed: int) -> Labels:
    """The partition that the automatic fit starts from."""
    return kmeans_starts(problem, problem.check_n_clusters(n_clusters), seed)[0]


def automatic_cutoff(problem: Problem, start: Labels) -> float:
    """The dispersion below which the automatic fit from `start` keeps a feature."""
    k, n = int(start.max()) + 1, problem.n_samples
    if not 1 < k < n:
        return np.inf
    explained = betainccinv((k - 1) / 2, (n - k) / 2, 0.05 / problem.n_features)
    dispersions = dispersions_of(problem.features, problem.variance, start)[problem.variance > 0]
    return float(max((1 - explained) * problem.variance.max(), dispersions.min() * 1.01))
