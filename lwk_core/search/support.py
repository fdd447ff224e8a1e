"""Feature support: how far each winsorised feature's ANOVA passes significance under a partition."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import betainccinv

from lwk_core.arrays import Floats, Labels, Mask
from lwk_core.engine.problem import Problem

# The family-wise error rate of the F-tests that call a feature significant.
_SIGNIFICANCE = 0.05
# Winsorising clips at this quantile from each end, widened by the second's share of the range between them.
_TAIL, _TAIL_ROOM = 0.05, 0.15
# No feature counts as explained better than this share of its variance allows.
_LEAST_ROUNDING_VARIANCE = 0.005
# A categorical column has the rounding variance of a balanced column of two values.
_CATEGORY_ROUNDING_VARIANCE = 1 / 3
# A column counts as few-valued if two samples share a value with this chance.
_TIED = 0.1


def significant_share(n_samples: int, n_features: int, n_clusters: int) -> float:
    """The share of variance left within clusters below which a feature's F-test passes, after Bonferroni."""
    if not 1 < n_clusters < n_samples:
        return 1.0
    return float(
        1 - betainccinv((n_clusters - 1) / 2, (n_samples - n_clusters) / 2, _SIGNIFICANCE / n_features)
    )


def winsorise(features: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Each row with its tails clipped and variance 1, or 0 if nothing varies then; and the rows sorted."""
    n_samples = features.shape[1]
    ordered = np.sort(features, axis=1)
    tail = int(_TAIL * n_samples + 0.5)
    low, high = ordered[:, [tail]], ordered[:, [-1 - tail]]
    room = _TAIL_ROOM * (high - low)
    values = np.clip(features, low - room, high + room)
    values -= values.mean(axis=1, keepdims=True)
    spread = np.sqrt(np.vecdot(values, values) / n_samples)
    values *= np.divide(1, spread, out=np.zeros_like(spread), where=room[:, 0] > 0)[:, None]
    return values, ordered


def _tie_chance(ordered: Floats) -> Floats:
    """For each sorted row, the share of pairs that are equal."""
    n_samples = ordered.shape[1]
    places = np.arange(1, n_samples, dtype=np.int32)
    run_starts = np.maximum.accumulate(places * (ordered[:, 1:] != ordered[:, :-1]), axis=1)
    return (places - run_starts).sum(axis=1) / (n_samples * (n_samples - 1) / 2)


@dataclass(frozen=True, eq=False)
class FeatureSupport:
    """Scores partitions of a subsample by their features, in a way that outliers cannot sway."""

    problem: Problem  # winsorised
    # The variance that rounding to a feature's few values hides. Without it, any split along
    # a two-valued column would look perfect.
    rounding_variance: Floats  # (p,)
    few_valued: Mask  # (p,)
    n_tested: int  # the features of the table, of which these may be a selection

    @classmethod
    def of(cls, sample: Problem, n_tested: int) -> "FeatureSupport":
        features, ordered = winsorise(sample.features)
        p, categorical = sample.n_features, sample.categorical
        n_values = 1 + np.count_nonzero(ordered[:p, 1:] != ordered[:p, :-1], axis=1)
        step = np.ptp(features[:p], axis=1) / np.maximum(n_values - 1, 1)
        rounding_variance = np.where(
            categorical, _CATEGORY_ROUNDING_VARIANCE, np.maximum(step**2 / 12, _LEAST_ROUNDING_VARIANCE)
        )
        variance = np.where(categorical, sample.variance > 0, step > 0).astype(np.float64)
        rows = sample.indicators.spread(categorical & (variance > 0))
        features[rows] = sample.features[rows] / np.sqrt(
            sample.indicators.spread(sample.variance)[rows, None]
        )
        few_valued = categorical | (_tie_chance(ordered[:p]) >= _TIED)
        return cls(
            replace(sample, features=features, variance=variance), rounding_variance, few_valued, n_tested
        )

    def threshold(self, n_clusters: int) -> float:
        """The `significant_share` for this table."""
        return significant_share(self.problem.n_samples, self.n_tested, n_clusters)

    def unexplained(self, labels: Labels) -> Floats:
        """The share of each feature's variance that each partition (m, n) leaves within its clusters."""
        return np.where(
            self.problem.variance > 0, np.maximum(self.problem.dispersions(labels), self.rounding_variance), 1
        )

    def support(self, labels: Labels, n_clusters: int) -> Floats:
        """Each feature's support (m, p) for each partition: how far, in logs, it passes the threshold.

        Any partition can restate a few-valued column, so a leading one counts no more than the runner-up.
        """
        ratio = (self.threshold(n_clusters) + self.rounding_variance) / (
            self.problem.dispersions(labels) + self.rounding_variance
        )
        support = np.log(np.maximum(ratio, 1)) * self.problem.variance
        if self.few_valued.any() and support.shape[1] > 1:
            runs, best = np.arange(len(support)), support.argmax(axis=1)
            second = np.partition(support, -2, axis=1)[:, -2]
            support[runs, best] = np.where(self.few_valued[best], second, support[runs, best])
        return support
