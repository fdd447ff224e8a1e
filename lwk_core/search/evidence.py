"""How strongly the features support a partition, measured where outliers cannot speak for it."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainccinv

from lwk_core.arrays import Floats, Labels
from lwk_core.engine.partitions import dispersions_of

_LEVEL = 0.05
_TAIL = 0.05
_TAIL_ROOM = 0.15
_SMALLEST_GRAIN = 0.005


def significant_share(n_samples: int, n_features: int, n_clusters: int) -> float:
    """The unexplained share of variance that any of p unrelated features gets below with chance 0.05."""
    if not 1 < n_clusters < n_samples:
        return 1.0
    return float(1 - betainccinv((n_clusters - 1) / 2, (n_samples - n_clusters) / 2, _LEVEL / n_features))


@dataclass(frozen=True, eq=False)
class TamedView:
    """The features with their tails pulled in, each with variance 1, or 0 if nothing varies then."""

    features: Floats  # (p, n)
    variance: Floats  # (p,)
    # The variance that rounding to a feature's few values hides. Without it, any split along
    # a two-valued column would look perfect.
    grain: Floats  # (p,)

    @classmethod
    def of(cls, features: Floats) -> "TamedView":
        n_samples = features.shape[1]
        tamed = np.sort(features, axis=1)
        n_values = 1 + np.count_nonzero(tamed[:, 1:] != tamed[:, :-1], axis=1)
        tail = int(_TAIL * n_samples + 0.5)
        low, high = tamed[:, [tail]], tamed[:, [-1 - tail]]
        room = _TAIL_ROOM * (high - low)
        np.clip(features, low - room, high + room, out=tamed)
        tamed -= tamed.mean(axis=1, keepdims=True)
        varies = room[:, 0] > 0
        spread = np.sqrt(np.einsum("pn,pn->p", tamed, tamed) / n_samples)
        tamed *= np.divide(1, spread, out=np.zeros_like(spread), where=varies)[:, None]
        step = np.ptp(tamed, axis=1) / np.maximum(n_values - 1, 1)
        return cls(tamed, varies.astype(np.float64), np.maximum(step**2 / 12, _SMALLEST_GRAIN))

    def threshold(self, n_clusters: int) -> float:
        return significant_share(self.features.shape[1], len(self.features), n_clusters)

    def unexplained(self, labels: Labels) -> Floats:
        """The share of each feature's variance that each partition (m, n) leaves within its clusters."""
        dispersions = dispersions_of(self.features, self.variance, labels)
        return np.where(self.variance > 0, np.maximum(dispersions, self.grain), 1)

    def support(self, labels: Labels, n_clusters: int) -> Floats:
        """Each feature's support (m, p) for each partition: how far, in logs, it passes the threshold."""
        dispersions = dispersions_of(self.features, self.variance, labels)
        ratio = (self.threshold(n_clusters) + self.grain) / (dispersions + self.grain)
        return np.log(np.maximum(ratio, 1)) * self.variance
