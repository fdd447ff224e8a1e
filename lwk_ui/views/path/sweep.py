"""The path of many runs for the Path page, and what it says about λ. No Streamlit here."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from lwk_core.analysis.analysis import Analysis
from lwk_core.arrays import Floats, Progress
from lwk_core.engine.starts import random_starts
from lwk_core.fitting import Fit
from lwk_core.path import RegularizationPath, nearby_starts, path_from
from lwk_core.wording import counted, number
from lwk_ui.charts.path import PATH_LINES, representative_features
from lwk_ui.live.stops import even_lams, is_big

# A shorter stretch turns up by chance between any two features that drop out.
_PLATEAU_SHARE = 0.15
# A smaller rise, as a share of the largest weight, is hardly seen.
_JUMP = 0.04


@dataclass(frozen=True)
class Plateau:
    """A stretch of λ over which the same features are kept."""

    low: float
    middle: float
    high: float
    n_kept: int


def n_runs_for(analysis: Analysis) -> int:
    return 5 if is_big(analysis.table) else 20


def sweep(analysis: Analysis, at_random: bool, progress: Progress) -> RegularizationPath:
    """Runs from the result's start and variations of it, or from random points. Errors need every label."""
    problem, settings, n_runs = analysis.problem, analysis.settings, n_runs_for(analysis)
    if at_random:
        starts = random_starts(problem, analysis.fitted_k, settings.seed, n_runs)
    else:
        starts = nearby_starts(problem, analysis.start, n_runs, settings.seed)
    known = analysis.table.known_classes
    return path_from(
        problem,
        starts,
        even_lams(analysis),
        analysis.fit.alpha,
        analysis.fit.beta,
        n_clusters=analysis.fitted_k,
        y=known[1] if known and len(known[0]) == problem.n_samples else None,
        progress=progress,
    )


def longest_plateau(lams: Floats, weights: Floats) -> Plateau | None:
    """The longest stretch that keeps the same features, some but not all, if it is long enough to matter.

    One that begins in the upper half of the path does not count: there the last few features, often near
    copies of each other, pull the clusters their way and hold on.
    """
    kept = weights > 0
    stretches = [list(stops) for _, stops in groupby(range(len(lams)), key=lambda stop: kept[stop].tobytes())]
    selective = [stops for stops in stretches if 0 < kept[stops[0]].sum() < kept.any(axis=0).sum()]
    longest = max((stops for stops in selective if stops[0] < len(lams) / 2), key=len, default=[])
    if len(longest) < _PLATEAU_SHARE * len(lams):
        return None
    low, middle, high = lams[[longest[0], longest[len(longest) // 2], longest[-1]]].tolist()
    return Plateau(low, middle, high, int(kept[longest[0]].sum()))


def path_headline(path: RegularizationPath, plateau: Plateau | None) -> str:
    if plateau:
        same = "one feature is" if plateau.n_kept == 1 else f"{plateau.n_kept:,} features are"
        return f"From λ = {number(plateau.low)} to {number(plateau.high)}, the same {same} kept"
    most = counted(int(np.round(path.n_kept.max())), "feature")
    return f"As λ rises from keeping {most} to none, no value stands out"


def surprises(path: RegularizationPath, weights: Floats, fit: Fit, at_random: bool) -> list[str]:
    """Why the drawn `weights` do what one would not expect, where they do. Markdown."""
    sentences = []
    here = int(np.abs(np.log(path.lams) - np.log(max(fit.lam, path.lams[0]))).argmin())
    if at_random and fit.kept.any() and not path.median_weights[here].any():
        sentences.append(
            "**Why is the median zero at your λ?** Runs from random points end in different clusters, each "
            f"with features of its own or none ({number(path.n_kept[here])} on average), and no feature is "
            f"kept by half of them. Your result keeps {int(fit.kept.sum()):,} because it has a good start."
        )
    rises = np.diff(weights[:, representative_features(weights, PATH_LINES)], axis=0).max(axis=1, initial=0)
    if rises.size and rises.max() > _JUMP * weights.max():
        sentences.append(
            f"**Why do weights jump up at λ = {number(path.lams[rises.argmax() + 1])}?** The clusters change "
            "there. As features drop out, samples regroup to suit those that are left, which then fit better "
            "and earn more weight."
        )
    return sentences
