"""What goes into preparation and what comes out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

import pandas as pd

from lwk_core.arrays import Floats
from lwk_core.errors import InputError

Missing = Literal["median", "mean", "drop-samples", "drop-features"]


@dataclass(frozen=True, kw_only=True)
class Preparation:
    """The choices that turn a `Dataset` into a matrix. The defaults suit most tables.

    Parameters
    ----------
    label : str, False or None
        The column of known classes, which scores a result and is never clustered on. None takes a column
        that is named like one, if there is any. False takes none.
    as_features, as_annotations : tuple of str
        Columns to treat as features, and as annotations, whatever their names and values suggest.
    max_missing : float
        Features, and then samples, with more than this share of their cells missing are dropped.
        Those that are wholly empty always are.
    missing : {"median", "mean", "drop-samples", "drop-features"}
        The remaining gaps are filled from their feature, or dropped with their sample or feature.
    drop_constant : bool
        Drop the features that have one value throughout.
    equal_totals : bool
        Scale each sample's values to add up to the median total, as is usual for read counts.
    log : bool
        Replace x by log2(1 + x), and a negative x by -log2(1 - x).
    standardize : bool
        Passed on as `Prepared.standardize`, for the estimator's argument of that name.
    """

    label: str | Literal[False] | None = None
    as_features: tuple[str, ...] = ()
    as_annotations: tuple[str, ...] = ()
    max_missing: float = 0.5
    missing: Missing = "median"
    drop_constant: bool = True
    equal_totals: bool = False
    log: bool = False
    standardize: bool = True

    def __post_init__(self) -> None:
        for name in ("as_features", "as_annotations"):
            columns = getattr(self, name)
            object.__setattr__(self, name, (columns,) if isinstance(columns, str) else tuple(columns))
        if self.missing not in get_args(Missing):
            raise InputError(f"missing must be one of {', '.join(get_args(Missing))}, not {self.missing!r}.")
        if not 0 <= self.max_missing <= 1:
            raise InputError(f"max_missing is a share from 0 to 1, not {self.max_missing}.")
        if torn := set(self.as_features) & {*self.as_annotations, self.label}:
            raise InputError(f"“{min(torn)}” cannot be both a feature and a label or annotation. Choose one.")


@dataclass(frozen=True, eq=False)
class Prepared:
    """What `prepare` returns.

    Attributes
    ----------
    matrix : read-only float64 array of shape (n_samples, n_features)
        Finite, and not standardised.
    feature_names, sample_names : tuple of str
    annotations : DataFrame of text, indexed by `sample_names`, NaN where missing
    label : str or None
        The annotation that holds the known classes.
    standardize : bool
        Whether the estimator should standardise.
    notes : tuple of str
        One sentence for each thing done. They quote the file, so show them as plain text.
    left_out : mapping from str to str
        Each numeric column that is not in the matrix, with the reason in a few words.
    dropped_samples : DataFrame
        The annotations of the samples that are not in the matrix.
    log_suggested : bool
        The values look like counts, of which it is usual to take logarithms.
    """

    matrix: Floats
    feature_names: tuple[str, ...]
    sample_names: tuple[str, ...]
    annotations: pd.DataFrame
    label: str | None = None
    standardize: bool = True
    notes: tuple[str, ...] = ()
    left_out: Mapping[str, str] = field(default_factory=dict)
    dropped_samples: pd.DataFrame = field(default_factory=pd.DataFrame)
    log_suggested: bool = False
