"""What the verdict needs to know of a table, whichever clusters it is asked about."""

from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import gammaln

from lwk_core.arrays import Floats, Labels, Mask, Progress
from lwk_core.engine.partitions import ROUNDING, cluster_means
from lwk_core.engine.problem import Problem
from lwk_core.search.findings import Search
from lwk_core.search.support import significant_share
from lwk_core.trust.chance import Shuffles, linked
from lwk_core.trust.untying import untied_ranks

_MOST_SAMPLES = 50_000
_MOST_CELLS = 1_000_000
_FEWEST_FEATURES, _MOST_FEATURES = 50, 500
# Where samples are few, no one feature can say much, and the evidence lies in their number.
_FEWEST_CELLS = 100_000
_PROBED_SAMPLES = 1000
_FINE, _FEWEST_RECORDS = 0.9, 3


class Outline:
    """`rows` are the samples that are looked at, and `probed` a random set of the features."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self.seed = problem, seed
        rng = np.random.default_rng([seed, 1])
        # An order that depends on the values alone, so that the table's own order cannot sway a random draw.
        keys = rng.standard_normal(len(problem.features)) @ problem.features
        self.rows = rng.permutation(_without_repeats(problem, keys))[:_MOST_SAMPLES]
        affordable = min(_MOST_CELLS // len(self.rows), _MOST_FEATURES)
        self.width = max(affordable, _FEWEST_FEATURES, _FEWEST_CELLS // len(self.rows))
        self.probed = rng.permutation(np.flatnonzero(problem.variance > 0))[:_MOST_FEATURES]
        self._shuffles: Shuffles | None = None
        self._linked: Mask | None = None

    def leading(self, merit: Floats) -> Labels:
        """The features with the most `merit` (p,), in the table's order."""
        best = np.argsort(-merit.round(12), kind="stable")[: self.width]
        return np.sort(best[merit[best] >= min(merit.max(), 1e-12)])

    def values(self, features: Labels, labels: Labels) -> Floats:
        """These features at `rows`. A categorical one is scored along what most tells the clusters apart.

        As several indicators, one column would seem to be several that agree.
        """
        problem = self.problem
        values = problem.features[np.ix_(features, self.rows)]
        for place in np.flatnonzero(problem.categorical[features]):
            indicators = problem.features[np.ix_(problem.rows_of(features[[place]]), self.rows)]
            centres, sizes = cluster_means(indicators, labels[None, self.rows], int(labels.max()) + 1)
            axis = np.linalg.svd(centres[0] * np.sqrt(sizes.T), full_matrices=False)[2][0]
            values[place] = (axis * np.sign(axis[np.abs(axis).round(9).argmax()]) @ indicators).round(9)
        return values

    def log_orders(self, features: Labels) -> Floats:
        """The log of the number of orders that `values` could give each feature's levels."""
        n_levels = (
            1 + np.bincount(self.problem.indicators.owners, minlength=self.problem.n_features)[features]
        )
        return np.maximum(gammaln(n_levels + 1) - np.log(2), 0)

    def rivals(self, explained: Floats, n_clusters: int) -> float:
        """About how many sets of related features the table has, each as large as these clusters' own."""
        problem = self.problem
        if self._linked is None:
            self._linked = linked(self._probed_ranks())
        supporting = 1 - explained < significant_share(problem.n_samples, problem.n_features, n_clusters)
        others = np.mean(self._linked & ~supporting[self.probed]) * problem.n_features
        return float(1 + others / max(int(supporting.sum()), 1))

    def shuffles(self, progress: Progress | None = None) -> Shuffles:
        self._shuffles = self._shuffles or Shuffles.of(self._probed_ranks(), self.seed, progress)
        return self._shuffles

    def _probed_ranks(self) -> Floats:
        values = self.problem.features[np.ix_(self.probed, self.rows[:_PROBED_SAMPLES])]
        return untied_ranks(values, np.random.default_rng([self.seed, 2]))


def _without_repeats(problem: Problem, keys: Floats) -> Labels:
    """The rows in order of `keys`. A record that was entered twice counts once, or each would be a peak.

    Equal rows are repeats only where columns are fine enough that separate samples would differ.
    """
    order = np.argsort(keys, kind="stable")
    distinct = order[np.diff(keys[order], prepend=-np.inf) > ROUNDING * np.abs(keys).max()]
    if len(distinct) == len(order):
        return order
    values = np.sort(problem.features[:_MOST_FEATURES, distinct[:_PROBED_SAMPLES]], axis=1)
    is_fine = (np.diff(values, axis=1) > 0).sum(axis=1) >= _FINE * (values.shape[1] - 1)
    return distinct if is_fine.sum() >= 2 and len(distinct) > _FEWEST_RECORDS else order


_OUTLINES: WeakKeyDictionary[Search, Outline] = WeakKeyDictionary()


def outline_of(search: Search) -> Outline:
    """One for each search, and gone with it."""
    if search not in _OUTLINES:
        _OUTLINES[search] = Outline(search.problem, search.seed)
    return _OUTLINES[search]
