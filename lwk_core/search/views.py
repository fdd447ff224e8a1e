"""The samples under one fixed distance, with all that serves every number of clusters."""

from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import fcluster, ward
from scipy.linalg import eigh
from scipy.spatial.distance import squareform

from lwk_core.arrays import Floats, Labels
from lwk_core.engine.partitions import cluster_sizes

_COMPONENTS = 20
_NEIGHBOURS = 10
_MODES = 21
# Ties every sample faintly to all the others, so that a few strays do not count as a part of the graph.
_BACKGROUND = 0.01
_REACH = 0.6  # times √n
_GRAPH_COMPONENTS = 15


@dataclass(frozen=True, eq=False)
class View:
    points: Floats  # (at most 20, n): the leading principal components
    neighbours: Labels  # (n, at most 10): each sample's nearest others, nearest first
    tree: Floats  # Ward's hierarchy
    # The neighbour graph's Laplacian. With k loosely joined groups, k frequencies lie near 0.
    frequencies: Floats  # rising
    modes: Floats  # (len(frequencies), n)

    @classmethod
    def of(cls, features: Floats) -> "View":
        """From centred features (·, n)."""
        features = features / (np.abs(features).max() or 1)
        gram = features.T @ features
        points = components(features, gram=gram)
        distances = _squared_distances(gram)
        tree = ward(np.sqrt(squareform(distances, checks=False)))
        leading = points[:_GRAPH_COMPONENTS]
        spectrum = _spectrum(_squared_distances(leading.T @ leading))
        return cls(points, nearest_others(distances, _NEIGHBOURS), tree, *spectrum)

    def cut(self, n_clusters: int) -> Labels:
        return fcluster(self.tree, n_clusters, "maxclust") - 1

    def spectral_points(self, n_clusters: int) -> Floats:
        modes = self.modes[:n_clusters]
        return modes / np.maximum(np.linalg.norm(modes, axis=0), 1e-12)

    def gap(self, n_clusters: int) -> float:
        """How much harder the graph is to cut into one more part."""
        steps = np.diff(self.frequencies)
        return float(steps[n_clusters - 1]) if n_clusters <= len(steps) else 0.0

    def drop(self, n_clusters: int) -> float:
        """From 0 to 1: how much lower Ward's tree joins the next cluster than the last."""
        if not 1 < n_clusters <= len(self.tree):
            return 0.0
        return float(1 - self.tree[-n_clusters, 2] / (self.tree[1 - n_clusters, 2] or 1))


def leaks(neighbours: Labels, labels: Labels, n_clusters: int) -> Floats:
    """For each partition (m, n), the share of near neighbours that lie in another cluster."""
    # A cluster of a third of the usual size can still hold all its members' neighbours.
    count = max(2, labels.shape[1] // (3 * n_clusters))
    compact = labels.astype(np.int16)
    strays = (compact[:, neighbours.T[:count]] != compact[:, None, :]).mean(axis=1)
    return mean_by_cluster(strays, labels, n_clusters)


def mean_by_cluster(shares: Floats, labels: Labels, n_clusters: int) -> Floats:
    """Each row's mean with every cluster counting equally, so that setting outliers aside earns nothing.

    An empty cluster counts as 1.
    """
    sizes = cluster_sizes(labels, n_clusters)
    per_member = shares / np.take_along_axis(sizes, labels, axis=1)
    return (per_member.sum(axis=1) + (sizes == 0).sum(axis=1)) / n_clusters


def nearest_others(distances: Floats, count: int) -> Labels:
    """Shape (n, at most `count`), nearest first. Overwrites the diagonal."""
    np.fill_diagonal(distances, np.inf)
    count = min(count, len(distances) - 1)
    nearest = np.argpartition(distances, count - 1, axis=1)[:, :count]
    order = np.take_along_axis(distances, nearest, axis=1).argsort(axis=1, kind="stable")
    return np.take_along_axis(nearest, order, axis=1)


def _squared_distances(gram: Floats) -> Floats:
    lengths = gram.diagonal()
    distances = gram * -2
    distances += lengths
    distances += lengths[:, None]
    return np.maximum(distances, 0, out=distances)


def components(features: Floats, count: int = _COMPONENTS, gram: Floats | None = None) -> Floats:
    """The samples' leading principal components (at most `count`, n)."""
    if len(features) < features.shape[1]:
        return _leading(features @ features.T, count)[1] @ features
    values, vectors = _leading(features.T @ features if gram is None else gram, count)
    points = vectors * np.sqrt(np.maximum(values, 0))[:, None]
    return points - points.mean(axis=1, keepdims=True)


def _spectrum(distances: Floats) -> tuple[Floats, Floats]:
    """Of a graph whose ties fade with a neighbour's rank, over about √n of them."""
    n_samples = len(distances)
    reach = min(_REACH * np.sqrt(n_samples), n_samples / 12)
    nearest = nearest_others(distances, int(4 * reach) + 1)
    ties = np.zeros((n_samples, n_samples), dtype=np.float32)
    np.put_along_axis(ties, nearest, np.exp(-np.arange(nearest.shape[1]) / reach), axis=1)
    ties += ties.T
    ties += _BACKGROUND * ties.mean()
    scale = ties.sum(axis=1) ** -0.5
    values, vectors = _leading(ties * scale * scale[:, None], _MODES)
    return 1 - values, vectors


def _leading(symmetric: np.ndarray, count: int) -> tuple[Floats, Floats]:
    """The largest eigenvalues, falling, and their vectors as rows."""
    size = len(symmetric)
    values, vectors = eigh(
        symmetric.astype(np.float32), subset_by_index=[max(0, size - count), size - 1], check_finite=False
    )
    return values[::-1].astype(np.float64), np.array(vectors.T[::-1], dtype=np.float64)
