"""What the search learns about a table before it knows the number of clusters."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.cluster.hierarchy import fcluster, ward
from scipy.spatial.distance import squareform

from lwk_core.arrays import Floats, Labels
from lwk_core.engine.kmeans import best_kmeans, embed
from lwk_core.engine.problem import Problem
from lwk_core.search.evidence import TamedView
from lwk_core.search.screen import promising_sets

_NEIGHBOURS = 10
# The search takes time quadratic in the samples, and a thousand place the centres well enough.
SEARCH_SAMPLES = 1000


@dataclass(frozen=True, eq=False)
class Space:
    """The samples under one fixed distance."""

    points: Floats  # (at most n, n), centred
    neighbours: NDArray[np.intp]  # (n, at most 10): each sample's nearest others, nearest first
    tree: Floats  # Ward's hierarchy

    @classmethod
    def of(cls, features: Floats) -> "Space":
        points = embed(features)
        products = points.T @ points
        lengths = np.diag(products)
        distances = np.maximum(lengths[:, None] + lengths - 2 * products, 0)
        tree = ward(np.sqrt(squareform(distances, checks=False)))
        np.fill_diagonal(distances, np.inf)
        count = min(_NEIGHBOURS, len(distances) - 1)
        nearest = np.argpartition(distances, count - 1, axis=1)[:, :count]
        order = np.take_along_axis(distances, nearest, axis=1).argsort(axis=1, kind="stable")
        return cls(points, np.take_along_axis(nearest, order, axis=1), tree)

    def partitions(self, n_clusters: int, restarts: int, rng: np.random.Generator) -> Labels:
        """Shape (2, n): the best of restarted k-means, and the cut of Ward's tree."""
        by_kmeans = best_kmeans(self.points, n_clusters, restarts, rng)
        return np.vstack([by_kmeans, fcluster(self.tree, n_clusters, "maxclust") - 1])


@dataclass(frozen=True, eq=False)
class Survey:
    view: TamedView
    supplied: Space
    tamed: Space
    feature_sets: list[NDArray[np.intp]]

    @classmethod
    def of(cls, problem: Problem) -> "Survey | None":
        """None if nothing varies outside the features' tails."""
        view = TamedView.of(problem.features)
        if not view.variance.any():
            return None
        supplied = Space.of(problem.supplied().T)
        return cls(view, supplied, Space.of(view.features), promising_sets(view.features))


def search_sample(problem: Problem, seed: int) -> tuple[NDArray[np.intp], Problem]:
    """The samples that the search looks at, and their problem: all of them, up to `SEARCH_SAMPLES`."""
    if problem.n_samples <= SEARCH_SAMPLES:
        return np.arange(problem.n_samples), problem
    chosen = np.sort(np.random.default_rng(seed).choice(problem.n_samples, SEARCH_SAMPLES, replace=False))
    return chosen, problem.subset(chosen)
