"""What the search learns about a table before it knows the number of clusters."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lwk_core.arrays import Floats, Labels, Mask
from lwk_core.engine.problem import Problem
from lwk_core.search.candidates import narrow_candidates
from lwk_core.search.coordinates import coordinates
from lwk_core.search.lloyd import best_partitions
from lwk_core.search.sample import sample_of
from lwk_core.search.screen import promising_sets, searched_columns
from lwk_core.search.support import SupportGauge
from lwk_core.search.views import View, components

_PROBES = (2, 3, 5)  # values of k
_PROBE_RESTARTS = 5
# Clusters hide in a few features if those give this many times the support that k-means on all of them finds.
_HIDDEN = 4
_ABOVE_NOISE = 1.2


@dataclass(frozen=True, eq=False)
class Survey:
    columns: Labels  # those of the table that are searched
    sample: Problem  # those columns, at the searched rows
    gauge: SupportGauge
    feature_sets: list[Labels]
    views: list[View]

    @classmethod
    def of(cls, problem: Problem, rows: Labels, seed: int, tick: Callable[[], None]) -> "Survey | None":
        """None if nothing varies outside the features' tails. `tick` is called between the steps."""
        columns = searched_columns(problem, rows, tick)
        sample = sample_of(problem if len(columns) == problem.n_features else problem.select(columns), rows)
        gauge = SupportGauge.of(sample, problem.n_features)
        if not gauge.problem.variance.any():
            return None
        tick()
        feature_sets = promising_sets(gauge.problem.features[: len(columns)])
        relevance, is_sparse = _probe(gauge, feature_sets, np.random.default_rng(seed), tick)
        views = []
        for features in coordinates(sample, gauge, relevance, is_sparse):
            tick()
            views.append(View.of(features))
        return cls(columns, sample, gauge, feature_sets, views)


def _probe(
    gauge: SupportGauge, feature_sets: list[Labels], rng: np.random.Generator, tick: Callable[[], None]
) -> tuple[Floats, bool]:
    """Each feature's mean support at a few values of k, and whether the others are only in the way."""
    tamed = gauge.problem
    points = components(tamed.features)
    relevance, broad = np.zeros(tamed.n_features), 0.0
    for k in (k for k in _PROBES if k < tamed.n_samples):
        tick()
        on_all = best_partitions([points], k, _PROBE_RESTARTS, rng)
        support = gauge.support(np.vstack([on_all, narrow_candidates(gauge, feature_sets, k, rng)]), k)
        relevance += support[support.sum(axis=1).argmax()]
        broad += support[0].sum()
    if not relevance.any():
        return tamed.variance, False
    others = (relevance == 0) & (tamed.variance > 0)
    return relevance, bool(
        others.sum() > np.count_nonzero(relevance)
        and (relevance.sum() > _HIDDEN * broad or _is_noise(tamed, others))
    )


def _is_noise(tamed: Problem, columns: Mask) -> bool:
    """Whether no direction has much more variance than independent columns give (Marchenko and Pastur)."""
    features = tamed.features[np.flatnonzero(columns)]
    edge = (1 + np.sqrt(len(features) / (tamed.n_samples - 1))) ** 2
    return bool(components(features, 1).var() <= _ABOVE_NOISE * edge)
