"""The smallest feature selection that gives nearly the same clusters."""

from dataclasses import dataclass

import numpy as np

from lwk_core.arrays import Labels, Progress
from lwk_core.checks import check_number
from lwk_core.engine import penalty
from lwk_core.engine.problem import Problem
from lwk_core.errors import InputError
from lwk_core.fitting import Fit, fits_along
from lwk_core.metrics import match_labels

# Values of λ that are tried, and how many are solved together.
_TRIALS, _TRIALS_AT_ONCE = 64, 8
# The share of every cluster that must stay in place.
_LEAST_OF_A_CLUSTER = 0.75


@dataclass(frozen=True, eq=False)
class ShortList:
    features: Labels  # the strongest first
    agreement: float  # the share of samples that they leave in the same cluster
    lam: float  # gives this list from the same start, with the fit's α and β


def shortest_list(
    problem: Problem,
    fit: Fit,
    agreement: float = 0.95,
    start: Labels | None = None,
    progress: Progress | None = None,
) -> ShortList:
    """Raise λ as far as it goes with `agreement` of the samples, and most of every cluster, left in place."""
    check_number("agreement", agreement, 0, np.nextafter(1, 2))
    if not fit.kept.any():
        raise InputError("No feature is left at this λ, so there is no list to shorten. Lower λ.")
    start = fit.labels if start is None else start
    dispersions = np.unique(problem.floored(fit.dispersions)[fit.kept])
    between = np.sqrt(dispersions[:-1]) * np.sqrt(dispersions[1:])
    tried = np.unique(np.geomspace(1, len(dispersions), _TRIALS).astype(int)) - 1
    lams = [penalty.lam_for(cutoff, fit.alpha, problem.n_features) for cutoff in between[tried[:-1]]]
    sizes = np.bincount(fit.labels)
    for first in range(0, len(lams), _TRIALS_AT_ONCE):
        if progress:
            progress(first, len(lams))
        batch = lams[first : first + _TRIALS_AT_ONCE]
        passed = []
        for trial in fits_along(problem, start, batch, fit.alpha, fit.beta, n_clusters=len(fit.centres)):
            same = match_labels(fit.labels, trial.labels) == fit.labels
            whole = (np.bincount(fit.labels, weights=same) >= _LEAST_OF_A_CLUSTER * sizes).all()
            if whole and same.mean() >= agreement and trial.kept.sum() < fit.kept.sum():
                passed.append(_listed(trial, float(same.mean())))
        if passed:
            return min(passed, key=lambda found: len(found.features))
    return _listed(fit, 1.0)


def _listed(fit: Fit, agreement: float) -> ShortList:
    return ShortList(fit.ranking[: fit.kept.sum()], agreement, fit.lam)
