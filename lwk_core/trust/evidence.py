"""The verdict on any clusters of a table: separate groups, segments of a continuum, or chance."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from lwk_core.arrays import Floats, Labels, Progress
from lwk_core.engine.problem import Problem
from lwk_core.interruption import checkpoint
from lwk_core.search.findings import Search
from lwk_core.trust.chance import Shuffles, log_chance, surprises
from lwk_core.trust.joining import LEVEL, Group, Lines, join
from lwk_core.trust.outline import outline_of
from lwk_core.trust.untying import is_coarse, smoothed, untied_ranks
from lwk_core.trust.valleys import Valley

# With fewer, even an empty valley is often within reach of chance.
ENOUGH_SAMPLES = 12
# With fewer, groups four standard deviations apart mostly show no sure valley, so its absence says little.
_ENOUGH_FOR_A_CONTINUUM = 50
_FEW_COLUMNS, _MOST_OF_THE_DISTANCE = 3, 0.7

Kind = Literal["clusters", "dependence", "none"]


@dataclass(frozen=True, eq=False)
class Evidence:
    """Clusters are numbered as in the labels that were weighed."""

    verdict: Kind
    # Clusters with no valley between them share a group. The verdict is "clusters" if there are several.
    groups: tuple[Group, ...]
    # The narrowest valleys that part the groups, then the places where clusters were found to merge.
    valleys: tuple[Valley, ...]
    merges: tuple[Valley, ...]
    # A bound on the chance that independent columns would support any such clusters so well.
    chance: float
    shuffles: Shuffles | None  # None where the verdict did not need them
    n_samples: int
    # Whether a few categories or short scales make most of the distance. Their own steps are no valleys.
    stepped: bool = False

    @property
    def too_few_samples(self) -> bool:
        """Whether a verdict other than "clusters" says more about the test than about the table."""
        return self.n_samples < (_ENOUGH_FOR_A_CONTINUUM if self.verdict == "dependence" else ENOUGH_SAMPLES)


def weigh(search: Search, labels: Labels, weights: Floats, progress: Progress | None = None) -> Evidence:
    """Judge the clusters `labels` (n,), whose distance gives the features `weights` (p,)."""

    def report(done: int = 0) -> None:
        checkpoint()
        if progress:
            progress(done, 1)

    report()
    problem, outline = search.problem, outline_of(search)
    n_samples, rows = len(labels), outline.rows
    present = np.unique(labels[rows])
    if len(present) < 2 or not weights.any():
        return Evidence("none", (tuple(present.tolist()),), (), (), 1.0, None, n_samples)

    rng = np.random.default_rng(search.seed)
    explained = problem.explained(problem.dispersions(labels))
    leading = outline.leading(explained)
    surprise = surprises(untied_ranks(outline.values(leading, labels), rng), labels[rows])
    surprise = np.maximum(surprise - outline.log_orders(leading), 0)
    chance = float(np.exp(min(log_chance(surprise, labels[rows], problem.n_features), 0)))

    used = outline.leading(weights / weights.max())
    points = smoothed(outline.values(used, labels), rng) * np.sqrt(weights[used] / weights.max())[:, None]
    rivals = outline.rivals(explained, len(present)) if chance <= LEVEL else None
    lines = Lines(points, labels[rows], problem.n_features, rivals)
    groups, valleys, merges = join(lines, present.tolist(), report)

    shuffles = outline.shuffles(progress) if len(groups) == 1 and chance > LEVEL else None
    by_chance = shuffles is not None and shuffles.p_value >= LEVEL
    verdict: Kind = "clusters" if len(groups) > 1 else "none" if by_chance else "dependence"
    report(1)
    return Evidence(
        verdict, groups, valleys, merges, chance, shuffles, n_samples, is_stepped(problem, weights)
    )


def is_stepped(problem: Problem, weights: Floats) -> bool:
    heaviest = np.argsort(-weights, kind="stable")[:_FEW_COLUMNS]
    coarse = problem.categorical[heaviest] | is_coarse(problem.features[heaviest])
    return bool(weights[heaviest] @ coarse > _MOST_OF_THE_DISTANCE * weights.sum())
