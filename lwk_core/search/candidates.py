"""Partitions that might be the answer: from all the features, from a few, and from those that mattered."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lwk_core.arrays import Floats, Labels
from lwk_core.engine.kmeans import RESTARTS, best_runs, kmeans_runs
from lwk_core.engine.partitions import distinct_rows, renumber
from lwk_core.engine.penalty import VARIANCE_FLOOR, LassoStep
from lwk_core.engine.solver import Columns, WeightStep, descend, used_columns
from lwk_core.search.evidence import TamedView
from lwk_core.search.plateau import plateau_shares
from lwk_core.search.survey import Space, Survey

_BROAD_RESTARTS = 20
_NARROW_RESTARTS = 4
_GROWN_SIZE = 10
_STEPS = 15
_STRONG = 0.5


@dataclass(frozen=True, eq=False)
class Pool:
    labels: Labels  # (m, n), distinct
    support: Floats  # (m, p)
    focus: Space  # the samples as the well-supported partitions' features place them
    as_supplied: Labels  # (n,), the paper's start


def gather(survey: Survey, n_clusters: int, rng: np.random.Generator) -> Pool:
    view = survey.view
    as_supplied = survey.supplied.partitions(n_clusters, RESTARTS, rng)
    starts = [as_supplied, survey.tamed.partitions(n_clusters, _BROAD_RESTARTS, rng)]
    narrow = _on_feature_sets(view, survey.feature_sets, n_clusters, rng)
    starts += [narrow, _settle(view, narrow, n_clusters, _strongest_few)]
    labels = _polish(view, np.vstack(starts), n_clusters)
    support = view.support(labels, n_clusters)

    strength = support.sum(axis=1)
    backed = (support[strength >= _STRONG * strength.max()] > 0).any(axis=0)
    focus = Space.of(view.features[backed]) if backed.any() else survey.tamed
    refocused = _polish(view, focus.partitions(n_clusters, _BROAD_RESTARTS, rng), n_clusters)
    labels = np.vstack([labels, refocused])
    support = np.vstack([support, view.support(refocused, n_clusters)])
    firsts, _ = distinct_rows(labels)
    return Pool(labels[firsts], support[firsts], focus, as_supplied[0])


def _on_feature_sets(
    view: TamedView, feature_sets: list[NDArray[np.intp]], n_clusters: int, rng: np.random.Generator
) -> Labels:
    """k-means on each set of features alone."""
    columns = np.unique(np.concatenate(feature_sets))
    masks = np.array([np.isin(columns, chosen) for chosen in feature_sets], dtype=np.float64)
    weights = np.repeat(masks, _NARROW_RESTARTS, axis=0)
    runs = kmeans_runs(view.features[columns], n_clusters, len(weights), rng, _STEPS, weights)
    return best_runs(*runs, _NARROW_RESTARTS)


def _strongest_few(dispersions: Floats, runs: NDArray[np.intp]) -> tuple[Columns, Floats]:
    """Equal weights on a few features: a rough start can recruit its like before any is significant."""
    ranked = np.where(dispersions > 0, dispersions, np.inf)
    last = min(_GROWN_SIZE, ranked.shape[1]) - 1
    kept = ranked <= np.partition(ranked, last, axis=1)[:, [last]]
    columns = used_columns(kept)
    return columns, kept[:, columns].astype(np.float64)


def _polish(view: TamedView, starts: Labels, n_clusters: int) -> Labels:
    """Where the method itself takes each start: on its significant features, and on its plateau if any."""
    starts = starts[distinct_rows(renumber(starts, n_clusters))[0]]
    threshold = view.threshold(n_clusters)
    plateaus = plateau_shares(view.unexplained(starts), threshold)
    has_plateau = plateaus < threshold
    step = LassoStep(
        np.append(np.full(len(starts), threshold), plateaus[has_plateau]),
        view.variance,
        np.full(len(view.variance), VARIANCE_FLOOR),
    )
    ends = _settle(view, np.vstack([starts, starts[has_plateau]]), n_clusters, step)
    return ends[distinct_rows(ends)[0]]


def _settle(view: TamedView, starts: Labels, n_clusters: int, step: WeightStep) -> Labels:
    return renumber(
        descend(view.features, view.variance, starts, n_clusters, step, _STEPS).labels, n_clusters
    )
