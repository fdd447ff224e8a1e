"""The matrix on its way through preparation, with the record of what has left it."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lwk_core.arrays import Labels, Mask
from lwk_core.errors import InputError
from lwk_core.preparation.access import Values, dense
from lwk_core.wording import counted, listing


@dataclass
class WorkingMatrix:
    """`values` may be the dataset's own array, so a step that writes to it calls `own` first."""

    values: Values
    names: pd.Index
    samples: pd.Index  # all of the dataset's
    rows: Labels  # those of them that are in `values`
    levels: dict[str, tuple[str, ...]] = field(default_factory=dict)
    codes: dict[str, dict[str, int]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    _owned: bool = False

    def own(self) -> None:
        """Make `values` a dense array, in row order, that nothing else refers to."""
        copy = None if self._owned or not isinstance(self.values, np.ndarray) else True
        self.values, self._owned = np.array(dense(self.values), order="C", copy=copy), True

    @property
    def numeric(self) -> Mask:
        return ~self.names.isin(list(self.levels))

    def numeric_values(self) -> Values:
        numeric = self.numeric
        return self.values if numeric.all() else self.values[:, numeric]

    def keep_features(self, keep: Mask) -> None:
        # Each way of taking columns is several times quicker than the other on one order of storage.
        by_rows = isinstance(self.values, np.ndarray) and self.values.flags.c_contiguous
        self.values = self.values.compress(keep, axis=1) if by_rows else self.values[:, keep]
        self.names, self._owned = self.names[keep], True

    def drop_features(self, drop: Mask, reason: str) -> None:
        if drop.any():
            names = self.names[drop].tolist()
            self.left_out.update(dict.fromkeys(names, reason))
            self.notes.append(f"Dropped {counted(len(names), 'feature')} with {reason}: {listing(names)}.")
            self.keep_features(~drop)
            self.require_enough(f"Without the features with {reason}, the table")

    def drop_samples(self, drop: Mask, why: str) -> None:
        if drop.any():
            names = self.samples[self.rows[drop]].tolist()
            self.notes.append(f"Dropped {counted(len(names), 'sample')} {why}: {listing(names)}.")
            self.values, self.rows = self.values[~drop], self.rows[~drop]
            self.require_enough(f"Without the samples dropped {why}, the table", features=0)

    def require_enough(self, subject: str, features: int = 1) -> None:
        n_samples, n_features = self.values.shape
        if n_samples < 2 or n_features < features:
            raise InputError(
                f"{subject} has {counted(n_samples, 'sample')} and {counted(n_features, 'feature')}. "
                "Clustering needs at least 2 samples and 1 feature: keep more of them, or check which way "
                "round the table is."
            )
