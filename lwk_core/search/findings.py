"""The search run on a whole table, and its candidates as starts for a fit of every sample."""

from dataclasses import dataclass

import numpy as np

from lwk_core.arrays import Labels
from lwk_core.kmeans import extend, kmeans_starts
from lwk_core.metrics import cer
from lwk_core.partitions import cluster_sizes
from lwk_core.problem import Problem
from lwk_core.search.ranking import Ranking, search
from lwk_core.search.survey import Survey, search_sample

# Partitions that differ in no more than this share of the samples are the same grouping.
SAME_GROUPING = 0.05


@dataclass(frozen=True, eq=False)
class Findings:
    problem: Problem
    n_clusters: int
    seed: int
    searched: Labels  # the samples that the ranking's labels are of
    ranking: Ranking | None  # None where there is nothing to search: k is 1, or only the tails vary

    @classmethod
    def of(cls, problem: Problem, n_clusters: int, seed: int) -> "Findings":
        searched, sample = search_sample(problem, seed)
        ranking = None
        if n_clusters > 1 and (survey := Survey.of(sample)):
            ranking = search(survey, n_clusters, seed)
            if not cluster_sizes(ranking.labels[:1], n_clusters).all():
                ranking = None
        return cls(problem, n_clusters, seed, searched, ranking)

    def start(self, rank: int = 0) -> Labels:
        """The candidate at `rank` as labels for all the samples."""
        problem, ranking = self.problem, self.ranking
        if ranking is None:
            return kmeans_starts(problem, self.n_clusters, self.seed)[0]
        labels = ranking.labels[rank]
        if len(self.searched) < problem.n_samples:
            weights = (ranking.support[rank] + 1e-9) / np.where(
                problem.variance > 0, problem.variance, np.inf
            )
            return extend(problem, self.searched, labels[None], self.n_clusters, weights[None])[0]
        # Where the paper's own start is this grouping, use it, so that λ means here what it means there.
        as_supplied = ranking.as_supplied
        complete = as_supplied.max() == self.n_clusters - 1
        return as_supplied if complete and cer(as_supplied, labels) <= SAME_GROUPING else labels

    def start_nearest(self, labels: Labels) -> Labels:
        """The candidate that agrees best with `labels`."""
        if self.ranking is None:
            return self.start()
        return self.start(int(np.argmin([cer(labels[self.searched], row) for row in self.ranking.labels])))
