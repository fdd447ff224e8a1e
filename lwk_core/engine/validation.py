"""Input validation for the estimators: column names are checked, and categories turned into codes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.base import BaseEstimator
from sklearn.utils.validation import validate_data

from lwk_core.arrays import Floats, Mask
from lwk_core.engine.categories import MOST_LEVELS
from lwk_core.engine.problem import Problem, as_matrix
from lwk_core.errors import InputError, InputTypeError

Categories = dict[int, NDArray[Any]]  # each categorical column's levels, by its position


@dataclass(frozen=True, eq=False)
class ValidatedInput:
    problem: Problem
    names: NDArray[Any] | None
    categories: Categories

    @classmethod
    def of(cls, X: Any, standardize: bool, categorical_features: Any = None) -> "ValidatedInput":
        categories: Categories = {}
        mask = None
        by_type = isinstance(categorical_features, str) and categorical_features == "from_dtype"
        asked = isinstance(X, pd.DataFrame) if by_type else categorical_features is not None
        if asked and (frame := _as_frame(X)) is not None:
            mask = _mask(frame, categorical_features)
            categories = {int(column): _levels(frame.iloc[:, column]) for column in np.flatnonzero(mask)}
        problem = Problem.from_matrix(coded(X, categories), standardize, mask)
        # scikit-learn writes the names on an estimator. The real one must not change until it is fitted.
        stand_in = BaseEstimator()
        check_columns(stand_in, X, reset=True)
        return cls(problem, getattr(stand_in, "feature_names_in_", None), categories)


def check_columns(estimator: BaseEstimator, X: Any, reset: bool) -> None:
    try:
        validate_data(estimator, X, reset=reset, skip_check_array=True)
    except TypeError as error:
        raise InputTypeError(str(error)) from error
    except ValueError as error:
        raise InputError(str(error)) from error


def coded(X: Any, categories: Categories) -> Floats:
    """X as numbers, with each level as its position, and NaN for a missing value or an unknown level."""
    frame = _as_frame(X) if categories else None
    if frame is not None:
        X = frame = frame.copy(deep=False)
        for column, levels in categories.items():
            codes = pd.Index(levels, dtype=object).get_indexer(frame.iloc[:, column].astype(object))
            frame.isetitem(column, np.where(codes < 0, np.nan, codes))
    return as_matrix(X)


def _as_frame(X: Any) -> pd.DataFrame | None:
    """None for what is no table, which `as_matrix` then explains."""
    if isinstance(X, pd.DataFrame):
        return X
    table = X if isinstance(X, np.ndarray) else np.asarray(X, dtype=object)
    return pd.DataFrame(table, copy=False).infer_objects() if table.ndim == 2 else None


def _mask(frame: pd.DataFrame, wanted: Any) -> Mask:
    n_columns = frame.shape[1]
    if isinstance(wanted, str) and wanted == "from_dtype":
        return np.array([_holds_named_levels(dtype) for dtype in frame.dtypes], dtype=bool)
    given = np.asarray(wanted)
    if given.ndim == 1:
        if given.dtype.kind == "b" and len(given) == n_columns:
            return given
        if not given.size or (given.dtype.kind in "iu" and given.min() >= 0 and given.max() < n_columns):
            return np.isin(np.arange(n_columns), given)
        if given.dtype.kind in "OU":
            if unknown := [name for name in given.tolist() if name not in frame.columns]:
                raise InputError(
                    f"categorical_features names {unknown[0]!r}, but the data has no such column."
                )
            return frame.columns.isin(given)
    raise InputError(
        f'categorical_features must be "from_dtype", column names, positions from 0 to {n_columns - 1}, '
        f"or a mask with {n_columns} entries, not {wanted!r}."
    )


def _holds_named_levels(dtype: object) -> bool:
    """Levels that read as numbers stay numbers unless they are asked for, as released programs expect."""
    if not isinstance(dtype, pd.CategoricalDtype):
        return False
    return bool(pd.to_numeric(dtype.categories.astype(object), errors="coerce").isna().any())


def _levels(column: pd.Series) -> NDArray[Any]:
    try:
        levels = np.asarray(pd.factorize(column, sort=True)[1])
    except TypeError as error:
        raise InputTypeError(
            f"Column {column.name!r} holds values that cannot be levels: {error}."
        ) from error
    if len(levels) > MOST_LEVELS:
        raise InputError(
            f"Column {column.name!r} has {len(levels):,} levels, and a categorical column may have "
            f"{MOST_LEVELS}. Pool its rare levels, or leave it out."
        )
    return levels
