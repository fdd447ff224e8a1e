"""The one solver: centres, weights, assignment, until the labels stop changing, for many runs at once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lwk_core.arrays import Floats, Labels, Mask
from lwk_core.engine.categories import NUMERIC, Indicators
from lwk_core.engine.partitions import Contrasts, cluster_sizes, distinct_rows, refill_empty
from lwk_core.interruption import checkpoint

# Iterations after which a run is stopped unconverged.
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
    indicators: Indicators = NUMERIC,
) -> Descent:
    """Run from each row of `starts` (m, n) on centred `features` (p, n).

    `on_step` sees the labels of the unfinished runs after each assignment.
    """
    n_runs = len(starts)
    result = Descent(
        labels=np.array(starts, dtype=np.intp),
        dispersions=np.empty((n_runs, len(variance))),
        n_iter=np.zeros(n_runs, dtype=np.intp),
        converged=np.zeros(n_runs, dtype=bool),
    )
    block_size = runs_per_block(features, n_clusters)
    for iteration in range(max_iter + 1):
        for runs in _blocks(np.flatnonzero(~result.converged), block_size):
            checkpoint()
            labels = result.labels[runs]
            # Runs that stand on the same partition share its centre step.
            firsts, which = distinct_rows(labels)
            shared: Columns = which if len(firsts) < len(labels) else slice(None)
            centres = Contrasts.of(features, labels[firsts], n_clusters)
            dispersions = centres.dispersions(variance, indicators)[shared]
            if iteration == max_iter:
                result.dispersions[runs] = dispersions
                continue
            columns, weights = weight_step(dispersions, runs)
            if len(indicators.owners):
                by_column = np.zeros_like(dispersions)
                by_column[:, columns] = weights
                columns, weights = slice(None), indicators.spread(by_column)
            axes = take_columns(centres.axes, columns)[shared]
            centres = Contrasts(centres.coefficients[shared], axes, centres.present[shared])
            moved = _assign(features[columns], centres, weights, labels)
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


def _assign(features: Floats, centres: Contrasts, weights: Floats, labels: Labels) -> Labels:
    moved = centres.nearest(features, weights)
    featureless = ~weights.any(axis=1)
    moved[featureless] = labels[featureless]
    has_empty = ~cluster_sizes(moved, centres.present.shape[1]).all(axis=1)
    for run in np.flatnonzero(has_empty & ~featureless):
        refill_empty(features, moved[run], centres.coefficients[run] @ centres.axes[run], weights[run])
    return moved
