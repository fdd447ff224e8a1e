"""How many clusters? The search at each k, judged on one common set of features."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lwk_core.arrays import Floats, Labels, Progress
from lwk_core.checks import check_count, check_seed
from lwk_core.engine.partitions import dispersions_of
from lwk_core.engine.problem import Problem
from lwk_core.errors import InputError
from lwk_core.search.findings import Search
from lwk_core.search.ranking import LEAST_LEAK, mean_by_cluster, strays
from lwk_core.search.survey import Space

KS = range(2, 13)
_HALVES = 30
_MOST_FEATURES = 2000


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


def suggestion_for(search: Search, ks: Iterable[int] = KS, progress: Progress | None = None) -> KSuggestion:
    sample, seed = search.sample, search.seed
    usable = _usable_ks(sample, ks)
    if progress:
        progress(0, len(usable))
    survey = search.survey
    if survey is None:
        raise InputError("Nearly all values of every column are equal, so no k can be suggested. Choose one.")
    found = [(each.labels[0], each.support[0]) for each in search.rankings(usable.tolist(), progress)]
    weights = np.mean([support for _, support in found], axis=0) + 1e-9 * survey.view.variance
    used = np.argsort(-weights, kind="stable")[: min(_MOST_FEATURES, np.count_nonzero(weights))]
    weights = weights[used] / weights[used].sum()
    features, grain = survey.view.features[used], survey.view.grain[used]
    space = Space.of(features * np.sqrt(weights)[:, None])

    rng, n_samples = np.random.default_rng(seed), sample.n_samples
    # Across random halves, an estimate varies by about the standard error that it has on the whole.
    parts = [np.arange(n_samples)] + [rng.permutation(n_samples)[::2] for _ in range(_HALVES)]
    logs = np.zeros((len(parts), len(usable)))
    for column, (k, (labels, _)) in enumerate(zip(usable, found, strict=True)):
        split_up = strays(space, labels[None], k)
        for row, part in enumerate(parts):
            unexplained = np.exp(weights @ np.log(_unexplained(features[:, part], labels[part], grain)))
            ratio = max(1 / unexplained - 1, 1e-9) * (n_samples - k) / (k - 1)
            leak = mean_by_cluster(split_up[:, part], labels[None, part], k)[0]
            logs[row, column] = np.log(ratio / (leak + LEAST_LEAK))

    best = int(logs[0].argmax())
    behind = logs[:, [best]] - logs
    scores = np.exp(-behind[0])
    plausible = usable[behind[0] <= 2 * behind[1:].std(axis=0)]
    return KSuggestion(
        usable,
        scores,
        scores * logs[1:].std(axis=0),
        int(usable[best]),
        tuple(plausible.tolist()),
        tuple(sorted(usable[np.argsort(-scores)[:3]].tolist())),
    )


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


def _unexplained(features: Floats, labels: Labels, grain: Floats) -> Floats:
    centred = features - features.mean(axis=1, keepdims=True)
    variance = np.einsum("pn,pn->p", centred, centred) / len(labels)
    return np.maximum(dispersions_of(centred, variance, labels), grain) / np.maximum(variance, grain)
