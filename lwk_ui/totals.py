"""Raw counts often cluster by how much was counted in each sample, which no test against chance can tell."""

import numpy as np

from lwk_core.arrays import Floats
from lwk_ui.cache import ANSWERS
from lwk_ui.data.table import Table
from lwk_ui.result import Result

# Fewer columns than this seldom share a unit, so their total means nothing.
_LEAST_FEATURES = 100
_LEAST_EXPLAINED = 0.5
_LEAST_RATIO = 1.25


def totals_warning(result: Result) -> str | None:
    """A caution, if the table looks like counts and its clusters differ mostly in their samples' totals."""
    table = result.table
    if not (result.n_kept and table.prepared.log_suggested and result.problem.n_features >= _LEAST_FEATURES):
        return None
    totals = ANSWERS.remember(("totals", table.key), lambda: _totals(table))
    cluster_means = np.bincount(result.labels, totals)[result.labels] / result.sizes[result.labels]
    low, high = cluster_means.min(), cluster_means.max()
    if high < _LEAST_RATIO * low or cluster_means.var() <= _LEAST_EXPLAINED * totals.var():
        return None
    return (
        f"The clusters explain {cluster_means.var() / totals.var():.0%} of the variance in the samples' "
        "totals. With read counts, that may be sequencing depth and not biology: normalise the file first, "
        "for example to counts per million."
    )


def _totals(table: Table) -> Floats:
    matrix = table.prepared.matrix
    if not table.recipe.preparation.log:
        return np.asarray(matrix.sum(axis=1))
    # Row by row, so that a large table is not copied.
    return np.array([(np.exp2(row) - 1).sum() for row in matrix])
