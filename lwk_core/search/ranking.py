"""The candidates in order of merit: much support from the features, and few neighbours split up."""

from dataclasses import dataclass

import numpy as np

from lwk_core.arrays import Floats, Labels
from lwk_core.partitions import cluster_sizes
from lwk_core.search.candidates import gather
from lwk_core.search.survey import Space, Survey

# Keeps one stray neighbour from deciding between partitions that split almost none.
LEAST_LEAK = 0.03
# Lets the leak decide where no feature is significant.
LEAST_EVIDENCE = 1e-3


@dataclass(frozen=True, eq=False)
class Ranking:
    """One row a candidate, the best first."""

    labels: Labels  # (m, n)
    support: Floats  # (m, p)
    scores: Floats  # (m,)
    focus: Space
    as_supplied: Labels  # (n,)


def search(survey: Survey, n_clusters: int, seed: int) -> Ranking:
    pool = gather(survey, n_clusters, np.random.default_rng(seed))
    spaces = (survey.supplied, survey.tamed, pool.focus)
    leaks = np.mean([leak(space, pool.labels, n_clusters) for space in spaces], axis=0)
    scores = (pool.support.sum(axis=1) + LEAST_EVIDENCE) / (leaks + LEAST_LEAK) ** 2
    complete = cluster_sizes(pool.labels, n_clusters).all(axis=1)
    order = np.lexsort((-scores, ~complete))
    return Ranking(pool.labels[order], pool.support[order], scores[order], pool.focus, pool.as_supplied)


def strays(space: Space, labels: Labels, n_clusters: int) -> Floats:
    """For each partition (m, n) and sample, the share of its near neighbours that are in other clusters."""
    # A cluster of a third of the usual size can still hold all its members' neighbours.
    count = max(2, labels.shape[1] // (3 * n_clusters))
    return (labels[:, space.neighbours[:, :count]] != labels[:, :, None]).mean(axis=2)


def leak(space: Space, labels: Labels, n_clusters: int) -> Floats:
    """`strays`, averaged so that each cluster counts equally: setting a few outliers aside earns nothing."""
    sizes = cluster_sizes(labels, n_clusters)
    per_member = strays(space, labels, n_clusters) / np.take_along_axis(sizes, labels, axis=1)
    return (per_member.sum(axis=1) + (sizes == 0).sum(axis=1)) / n_clusters
