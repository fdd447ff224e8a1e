"""A result in plain sentences. They quote the user's names: escape them before showing them."""

from collections.abc import Sequence

import numpy as np

from lwk_core.analysis.associations import association_sentence, strongest
from lwk_core.analysis.result import Result
from lwk_core.analysis.verdict import Verdict
from lwk_core.engine.problem import Problem
from lwk_core.fitting import Fit
from lwk_core.wording import counted, listed, number, shorten

_MOST_SIZES_LISTED = 6


def headline(result: Result, verdict: Verdict | None = None) -> str:
    """The finding. `verdict` is None while it is unknown."""
    if not result.n_kept:
        return "No feature is left at this λ, so there are no clusters"
    n_clusters, n_features = int(np.count_nonzero(result.sizes)), result.problem.n_features
    clusters, n_used = counted(n_clusters, "cluster"), int(np.count_nonzero(result.shares))
    every = {1: "the only feature", 2: "both features"}.get(n_features, f"all {n_features:,} features")
    features = every if n_used == n_features else kept_of(n_used, n_features)
    if verdict is None:
        return f"Possibly {clusters}, drawn from {features}"
    if verdict.kind == "clusters":
        return f"{clusters}, set apart by {features}"
    if verdict.dismissed:
        return f"No convincing clusters: this split into {n_clusters} may be chance"
    if verdict.too_few_samples:
        return f"{clusters}, drawn from {features}"
    of_what = "" if verdict.stepped else " of a continuum"
    return f"{counted(n_clusters, 'segment')}{of_what}, drawn from {features}"


def details(result: Result, verdict: Verdict | None = None) -> str:
    """The sizes and, unless they may be chance, the leading features; or why there are none."""
    if not result.n_kept:
        return (
            f"λ = {number(result.fit.lam)} is so large beside α = {number(result.fit.alpha)} that every "
            "weight is zero, which leaves nothing to measure distances with. Lower λ, or make it automatic."
        )
    sizes = result.sizes[result.sizes > 0]
    split = (
        listed(f"{size:,}" for size in sizes)
        # Commas within the numbers would be lost among those between them.
        if len(sizes) <= (_MOST_SIZES_LISTED if sizes.max() < 1000 else 2)
        else f"{sizes.min():,} to {sizes.max():,}"
    )
    leaders = listed(shorten(name, 40) for name in result.feature_labels(result.top_features(3)))
    ending = "" if verdict and verdict.dismissed else f", led by {leaders}"
    return f"The {sizes.sum():,} samples split into groups of {split}{ending}."


def summary(result: Result, verdict: Verdict | None = None) -> str:
    """The sentences that go under the headline."""
    # The label has a sentence of its own.
    tie = association_sentence(result) if strongest(result) != result.table.prepared.label else None
    return " ".join(filter(None, [details(result, verdict), tie, agreement(result)]))


def agreement(result: Result) -> str | None:
    """How the clusters compare with the label column, if there is one."""
    if (score := result.score) is None:
        return None
    n_classes, n_clusters = len(score.confusion), int(np.count_nonzero(score.confusion.sum()))
    unequal = f" With {counted(n_clusters, 'cluster')} for {n_classes} classes, some must count as wrong."
    return (
        f"Against the label “{shorten(result.table.prepared.label, 40)}”, {score.n_wrong:,} of "
        f"{score.n_labelled:,} wrong (CER {score.cer:.3f}, ARI {score.ari:z.2f})."
        f"{unequal if n_clusters != n_classes > 1 else ''}"
    )


def kept_of(n_kept: int, n_features: int) -> str:
    """Such as "28 of 3,571 features"."""
    return f"{n_kept:,} of {counted(n_features, 'feature')}"


def keep_rule(problem: Problem, fit: Fit) -> str:
    """What λ and α mean for a feature: the test that it must pass to be kept."""
    if not problem.standardized:
        return f"variance within clusters below {number(fit.cutoff)}"
    needed = 1 - fit.cutoff / problem.variance.max()
    if needed <= 0:
        return "no feature is too weak"
    return f"clusters must explain over {100 * needed:.{2 if needed < 0.99 else 4}g}% of a feature's variance"


def level_names(ks: Sequence[int]) -> list[str]:
    """Such as "2 broad groups", "5" and "9 fine"."""
    return [f"{ks[0]} broad groups", *map(str, ks[1:-1]), f"{ks[-1]} fine"] if ks[1:] else [f"{ks[0]} groups"]


def levels(ks: Sequence[int]) -> str:
    return " · ".join(level_names(ks))
