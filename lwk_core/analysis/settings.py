"""The choices that decide how a prepared table is clustered."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lwk_core.arrays import Labels
from lwk_core.cache import digest
from lwk_core.checks import check_count, check_number, check_seed, check_start, is_auto
from lwk_core.engine.penalty import BETA
from lwk_core.errors import InputError


@dataclass(frozen=True)
class Start:
    """A grouping adopted as the start of every fit. Equal when the labels are."""

    key: str
    name: str = field(compare=False)
    labels: Labels = field(compare=False, repr=False)

    @classmethod
    def from_labels(cls, labels: ArrayLike, name: str) -> "Start":
        codes = np.unique(labels, return_inverse=True)[1]
        return cls(digest(codes), name, codes)


@dataclass(frozen=True)
class Settings:
    """None means automatic."""

    k: int | None = None
    lam: float | None = None
    alpha: float | None = None
    beta: float = BETA
    seed: int = 0
    start: Start | None = None
    splits: tuple["Split", ...] = ()
    names: tuple[tuple[int, str], ...] = ()  # the user's names for clusters, by label

    @classmethod
    def checked(cls, k: Any, lam: Any, alpha: Any, beta: Any, random_state: Any, init: Any) -> "Settings":
        """From arguments in the form that `LWKMeans` takes. Raises `InputError`."""
        start = None
        if isinstance(init, str) and not is_auto(init):
            raise InputError(f'init must be "auto" or one label a sample, not {init!r}.')
        if not is_auto(init):
            start = Start.from_labels(check_start(init, np.size(init), np.size(init)), "the given start")
        return cls(
            k=None if is_auto(k) else check_count('k, unless "auto",', k, 2),
            lam=None if is_auto(lam) else check_number('lam, unless "auto",', lam, 0, allow_low=True),
            alpha=None if is_auto(alpha) else check_number('alpha, unless "auto",', alpha, 0),
            beta=check_number("beta", beta, 1),
            seed=check_seed(random_state),
            start=start,
        )


@dataclass(frozen=True)
class Split:
    """One cluster, clustered again by itself. Its first part keeps its label, and the others come last."""

    label: int
    settings: Settings
