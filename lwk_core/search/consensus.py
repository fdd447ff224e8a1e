"""A consensus ensemble: three algorithms on each embedding, and how far their partitions agree.

The most central partition stands for the ensemble, as in Strehl and Ghosh (2002), "Cluster ensembles".
"""

from dataclasses import dataclass

import numpy as np

from lwk_core.arrays import Floats, Labels
from lwk_core.engine.kmeans import best_partitions
from lwk_core.search.embeddings import Embedding

# k-means restarts are the first over n, between the other two: few samples give many local minima.
_RESTARTED_SAMPLES, _FEWEST_RESTARTS, _MOST_RESTARTS = 12_000, 15, 100


@dataclass(frozen=True, eq=False)
class Ensemble:
    """The partitions at one number of clusters."""

    labels: Labels  # (3 × embeddings, n): k-means, Ward's method and spectral clustering in each
    agreement: Floats  # (3 × embeddings,): each partition's mean ARI with the others
    eigengaps: Floats  # (embeddings,), of their graph Laplacians after the kth eigenvalue

    @classmethod
    def of(cls, embeddings: list[Embedding], n_clusters: int, seed: int) -> "Ensemble":
        rng = np.random.default_rng([seed, n_clusters])
        restarts = min(
            max(_RESTARTED_SAMPLES // len(embeddings[0].neighbours), _FEWEST_RESTARTS), _MOST_RESTARTS
        )
        spectral = [embedding.spectral_points(n_clusters) for embedding in embeddings]
        labels = np.vstack(
            [
                best_partitions([embedding.points for embedding in embeddings], n_clusters, restarts, rng),
                [embedding.cut(n_clusters) for embedding in embeddings],
                best_partitions(spectral, n_clusters, restarts // 3, rng),
            ]
        )
        agreement = (pairwise_ari(labels, labels).sum(axis=1) - 1) / (len(labels) - 1)
        return cls(labels, agreement, np.array([embedding.eigengap(n_clusters) for embedding in embeddings]))

    @property
    def medoid(self) -> Labels:
        """The partition that agrees best with the others."""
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
