"""What the verdict needs to know of a table, whichever clusters it is asked about."""

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from lwk_core.arrays import Floats, Labels, Progress
from lwk_core.engine.partitions import dispersions_of
from lwk_core.engine.problem import Problem
from lwk_core.search.evidence import significant_share
from lwk_core.search.findings import Search
from lwk_core.trust.chance import Shuffles, linked
from lwk_core.trust.ties import untied_ranks

_MOST_SAMPLES = 50_000
_MOST_CELLS = 1_000_000
_FEWEST_FEATURES, _MOST_FEATURES = 50, 500
_PROBED_SAMPLES = 1000


class Outline:
    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self.seed = problem, seed
        rng = np.random.default_rng([seed, 1])
        # An order that depends on the values alone, so that the table's own order cannot sway a random draw.
        by_value = np.argsort(rng.standard_normal(problem.n_features) @ problem.features, kind="stable")
        self.rows = rng.permutation(by_value)[:_MOST_SAMPLES]
        self.width = int(np.clip(_MOST_CELLS // len(self.rows), _FEWEST_FEATURES, _MOST_FEATURES))
        self.probed = rng.permutation(np.flatnonzero(problem.variance > 0))[:_MOST_FEATURES]
        self._shuffles: Shuffles | None = None

    def explained(self, labels: Labels) -> Floats:
        problem = self.problem
        return problem.explained(dispersions_of(problem.features, problem.variance, labels))

    def leading(self, merit: Floats) -> Labels:
        """The features with the most `merit` (p,), in the table's order."""
        best = np.argsort(-merit.round(12), kind="stable")[: self.width]
        return np.sort(best[merit[best] > 0])

    def values(self, features: Labels) -> tuple[Floats, Labels]:
        """The coordinates of these features, at `rows`, and the feature that each belongs to."""
        return self.problem.features[np.ix_(features, self.rows)], features

    def rivals(self, explained: Floats, n_clusters: int) -> float:
        """About how many sets of related features the table has, each as large as these clusters' own."""
        problem = self.problem
        supporting = 1 - explained < significant_share(problem.n_samples, problem.n_features, n_clusters)
        others = np.mean(self._linked & ~supporting[self.probed]) * problem.n_features
        return float(1 + others / max(int(supporting.sum()), 1))

    def shuffles(self, progress: Progress | None = None) -> Shuffles:
        self._shuffles = self._shuffles or Shuffles.of(self._probed_ranks(), self.seed, progress)
        return self._shuffles

    @cached_property
    def _linked(self) -> np.ndarray:
        return linked(self._probed_ranks())

    def _probed_ranks(self) -> Floats:
        values = self.problem.features[np.ix_(self.probed, self.rows[:_PROBED_SAMPLES])]
        return untied_ranks(values, np.random.default_rng([self.seed, 2]))


_OUTLINES: WeakKeyDictionary[Search, Outline] = WeakKeyDictionary()


def outline_of(search: Search) -> Outline:
    """One for each search, and gone with it."""
    if search not in _OUTLINES:
        _OUTLINES[search] = Outline(search.problem, search.seed)
    return _OUTLINES[search]
