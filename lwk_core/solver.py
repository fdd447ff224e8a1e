"""The one solver: centres, weights, assignment, until the labels stop changing, for many runs at once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lwk_core.arrays import Floats, Labels, Mask
from lwk_core.partitions import (
    cluster_means,
    cluster_sizes,
    distinct_rows,
    nearest_centres,
    refill_empty,
    within_dispersions,
)

MAX_ITER = 300
# Working arrays of about this many numbers stay in the processor's cache.
_BLOCK_NUMBERS = 2**19

Columns = NDArray[np.intp] | slice
# The weight step. It takes the dispersions (m, p) of some runs and those runs' indices (m,). It gives the
# features that any of them uses and their distance weights (m, len(features)), each row on any scale.
WeightStep = Callable[[Floats, NDArray[np.intp]], tuple[Columns, Floats]]


@dataclass(frozen=True, eq=False)
class Descent:
    """Where each run ended. A run that lost every feature ends on the partition at which it did."""

    labels: Labels  # (m, n)
    dispersions: Floats  # (m, p), of those labels
    n_iter: NDArray[np.intp]  # (m,)
    converged: Mask  # (m,)


def equal_weights(dispersions: Floats, runs: NDArray[np.intp]) -> tuple[Columns, Floats]:
    """The weight step of plain k-means."""
    return slice(None), np.ones_like(dispersions)


def used_columns(kept: Mask) -> Columns:
    """The features that any run keeps, or all of them where gathering would cost more than it saves."""
    columns = np.flatnonzero(kept.any(axis=0))
    return columns if 0 < len(columns) <= 0.6 * kept.shape[1] else slice(None)


def take_columns(values: Floats, columns: Columns) -> Floats:
    """`values[..., columns]`, laid out by rows: plain indexing would leave it transposed in memory."""
    return values[..., columns] if isinstance(columns, slice) else values.take(columns, axis=-1)


def runs_per_block(features: Floats, n_clusters: int) -> int:
    """How many runs to advance together, so that working memory stays a fraction of the matrix."""
    return max(1, max(_BLOCK_NUMBERS, features.size // 4) // (n_clusters * max(features.shape)))


def descend(
    features: Floats,
    variance: Floats,
    starts: Labels,
    n_clusters: int,
    weight_step: WeightStep,
    max_iter: int = MAX_ITER,
    on_step: Callable[[Labels], None] | None = None,
) -> Descent:
    """Run from each row of `starts` (m, n) on centred `features` (p, n).

    `on_step` sees the labels of the unfinished runs after each assignment.
    """
    n_runs = len(starts)
    result = Descent(
        labels=np.array(starts, dtype=np.intp),
        dispersions=np.empty((n_runs, len(features))),
        n_iter=np.zeros(n_runs, dtype=np.intp),
        converged=np.zeros(n_runs, dtype=bool),
    )
    block_size = runs_per_block(features, n_clusters)
    for iteration in range(max_iter + 1):
        for runs in _blocks(np.flatnonzero(~result.converged), block_size):
            labels = result.labels[runs]
            centres, sizes, dispersions, shared = _centre_step(features, variance, labels, n_clusters)
            if iteration == max_iter:
                result.dispersions[runs] = dispersions
                continue
            columns, weights = weight_step(dispersions, runs)
            moved = _assign(features[columns], take_columns(centres, columns)[shared], sizes, weights, labels)
            settled = (moved == labels).all(axis=1)
            result.labels[runs] = moved
            result.n_iter[runs] += 1
            result.converged[runs] = settled
            result.dispersions[runs[settled]] = dispersions[settled]
            if on_step:
                on_step(moved)
        if result.converged.all():
            break
    return result


def _blocks(runs: NDArray[np.intp], size: int) -> Iterator[NDArray[np.intp]]:
    return (runs[first : first + size] for first in range(0, len(runs), size))


def _centre_step(
    features: Floats, variance: Floats, labels: Labels, n_clusters: int
) -> tuple[Floats, NDArray[np.intp], Floats, Columns]:
    """Centres of the distinct partitions; each run's sizes and dispersions; and which partition it has."""
    firsts, which = distinct_rows(labels)
    shared: Columns = which if len(firsts) < len(labels) else slice(None)
    centres, sizes = cluster_means(features, labels[firsts], n_clusters)
    return centres, sizes[shared], within_dispersions(variance, centres, sizes)[shared], shared


def _assign(
    features: Floats, centres: Floats, sizes: NDArray[np.intp], weights: Floats, labels: Labels
) -> Labels:
    moved = nearest_centres(features, centres, weights, sizes > 0)
    featureless = ~weights.any(axis=1)
    moved[featureless] = labels[featureless]
    has_empty = ~cluster_sizes(moved, centres.shape[1]).all(axis=1)
    for run in np.flatnonzero(has_empty & ~featureless):
        refill_empty(features, moved[run], centres[run], weights[run])
    return moved
