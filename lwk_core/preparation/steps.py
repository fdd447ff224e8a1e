"""The steps of preparation, in order: roles, gaps, constant columns, totals, logarithms."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lwk_core.arrays import Floats, Labels, Mask
from lwk_core.dataset import Dataset
from lwk_core.errors import InputError
from lwk_core.preparation import amounts, roles
from lwk_core.preparation.choices import Preparation, Prepared
from lwk_core.reading import to_numbers
from lwk_core.wording import counted

# Thousands of barely expressed genes are no description of a sample, and would swamp every list and export.
_MOST_CARRIED = 200
_MOST_CLASSES = 200
_WHY_SET_ASIDE = {
    roles.LABEL_LIKE: "named like a label",
    roles.TWO_VALUED: "with only two values, which would capture the clustering",
    roles.CHOSEN: "at your request",
}


def prepare(dataset: Dataset, preparation: Preparation | None = None) -> Prepared:
    """Turn a table into a matrix fit for clustering. The dataset is left as it is.

    Raises `InputError` if a named column is not there, or too little is left to cluster.
    """
    preparation = preparation or Preparation()
    _check_names(dataset, preparation)
    numbers, annotations = _adopt_annotations(dataset, preparation)
    work = _Work(numbers.to_numpy(dtype=float), numbers.columns, np.arange(len(numbers)))
    work.require_enough("The table")
    if adopted := numbers.columns[dataset.features.shape[1] :].tolist():
        work.notes.append(f"Turned {counted(len(adopted), 'annotation')} into numbers: {_some(adopted)}.")

    reasons = roles.set_aside(numbers, preparation)
    annotations = pd.concat([annotations, _set_aside(work, numbers, reasons)], axis=1)
    label = roles.guess_label(annotations) if preparation.label is None else preparation.label or None
    if label:
        _check_label(annotations[label])
        work.notes.append(f"“{label}” is the label: it scores the clusters and has no part in finding them.")

    if np.isnan(work.values).any():
        _drop_sparse(work, numbers.index, preparation.max_missing)
        _close_gaps(work, numbers.index, preparation)
    _drop_constant(work, preparation.drop_constant)
    log_suggested = amounts.look_like_counts(work.values)
    if preparation.equal_totals:
        _equalise_totals(work)
    if preparation.log:
        _take_logs(work)
    work.notes.append(
        "Features are standardised, so their units do not matter."
        if preparation.standardize
        else "Features are not standardised, so their units matter."
    )

    # A view, so that locking it cannot lock the caller's own array.
    matrix = np.ascontiguousarray(work.values).view()
    matrix.flags.writeable = False
    return Prepared(
        matrix=matrix,
        feature_names=tuple(work.names.tolist()),
        sample_names=tuple(numbers.index[work.rows].tolist()),
        annotations=annotations.iloc[work.rows],
        label=label,
        standardize=preparation.standardize,
        notes=tuple(work.notes),
        left_out=work.left_out,
        dropped_samples=annotations.iloc[np.delete(np.arange(len(numbers)), work.rows)],
        log_suggested=log_suggested,
    )


@dataclass
class _Work:
    """The matrix on its way. `values` may be the dataset's own array, so steps never write to it."""

    values: Floats
    names: pd.Index
    rows: Labels
    notes: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)

    def missing_share(self, axis: int) -> Floats:
        return np.count_nonzero(np.isnan(self.values), axis=axis) / self.values.shape[axis]

    def drop_features(self, drop: Mask, reason: str) -> None:
        if drop.any():
            names = self.names[drop].tolist()
            self.left_out.update(dict.fromkeys(names, reason))
            self.notes.append(f"Dropped {counted(len(names), 'feature')} with {reason}: {_some(names)}.")
            self.values, self.names = self.values.compress(~drop, axis=1), self.names[~drop]
            self.require_enough(f"Without the features with {reason}, the table")

    def drop_samples(self, drop: Mask, samples: pd.Index, reason: str) -> None:
        if drop.any():
            names = samples[self.rows[drop]].tolist()
            self.notes.append(f"Dropped {counted(len(names), 'sample')} with {reason}: {_some(names)}.")
            self.values, self.rows = self.values[~drop], self.rows[~drop]
            self.require_enough(f"Without the samples with {reason}, the table")

    def require_enough(self, subject: str) -> None:
        n_samples, n_features = self.values.shape
        if n_samples < 2 or n_features < 1:
            raise InputError(
                f"{subject} has {counted(n_samples, 'sample')} and {counted(n_features, 'feature')}. "
                "Clustering needs at least 2 samples and 1 feature: keep more of them, or check which way "
                "round the table is."
            )


def _check_names(dataset: Dataset, preparation: Preparation) -> None:
    named = [
        *preparation.as_features,
        *preparation.as_annotations,
    ]
    named += [preparation.label] if preparation.label else []
    unknown = [name for name in named if name not in dataset.features and name not in dataset.annotations]
    if unknown:
        columns = dataset.annotations.columns.tolist() + dataset.features.columns.tolist()
        raise InputError(f"There is no column {_some(unknown)}. The table has {_some(columns, most=8)}.")


