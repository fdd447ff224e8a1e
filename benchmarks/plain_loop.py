"""Lasso Weighted k-means as the paper's equations give it, sharing no code with the package.

It is the baseline for speed, and a second opinion in the tests.
"""

import numpy as np

from lwk_core.arrays import Floats, Labels


def standardised(X: Floats) -> Floats:
    return (X - X.mean(axis=0)) / X.std(axis=0, ddof=1)


def plain_fit(Z: Floats, labels: Labels, lam: float, alpha: float, beta: float = 4) -> tuple[Labels, Floats]:
    """One run on standardised Z, with the product's cap on the weights and its rule for an empty cluster."""
    n_clusters, threshold = labels.max() + 1, lam / Z.shape[1] ** 2
    floor = 0.02 * (len(Z) - 1) / len(Z)
    for _ in range(300):
        centres = np.array([Z[labels == cluster].mean(axis=0) for cluster in range(n_clusters)])
        dispersions = np.maximum(((Z - centres[labels]) ** 2).mean(axis=0), floor)
        weights = (np.maximum(alpha / dispersions - threshold, 0) / beta) ** (1 / (beta - 1))
        if not weights.any():
            break
        distances = np.array(
            [(Z - centre) ** 2 @ (weights**beta + threshold * weights) for centre in centres]
        )
        moved = distances.argmin(axis=0)
        for cluster in np.flatnonzero(np.bincount(moved, minlength=n_clusters) == 0):
            moved[(distances.min(axis=0) * (np.bincount(moved)[moved] > 1)).argmax()] = cluster
        if (moved == labels).all():
            break
        labels = moved
    return labels, weights


def plain_path(X: Floats, starts: Labels, lams: Floats, alpha: float) -> Floats:
    """The weights (n_lams, n_runs, p)."""
    Z = standardised(X)
    return np.array([[plain_fit(Z, start, lam, alpha)[1] for start in starts] for lam in lams])
