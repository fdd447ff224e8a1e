"""The valley test: whether the density between two sets of clusters is lower than within them.

Samples are projected on the line between the two centres, and binomial tests compare the count in a window at
the border with the counts at both peaks. Small clusters also get a likelihood-ratio test of a Gaussian
mixture (McLachlan and Peel, "Finite Mixture Models", 2000, chapter 6).
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import bdtr, chdtrc

from lwk_core.arrays import Floats, Labels, Mask
from lwk_core.trust.null_bound import log_choices

# The significance level of every test in the verdict.
SIGNIFICANCE = 0.05
# A valley must be shown to be lower than this share of both peaks. A bend in one cloud makes shallower ones.
SHALLOWEST = 0.8
# The line between the two medians is cut into this many steps, and every run of them is tried as the valley.
_GRID_STEPS = 14
# The correction for trying every run: with it, uniform data passes at most about one time in twenty.
_SCAN_CORRECTION = 2
# The windows that are tried as a side's peak hold these shares of its samples.
_PEAK_SHARES = (0.35, 0.6, 0.85, 1)
# A valley is at the border if it reaches beyond this quantile of each side.
_OWN_SIDE = 0.75
# Other clusters' samples count if they are as near the line as this share of either side's own.
_TUBE_SHARE = 0.95
# A valley's width across the line is measured on at least this many samples.
_FEWEST_IN_NECK = 8
# Beside a cluster this small, counting seldom shows a valley. One with this p-value gets the mixture test.
_SMALL_CLUSTER, _WEAK_P = 40, 0.25
# That test also needs this share of all samples near the line: a slice of a long cloud is not Gaussian.
_LEAST_NEAR_LINE = 0.5

# Iterations of expectation–maximisation.
_EM_STEPS = 20
# A component's least standard deviation. Without it, one around a single sample would fit without limit.
_NARROWEST = 0.1
# How far beyond the last sample the log-normal null may begin, in standard deviations.
_SHIFTS = np.geomspace(0.03, 100, 12)
# Degrees of freedom of the χ² that the likelihood ratio is referred to.
_DEGREES = 5

# The floor of a p-value, which keeps its logarithm finite.
_SMALLEST_P = 1e-300
_AS_WIDE = np.ones(2)
# Of the histogram that is drawn.
_MOST_BINS = 40

Group = tuple[int, ...]
Pair = tuple[Group, Group]


@dataclass(frozen=True, eq=False)
class Valley:
    """The samples along the line from the `left` clusters' centre, at 0, to the `right` ones', at 1."""

    left: tuple[int, ...]
    right: tuple[int, ...]
    edges: Floats  # (bins + 1,)
    counts: Labels  # (k, bins): the histogram, by cluster
    floor: tuple[float, float]  # the stretch that is most surely thin
    height: float  # the density there, over that of the lower peak
    p_value: float  # allowing for the directions that the clustering could choose from


@dataclass(frozen=True)
class _Minimum:
    """The window of lowest density on the line, as in `Valley`, before any correction for selection."""

    floor: tuple[float, float] = (0.5, 0.5)
    height: float = 1.0
    p_value: float = 1.0


class ValleyTests:
    """Valley tests between sets of clusters, among `points` (·, n) that have the clusters' own distance.

    `n_directions` is how many directions the clustering could choose from, or None if it may have picked its
    features from `n_features` of noise. The p-values are corrected for that selection.
    """

    def __init__(self, points: Floats, labels: Labels, n_features: int, n_directions: float | None) -> None:
        self.points, self.labels, self.n_features, self.n_directions = (
            points,
            labels,
            n_features,
            n_directions,
        )
        self.sizes = np.bincount(labels)
        self.sums = points @ (labels[:, None] == np.arange(len(self.sizes)))
        centres = self.sums[:, self.sizes > 0] / self.sizes[self.sizes > 0]
        self.places = np.linalg.qr(centres[:, 1:] - centres[:, :1])[0].T @ points
        self._valleys: dict[Pair, Valley] = {}

    def length(self, pair: Pair) -> float:
        """The distance between the two centres."""
        return float(np.linalg.norm(self._step(pair)))

    def between(self, pair: Pair) -> Valley:
        """The valley between two groups as wholes, or else the weakest between adjacent clusters if all hold.

        Wholes have more samples to show it. But a multimodal whole has no one peak to compare it with.
        """
        whole = self._valley(pair)
        if whole.p_value <= SIGNIFICANCE:
            return whole
        across = sorted((((left,), (right,)) for left, right in product(*pair)), key=self.length)
        across = [each for each in across if self._faces(each)] or across[:1]
        if any(self._valley(each).p_value > SIGNIFICANCE for each in across):
            return whole
        return max(map(self._valley, across), key=lambda valley: valley.p_value)

    def _faces(self, pair: Pair) -> bool:
        """Whether two centres are Gabriel neighbours: no third is nearer to their midpoint."""
        centres = self.sums[:, self.sizes > 0] / self.sizes[self.sizes > 0]
        middle = np.mean([self.sums[:, cluster] / self.sizes[cluster] for (cluster,) in pair], axis=0)
        return bool(np.linalg.norm(centres - middle[:, None], axis=0).min() >= 0.499 * self.length(pair))

    def _step(self, pair: Pair) -> Floats:
        start, end = (self.sums[:, side].sum(axis=1) / self.sizes[list(side)].sum() for side in pair)
        return end - start

    def _valley(self, pair: Pair) -> Valley:
        if pair not in self._valleys:
            left, right = (np.isin(self.labels, side) for side in pair)
            near = _near_line(self.places, left, right)
            points, left, right = self.points[:, near], left[near], right[near]
            along = _project(points, left, right)
            minimum = _deepest_valley(along, left, right)
            if minimum.p_value <= _WEAK_P:
                minimum = _deepest_valley(
                    along, left, right, _width_ratios(points, along, left, right, minimum.floor)
                )
            p_value = minimum.p_value
            has_shape = self.n_directions is not None and near.mean() >= _LEAST_NEAR_LINE
            if has_shape and p_value <= _WEAK_P and min(left.sum(), right.sum()) <= _SMALL_CLUSTER:
                p_value = min(p_value, mixture_p_value(along, along < sum(minimum.floor) / 2))
            # A valley at any of the k − 1 borders would do.
            p_value = max(p_value, _SMALLEST_P) * (np.count_nonzero(self.sizes) - 1)
            p_value = float(np.exp(min(np.log(p_value) + self._log_directions(pair), 0)))
            edges, counts = _histogram(along, self.labels[near], len(self.sizes))
            self._valleys[pair] = Valley(*pair, edges, counts, minimum.floor, minimum.height, p_value)
        return self._valleys[pair]

    def _log_directions(self, pair: Pair) -> float:
        """The log of the number of lines that the clustering could pick its best valley from."""
        if self.n_directions is not None:
            return float(np.log(self.n_directions))
        # Count every way to pick and to sign as many features as carry this line.
        parts = self._step(pair) ** 2
        used = min(1 / ((parts / parts.sum()) ** 2).sum(), self.n_features) if parts.any() else 1.0
        return float(log_choices(self.n_features, used) + (used - 1) * np.log(2))


def _project(points: Floats, left: Mask, right: Mask) -> Floats:
    """Each of the `points` (p, n) along the line between two centres, with itself left out of its own.

    In many dimensions a sample's pull on its own centre would open a gap in any data.
    """
    start, end = points[:, left].mean(axis=1), points[:, right].mean(axis=1)
    length = max(float((end - start) @ (end - start)), np.finfo(float).tiny)
    along = (end - start) @ points - (end - start) @ start
    for side, centre, sign in ((left, start, 1), (right, end, -1)):
        own = points[:, side] - centre[:, None]
        along[side] += sign * np.einsum("pn,pn->n", own, own) / max(int(side.sum()) - 1, 1)
    return along / length


def _near_line(places: Floats, left: Mask, right: Mask) -> Mask:
    """The samples near the line between two centres, whichever cluster they are in.

    Two clusters alone narrow towards their border, where the others press in. `places` is (k − 1, n).
    """
    start = places[:, left].mean(axis=1)
    direction, offsets = places[:, right].mean(axis=1) - start, places - start[:, None]
    direction /= max(float(np.linalg.norm(direction)), np.finfo(float).tiny)
    off_line = (offsets**2).sum(axis=0) - (direction @ offsets) ** 2
    radius = max(np.quantile(off_line[side], _TUBE_SHARE) for side in (left, right))
    return left | right | (off_line <= radius)


def _deepest_valley(along: Floats, left: Mask, right: Mask, wider: Floats = _AS_WIDE) -> _Minimum:
    """Of the stretches between the two sides' medians, the one least likely to be as full as both peaks.

    Were it so, a sample in either the stretch or a peak would fall in each in proportion to its width, or
    more often in the stretch: a binomial test for each peak, of which the weaker counts. A peak that is
    `wider` than the stretch, across the line, has that much more room.
    """
    ordered, low, high = np.sort(along), np.median(along[left]), np.median(along[right])
    grid = np.linspace(low, high, _GRID_STEPS + 1)[1:-1]
    first, last = (grid[ends] for ends in np.triu_indices(len(grid), 1))
    # A valley elsewhere than at the border does not speak for these clusters.
    at_border = (last > np.quantile(along[left], _OWN_SIDE)) & (
        first < np.quantile(along[right], 1 - _OWN_SIDE)
    )
    if high <= low or not at_border.any():
        return _Minimum()
    first, last = first[at_border, None], last[at_border, None]
    inside, width = np.searchsorted(ordered, last) - np.searchsorted(ordered, first, "right"), last - first

    chances, peaks = [], []
    for side, middle, limits, breadth in (
        (left, low, (-np.inf, first), wider[0]),
        (right, high, (last, np.inf), wider[1]),
    ):
        reach = np.maximum(np.quantile(np.abs(along[side] - middle), _PEAK_SHARES), 1e-3 * (high - low))
        begin, end = np.clip(middle - reach, *limits), np.clip(middle + reach, *limits)
        held = np.searchsorted(ordered, end, "right") - np.searchsorted(ordered, begin)
        share = SHALLOWEST * width / (SHALLOWEST * width + breadth * (end - begin))
        # The median placed this window, so it is no evidence.
        chance = bdtr(inside, inside + np.maximum(held - 1, 0), share)
        chances.append(chance.min(axis=1))
        peaks.append(
            np.take_along_axis(held / (breadth * (end - begin)), chance.argmin(axis=1)[:, None], axis=1)[:, 0]
        )
    weaker = np.maximum(*chances)
    heights = (inside / width)[:, 0] / np.maximum(np.minimum(*peaks), np.finfo(float).eps)
    best = np.lexsort((heights, weaker))[0]
    floor = float(first[best, 0]), float(last[best, 0])
    return _Minimum(floor, float(heights[best]), min(_SCAN_CORRECTION * float(weaker[best]), 1.0))


def _width_ratios(
    points: Floats, along: Floats, left: Mask, right: Mask, floor: tuple[float, float]
) -> Floats:
    """How many times wider each side is than the neck at `floor`, across the line; at least 1.

    Seen end on, the arms of one bent cloud pile up into two peaks, though it is as dense all the way round.
    """
    step = points[:, right].mean(axis=1) - points[:, left].mean(axis=1)

    def width(samples: Mask | Labels) -> float:
        offsets = points[:, samples] - points[:, samples].mean(axis=1, keepdims=True)
        squares = np.einsum("pn,pn->n", offsets, offsets) - (step @ offsets) ** 2 / (step @ step)
        return float(np.sqrt(max(squares.sum() / (len(squares) - 1), 1e-9 * (step @ step))))

    if min(left.sum(), right.sum()) <= _FEWEST_IN_NECK:
        return _AS_WIDE
    count = max(_FEWEST_IN_NECK, np.count_nonzero((floor[0] < along) & (along < floor[1])) // 2)
    neck = width(np.argsort(np.abs(along - sum(floor) / 2))[:count])
    return np.maximum([width(left) / neck, width(right) / neck], 1)


def _histogram(along: Floats, labels: Labels, n_clusters: int) -> tuple[Floats, Labels]:
    """The edges, and the counts by cluster. Far outliers are left off, or they would squeeze the valley."""
    shown = np.abs(along - 0.5) <= 2
    n_bins = int(np.clip(2 * np.sqrt(len(along)), 12, _MOST_BINS))
    edges = np.linspace(along[shown].min(initial=0), along[shown].max(initial=1), n_bins + 1)
    return edges, np.array(
        [np.histogram(along[labels == cluster], edges)[0] for cluster in range(n_clusters)]
    )


def mixture_p_value(along: Floats, left: Mask) -> float:
    """Likelihood-ratio test of two Gaussians against one, on samples projected on the line between centres.

    The single component may also be a shifted log-normal, skewed either way.
    """
    values = (along - along.mean()) / along.std()
    return float(
        chdtrc(
            _DEGREES, max(2 * (_mixture_log_likelihood(values, left) - _unimodal_log_likelihood(values)), 0)
        )
    )


def _unimodal_log_likelihood(values: Floats) -> float:
    """The best log-likelihood of one component, less the constant that the mixture's leaves out too."""
    from_ends = np.array([values - values.min(), values.max() - values])
    logs = np.log(from_ends[:, None, :] + _SHIFTS[:, None])
    return float((-len(values) * (np.log(logs.std(axis=2)) + 0.5) - logs.sum(axis=2)).max())


def _mixture_log_likelihood(values: Floats, left: Mask) -> float:
    """The log-likelihood that expectation–maximisation reaches from the split into `left` and the rest."""
    belonging = np.array([left, ~left], dtype=np.float64)
    for _ in range(_EM_STEPS):
        sizes = belonging.sum(axis=1, keepdims=True) + 1e-9
        squares = (values - (belonging @ values)[:, None] / sizes) ** 2
        variances = np.maximum((belonging * squares).sum(axis=1, keepdims=True) / sizes, _NARROWEST**2)
        logs = np.log(sizes / len(values)) - (np.log(variances) + squares / variances) / 2
        totals = np.logaddexp(*logs)
        belonging = np.exp(logs - totals)
    return float(totals.sum())
