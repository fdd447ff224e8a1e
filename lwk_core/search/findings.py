"""The search run on a whole table, and its candidates as starts for a fit of every sample."""

from collections.abc import Iterable
from dataclasses import dataclass
from threading import Lock

import numpy as np

from lwk_core.arrays import Labels, Progress
from lwk_core.engine.kmeans import RESTARTS, best_kmeans, extend, kmeans_starts
from lwk_core.engine.partitions import cluster_sizes, renumber
from lwk_core.engine.problem import Problem
from lwk_core.interruption import checkpoint
from lwk_core.jobs.parallel import one_blas_thread, run_jobs
from lwk_core.metrics import cer
from lwk_core.search.panel import Panel
from lwk_core.search.ranking import Ranking, rank
from lwk_core.search.sample import sample_of, searched_rows
from lwk_core.search.survey import Survey
from lwk_core.search.views import View

# Partitions that differ in no more than this share of the samples are the same grouping.
SAME_GROUPING = 0.05
_POLL_SECONDS = 0.2


@dataclass(frozen=True, eq=False)
class Findings:
    search: "Search"
    n_clusters: int
    ranking: Ranking | None  # None where there is nothing to search: k is 1, or only the tails vary

    def start(self, place: int = 0) -> Labels:
        """The candidate at `place` as labels for all the samples, with the largest cluster first."""
        search, k = self.search, self.n_clusters
        problem, searched = search.problem, search.searched
        if self.ranking is None:
            return kmeans_starts(problem, k, search.seed)[0]
        labels = renumber(self._as_in_the_paper(self.ranking.labels[place])[None], k)[0]
        labels = np.argsort(np.argsort(-np.bincount(labels, minlength=k), kind="stable"))[labels]
        if len(searched) == problem.n_samples:
            return labels[np.argsort(searched)]
        weights = (self.ranking.support[place] + 1e-9) / np.where(
            problem.variance > 0, problem.variance, np.inf
        )
        return extend(problem, searched, labels[None], k, weights[None])[0]

    def start_nearest(self, labels: Labels) -> Labels:
        """The candidate that agrees best with `labels`."""
        if self.ranking is None:
            return self.start()
        errors = [cer(labels[self.search.searched], row) for row in self.ranking.labels]
        return self.start(int(np.argmin(errors)))

    def _as_in_the_paper(self, labels: Labels) -> Labels:
        """The paper's own start where it is this grouping, so that its values of λ mean the same here."""
        survey, k = self.search.survey(), self.n_clusters
        if survey is None or not len(labels) <= min(100, len(survey.columns)):
            return labels
        rng = np.random.default_rng(self.search.seed)
        plain = best_kmeans(survey.sample.supplied().T, k, RESTARTS, rng)
        return plain if plain.max() == k - 1 and cer(plain, labels) <= SAME_GROUPING else labels


class Search:
    """One table's search, which serves its fit, k, verdict and other groupings. Threads may share it."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self.seed = problem, seed
        self.searched = searched_rows(problem)
        self._surveying = Lock()
        self._surveys: list[Survey | None] = []
        # Two threads may both work out a k. They get the same answer, so either may be kept.
        self._panels: dict[int, Panel] = {}
        self._rankings: dict[int, Ranking] = {}

    @property
    def sample(self) -> Problem:
        """The `searched` rows, in a new copy."""
        return sample_of(self.problem, self.searched)

    def survey(self, progress: Progress | None = None) -> Survey | None:
        def tick() -> None:
            checkpoint()
            if progress:
                progress(0, 1)

        while not self._surveying.acquire(timeout=_POLL_SECONDS):
            tick()
        try:
            if not self._surveys:
                with one_blas_thread():
                    self._surveys.append(Survey.of(self.problem, self.searched, self.seed, tick))
        finally:
            self._surveying.release()
        return self._surveys[0]

    def panels(self, ks: Iterable[int], progress: Progress | None = None) -> list[Panel]:
        """What the views say at each k. Needs a survey."""
        ks, survey = list(ks), self.survey(progress)
        assert survey is not None
        if new := [k for k in ks if k not in self._panels]:
            jobs = [(k, self.seed) for k in new]
            # One job is not worth a thread, or a journey to Dask.
            found = (
                run_jobs(_panel, survey.views, jobs, progress) if new[1:] else [_panel(survey.views, jobs[0])]
            )
            self._panels.update(zip(new, found, strict=True))
        return [self._panels[k] for k in ks]

    def at(self, n_clusters: int, progress: Progress | None = None) -> Findings:
        if n_clusters == 1 or not (survey := self.survey(progress)):
            return Findings(self, n_clusters, None)
        if n_clusters not in self._rankings:
            with one_blas_thread():
                (panel,) = self.panels([n_clusters], progress)
                self._rankings[n_clusters] = rank(survey, panel, n_clusters, self.seed)
        ranking = self._rankings[n_clusters]
        return Findings(
            self, n_clusters, ranking if cluster_sizes(ranking.labels[:1], n_clusters).all() else None
        )

    def start(self, n_clusters: int, progress: Progress | None = None) -> Labels:
        """The partition that the automatic fit starts from."""
        return self.at(self.problem.check_n_clusters(n_clusters), progress).start()


def _panel(views: list[View], job: tuple[int, int]) -> Panel:
    return Panel.of(views, *job)