def _check_label(column: pd.Series) -> None:
    n_classes = column.nunique()
    if not 1 <= n_classes <= min(_MOST_CLASSES, len(column) - 1):
        raise InputError(
            f"“{column.name}” has {n_classes:,} different values in {len(column):,} samples, so it cannot be "
            f"the label. Choose a column that sorts the samples into at most {_MOST_CLASSES} classes."
        )


def _adopt_annotations(dataset: Dataset, preparation: Preparation) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The numeric columns and the annotations, once the annotations wanted as features have changed sides."""
    wanted = set(preparation.as_features)
    names = [name for name in dataset.annotations.columns if name in wanted and name not in dataset.features]
    if not names:
        return dataset.features, dataset.annotations
    adopted = {name: to_numbers(dataset.annotations[name], dataset.layout.decimal) for name in names}
    numbers = pd.concat([dataset.features, pd.DataFrame(adopted)], axis=1)
    return numbers, dataset.annotations.drop(columns=names)


def _set_aside(work: _Work, numbers: pd.DataFrame, reasons: dict[str, str]) -> pd.DataFrame:
    """Take these columns out of the matrix, and return them as annotations."""
    carried = [name for name, reason in reasons.items() if reason == roles.LABEL]
    for reason, why in _WHY_SET_ASIDE.items():
        if names := [name for name in reasons if reasons[name] == reason]:
            carried += names if len(names) <= _MOST_CARRIED else []
            work.notes.append(f"Set aside {counted(len(names), 'column')} {why}: {_some(names)}.")
    if reasons:
        keep = ~work.names.isin(list(reasons))
        work.values, work.names = work.values.compress(keep, axis=1), work.names[keep]
        work.left_out.update(reasons)
        work.require_enough(f"Without {_some(list(reasons))}, the table")
    return pd.DataFrame({name: _as_text(numbers[name]) for name in carried}, index=numbers.index)


def _as_text(column: pd.Series) -> pd.Series:
    return column.map({value: f"{value:.15g}" for value in column.dropna().unique()})


def _drop_sparse(work: _Work, samples: pd.Index, max_missing: float) -> None:
    # Empty rows go first, so that they do not count against the columns.
    work.drop_samples(work.missing_share(axis=1) == 1, samples, "no values")
    work.drop_features(work.missing_share(axis=0) == 1, "no values")
    reason = f"over {max_missing:.0%} of values missing"
    work.drop_features(work.missing_share(axis=0) > max_missing, reason)
    work.drop_samples(work.missing_share(axis=1) > max_missing, samples, reason)
    work.drop_features(work.missing_share(axis=0) == 1, "no values")


def _close_gaps(work: _Work, samples: pd.Index, preparation: Preparation) -> None:
    if preparation.missing == "drop-samples":
        work.drop_samples(work.missing_share(axis=1) > 0, samples, "a missing value")
    elif preparation.missing == "drop-features":
        work.drop_features(work.missing_share(axis=0) > 0, "a missing value")
    elif (gaps := np.isnan(work.values)).any():
        gappy = work.missing_share(axis=0) > 0
        columns = work.values[:, gappy]
        middle = np.nanmedian if preparation.missing == "median" else np.nanmean
        fill = np.zeros(len(gappy))
        # Rounding must not carry a mean outside its column's range, or a constant column would seem to vary.
        fill[gappy] = middle(columns, axis=0).clip(np.fmin.reduce(columns), np.fmax.reduce(columns))
        work.values = np.where(gaps, fill, work.values)
        names = work.names[gappy].tolist()
        work.notes.append(
            f"Filled {counted(int(gaps.sum()), 'missing value')} of {gaps.size:,} with the feature's "
            f"{preparation.missing}, in {counted(len(names), 'feature')}: {_some(names)}."
        )


def _drop_constant(work: _Work, drop: bool) -> None:
    constant = work.values.min(axis=0) == work.values.max(axis=0)
    if constant.all():
        raise InputError(
            "Every feature has the same value in all samples, so there is nothing to cluster. "
            "Check that the right columns are features."
        )
    if drop:
        work.drop_features(constant, "one value throughout")


def _equalise_totals(work: _Work) -> None:
    work.values, total = amounts.with_equal_totals(work.values)
    work.notes.append(f"Scaled each sample's values to add up to {total:,.6g}, the median total.")


def _take_logs(work: _Work) -> None:
    negatives = ", and negative values by −log2(1 − x)" if work.values.min() < 0 else ""
    work.values = amounts.logarithms(work.values)
    work.notes.append(f"Replaced each value x by log2(1 + x){negatives}.")


def _some(names: Sequence[str], most: int = 4) -> str:
    shown = ", ".join(f"“{name}”" for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
