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


def has_uneven_totals(table: Table) -> bool:
    """The table looks like read counts, and its samples were counted to different depths."""
    if not table.prepared.log_suggested or len(table.prepared.feature_names) < _LEAST_FEATURES:
        return False
    totals = _totals(table)
    return bool(totals.max() >= _LEAST_RATIO * totals.min())


def totals_warning(result: Result) -> str | None:
    """A caution, if the table looks like counts and its clusters differ mostly in their samples' totals."""
    if not (result.n_kept and has_uneven_totals(result.table)):
        return None
    totals = _totals(result.table)
    cluster_means = np.bincount(result.labels, totals)[result.labels] / result.sizes[result.labels]
    low, high = cluster_means.min(), cluster_means.max()
    if high < _LEAST_RATIO * low or cluster_means.var() <= _LEAST_EXPLAINED * totals.var():
        return None
    return (
        f"The clusters explain {cluster_means.var() / totals.var():.0%} of the variance in the samples' "
        "totals. With read counts, that may be sequencing depth and not biology."
    )


def _totals(table: Table) -> Floats:
    def add_up() -> Floats:
        matrix = table.prepared.matrix
        if not table.recipe.preparation.log:
            return np.asarray(matrix.sum(axis=1))
        # Row by row, so that a large table is not copied.
        return np.array([(np.exp2(row) - 1).sum() for row in matrix])

    return ANSWERS.remember(("totals", table.key), add_up)
