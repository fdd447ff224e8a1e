"""The search run on a whole table, and its candidates as starts for a fit of every sample."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lwk_core.arrays import Labels, Progress
from lwk_core.engine.kmeans import extend, kmeans_starts
from lwk_core.engine.partitions import cluster_sizes
from lwk_core.engine.problem import Problem
from lwk_core.jobs.parallel import run_jobs
from lwk_core.metrics import cer
from lwk_core.search.ranking import Ranking, rank
from lwk_core.search.survey import Survey, search_sample

# Partitions that differ in no more than this share of the samples are the same grouping.
SAME_GROUPING = 0.05


@dataclass(frozen=True, eq=False)
class Findings:
    problem: Problem
    n_clusters: int
    seed: int
    searched: Labels  # the samples that the ranking's labels are of
    sample: Problem
    ranking: Ranking | None  # None where there is nothing to search: k is 1, or only the tails vary

    def start(self, place: int = 0) -> Labels:
        """The candidate at `place` as labels for all the samples."""
        problem, ranking = self.problem, self.ranking
        if ranking is None:
            return kmeans_starts(problem, self.n_clusters, self.seed)[0]
        labels = ranking.labels[place]
        if len(self.searched) < problem.n_samples:
            weights = (self.sample.indicators.fold(ranking.support[place]) + 1e-9) / np.where(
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


class Search:
    """One table's search, which serves its fit, k, verdict and other groupings. Each k is searched once."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self.seed = problem, seed
        self.searched, self.sample = search_sample(problem, seed)
        self._rankings: dict[int, Ranking] = {}

    @cached_property
    def survey(self) -> Survey | None:
        return Survey.of(self.sample)

    def rankings(self, ks: Iterable[int], progress: Progress | None = None) -> list[Ranking]:
        """The candidates at each k. Needs a survey."""
        ks, survey = list(ks), self.survey
        assert survey is not None
        if new := [k for k in ks if k not in self._rankings]:
            jobs = [(k, self.seed) for k in new]
            # One job is not worth a thread, or a journey to Dask.
            found = run_jobs(_rank, survey, jobs, progress) if new[1:] else [_rank(survey, jobs[0])]
            self._rankings.update(zip(new, found, strict=True))
        return [self._rankings[k] for k in ks]

    def at(self, n_clusters: int) -> Findings:
        ranking = None
        if n_clusters > 1 and self.survey:
            (ranking,) = self.rankings([n_clusters])
            if not cluster_sizes(ranking.labels[:1], n_clusters).all():
                ranking = None
        return Findings(self.problem, n_clusters, self.seed, self.searched, self.sample, ranking)

    def start(self, n_clusters: int) -> Labels:
        """The partition that the automatic fit starts from."""
        return self.at(self.problem.check_n_clusters(n_clusters)).start()


def _rank(survey: Survey, job: tuple[int, int]) -> Ranking:
    return rank(survey, *job)
