"""Small sets of features in which clusters may hide, found without clustering.

Features that share clusters are correlated, and a feature that holds clusters alone has more than one hump.
"""

import numpy as np
from numpy.typing import NDArray

from lwk_core.arrays import Floats

Indices = NDArray[np.intp]

# Up to 5,000 features every pair is compared. Beyond, time grows only linearly.
_PAIRS = 25_000_000
_FEWEST_ANCHORS = 2000
_BLOCK = 256
_N_MODULES = 16
_N_HUMPED = 4
_MODULE_SIZE = 4
_LEADER_COUNTS = (6, 12, 25, 50, 200)


def promising_sets(features: Floats) -> list[Indices]:
    """Sets of rows of `features` (p, n), which have variance 1 or 0."""
    n_features, n_samples = features.shape
    unit = features.astype(np.float32) / np.float32(np.sqrt(n_samples))
    by_humps = np.argsort(_single_humped(unit), kind="stable")
    anchors = by_humps[: max(_FEWEST_ANCHORS, _PAIRS // n_features)]
    by_ties = np.argsort(-_closeness_to_others(unit, anchors), kind="stable")
    leaders = [by_ties[:count] for count in _LEADER_COUNTS if count < n_features]
    humped = _modules(unit, by_humps, _N_HUMPED)
    return leaders + _modules(unit, by_ties, _N_MODULES) + humped + [module[:1] for module in humped]


def _single_humped(unit: NDArray[np.float32]) -> NDArray[np.float32]:
    """Kurtosis less squared skewness: 1 for two points, 3 for a bell, and ∞ here for a constant."""
    squares = unit * unit
    fourth, third = np.einsum("pn,pn->p", squares, squares), np.einsum("pn,pn->p", squares, unit)
    return np.where(fourth > 0, unit.shape[1] * (fourth - third**2), np.inf)


def _closeness_to_others(unit: NDArray[np.float32], anchors: Indices) -> Floats:
    """Σ r⁸ over each feature's partners. The high power lets a few close ones outweigh chance."""
    order = np.concatenate([anchors, np.setdiff1d(np.arange(len(unit)), anchors)])
    rows = unit[order]
    totals = np.zeros(len(unit))
    for top in range(0, len(anchors), _BLOCK):
        block = rows[top : min(top + _BLOCK, len(anchors))]
        for left in range(top, len(rows), 8 * _BLOCK):
            powers = block @ rows[left : left + 8 * _BLOCK].T
            if left == top:
                powers[:, : len(block)] = np.triu(powers[:, : len(block)], 1)
            for _ in range(3):
                powers *= powers
            # Products with ones are the fastest sums.
            totals[top : top + len(block)] += powers @ np.ones(powers.shape[1], dtype=np.float32)
            totals[left : left + powers.shape[1]] += np.ones(len(block), dtype=np.float32) @ powers
    return totals[np.argsort(order)]


def _modules(unit: NDArray[np.float32], ranking: Indices, count: int) -> list[Indices]:
    """The leading features, each with its closest partners, passing over those that repeat an earlier one."""
    free = np.count_nonzero(unit, axis=1) > 0
    modules: list[Indices] = []
    while len(modules) < count and free.any():
        anchor = ranking[free[ranking].argmax()]
        closeness = np.abs(unit @ unit[anchor])
        closeness[anchor] = np.inf
        size = min(_MODULE_SIZE, len(unit))
        partners = np.argpartition(-closeness, size - 1)[:size]
        modules.append(partners[np.argsort(-closeness[partners], kind="stable")])
        free &= closeness < 0.5
    return modules
