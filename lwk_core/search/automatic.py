"""The λ that the product chooses without labels. docs/automatic.md gives the reasons."""

import numpy as np

from lwk_core.arrays import Floats, Labels
from lwk_core.engine.problem import Problem
from lwk_core.search.evidence import significant_share
from lwk_core.search.findings import SAME_GROUPING
from lwk_core.search.plateau import plateau_shares

_TRIAL_STEPS = 30


def automatic_cutoff(problem: Problem, start: Labels) -> float:
    """The dispersion below which the automatic fit from `start` keeps a feature."""
    n_clusters = int(start.max()) + 1
    if not 1 < len(np.unique(start)) < problem.n_samples:
        return np.inf
    threshold = significant_share(problem.n_samples, problem.n_features, n_clusters)
    dispersions = problem.dispersions(start)
    effective = problem.floored(dispersions)
    unexplained = np.maximum(1 - problem.explained(dispersions), problem.floors())
    plateau = float(plateau_shares(unexplained[None], threshold)[0])
    if plateau < threshold:
        cutoff = _cutoff_for_share(problem, effective, unexplained, plateau)
        if _keeps_clusters(problem, start, n_clusters, cutoff):
            return cutoff
    return _cutoff_for_share(problem, effective, unexplained, threshold)


def _cutoff_for_share(problem: Problem, effective: Floats, unexplained: Floats, share: float) -> float:
    """The cutoff that keeps the features with less than `share` unexplained, and always the best one."""
    if problem.standardized:
        return float(max(share * problem.variance.max(), 1.01 * effective.min()))
    # In their own units no cutoff may keep just these features. Keeping others too does less harm.
    widest = effective[unexplained <= max(share, unexplained.min())].max()
    return float(np.sqrt(widest) * np.sqrt(effective[effective > widest].min(initial=4 * widest)))


def _keeps_clusters(problem: Problem, start: Labels, n_clusters: int, cutoff: float) -> bool:
    """Whether every cluster survives on these features: weak ones may be all that sets one apart."""
    step = problem.lasso_step(cutoff)
    (end,) = problem.descend(start[None], n_clusters, step, _TRIAL_STEPS).labels
    moved = np.bincount(start, weights=end != start)
    return bool((moved <= 2 * SAME_GROUPING * np.bincount(start)).all())
