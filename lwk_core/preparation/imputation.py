"""Missing values: which rows and columns are dropped for them, and the imputation of the rest."""

import numpy as np

from lwk_core.arrays import Floats, Mask
from lwk_core.blocks import blocks
from lwk_core.preparation.choices import Missing, Preparation
from lwk_core.preparation.table_kinds import representative_block
from lwk_core.preparation.working_matrix import WorkingMatrix
from lwk_core.wording import counted, listing

# Beyond this many rows, quantiles are taken column by column.
_TALL = 10_000
# The detection limit of measurements of one kind is taken to be this quantile of them all.
_DETECTION_QUANTILE = 0.01
_FILLED_WITH = {
    "median": "the feature's median",
    "mean": "the feature's mean",
    "low": "a low value, taking a gap to mean too little to measure",
    "zero": "zero",
}


def drop_incomplete(work: WorkingMatrix, preparation: Preparation) -> None:
    def share(axis: int) -> Floats:
        return np.count_nonzero(np.isnan(work.values), axis=axis) / work.values.shape[axis]

    if preparation.missing == "zero":  # The missing values are then values like any other.
        return
    # Empty rows go first, so that they do not count against the columns.
    work.drop_samples(share(axis=1) == 1, "with no values")
    work.drop_features(share(axis=0) == 1, "no values")
    reason = f"over {preparation.max_missing:.0%} of values missing"
    work.drop_features(share(axis=0) > preparation.max_missing, reason)
    work.drop_samples(share(axis=1) > preparation.max_missing, f"with {reason}")
    work.drop_features(share(axis=0) == 1, "no values")
    if preparation.missing == "drop-samples":
        work.drop_samples(share(axis=1) > 0, "with a missing value")
    elif preparation.missing == "drop-features":
        work.drop_features(share(axis=0) > 0, "a missing value")


def learn_fill(values: Floats, missing: Missing, same_unit: bool) -> Floats:
    """The value (p,) to impute in each column, also where none is missing, since new rows may lack one."""
    if missing == "zero":
        return np.zeros(values.shape[1])
    if missing == "low":
        lowest = np.fmin.reduce(values)
        # Measurements of one kind share a limit of detection, near the lowest of them all.
        return (
            np.fmin(lowest, np.nanquantile(representative_block(values), _DETECTION_QUANTILE))
            if same_unit
            else lowest
        )
    if missing == "mean":
        # Rounding must not carry a mean outside its column's range, or a constant column would seem to vary.
        means = [np.nanmean(values[:, block], axis=0) for block in blocks(*values.shape[::-1])]
        return np.concatenate(means).clip(np.fmin.reduce(values), np.fmax.reduce(values))
    return quantiles(values, [0.5])[0]


def quantiles(values: Floats, shares: list[float]) -> Floats:
    """(shares, p), ignoring missing values."""
    if len(values) > _TALL:
        return np.column_stack([np.nanquantile(column, shares) for column in values.T])
    # On many short columns, sorting is far quicker than NumPy's own way.
    result = np.empty((len(shares), values.shape[1]))
    for block in blocks(*values.shape[::-1]):
        ordered = np.array(values[:, block].T, order="C")
        ordered.sort(axis=1)
        known = len(values) - np.isnan(ordered).sum(axis=1) if np.isnan(ordered[:, -1]).any() else len(values)
        places = np.multiply.outer(shares, np.broadcast_to(known - 1, len(ordered)))
        each = np.arange(len(ordered))
        below, above = ordered[each, np.floor(places).astype(int)], ordered[each, np.ceil(places).astype(int)]
        result[:, block] = np.where(below == above, below, below * (1 - places % 1) + above * (places % 1))
    return result


def describe_missing(work: WorkingMatrix, gaps: Mask, missing: Missing) -> None:
    counts, numeric = np.count_nonzero(gaps, axis=0), work.numeric
    if names := work.names[numeric & (counts > 0)].tolist():
        work.notes.append(
            f"Filled {counted(int(counts[numeric].sum()), 'missing value')} of {len(gaps) * numeric.sum():,} "
            f"with {_FILLED_WITH[missing]}, in {counted(len(names), 'feature')}: {listing(names)}."
        )
    if names := work.names[~numeric & (counts > 0)].tolist():
        work.notes.append(
            f"Left {counted(int(counts[~numeric].sum()), 'gap')} in categories to count for no cluster, "
            f"in {listing(names)}."
        )
