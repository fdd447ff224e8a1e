"""All that preparation learnt from a table, and its use on any rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from lwk_core.arrays import Floats, Labels, Mask
from lwk_core.dataset import Dataset
from lwk_core.errors import InputError
from lwk_core.preparation import access, state
from lwk_core.preparation.stages import Adjustment, Logarithms, MeanCentring, Totals
from lwk_core.wording import counted, listing


@dataclass(frozen=True, eq=False)
class Transform:
    """The learnt steps, in the order in which they run. It holds nothing about any one sample.

    Attributes
    ----------
    columns : tuple of str
        The p columns that it can prepare. Each stage's arrays run along them.
    fill : array of shape (p,)
        The imputed values, in the file's units. NaN for a categorical column, which is not imputed.
    levels : mapping from each categorical column to the names of its levels
    codes : mapping from each column that is read by look-up to the number of each spelling
    totals, logarithms, level, adjustment : the stages, each None if it is not used
    """

    columns: tuple[str, ...]
    fill: Floats
    levels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    codes: access.Codes = field(default_factory=dict)
    totals: Totals | None = None
    logarithms: Logarithms | None = None
    level: MeanCentring | None = None
    adjustment: Adjustment | None = None

    def needs(self, features: Sequence[str]) -> list[str]:
        """The columns that a table must have for these features to be prepared."""
        needed = self._worked_on(features)
        if any(name not in self.levels for name in features):
            needed += self.totals.columns if self.totals else ()
            needed += self.adjustment.columns if self.adjustment else ()
        return list(dict.fromkeys(needed))

    def logged(self, features: Sequence[str]) -> Mask:
        at = self._positions(features)
        return self.logarithms.knees[at] > 0 if self.logarithms else np.zeros(len(at), dtype=bool)

    def apply(self, dataset: Dataset, features: Sequence[str]) -> tuple[Floats, tuple[str, ...]]:
        """These features of every row of `dataset`, prepared with nothing learnt again, and notes on it."""
        self._require(dataset, features)
        names = self._worked_on(features)
        at = self._positions(names)
        matrix = access.numbers(dataset, names, self.codes)
        notes = self._describe_missing(dataset, names, matrix)
        np.copyto(matrix, self.fill[at], where=np.isnan(matrix))
        if numeric := ~np.isnan(self.fill[at]).all():
            if self.totals:
                self.totals.run(matrix, ~np.isnan(self.fill[at]), self.totals.of(dataset, self.codes))
            for stage in (self.logarithms, self.level):
                if stage:
                    stage.run(matrix, at)
        if numeric and self.adjustment:
            covariates = self.adjustment.read(dataset)
            self.adjustment.run(matrix, at, covariates)
            notes += self.adjustment.describe_missing(covariates)
        return np.ascontiguousarray(matrix[:, : len(features)]), tuple(notes)

    def to_state(self) -> tuple[dict[str, Any], dict[str, Floats]]:
        """What to store: a part for JSON, and arrays of floats by name."""
        return state.pack(self)

    @classmethod
    def from_state(cls, plain: Mapping[str, Any], arrays: Mapping[str, Floats]) -> "Transform":
        """The reverse of `to_state`. Raises `InputError` if the state is damaged, or from a later release."""
        return cls(**state.unpack(plain, arrays))

    def _worked_on(self, features: Sequence[str]) -> list[str]:
        """The features, and after them the other columns that a sample's mean is taken over."""
        if not self.level or all(name in self.levels for name in features):
            return list(features)
        others = np.setdiff1d(np.flatnonzero(self.level.weights), self._positions(features))
        return [*features, *(self.columns[position] for position in others)]

    def _positions(self, features: Sequence[str]) -> Labels:
        positions = pd.Index(self.columns, dtype=str).get_indexer(pd.Index(features, dtype=str))
        if (positions < 0).any():
            unknown = [features[place] for place in np.flatnonzero(positions < 0).tolist()]
            raise InputError(f"The prepared table has no feature {listing(unknown)}.")
        return positions

    def _require(self, dataset: Dataset, features: Sequence[str]) -> None:
        present = dataset.column_names()
        if absent := [name for name in self.needs(features) if name not in present]:
            why = (
                ""
                if set(absent) <= set(features)
                else " Totals, levels and adjustments use more than the kept features."
            )
            raise InputError(
                f"The new table lacks {counted(len(absent), 'column')} that the clusters need: "
                f"{listing(absent)}.{why} Add what is missing, or check which way round the table is."
            )

    def _describe_missing(self, dataset: Dataset, names: list[str], matrix: Floats) -> list[str]:
        notes, filled, n_filled = [], [], 0
        gaps = np.isnan(matrix)
        for place in np.flatnonzero(gaps.any(axis=0)):
            name, rows = names[place], gaps[:, place]
            outcome = "count for no cluster" if name in self.levels else "are treated as gaps"
            written = name in self.codes or name not in dataset.features
            if written and len(unseen := access.text(dataset, name)[rows].dropna()):
                fault = "were not seen before" if name in self.codes else "are not numbers"
                notes.append(
                    f"In {counted(len(unseen), 'row')}, {listing([name])} has values that "
                    f"{fault}, which {outcome}: "
                    f"{listing(unseen.unique().tolist())}."
                )
            if name not in self.levels:
                filled.append(name)
                n_filled += int(rows.sum())
            elif blank := int(rows.sum()) - len(unseen):
                notes.append(f"In {counted(blank, 'row')}, {listing([name])} has gaps, which {outcome}.")
        if filled:
            notes.append(
                f"Filled {counted(n_filled, 'missing value')} as in the original table, in {listing(filled)}."
            )
        return notes
