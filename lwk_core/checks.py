"""Checks of settings, each with a message that says what would do instead."""

from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lwk_core.arrays import Labels
from lwk_core.errors import InputError


def is_auto(value: object) -> bool:
    return isinstance(value, str) and value == "auto"


def check_count(name: str, value: Any, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def check_number(
    name: str, value: Any, low: float, high: float = np.inf, *, allow_low: bool = False
) -> float:
    """`value` as a float above `low` and below `high`."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if low < number < high or (allow_low and number == low):
            return number
    wanted = f"of at least {low:g}" if allow_low else f"above {low:g}"
    if np.isfinite(high):
        wanted += f" and below {high:g}"
    raise InputError(f"{name} must be a finite number {wanted}, not {value!r}.")


def check_seed(random_state: Any) -> int:
    """One integer seed from any of scikit-learn's forms of `random_state`."""
    if random_state is None:
        random_state = np.random.default_rng()
    if isinstance(random_state, np.random.Generator):
        return int(random_state.integers(2**31))
    if isinstance(random_state, np.random.RandomState):
        return int(random_state.randint(2**31))
    return check_count("random_state", random_state, least=0)


def check_start(labels: ArrayLike, n_samples: int, n_clusters: int) -> Labels:
    """Starting labels as 0 … k−1. Other names for the groups are numbered in sorted order."""
    given = np.asarray(labels)
    if given.shape != (n_samples,):
        raise InputError(
            f"init needs one label for each of the {n_samples} samples, but has shape {given.shape}."
        )
    if given.dtype.kind == "f" and not np.isfinite(given).all():
        raise InputError("init has missing labels. Give every sample a group.")
    try:
        names, codes = np.unique(given, return_inverse=True)
    except TypeError as error:
        raise InputError(
            "init has missing labels or labels of mixed types. Give every sample a group."
        ) from error
    if len(names) > n_clusters:
        raise InputError(f"init has {len(names)} groups but n_clusters is {n_clusters}. Make the two agree.")
    if given.dtype.kind in "iu" and names[0] >= 0 and names[-1] < n_clusters:
        return given.astype(np.intp)
    return codes
