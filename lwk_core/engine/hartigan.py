"""Hartigan's single-sample moves, which free k-means where it stalls on a wide table.

Among many features a sample pulls its own centre so close that Lloyd's step never moves it. Hartigan's rule
allows for that pull.
"""

import numpy as np

from lwk_core.arrays import Floats, Labels
from lwk_core.engine.partitions import ROUNDING, renumber

# The moves cost about n² a run. This allows them for 20 runs on 400 samples, and the best few on more.
_POLISHED_PAIRS = 20 * 400**2


def polished(points: Floats, labels: Labels, inertias: Floats, n_clusters: int) -> tuple[Labels, Floats]:
    """Runs of k-means (m, n) on `points` (d, n) and their inertias, after the moves in the best of them."""
    labels, inertias, n_samples = labels.copy(), inertias.copy(), points.shape[1]
    best = inertias.argsort()[: max(1, _POLISHED_PAIRS // n_samples**2)]
    labels[best], savings = hartigan_moves(points.T @ points, labels[best], n_clusters)
    inertias[best] -= savings / n_samples
    return renumber(labels, n_clusters), inertias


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
