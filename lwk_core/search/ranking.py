"""The candidates in order of merit: much support from the features, and few neighbours split up."""

from dataclasses import dataclass

import numpy as np

from lwk_core.arrays import Floats, Labels
from lwk_core.engine.partitions import cluster_sizes
from lwk_core.search.candidates import gather
from lwk_core.search.survey import Space, Survey

# Keeps one stray neighbour from deciding between partitions that split almost none.
LEAST_LEAK = 0.03
# Lets the leak decide where no feature is significant.
_LEAST_SUPPORT = 1e-3


@dataclass(frozen=True, eq=False)
class Ranking:
    """One row a candidate, the best first."""

    labels: Labels  # (m, n)
    support: Floats  # (m, p)
    scores: Floats  # (m,)
    as_supplied: Labels  # (n,)

    @property
    def shared_support(self) -> Floats:
        """Each candidate's support beyond its best feature, which alone could be cut to fit any partition."""
        return self.support.sum(axis=1) - self.support.max(axis=1)


def rank(survey: Survey, n_clusters: int, seed: int) -> Ranking:
    pool = gather(survey, n_clusters, np.random.default_rng(seed))
    spaces = (survey.supplied, survey.tamed, pool.focus)
    split_up = np.mean([strays(space, pool.labels, n_clusters) for space in spaces], axis=0)
    leaks = mean_by_cluster(split_up, pool.labels, n_clusters)
    scores = (pool.support.sum(axis=1) + _LEAST_SUPPORT) / (leaks + LEAST_LEAK) ** 2
    complete = cluster_sizes(pool.labels, n_clusters).all(axis=1)
    order = np.lexsort((-scores, ~complete))
    return Ranking(pool.labels[order], pool.support[order], scores[order], pool.as_supplied)


def strays(space: Space, labels: Labels, n_clusters: int) -> Floats:
    """For each partition (m, n) and sample, the share of its near neighbours that are in other clusters."""
    # A cluster of a third of the usual size can still hold all its members' neighbours.
    count = max(2, labels.shape[1] // (3 * n_clusters))
    return (labels[:, space.neighbours[:, :count]] != labels[:, :, None]).mean(axis=2)


def mean_by_cluster(shares: Floats, labels: Labels, n_clusters: int) -> Floats:
    """Each row's mean with every cluster counting equally, so that setting outliers aside earns nothing.

    An empty cluster counts as 1.
    """
    sizes = cluster_sizes(labels, n_clusters)
    per_member = shares / np.take_along_axis(sizes, labels, axis=1)
    return (per_member.sum(axis=1) + (sizes == 0).sum(axis=1)) / n_clusters
