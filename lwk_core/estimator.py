"""Lasso Weighted k-means as a scikit-learn estimator."""

import warnings
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted, validate_data

from lwk_core.arrays import Floats, Labels
from lwk_core.checks import check_seed, check_start
from lwk_core.engine.kmeans import kmeans_starts, random_starts
from lwk_core.engine.partitions import nearest_centres
from lwk_core.engine.penalty import VARIANCE_FLOOR
from lwk_core.engine.problem import Problem, as_matrix, check_finite
from lwk_core.engine.solver import MAX_ITER
from lwk_core.errors import InputError, NoFeaturesWarning
from lwk_core.fitting import NO_CLUSTER, Fit, check_shape, fit_from
from lwk_core.search.findings import Search


class WeightedClusterer(ClusterMixin, BaseEstimator):
    """What the estimators share: checked input, column names, the features kept, and prediction."""

    cluster_centers_: Floats
    feature_weights_: Floats
    _metric: Floats  # (p,), the distance weights in the data's own units

    def get_support(self, indices: bool = False) -> NDArray[Any]:
        """A mask of the features with a non-zero weight, or their positions if `indices`."""
        check_is_fitted(self, "feature_weights_")
        kept = self.feature_weights_ > 0
        return np.flatnonzero(kept) if indices else kept

    def _problem(self, X: ArrayLike, standardize: bool) -> Problem:
        problem = Problem.from_matrix(X, standardize)
        validate_data(self, X, skip_check_array=True)
        self.n_features_in_ = problem.n_features
        return problem

    def _new_samples(self, X: ArrayLike) -> Floats:
        check_is_fitted(self, "labels_")
        matrix = as_matrix(X)
        validate_data(self, X, reset=False, skip_check_array=True)
        check_finite(matrix)
        return matrix

    def predict(self, X: ArrayLike) -> Labels:
        """The nearest centre to each row of X, under the fitted weights."""
        matrix = self._new_samples(X)
        centres, weights = self.cluster_centers_, self._metric
        used = np.flatnonzero(weights)
        if not used.size:
            return np.full(len(matrix), NO_CLUSTER)
        origin = centres[:, used].mean(axis=0)  # Large offsets would cancel in the expanded squares.
        return nearest_centres(
            (matrix[:, used] - origin).T, (centres[:, used] - origin)[None], weights[None, used]
        )[0]


class LWKMeans(WeightedClusterer):
    """Sparse clustering: k-means with a weight for each feature, and a lasso penalty that sets most to zero.

    Parameters
    ----------
    n_clusters : int
    lam : float or "auto"
        λ. The larger it is, the fewer features are kept. "auto" chooses it from the data.
    alpha : float or "auto"
        α, the reward for weight. "auto" makes the start's weights sum to 1 at λ = 0.
    beta : float
        β, above 1. The larger it is, the more even the weights of the kept features.
    standardize : bool
        Divide each feature by its standard deviation first.
    init : "auto", "k-means", "random" or array of shape (n_samples,)
        The start: the best supported of several searches, k-means on the data as supplied, the partition
        around k random samples, or given labels.
    variance_floor : float
        Caps a weight at its value when this share of the feature's variance is left within the clusters.
        0 is the paper's rule.
    max_iter : int
    random_state : int, RandomState, Generator or None

    Attributes
    ----------
    labels_ : array of shape (n_samples,)
        All −1, with a `NoFeaturesWarning`, if λ leaves no feature.
    cluster_centers_ : array of shape (n_clusters, n_features)
        In the data's own units.
    feature_weights_ : array of shape (n_features,)
    explained_ : array of shape (n_features,)
        The share of each feature's variance that the clusters explain.
    start_labels_ : array of shape (n_samples,)
        Pass it as `init` to refit at another λ, α or β without searching again.
    lam_, alpha_, objective_ : float
    n_iter_ : int
    """

    def __init__(
        self,
        n_clusters: int = 3,
        *,
        lam: float | str = "auto",
        alpha: float | str = "auto",
        beta: float = 4,
        standardize: bool = True,
        init: str | ArrayLike = "auto",
        variance_floor: float = VARIANCE_FLOOR,
        max_iter: int = MAX_ITER,
        random_state: Any = 0,
    ) -> None:
        self.n_clusters = n_clusters
        self.lam = lam
        self.alpha = alpha
        self.beta = beta
        self.standardize = standardize
        self.init = init
        self.variance_floor = variance_floor
        self.max_iter = max_iter
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Cluster X, of shape (n_samples, n_features). `y` is ignored."""
        check_shape(self.beta, self.variance_floor)
        problem = self._problem(X, self.standardize)
        n_clusters = problem.check_n_clusters(self.n_clusters)
        start = choose_start(problem, n_clusters, self.init, check_seed(self.random_state))
        fit = fit_from(
            problem,
            start,
            self.lam,
            self.alpha,
            self.beta,
            self.variance_floor,
            n_clusters=n_clusters,
            max_iter=self.max_iter,
        )
        _warn_if_degenerate(fit, n_clusters)
        self.start_labels_ = start
        self.labels_ = fit.labels
        self.cluster_centers_ = fit.centres
        self.feature_weights_ = fit.weights
        self.explained_ = fit.explained
        self.lam_ = fit.lam
        self.alpha_ = fit.alpha
        self.objective_ = fit.objective
        self.n_iter_ = fit.n_iter
        self._metric = fit.distance_weights / problem.scale**2
        return self


def choose_start(problem: Problem, n_clusters: int, init: str | ArrayLike, seed: int) -> Labels:
    """The partition (n,) that `init` stands for."""
    if not isinstance(init, str):
        return check_start(init, problem.n_samples, n_clusters)
    if init == "auto":
        return Search(problem, seed).start(n_clusters)
    if init == "k-means":
        return kmeans_starts(problem, n_clusters, seed)[0]
    if init == "random":
        return random_starts(problem, n_clusters, seed)[0]
    raise InputError(f'init must be "auto", "k-means", "random" or an array of labels, not {init!r}.')


def _warn_if_degenerate(fit: Fit, n_clusters: int) -> None:
    if not fit.kept.any():
        message = (
            f"No feature is left at lam={fit.lam:g}, so every label is -1. Lower lam, or leave it automatic."
        )
        warnings.warn(message, NoFeaturesWarning, stacklevel=3)
    elif (found := np.count_nonzero(np.bincount(fit.labels))) < n_clusters:
        message = (
            f"The kept features tell only {found} of {n_clusters} clusters apart. Lower lam or n_clusters."
        )
        warnings.warn(message, ConvergenceWarning, stacklevel=3)
    elif not fit.converged:
        message = f"The labels were still changing after {fit.n_iter} iterations. Raise max_iter."
        warnings.warn(message, ConvergenceWarning, stacklevel=3)
