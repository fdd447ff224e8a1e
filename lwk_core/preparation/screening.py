"""Feature filtering, dense or sparse: constant features, barely detected ones, and the least variable."""

import numpy as np
from scipy import sparse

from lwk_core.arrays import Floats, Mask
from lwk_core.blocks import blocks
from lwk_core.errors import InputError
from lwk_core.preparation.access import Values, highest, lowest
from lwk_core.preparation.stages import logarithms
from lwk_core.preparation.working_matrix import WorkingMatrix

# What is kept of a sparse table must be dense, and the search needs room for a few copies of it.
_MOST_DENSE_CELLS = 25_000_000
# A feature is detected in a sample if it makes over this share of its total: one count per million.
_FAINT = 1e-6
# It is kept if it is detected in this share of the samples.
_SEEN_SHARE = 0.01


def constant(values: Values) -> Mask:
    same = ~(lowest(values) < highest(values))
    if same.all():
        raise InputError(
            "Every feature has the same value in all samples, so there is nothing to cluster. "
            "Check that the right columns are features."
        )
    return same


def drop_faint(work: WorkingMatrix) -> None:
    """A feature is seen where it makes up over a millionth of the sample's total."""
    least = max(2, int(np.ceil(_SEEN_SHARE * len(work.rows))))
    values, floor = work.values, _FAINT * np.maximum(work.numeric_values().sum(axis=1), 0)
    if isinstance(values, np.ndarray):
        seen = np.count_nonzero(values > floor[:, None], axis=0)
    else:
        seen = _column_sums(values, values.data > floor[values.indices])
    work.drop_features(
        work.numeric & (seen < least), f"a count above 1 per million in fewer than {least:,} samples"
    )


def keep_most_variable(work: WorkingMatrix, most: int | None, factors: Floats, logged: bool) -> None:
    """Judge the spread as it will be, once each sample is scaled by its factor and logarithms are taken."""
    values, numeric = work.values, work.numeric
    n_samples, n_features = values.shape
    fits = n_features if isinstance(values, np.ndarray) else max(1, _MOST_DENSE_CELLS // n_samples)
    kept = min(most or fits, fits)
    if numeric.sum() <= kept:
        return
    rescale = logarithms if logged else np.asarray
    if isinstance(values, np.ndarray):
        parts = (rescale(values[:, block] * factors[:, None]) for block in blocks(n_features, n_samples))
        spread = np.concatenate([part.var(axis=0) for part in parts])
    else:
        cells = rescale(values.data * factors[values.indices])
        spread = _column_sums(values, cells**2) / n_samples - (_column_sums(values, cells) / n_samples) ** 2
    # Rounded, so that the order in which rows were summed cannot settle a tie.
    ranked = np.argsort(-np.where(numeric, spread, -np.inf).astype(np.float32), kind="stable")
    keep = ~numeric
    keep[ranked[:kept]] = True
    work.left_out.update(dict.fromkeys(work.names[~keep].tolist(), "varies less than others"))
    why = "" if kept == most else ", since a table this large does not fit in memory whole"
    work.notes.append(f"Kept the {kept:,} of {numeric.sum():,} features that vary most{why}.")
    work.keep_features(keep)


def _column_sums(values: sparse.csc_array, cells: np.ndarray) -> Floats:
    """Sum what stands in place of a sparse table's stored cells."""
    return sparse.csc_array(
        (cells.astype(float, copy=False), values.indices, values.indptr), values.shape
    ).sum(axis=0)
