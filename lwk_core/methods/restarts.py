"""Restarted k-means that does not stall on wide tables."""

import numpy as np

from lwk_core.arrays import Floats, Labels
from lwk_core.kmeans import embed, kmeans_runs
from lwk_core.partitions import ROUNDING, renumber

# Hartigan's moves cost about n² a run. This allows them for 20 runs on 400 samples, and the best few on more.
_POLISHED_PAIRS = 20 * 400**2


def restarted_kmeans(
    features: Floats, n_clusters: int, n_init: int, rng: np.random.Generator
) -> tuple[Labels, Floats]:
    """The partitions (n_init, n) that k-means reaches on centred `features` (p, n), and their inertias.

    Among many features a sample pulls its own centre so close that Lloyd's step never moves it. R's k-means,
    on which sparcl is built, allows for that pull by Hartigan's rule, and so does this.
    """
    points = embed(features)
    labels, inertias = kmeans_runs(points, n_clusters, n_init, rng)
    if features.shape[0] < features.shape[1]:
        return labels, inertias
    n_samples = features.shape[1]
    best = inertias.argsort()[: max(1, _POLISHED_PAIRS // n_samples**2)]
    labels[best], savings = hartigan_moves(points.T @ points, labels[best], n_clusters)
    inertias[best] -= savings / n_samples
    return renumber(labels, n_clusters), inertias


def best_kmeans(features: Floats, n_clusters: int, n_init: int, rng: np.random.Generator) -> Labels:
    labels, inertias = restarted_kmeans(features, n_clusters, n_init, rng)
    return labels[inertias.argmin()]


def hartigan_moves(gram: Floats, starts: Labels, n_clusters: int) -> tuple[Labels, Floats]:
    """Move one sample at a time in each row of `starts`, while that lowers the within-cluster sum of squares.

    `gram` (n, n) holds the samples' inner products. Gives the partitions, and how far each sum fell.
    """
    labels, lengths = starts.copy(), gram.diagonal()
    members = (labels[:, None, :] == np.arange(n_clusters)[:, None]).astype(np.float64)
    pulls = members @ gram  # each cluster's sum, times each sample
    savings = np.zeros(len(labels))
    runs = np.arange(len(labels))
    for _ in range(2 * len(gram)):
        sizes = members[runs].sum(axis=2, keepdims=True)
        counted = np.maximum(sizes, 1)
        own_lengths = (members[runs] * pulls[runs]).sum(axis=2, keepdims=True)
        distances = lengths - 2 * pulls[runs] / counted + own_lengths / counted**2
        leaving = (members[runs] * distances * (sizes > 1) * sizes / np.maximum(sizes - 1, 1)).sum(axis=1)
        gains = (leaving[:, None] - distances * sizes / (sizes + 1)) * (1 - members[runs])
        gains = gains.reshape(len(runs), -1)
        best = gains.max(axis=1)
        improving = best > ROUNDING * lengths.sum()
        if not improving.any():
            break
        runs = runs[improving]
        targets, samples = np.divmod(gains[improving].argmax(axis=1), len(gram))
        for clusters, sign in ((labels[runs, samples], -1), (targets, 1)):
            members[runs, clusters, samples] += sign
            pulls[runs, clusters] += sign * gram[samples]
        labels[runs, samples] = targets
        savings[runs] += best[improving]
    return labels, savings
