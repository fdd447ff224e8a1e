"""How closely one column goes with a grouping, and whether chance could do as well."""

from typing import NamedTuple

import numpy as np
from scipy import stats

from lwk_core.analysis.columns import Column
from lwk_core.arrays import Floats, Labels

# Below this expected count, the χ² distribution misjudges a table.
_LEAST_EXPECTED = 5
_DRAWS, _FEWEST_DRAWS, _MOST_CELLS_DRAWN = 2000, 50, 2_000_000


class Tie(NamedTuple):
    """`strength` is a share of variation: 0 for what chance gives on average, and 1 for a perfect tie."""

    strength: float
    p_value: float


_NO_TIE = Tie(0.0, 1.0)


def tie_of(column: Column, groups: Labels) -> Tie:
    """Over the samples that have both a value and a group. `groups` (n,) is −1 for none."""
    rows = column.known & (groups >= 0)
    if column.kind == "categories":
        return _of_counts(counts_of(column, groups))
    return _of_ranks(stats.rankdata(column.values[rows]), groups[rows])


def counts_of(column: Column, groups: Labels, n_groups: int = 0) -> Labels:
    """Samples by group and level."""
    rows = column.known & (groups >= 0)
    shape = max(n_groups, groups.max() + 1), len(column.levels)
    cells = groups[rows] * shape[1] + column.values[rows].astype(np.intp)
    return np.bincount(cells, minlength=shape[0] * shape[1]).reshape(shape)


def _beyond(share: float, chance: float) -> float:
    return float(np.clip((share - chance) / (1 - chance), 0, 1).round(12)) if chance < 1 - 1e-9 else 0.0


def _of_ranks(ranks: Floats, groups: Labels) -> Tie:
    """The ranks' share of variance between the groups, and Kruskal and Wallis's test."""
    n, sizes = len(ranks), np.bincount(groups)
    freedom = np.count_nonzero(sizes) - 1
    if freedom < 1 or not np.ptp(ranks):
        return _NO_TIE
    centred = ranks - ranks.mean()
    share = (np.bincount(groups, centred) ** 2 / np.maximum(sizes, 1)).sum() / (centred @ centred)
    return Tie(_beyond(share, freedom / (n - 1)), float(stats.chi2.sf((n - 1) * share, freedom)))


def _of_counts(counts: Labels) -> Tie:
    """Cramér's V², and Pearson's test: by drawing tables with the same margins if some cells are thin."""
    counts = counts[counts.any(axis=1)][:, counts.any(axis=0)]
    if min(counts.shape) < 2:
        return _NO_TIE
    n, margins = counts.sum(), (counts.sum(axis=1), counts.sum(axis=0))
    expected = np.outer(*margins) / n

    def chi2(tables: Labels) -> Floats:
        return ((tables - expected) ** 2 / expected).sum(axis=(-2, -1))

    observed, most = float(chi2(counts)), min(counts.shape) - 1
    freedom = (counts.shape[0] - 1) * (counts.shape[1] - 1)
    strength = _beyond(observed / (n * most), freedom / ((n - 1) * most))
    if expected.min() >= _LEAST_EXPECTED:
        return Tie(strength, float(stats.chi2.sf(observed, freedom)))
    tables = stats.random_table(*margins, seed=0)
    n_draws = int(np.clip(_MOST_CELLS_DRAWN // counts.size, _FEWEST_DRAWS, _DRAWS))
    drawn = chi2(tables.rvs(n_draws))
    if reached := np.count_nonzero(drawn >= observed * (1 - 1e-9)):
        return Tie(strength, (reached + 1) / (n_draws + 1))
    # Beyond every draw: the tail of a gamma curve through them, but no less than this very table's chance.
    scale = max(drawn.var(), 2 * freedom) / drawn.mean()
    tail = min(stats.gamma.sf(observed, drawn.mean() / scale, scale=scale), 1 / (n_draws + 1))
    return Tie(strength, float(max(tail, tables.pmf(counts))))
