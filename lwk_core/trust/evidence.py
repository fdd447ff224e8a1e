"""The verdict on any clusters of a table: separate groups, segments of a continuum, or chance."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import Literal

import numpy as np

from lwk_core.arrays import Floats, Labels, Progress
from lwk_core.search.findings import Search
from lwk_core.trust.chance import Shuffles, log_chance, log_choices, surprises
from lwk_core.trust.outline import outline_of
from lwk_core.trust.ties import smoothed, untied_ranks
from lwk_core.trust.valleys import Valley, deepest_dip, histogram, positions, tube

LEVEL = 0.05
# With fewer, even an empty valley is often within reach of chance.
ENOUGH_SAMPLES = 16

Group = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Evidence:
    """Clusters are numbered as in the labels that were weighed."""

    verdict: Literal["clusters", "dependence", "none"]
    # Clusters with no valley between them share a group. The verdict is "clusters" if there are several.
    groups: tuple[Group, ...]
    # The narrowest valleys that part the groups, then the places where clusters were found to merge.
    valleys: tuple[Valley, ...]
    merges: tuple[Valley, ...]
    # A bound on the chance that independent columns would support any such clusters so well.
    chance: float
    shuffles: Shuffles | None  # None where the verdict did not need them
    n_samples: int

    @property
    def too_few_samples(self) -> bool:
        return self.n_samples < ENOUGH_SAMPLES


def weigh(search: Search, labels: Labels, weights: Floats, progress: Progress | None = None) -> Evidence:
    """Judge the clusters `labels` (n,), whose distance gives the features `weights` (p,)."""
    report = progress or (lambda done, total: None)
    report(0, 1)
    outline = outline_of(search)
    n_samples, n_features = len(labels), search.problem.n_features
    rows = outline.rows
    present = np.unique(labels[rows])
    if len(present) < 2 or not weights.any():
        return Evidence("none", (tuple(present.tolist()),), (), (), 1.0, None, n_samples)

    rng = np.random.default_rng(search.seed)
    explained = outline.explained(labels)
    leading = outline.leading(explained)
    values, owners = outline.values(leading)
    surprise = np.zeros(n_features)
    np.maximum.at(surprise, owners, surprises(untied_ranks(values, rng), labels[rows]))
    chance = float(np.exp(min(log_chance(surprise[leading], labels[rows], n_features), 0)))

    values, owners = outline.values(outline.leading(weights))
    points = smoothed(values, rng) * np.sqrt(weights[owners] / weights.max())[:, None]
    rivals = outline.rivals(explained, len(present)) if chance <= LEVEL else None
    line = _Lines(points, labels[rows], n_features, rivals)
    groups, valleys, merges = _join(present.tolist(), line.distance, cache(line.valley), lambda: report(0, 1))

    shuffles = None
    verdict: Literal["clusters", "dependence", "none"] = "clusters"
    if len(groups) == 1:
        if chance > LEVEL:
            shuffles = outline.shuffles(progress)
        verdict = "dependence" if shuffles is None or shuffles.p_value < LEVEL else "none"
    report(1, 1)
    return Evidence(verdict, groups, valleys, merges, chance, shuffles, n_samples)


class _Lines:
    """The lines between sets of clusters, under the clusters' own distance."""

    def __init__(self, points: Floats, labels: Labels, n_features: int, rivals: float | None) -> None:
        self.points, self.labels, self.n_features, self.rivals = points, labels, n_features, rivals
        self.sizes = np.bincount(labels)
        self.sums = points @ (labels[:, None] == np.arange(len(self.sizes)))
        centres = self.sums[:, self.sizes > 0] / self.sizes[self.sizes > 0]
        self.places = np.linalg.qr(centres[:, 1:] - centres[:, :1])[0].T @ points

    def step(self, left: Group, right: Group) -> Floats:
        start, end = (self.sums[:, side].sum(axis=1) / self.sizes[list(side)].sum() for side in (left, right))
        return end - start

    def distance(self, left: Group, right: Group) -> float:
        return float(np.linalg.norm(self.step(left, right)))

    def valley(self, left: Group, right: Group) -> Valley:
        sides = np.isin(self.labels, left), np.isin(self.labels, right)
        near = tube(self.places, *sides)
        along = positions(self.points, *sides)[near]
        dip = deepest_dip(along, sides[0][near], sides[1][near])
        p_value = np.exp(min(np.log(dip.p_value) + self.log_looks(left, right), 0))
        edges, counts = histogram(along, self.labels[near], len(self.sizes))
        return Valley(left, right, edges, counts, dip.floor, dip.height, float(p_value))

    def log_looks(self, left: Group, right: Group) -> float:
        """The log of the number of lines that the clustering could pick its best valley from."""
        if self.rivals is not None:
            return float(np.log(self.rivals))
        # Nothing rules out that the features were picked from noise: count every way to pick and sign them.
        parts = self.step(left, right) ** 2
        used = min(1 / ((parts / parts.sum()) ** 2).sum(), self.n_features) if parts.any() else 1.0
        return float(log_choices(self.n_features, used) + (used - 1) * np.log(2))


def _join(
    clusters: list[int],
    distance: Callable[[Group, Group], float],
    valley: Callable[[Group, Group], Valley],
    checkpoint: Callable[[], None],
) -> tuple[tuple[Group, ...], tuple[Valley, ...], tuple[Valley, ...]]:
    """Join the nearest two groups that no valley parts, until there are none. Groups, valleys and merges."""
    groups: list[Group] = [(cluster,) for cluster in clusters]
    merges: list[Valley] = []
    while True:
        checkpoint()
        pairs = sorted(combinations(groups, 2), key=lambda pair: distance(*pair))
        merging = next((pair for pair in pairs if valley(*pair).p_value > LEVEL), None)
        if merging is None:
            return tuple(groups), tuple(valley(*pair) for pair in _spanning(pairs)), tuple(merges)
        merges.append(valley(*merging))
        joined = tuple(sorted(merging[0] + merging[1]))
        groups = sorted([joined, *(group for group in groups if group not in merging)])


def _spanning(pairs: list[tuple[Group, Group]]) -> list[tuple[Group, Group]]:
    """Of `pairs`, nearest first, the fewest that connect all the groups."""
    tree = {group: group for pair in pairs for group in pair}
    kept = []
    for left, right in pairs:
        if (old := tree[right]) != tree[left]:
            tree = {group: tree[left] if root == old else root for group, root in tree.items()}
            kept.append((left, right))
    return kept
