"""A result in plain sentences. They quote the user's names: escape them before showing them."""

import numpy as np

from lwk_core.engine.problem import Problem
from lwk_core.fitting import Fit
from lwk_core.wording import counted
from lwk_ui.result import Result
from lwk_ui.text import listed, number, shorten

_MOST_SIZES_LISTED = 6


def headline(result: Result, believed: bool | None = None) -> str:
    """The finding. `believed` is the verdict: None while it is unknown, False if noise does as well."""
    if not result.n_kept:
        return "No feature is left at this λ, so there are no clusters"
    clusters = counted(int(np.count_nonzero(result.sizes)), "cluster")
    n_features = result.problem.n_features
    features = (
        f"all {n_features:,} features"
        if 1 < n_features == result.n_kept
        else kept_of(result.n_kept, n_features)
    )
    if believed is None:
        return f"Possibly {clusters}, drawn from {features}"
    if believed:
        return f"{clusters}, set apart by {features}"
    return f"No convincing clusters: this split into {np.count_nonzero(result.sizes)} may be chance"


def details(result: Result, believed: bool | None = None) -> str:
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
    leaders = listed(shorten(name, 40) for name in result.names(result.top_features(3)))
    ending = "" if believed is False else f", led by {leaders}"
    return f"The {sizes.sum():,} samples split into groups of {split}{ending}."


def agreement(result: Result) -> str | None:
    """How the clusters compare with the label column, if there is one."""
    if (score := result.score) is None:
        return None
    n_classes, n_clusters = len(score.confusion), int(np.count_nonzero(score.confusion.sum()))
    unequal = f" With {counted(n_clusters, 'cluster')} for {n_classes} classes, some must count as wrong."
    return (
        f"Against the label “{shorten(result.table.prepared.label, 40)}”, {score.n_wrong:,} of "
        f"{score.n_labelled:,} wrong (CER {score.cer:.3f}, ARI {score.ari:.2f})."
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
