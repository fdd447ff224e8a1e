"""Whether the data is thinner between two sets of clusters than within them."""

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr

from lwk_core.arrays import Floats, Labels, Mask

# A valley must be shown to be lower than this share of both peaks. A bend in one cloud makes shallower ones.
SHALLOWEST = 0.8
_STEPS = 14
# What trying every stretch costs: with it, flat data passes at most about one time in twenty.
_SCAN = 2
_PEAK_SHARES = (0.35, 0.6, 0.85, 1)
_OWN_SIDE = 0.75
_TUBE_SHARE = 0.95
_FEWEST_IN_NECK = 8
_AS_WIDE = np.ones(2)
_MOST_BINS = 40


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
class Dip:
    floor: tuple[float, float] = (0.5, 0.5)
    height: float = 1.0
    p_value: float = 1.0


def positions(points: Floats, left: Mask, right: Mask) -> Floats:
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


def tube(places: Floats, left: Mask, right: Mask) -> Mask:
    """The samples near the line between two centres, whichever cluster they are in.

    Two clusters alone narrow towards their border, where the others press in. `places` is (k − 1, n).
    """
    start = places[:, left].mean(axis=1)
    direction, offsets = places[:, right].mean(axis=1) - start, places - start[:, None]
    direction /= max(float(np.linalg.norm(direction)), np.finfo(float).tiny)
    off_line = (offsets**2).sum(axis=0) - (direction @ offsets) ** 2
    radius = max(np.quantile(off_line[side], _TUBE_SHARE) for side in (left, right))
    return left | right | (off_line <= radius)


def deepest_dip(along: Floats, left: Mask, right: Mask, wider: Floats = _AS_WIDE) -> Dip:
    """Of the stretches between the two sides' medians, the one least likely to be as full as both peaks.

    Were it so, a sample in either the stretch or a peak would fall in each in proportion to its width, or
    more often in the stretch: a binomial test for each peak, of which the weaker counts. A peak that is
    `wider` than the stretch, across the line, has that much more room.
    """
    ordered, low, high = np.sort(along), np.median(along[left]), np.median(along[right])
    grid = np.linspace(low, high, _STEPS + 1)[1:-1]
    first, last = (grid[ends] for ends in np.triu_indices(len(grid), 1))
    # A valley elsewhere than at the border does not speak for these clusters.
    at_border = (last > np.quantile(along[left], _OWN_SIDE)) & (
        first < np.quantile(along[right], 1 - _OWN_SIDE)
    )
    if high <= low or not at_border.any():
        return Dip()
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
    return Dip(floor, float(heights[best]), min(_SCAN * float(weaker[best]), 1.0))


def widenings(points: Floats, along: Floats, left: Mask, right: Mask, floor: tuple[float, float]) -> Floats:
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


def histogram(along: Floats, labels: Labels, n_clusters: int) -> tuple[Floats, Labels]:
    """The edges, and the counts by cluster. Far outliers are left off, or they would squeeze the valley."""
    shown = np.abs(along - 0.5) <= 2
    n_bins = int(np.clip(2 * np.sqrt(len(along)), 12, _MOST_BINS))
    edges = np.linspace(along[shown].min(initial=0), along[shown].max(initial=1), n_bins + 1)
    return edges, np.array(
        [np.histogram(along[labels == cluster], edges)[0] for cluster in range(n_clusters)]
    )
