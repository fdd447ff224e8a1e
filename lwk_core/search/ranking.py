"""The candidates in order of merit: many views agree, few neighbours are parted, and the features back it."""

from dataclasses import dataclass

import numpy as np

from lwk_core.arrays import Floats, Labels
from lwk_core.engine.partitions import cluster_sizes
from lwk_core.search.candidates import distinct, narrow_candidates
from lwk_core.search.panel import Panel, pairwise_ari
from lwk_core.search.survey import Survey
from lwk_core.search.views import leaks

# These keep one stray neighbour, or one barely significant feature, from deciding.
_LEAST_LEAK, _LEAST_SUPPORT, _LEAST_AGREEMENT = 0.03, 1.0, 0.01


@dataclass(frozen=True, eq=False)
class Ranking:
    """One row a candidate, the best first."""

    labels: Labels  # (m, n)
    scores: Floats  # (m,)
    columns: Labels  # those of the table's `n_features` that were searched
    searched_support: Floats  # (m, len(columns))
    n_features: int

    @property
    def support(self) -> Floats:
        """Shape (m, p)."""
        support = np.zeros((len(self.labels), self.n_features))
        support[:, self.columns] = self.searched_support
        return support

    @property
    def shared_support(self) -> Floats:
        """Each candidate's support beyond its best feature, which alone could be cut to fit any partition."""
        return self.searched_support.sum(axis=1) - self.searched_support.max(axis=1)


def rank(survey: Survey, panel: Panel, n_clusters: int, seed: int) -> Ranking:
    gauge = survey.gauge
    narrow = narrow_candidates(gauge, survey.feature_sets, n_clusters, np.random.default_rng(seed))
    labels = distinct(np.vstack([panel.labels, narrow]), n_clusters)
    support = gauge.support(labels, n_clusters)
    agreement = np.maximum(pairwise_ari(labels, panel.labels).mean(axis=1), _LEAST_AGREEMENT)
    leak = np.mean([leaks(view.neighbours, labels, n_clusters) for view in survey.views], axis=0)
    scores = agreement**2 * np.sqrt(support.sum(axis=1) + _LEAST_SUPPORT) / (leak + _LEAST_LEAK)
    order = np.lexsort((-scores, ~cluster_sizes(labels, n_clusters).all(axis=1)))
    return Ranking(labels[order], scores[order], survey.columns, support[order], gauge.n_tested)
