"""How many clusters? Where the views' neighbour graphs come apart, and the views agree on how."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lwk_core.arrays import Floats, Labels, Progress
from lwk_core.checks import check_count, check_seed
from lwk_core.engine.partitions import cluster_means
from lwk_core.engine.problem import Problem
from lwk_core.errors import InputError
from lwk_core.search.findings import Search

MOST_CLUSTERS = 15
_LEVELS = 3
# A further level needs this share of the best score, and a broad one this drop in Ward's tree.
_WORTH_A_LOOK, _BROAD_DROP = 0.2, 0.3
# Cutting a flat stretch of values in two explains 0.75 of their variance, and cutting a bell 0.64.
_MERE_CUT = 0.82
_ONE_COLUMN = 0.9


@dataclass(frozen=True, eq=False)
class KSuggestion:
    ks: Labels  # rising; those that the data has too few distinct rows for are left out
    scores: Floats  # relative to the best, which has 1
    errors: Floats  # the scores' standard errors
    best: int
    plausible: tuple[int, ...]  # the ks within two standard errors of the best, that one included
    levels: tuple[int, ...] = ()  # up to three ks worth a look, rising, with the best among them


def suggest_k(
    X: ArrayLike,
    ks: Iterable[int] = range(2, 9),
    random_state: Any = 0,
    *,
    progress: Progress | None = None,
) -> KSuggestion:
    """Which of `ks` gives the best separated clusters. `structure_test` says whether there are any."""
    return suggestion_for(Search(Problem.from_matrix(X), check_seed(random_state)), ks, progress)


def suggestion_for(
    search: Search, ks: Iterable[int] | None = None, progress: Progress | None = None
) -> KSuggestion:
    """Each k scores the gap in the views' neighbour graphs, times the square of the views' agreement."""
    if ks is None:
        ks = range(2, min(MOST_CLUSTERS, max(3, search.problem.n_samples // 3)) + 1)
    usable = _usable_ks(search.problem, ks)
    survey = search.survey(progress)
    if survey is None:
        raise InputError("Nearly all values of every column are equal, so no k can be suggested. Choose one.")
    panels = search.panels(usable.tolist(), progress)
    gaps = np.maximum([panel.gaps for panel in panels], 1e-6)
    agreement = np.maximum([panel.agreement for panel in panels], 1e-3)
    scores = gaps.mean(axis=1) * agreement.mean(axis=1) ** 2
    scores /= scores.max()
    best = int(scores.argmax())
    # Such a cut leaves the views agreed, but is no reason for another cluster. It stays on offer as a level.
    while (
        best and usable[best - 1] == usable[best] - 1 and _has_a_mere_cut(survey.sample, panels[best].typical)
    ):
        scores[best], best = 0.5, best - 1
        scores[best] = 1
    errors = scores * np.hypot(_relative_error(gaps), 2 * _relative_error(agreement))
    plausible = usable[1 - scores <= 2 * np.hypot(errors, errors[best])]
    drops = np.array([[view.drop(k) for view in survey.views] for k in usable]).mean(axis=1)
    levels = usable[_levels(scores, drops)]
    return KSuggestion(
        usable, scores, errors, int(usable[best]), tuple(plausible.tolist()), tuple(levels.tolist())
    )


def _relative_error(values: Floats) -> Floats:
    """The standard error of each row's mean, over that mean."""
    return np.maximum(values.std(axis=1, ddof=1) / np.sqrt(values.shape[1]) / values.mean(axis=1), 1e-3)


def _has_a_mere_cut(sample: Problem, labels: Labels) -> bool:
    """Whether two of the clusters differ in one column alone, and have no gap between them there."""
    varies = sample.indicators.spread(sample.variance)
    (means,), (sizes,) = cluster_means(sample.features, labels[None], int(labels.max()) + 1)
    for first, second in combinations(np.flatnonzero(sizes), 2):
        apart = (means[first] - means[second]) ** 2 / np.where(varies > 0, varies, 1)
        if apart.max() > _ONE_COLUMN * apart.sum():
            values = sample.features[apart.argmax()]
            within = sum(sizes[each] * values[labels == each].var() for each in (first, second))
            both = values[(labels == first) | (labels == second)]
            if within > (1 - _MERE_CUT) * len(both) * both.var():
                return True
    return False


def _levels(scores: Floats, drops: Floats) -> Labels:
    """The best, a broad level if one stands out, then the other leading scores, peaks before their flanks.

    Once a graph has fallen apart it cannot tell which parts lie close together. Ward's tree can.
    """
    best = int(scores.argmax())
    broad = [int(drops[:best].argmax())] if best and drops[:best].max() >= _BROAD_DROP else []
    padded = np.pad(scores, 1)
    merit = scores * np.where((scores >= padded[:-2]) & (scores >= padded[2:]), 1, 0.5)
    leading = [
        place for place in np.argsort(-merit, kind="stable").tolist() if scores[place] >= _WORTH_A_LOOK
    ]
    return np.sort(list(dict.fromkeys([best, *broad, *leading]))[:_LEVELS])


def _usable_ks(problem: Problem, ks: Iterable[int]) -> Labels:
    if not isinstance(ks, Iterable):
        raise InputError(f"ks must list the numbers of clusters to try, such as range(2, 9), not {ks!r}.")
    # One cluster has no separation to measure.
    wanted = sorted({check_count("Each of ks", k) for k in ks} - {1})
    if not wanted:
        raise InputError("ks must hold a number of clusters of at least 2.")
    most = min(problem.count_distinct(wanted[-1]), problem.n_samples - 1)
    if most < wanted[0]:
        raise InputError(
            f"The data has too few distinct rows to compare {wanted[0]} or more clusters. Add data."
        )
    return np.array([k for k in wanted if k <= most])
