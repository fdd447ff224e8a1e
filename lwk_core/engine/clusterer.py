"""What the estimators share: their fitted attributes, their warnings, the features kept, and prediction."""

import warnings
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

from lwk_core.arrays import Floats, Labels
from lwk_core.engine.centres import Centres
from lwk_core.engine.problem import check_finite
from lwk_core.engine.validation import ValidatedInput, check_columns, coded


class RunResult(Protocol):
    @property
    def labels(self) -> Labels: ...
    @property
    def weights(self) -> Floats: ...
    @property
    def n_iter(self) -> int: ...
    @property
    def converged(self) -> bool: ...


class WeightedClusterer(ClusterMixin, BaseEstimator):
    def get_support(self, indices: bool = False) -> NDArray[Any]:
        """A mask of the features with a non-zero weight, or their positions if `indices`."""
        check_is_fitted(self, "feature_weights_")
        kept = self.feature_weights_ > 0
        return np.flatnonzero(kept) if indices else kept

    def predict(self, X: ArrayLike) -> Labels:
        """The nearest centre to each row of X, under the fitted weights."""
        matrix = self._new_samples(X)
        return self._centres.nearest(matrix[:, self._centres.columns])

    def _new_samples(self, X: ArrayLike) -> Floats:
        check_is_fitted(self, "labels_")
        if self.categories_:  # The levels go by position, so the columns have to be right first.
            check_columns(self, X, reset=False)
        matrix = coded(X, self.categories_)
        if not self.categories_:
            check_columns(self, X, reset=False)
        is_coded = np.isin(np.arange(matrix.shape[1]), list(self.categories_))
        check_finite(np.where(is_coded, 0, matrix) if self.categories_ else matrix)
        return matrix

    def _publish(
        self, validated: ValidatedInput, outcome: RunResult, placing: Centres, centres: Floats
    ) -> None:
        """Warn, then become fitted. Nothing is set before this, so a fit that fails changes nothing."""
        if outcome.weights.any():
            _warn_if_unfinished(outcome, len(centres))
        self.__dict__.pop("feature_names_in_", None)
        if validated.names is not None:
            self.feature_names_in_ = validated.names
        self.n_features_in_ = validated.problem.n_features
        self.categories_ = validated.categories
        self.labels_ = outcome.labels
        self.feature_weights_ = outcome.weights
        self.cluster_centers_ = centres
        self._centres = placing

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The first release pickled its distance weights as `_metric`, and knew no categories."""
        super().__setstate__(state)
        if "labels_" in state:
            self.__dict__.setdefault("categories_", {})
        if "_metric" in state:
            self._centres = Centres.numeric(self.cluster_centers_, self.__dict__.pop("_metric"))


def _warn_if_unfinished(outcome: RunResult, n_clusters: int) -> None:
    if (found := np.count_nonzero(np.bincount(outcome.labels))) < n_clusters:
        message = (
            f"The kept features tell only {found} of {n_clusters} clusters apart. "
            "Keep more features, or lower n_clusters."
        )
    elif not outcome.converged:
        message = f"The labels were still changing after {outcome.n_iter} iterations. Raise max_iter."
    else:
        return
    warnings.warn(message, ConvergenceWarning, stacklevel=4)
