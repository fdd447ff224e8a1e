"""WK-means (Huang and others, 2005): k-means with feature weights that sum to 1, none of them zero."""

from typing import Any

import numpy as np
from scipy.special import logsumexp, softmax

from lwk_core.arrays import Floats, Progress
from lwk_core.checks import check_count
from lwk_core.engine import penalty
from lwk_core.engine.kmeans import restarted_kmeans
from lwk_core.engine.penalty import BETA, VARIANCE_FLOOR
from lwk_core.engine.problem import Problem
from lwk_core.engine.solver import MAX_ITER
from lwk_core.engine.starts import random_starts
from lwk_core.errors import InputError
from lwk_core.fitting import check_beta_and_floor
from lwk_core.methods.common import Clustering, PeerClusterer, Subset, step_callback

# This many starts come from k-means, and as many from random samples.
N_INIT = 20


def wk_means(
    problem: Problem,
    n_clusters: int,
    seed: int,
    *,
    beta: float = BETA,
    variance_floor: float = VARIANCE_FLOOR,
    n_init: int = N_INIT,
    max_iter: int = MAX_ITER,
    progress: Progress | None = None,
) -> Clustering:
    """The run with the lowest objective, among `n_init` from k-means and `n_init` from random samples."""
    rng = np.random.default_rng(seed)
    subset = Subset.within(problem, n_clusters, rng)

    def step_for(data: Problem, n_runs: int) -> penalty.LassoStep:
        # With λ = 0 the lasso's weight step is WK-means' own, up to a common factor.
        return data.lasso_step(np.full(n_runs, np.inf), beta, variance_floor)

    part = subset.part
    settled = np.unique(restarted_kmeans(part.features, n_clusters, n_init, rng)[0], axis=0)
    starts = np.vstack([settled, random_starts(part, n_clusters, seed, n_init)])
    step = step_for(part, len(starts))
    runs = part.descend(starts, n_clusters, step, max_iter, step_callback(progress, 1, 3))
    effective = part.floored(runs.dispersions, variance_floor)
    # At its best weights the objective is (Σ V^(−1/(β−1)))^(1−β), so the largest sum wins.
    best = int(logsumexp(_log_weights(effective, beta), axis=1).argmax())
    if part is not problem:
        metric = _distance_weights(effective[best], beta)
        start = subset.extend(runs.labels[best], n_clusters, metric)[None]
        on_step = step_callback(progress, 2, 3)
        runs = problem.descend(start, n_clusters, step_for(problem, 1), max_iter, on_step)
        best = 0
    dispersions = problem.floored(runs.dispersions[best], variance_floor)
    if np.isinf(dispersions).all():
        raise InputError(
            "No feature varies within the clusters, so none can have a weight. Raise variance_floor above 0."
        )
    weights = softmax(_log_weights(dispersions, beta))
    return Clustering(runs.labels[best], weights, int(runs.n_iter[best]), bool(runs.converged[best]))


def _log_weights(dispersions: Floats, beta: float) -> Floats:
    return -np.log(dispersions) / (beta - 1)


def _distance_weights(dispersions: Floats, beta: float) -> Floats:
    return penalty.distance_weights(dispersions[None], np.array([np.inf]), beta)[0]


class WKMeans(PeerClusterer):
    """k-means with a weight for each feature. The weights sum to 1, and only a constant feature gets 0.

    This is WK-means [1], which weights the features but selects none.

    Parameters
    ----------
    n_clusters : int, default=3
        The number of clusters.
    beta : float, default=4
        β, above 1. The larger it is, the more even the weights.
    standardize : bool, default=True
        Divide each feature by its standard deviation first.
    variance_floor : float, default=0.02
        Caps a weight, as in `LWKMeans`.
    n_init : int, default=20
        This many starts come from k-means, and as many from random samples. On a long table they run on 300
        to 2,000 random samples, and the best goes on to all samples.
    max_iter : int, default=300
        The most iterations of a run.
    random_state : int, RandomState, Generator or None, default=0

    Attributes
    ----------
    labels_ : array of shape (n_samples,)
    cluster_centers_ : array of shape (n_clusters, n_features)
        In the data's own units.
    feature_weights_ : array of shape (n_features,)
    n_iter_ : int

    References
    ----------
    [1] J. Z. Huang, M. K. Ng, H. Rong and Z. Li, "Automated variable weighting in k-means type clustering",
    IEEE Transactions on Pattern Analysis and Machine Intelligence 27, 2005.

    Examples
    --------
    >>> from lwk_core import WKMeans
    >>> from lwk_core.datasets import make_toy
    >>> X, _, relevant = make_toy()
    >>> weights = WKMeans(3).fit(X).feature_weights_
    >>> bool(weights[relevant].min() > weights[~relevant].max() > 0)
    True
    """

    def __init__(
        self,
        n_clusters: int = 3,
        *,
        beta: float = BETA,
        standardize: bool = True,
        variance_floor: float = VARIANCE_FLOOR,
        n_init: int = N_INIT,
        max_iter: int = MAX_ITER,
        random_state: Any = 0,
    ) -> None:
        self.n_clusters = n_clusters
        self.beta = beta
        self.standardize = standardize
        self.variance_floor = variance_floor
        self.n_init = n_init
        self.max_iter = max_iter
        self.random_state = random_state

    def _cluster(self, problem: Problem, n_clusters: int, seed: int) -> tuple[Clustering, dict[str, Any]]:
        check_beta_and_floor(self.beta, self.variance_floor)
        clustering = wk_means(
            problem,
            n_clusters,
            seed,
            beta=self.beta,
            variance_floor=self.variance_floor,
            n_init=check_count("n_init", self.n_init),
            max_iter=check_count("max_iter", self.max_iter),
        )
        return clustering, {"n_iter_": clustering.n_iter}

    def _distance_weights(self, weights: Floats) -> Floats:
        return (weights / weights.max()) ** self.beta
