"""What the views say at one number of clusters, and how far they agree."""

from dataclasses import dataclass

import numpy as np

from lwk_core.arrays import Floats, Labels
from lwk_core.search.lloyd import best_partitions
from lwk_core.search.views import View

# Few samples make for many local minima, and for cheap runs.
_RESTARTED_SAMPLES, _FEWEST_RESTARTS, _MOST_RESTARTS = 12_000, 15, 100


@dataclass(frozen=True, eq=False)
class Panel:
    labels: Labels  # (3 × views, n): k-means, Ward's method and spectral clustering in each view
    agreement: Floats  # (3 × views,): each partition's mean ARI with the others
    gaps: Floats  # (views,)

    @classmethod
    def of(cls, views: list[View], n_clusters: int, seed: int) -> "Panel":
        rng = np.random.default_rng([seed, n_clusters])
        restarts = min(max(_RESTARTED_SAMPLES // len(views[0].neighbours), _FEWEST_RESTARTS), _MOST_RESTARTS)
        spectral = [view.spectral_points(n_clusters) for view in views]
        labels = np.vstack(
            [
                best_partitions([view.points for view in views], n_clusters, restarts, rng),
                [view.cut(n_clusters) for view in views],
                best_partitions(spectral, n_clusters, restarts // 3, rng),
            ]
        )
        agreement = (pairwise_ari(labels, labels).sum(axis=1) - 1) / (len(labels) - 1)
        return cls(labels, agreement, np.array([view.gap(n_clusters) for view in views]))

    @property
    def typical(self) -> Labels:
        return self.labels[self.agreement.argmax()]


def pairwise_ari(first: Labels, second: Labels) -> Floats:
    """The adjusted Rand index between each row of `first` and each row of `second`."""
    n_clusters, n_samples = 1 + max(first.max(), second.max()), first.shape[1]
    left, right = (
        (labels[:, None, :] == np.arange(n_clusters)[:, None]).reshape(-1, n_samples).astype(np.float32)
        for labels in (first, second)
    )

    def pairs(counts: np.ndarray, shape: tuple[int, ...]) -> Floats:
        return (counts.astype(np.float64) * (counts - 1) / 2).reshape(shape)

    both = pairs(left @ right.T, (len(first), n_clusters, len(second), n_clusters)).sum(axis=(1, 3))
    in_first, in_second = (pairs(each.sum(axis=1), (-1, n_clusters)).sum(axis=1) for each in (left, right))
    expected = np.outer(in_first, in_second) / (n_samples * (n_samples - 1) / 2)
    room = (in_first[:, None] + in_second) / 2 - expected
    return np.divide(both - expected, room, out=np.ones_like(room), where=room > 0)
