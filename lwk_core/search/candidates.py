"""Partitions from a few features at a time, and where the method itself takes any partition."""

import numpy as np
from numpy.typing import NDArray

from lwk_core.arrays import Floats, Labels
from lwk_core.engine.partitions import distinct_rows, renumber
from lwk_core.engine.solver import Columns, WeightStep, used_columns
from lwk_core.search.lloyd import best_partitions
from lwk_core.search.plateau import plateau_shares
from lwk_core.search.support import SupportGauge

_RESTARTS = 4
_SMALL_SET = 12
_GROWN_SIZE = 10
_STEPS = 10
_FINALISTS = 8


def narrow_candidates(
    gauge: SupportGauge, feature_sets: list[Labels], n_clusters: int, rng: np.random.Generator
) -> Labels:
    """k-means on each set of features alone. The best supported are then polished."""
    problem = gauge.problem
    spaces = [problem.features[problem.rows_of(np.sort(columns))] for columns in feature_sets]
    # Sets are padded to a common size, so the few large ones go apart.
    batches = [[space for space in spaces if (len(space) <= _SMALL_SET) == small] for small in (True, False)]
    rough = distinct(
        np.vstack([best_partitions(batch, n_clusters, _RESTARTS, rng) for batch in batches if batch]),
        n_clusters,
    )
    labels = distinct(np.vstack([rough, _settle(gauge, rough, n_clusters, _strongest_few)]), n_clusters)
    strength = gauge.support(labels, n_clusters).sum(axis=1)
    return polish(gauge, labels[np.argsort(-strength, kind="stable")[:_FINALISTS]], n_clusters)


def polish(gauge: SupportGauge, starts: Labels, n_clusters: int) -> Labels:
    """Where the method itself takes each start: on its significant features, and on its plateau if any."""
    threshold = gauge.threshold(n_clusters)
    plateaus = plateau_shares(gauge.unexplained(starts), threshold)
    has_plateau = plateaus < threshold
    step = gauge.problem.lasso_step(np.append(np.full(len(starts), threshold), plateaus[has_plateau]))
    return distinct(_settle(gauge, np.vstack([starts, starts[has_plateau]]), n_clusters, step), n_clusters)


def distinct(labels: Labels, n_clusters: int) -> Labels:
    labels = renumber(labels, n_clusters)
    return labels[distinct_rows(labels)[0]]


def _strongest_few(dispersions: Floats, runs: NDArray[np.intp]) -> tuple[Columns, Floats]:
    """Equal weights on a few features: a rough start can recruit its like before any is significant."""
    ranked = np.where(dispersions > 0, dispersions, np.inf)
    last = min(_GROWN_SIZE, ranked.shape[1]) - 1
    kept = ranked <= np.partition(ranked, last, axis=1)[:, [last]]
    columns = used_columns(kept)
    return columns, kept[:, columns].astype(np.float64)


def _settle(gauge: SupportGauge, starts: Labels, n_clusters: int, step: WeightStep) -> Labels:
    return gauge.problem.descend(starts, n_clusters, step, _STEPS).labels
