"""Plain k-means, from scikit-learn."""

import numpy as np
from sklearn.cluster import KMeans

from lwk_core.arrays import Progress
from lwk_core.engine.partitions import cluster_means
from lwk_core.engine.pca import embed
from lwk_core.engine.problem import Problem
from lwk_core.methods.common import Clustering, Subset

# Restarts, of which the best is kept.
N_INIT = 50


def plain_k_means(
    problem: Problem, n_clusters: int, seed: int, *, progress: Progress | None = None
) -> Clustering:
    """The best of 50 runs, with a weight of 1 for every feature that varies."""
    subset = Subset.within(problem, n_clusters, np.random.default_rng(seed))
    model = KMeans(n_clusters, n_init=N_INIT, random_state=seed).fit(embed(subset.part.features).T)
    if subset.part is not problem:
        if progress:
            progress(1, 2)
        centres = cluster_means(problem.features[:, subset.rows], model.labels_[None], n_clusters)[0][0]
        model = KMeans(n_clusters, init=centres, n_init=1, random_state=seed).fit(problem.features.T)
    return Clustering(model.labels_.astype(np.intp), (problem.variance > 0).astype(np.float64), model.n_iter_)
