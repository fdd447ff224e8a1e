"""Restarted k-means that does not stall on wide tables."""

import numpy as np

from lwk_core.arrays import Floats, Labels
from lwk_core.kmeans import embed, kmeans_runs
from lwk_core.methods.hartigan import polished


def restarted_kmeans(
    features: Floats, n_clusters: int, n_init: int, rng: np.random.Generator
) -> tuple[Labels, Floats]:
    """The partitions (n_init, n) that k-means reaches on centred `features` (p, n), and their inertias."""
    points = embed(features)
    runs = kmeans_runs(points, n_clusters, n_init, rng)
    return runs if features.shape[0] < features.shape[1] else polished(points, *runs, n_clusters)


def best_kmeans(features: Floats, n_clusters: int, n_init: int, rng: np.random.Generator) -> Labels:
    labels, inertias = restarted_kmeans(features, n_clusters, n_init, rng)
    return labels[inertias.argmin()]
