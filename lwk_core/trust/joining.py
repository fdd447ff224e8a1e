"""Which clusters stand apart, and which merge."""

from collections.abc import Callable
from itertools import combinations, product

import numpy as np

from lwk_core.arrays import Floats, Labels
from lwk_core.trust.bells import one_bell_p_value
from lwk_core.trust.chance import log_choices
from lwk_core.trust.valleys import Valley, deepest_dip, histogram, positions, tube, widenings

LEVEL = 0.05
# Counting can seldom show a valley beside so few samples. There a hint of one is put to a test of shape.
_FEW, _HINT = 40, 0.25
_SMALLEST_P = 1e-300

Group = tuple[int, ...]
Pair = tuple[Group, Group]


class Lines:
    """The lines between sets of clusters, among `points` (·, n) that have the clusters' own distance.

    `rivals` is the number of directions that the clustering could choose from, or None if it may have
    picked its features from `n_features` of noise.
    """

    def __init__(self, points: Floats, labels: Labels, n_features: int, rivals: float | None) -> None:
        self.points, self.labels, self.n_features, self.rivals = points, labels, n_features, rivals
        self.sizes = np.bincount(labels)
        self.sums = points @ (labels[:, None] == np.arange(len(self.sizes)))
        centres = self.sums[:, self.sizes > 0] / self.sizes[self.sizes > 0]
        self.places = np.linalg.qr(centres[:, 1:] - centres[:, :1])[0].T @ points
        self._valleys: dict[Pair, Valley] = {}

    def length(self, pair: Pair) -> float:
        return float(np.linalg.norm(self._step(pair)))

    def parting(self, pair: Pair) -> Valley:
        """The valley between two groups as wholes, or else the weakest between facing clusters if all hold.

        Wholes have more samples to show it. But a whole of several humps has no one peak to compare it with.
        """
        whole = self._valley(pair)
        if whole.p_value <= LEVEL:
            return whole
        across = sorted((((left,), (right,)) for left, right in product(*pair)), key=self.length)
        across = [each for each in across if self._faces(each)] or across[:1]
        if any(self._valley(each).p_value > LEVEL for each in across):
            return whole
        return max(map(self._valley, across), key=lambda valley: valley.p_value)

    def _faces(self, pair: Pair) -> bool:
        """Whether no third cluster's centre is nearer than these two to the point half way between them."""
        centres = self.sums[:, self.sizes > 0] / self.sizes[self.sizes > 0]
        middle = np.mean([self.sums[:, cluster] / self.sizes[cluster] for (cluster,) in pair], axis=0)
        return bool(np.linalg.norm(centres - middle[:, None], axis=0).min() >= 0.499 * self.length(pair))

    def _step(self, pair: Pair) -> Floats:
        start, end = (self.sums[:, side].sum(axis=1) / self.sizes[list(side)].sum() for side in pair)
        return end - start

    def _valley(self, pair: Pair) -> Valley:
        if pair not in self._valleys:
            left, right = (np.isin(self.labels, side) for side in pair)
            near = tube(self.places, left, right)
            points, left, right = self.points[:, near], left[near], right[near]
            along = positions(points, left, right)
            dip = deepest_dip(along, left, right)
            if dip.p_value <= _HINT:
                dip = deepest_dip(along, left, right, widenings(points, along, left, right, dip.floor))
            p_value = dip.p_value
            # A short piece cut from a long cloud is flat, and two bells would fit that better than one.
            has_shape = self.rivals is not None and near.mean() >= 0.5
            if has_shape and p_value <= _HINT and min(left.sum(), right.sum()) <= _FEW:
                p_value = min(p_value, one_bell_p_value(along, along < sum(dip.floor) / 2))
            # A valley at any of the k − 1 borders would do.
            p_value = max(p_value, _SMALLEST_P) * (np.count_nonzero(self.sizes) - 1)
            p_value = float(np.exp(min(np.log(p_value) + self._log_looks(pair), 0)))
            edges, counts = histogram(along, self.labels[near], len(self.sizes))
            self._valleys[pair] = Valley(*pair, edges, counts, dip.floor, dip.height, p_value)
        return self._valleys[pair]

    def _log_looks(self, pair: Pair) -> float:
        """The log of the number of lines that the clustering could pick its best valley from."""
        if self.rivals is not None:
            return float(np.log(self.rivals))
        # Count every way to pick and to sign as many features as carry this line.
        parts = self._step(pair) ** 2
        used = min(1 / ((parts / parts.sum()) ** 2).sum(), self.n_features) if parts.any() else 1.0
        return float(log_choices(self.n_features, used) + (used - 1) * np.log(2))


def join(
    lines: Lines, clusters: list[int], checkpoint: Callable[[], None]
) -> tuple[tuple[Group, ...], tuple[Valley, ...], tuple[Valley, ...]]:
    """Join the nearest two groups that no valley parts, until there are none. Groups, valleys and merges."""
    groups: list[Group] = [(cluster,) for cluster in clusters]
    merges: list[Valley] = []
    while True:
        pairs = sorted(combinations(groups, 2), key=lines.length)
        for pair in pairs:
            checkpoint()
            if (valley := lines.parting(pair)).p_value > LEVEL:
                break
        else:
            return tuple(groups), tuple(map(lines.parting, _spanning(pairs))), tuple(merges)
        merges.append(valley)
        groups = sorted([tuple(sorted(pair[0] + pair[1])), *(group for group in groups if group not in pair)])


def _spanning(pairs: list[Pair]) -> list[Pair]:
    """Of `pairs`, nearest first, the fewest that connect all the groups."""
    tree = {group: group for pair in pairs for group in pair}
    kept = []
    for left, right in pairs:
        if (old := tree[right]) != tree[left]:
            tree = {group: tree[left] if root == old else root for group, root in tree.items()}
            kept.append((left, right))
    return kept
