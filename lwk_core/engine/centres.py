"""Fitted clusters, reduced to what it takes to place new rows."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from lwk_core.arrays import Floats, Labels
from lwk_core.blocks import blocks
from lwk_core.engine.categories import levels_of
from lwk_core.engine.partitions import ROUNDING, cluster_means
from lwk_core.engine.problem import Problem

# The label of every sample when no feature is left.
NO_CLUSTER = -1
_BLOCK_NUMBERS = 2**20


class Fitted(Protocol):
    @property
    def labels(self) -> Labels: ...
    @property
    def distance_weights(self) -> Floats: ...
    @property
    def centres(self) -> Floats: ...


@dataclass(frozen=True, eq=False)
class Centres:
    """Plain arrays about the m kept columns, so that they can be saved as they are."""

    columns: Labels  # (m,), rising positions in the fitted matrix
    centres: Floats  # (k, m), in the matrix's own units; the commonest code of a categorical column
    weights: Floats  # (m,), of a squared difference in those units; 0 for a categorical column
    n_levels: Labels  # (m,), 0 for a numeric column
    # For each categorical column in turn, what each code and then a missing value adds to the distances.
    level_distances: Floats  # (Σ (n_levels + 1), k)

    @classmethod
    def of(cls, problem: Problem, fit: Fitted) -> "Centres":
        weights, n_clusters = fit.distance_weights, len(fit.centres)
        columns = np.flatnonzero(weights)
        categorical = problem.categorical[columns]
        tables = [
            weights[column] * _level_distances(problem, column, fit.labels, n_clusters)
            for column in columns[categorical]
        ]
        n_levels = np.zeros(len(columns), dtype=np.intp)
        n_levels[categorical] = [len(table) - 1 for table in tables]
        metric = weights[columns] / problem.scale[columns] ** 2 * ~categorical
        return cls(
            columns,
            fit.centres[:, columns],
            metric,
            n_levels,
            np.vstack([np.zeros((0, n_clusters)), *tables]),
        )

    @classmethod
    def numeric(cls, centres: Floats, metric: Floats) -> "Centres":
        """From centres (k, p) and the weights (p,) of squared differences, both in the matrix's own units."""
        columns = np.flatnonzero(metric)
        no_levels = np.zeros((0, len(centres)))
        return cls(columns, centres[:, columns], metric[columns], np.zeros_like(columns), no_levels)

    def distances(self, matrix: Floats) -> Floats:
        """Squared weighted distances (n, k) from the rows of `matrix` (n, m). An unknown code is missing."""
        numeric = np.flatnonzero(self.n_levels == 0)
        root = np.sqrt(self.weights[numeric])
        origin = self.centres[:, numeric].mean(axis=0)  # Large offsets would cancel in the expanded squares.
        centres = (self.centres[:, numeric] - origin) * root
        distances = np.tile(np.vecdot(centres, centres), (len(matrix), 1))
        for rows in blocks(len(matrix), len(numeric), _BLOCK_NUMBERS):
            points = (matrix[rows, numeric] - origin) * root
            distances[rows] += np.vecdot(points, points)[:, None] - 2 * points @ centres.T
        first = 0
        for column in np.flatnonzero(self.n_levels):
            codes, missing = matrix[:, column], self.n_levels[column]
            known = np.where((codes >= 0) & (codes < missing), codes, missing).astype(np.intp)
            distances += self.level_distances[first + known]
            first += missing + 1
        return np.maximum(distances, 0, out=distances)

    def nearest(self, matrix: Floats) -> Labels:
        """Each row's cluster. A tie goes to the first, and with no column kept there is NO_CLUSTER."""
        if not len(self.columns):
            return np.full(len(matrix), NO_CLUSTER)
        distances = self.distances(matrix)
        margin = ROUNDING * distances.max(axis=1, keepdims=True)
        return (distances <= distances.min(axis=1, keepdims=True) + margin).argmax(axis=1)


def _level_distances(problem: Problem, column: int, labels: Labels, n_clusters: int) -> Floats:
    """Squared distances (codes + 1, k) in the column's indicator rows. The last row is a gap's."""
    rows = problem.rows_of(np.array([column]))
    levels = levels_of(problem.codes_of(column))
    points = np.zeros((levels.max() + 2, len(rows)))
    points[levels] = (np.eye(len(rows)) - problem.offset[rows]) / problem.scale[rows]
    means = filled_means(problem.features[rows], labels, n_clusters)
    return ((points[:, None] - means) ** 2).sum(axis=2)


def centres_of(problem: Problem, labels: Labels, n_clusters: int) -> Floats:
    """Cluster means (k, p) in the data's own units, and the commonest code of a categorical column."""
    means = filled_means(problem.features, labels, n_clusters) * problem.scale + problem.offset
    centres = means[:, : problem.n_features].copy()
    for column in np.flatnonzero(problem.categorical).tolist():
        shares = means[:, problem.rows_of(np.array([column]))]
        centres[:, column] = levels_of(problem.codes_of(column))[shares.argmax(axis=1)]
    return centres


def filled_means(features: Floats, labels: Labels, n_clusters: int) -> Floats:
    """Cluster means (k, rows). An empty cluster repeats the first that has members."""
    (means,), (sizes,) = cluster_means(features, labels[None], n_clusters)
    means[sizes == 0] = means[(sizes > 0).argmax()]
    return means
