"""Copies of a table that have no clusters, and keep each column's own values."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri
from scipy.stats import rankdata

from lwk_core.arrays import Floats

_CORRECTIONS = 3


def shuffled(features: Floats, rng: np.random.Generator) -> Floats:
    """Each feature (p, n) in an order of its own, so that none depends on another."""
    return rng.permuted(features, axis=1)


@dataclass(frozen=True, eq=False)
class Cloud:
    """One Gaussian cloud with a table's rank correlations, whose ranks are filled with the table's values."""

    loadings: Floats  # (p, at most n − 1): the principal axes of the features' normal scores
    values: Floats  # (p, n), each row sorted

    @classmethod
    def like(cls, features: Floats, rng: np.random.Generator) -> "Cloud":
        scores = ndtri(rankdata(features, axis=1) / (features.shape[1] + 1))
        scores -= scores.mean(axis=1, keepdims=True)
        spread = np.linalg.norm(scores, axis=1, keepdims=True)
        scores /= np.where(spread > 0, spread, 1)
        variances, directions = np.linalg.eigh(scores.T @ scores)
        real = np.flatnonzero(variances > 1e-10 * variances[-1])[::-1]
        trial = cls(scores @ directions[:, real], np.sort(scores, axis=1))
        # Filling in ranks, tied ones above all, weakens the correlations. Stretch the axes to make that good.
        for _ in range(_CORRECTIONS):
            copy = trial.draw(rng)
            gram = copy @ copy.T if len(copy) < copy.shape[1] else copy.T @ copy
            reached = np.linalg.eigvalsh(gram)[::-1][: len(real)]
            trial.loadings[:] *= np.sqrt(variances[real] / np.maximum(reached, 1e-10 * reached[0]))
        return cls(trial.loadings, np.sort(features, axis=1))

    def draw(self, rng: np.random.Generator) -> Floats:
        """A copy (p, n). Its scores along the axes are exactly uncorrelated, as the table's own are."""
        normal = rng.standard_normal((self.values.shape[1], self.loadings.shape[1]))
        basis, triangle = np.linalg.qr(normal - normal.mean(axis=0))
        order = (self.loadings @ (basis * np.sign(triangle.diagonal())).T).argsort(axis=1)
        copy = np.empty_like(self.values)
        np.put_along_axis(copy, order, self.values, axis=1)
        return copy
