"""What the other methods share: their outcome, their estimator base, and the subset that restarts see."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from lwk_core.arrays import Floats, Labels, Progress
from lwk_core.checks import check_seed
from lwk_core.engine.centres import Centres, centres_of
from lwk_core.engine.clusterer import WeightedClusterer
from lwk_core.engine.problem import Problem
from lwk_core.engine.starts import extend
from lwk_core.engine.validation import ValidatedInput

# Restarts and tuning see as many samples as fit in this many cells.
_SEARCH_CELLS = 4_000_000
# The bounds on that number of samples.
_FEWEST_SAMPLES, _MOST_SAMPLES = 300, 2000
# It is raised if need be, to leave a cluster this many on average.
_SAMPLES_PER_CLUSTER = 20


@dataclass(frozen=True, eq=False)
class Clustering:
    labels: Labels  # (n,)
    weights: Floats  # (p,), on the method's own scale
    n_iter: int = 0
    converged: bool = True


@dataclass(frozen=True, eq=False)
class Subset:
    """The samples on which restarts and tuning run: all of them, or a random subset of a long table."""

    whole: Problem
    part: Problem
    rows: Labels

    @classmethod
    def within(cls, problem: Problem, n_clusters: int, rng: np.random.Generator) -> "Subset":
        size = subset_size(problem, n_clusters)
        if size < problem.n_samples:
            rows = rng.choice(problem.n_samples, size, replace=False)
            part = problem.subset(rows)
            # A subset can miss the few rows that differ from the rest.
            if part.count_distinct(n_clusters + 1) > n_clusters:
                return cls(problem, part, rows)
        return cls(problem, problem, np.arange(problem.n_samples))

    def extend(self, labels: Labels, n_clusters: int, distance_weights: Floats) -> Labels:
        """A partition of the searched samples, carried over to all of them."""
        if self.part is self.whole:
            return labels
        return extend(self.whole, self.rows, labels[None], n_clusters, distance_weights[None])[0]


def subset_size(problem: Problem, n_clusters: int) -> int:
    """How many samples the restarts and the tuning see."""
    affordable = min(max(_SEARCH_CELLS // problem.n_features, _FEWEST_SAMPLES), _MOST_SAMPLES)
    return min(problem.n_samples, max(affordable, _SAMPLES_PER_CLUSTER * n_clusters))


def step_callback(progress: Progress | None, done: int, total: int) -> Callable[[Labels], None] | None:
    """A solver callback that repeats one progress report, so that a long descent can be cancelled."""
    return (lambda labels: progress(done, total)) if progress else None


class PeerClusterer(WeightedClusterer):
    """The base of the comparison methods' estimators. A subclass supplies `_cluster`."""

    n_clusters: int
    standardize: bool
    random_state: Any

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Cluster X, of shape (n_samples, n_features). `y` is ignored."""
        validated = ValidatedInput.of(X, self.standardize)
        problem = validated.problem
        n_clusters = problem.check_n_clusters(self.n_clusters)
        found, attributes = self._cluster(problem, n_clusters, check_seed(self.random_state))
        centres = centres_of(problem, found.labels, n_clusters)
        metric = self._distance_weights(found.weights) / problem.scale**2
        self._publish(validated, found, Centres.numeric(centres, metric), centres)
        self.__dict__.update(attributes)
        return self

    def _cluster(self, problem: Problem, n_clusters: int, seed: int) -> tuple[Clustering, dict[str, Any]]:
        """The clustering, and the fitted attributes that are the method's own."""
        raise NotImplementedError

    def _distance_weights(self, weights: Floats) -> Floats:
        return weights
