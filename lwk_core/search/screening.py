"""Feature screening: small sets of features in which clusters may hide, found without clustering.

Features that share clusters are correlated, and a feature that holds clusters alone is multimodal.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from lwk_core.arrays import Floats
from lwk_core.engine.problem import Problem
from lwk_core.search.support import winsorise

Indices = NDArray[np.intp]

# The search sees this many columns at most, of which the second are the most variable. The fit sees all.
_MOST_COLUMNS, _MOST_VARIABLE = 5000, 2000
_BLOCK = 256
# Sets are built around this many of the most correlated features, and this many of the most bimodal.
_N_MODULES, _N_BIMODAL = 16, 4
# Such a set is a feature and its closest partners, this many in all.
_MODULE_SIZE = 4
# A feature that correlates with an earlier set's first one by this much begins no set of its own.
_REPEATS = 0.5
# Further sets are the most correlated features, in these numbers.
_LEADER_COUNTS = (6, 12, 25, 50, 200)


def searched_columns(problem: Problem, rows: Indices, tick: Callable[[], None]) -> Indices:
    """Of a very wide table, the most variable columns and the most bimodal."""
    if problem.n_features <= _MOST_COLUMNS:
        return np.arange(problem.n_features)
    spread = np.sqrt(np.where(problem.variance > 0, problem.variance, np.inf))
    unimodality = np.empty(problem.n_features)
    for top in range(0, problem.n_features, _BLOCK):
        tick()
        block = slice(top, min(top + _BLOCK, problem.n_features))
        values = problem.features[block].take(rows, axis=1) / spread[block, None]
        unimodality[block] = _unimodality(
            winsorise(values.astype(np.float32))[0] / np.float32(np.sqrt(len(rows)))
        )
    sizes = np.sqrt(problem.variance) * problem.scale[: problem.n_features]
    unimodality[np.argsort(-np.log(sizes + 1e-300).round(6), kind="stable")[:_MOST_VARIABLE]] = -np.inf
    return np.sort(np.argsort(unimodality, kind="stable")[:_MOST_COLUMNS])


def promising_sets(features: Floats) -> list[Indices]:
    """Sets of rows of `features` (p, n), which have variance 1 or 0."""
    n_features, n_samples = features.shape
    unit = features.astype(np.float32) / np.float32(np.sqrt(n_samples))
    by_bimodality = np.argsort(_unimodality(unit), kind="stable")
    by_correlation = np.argsort(-_correlation_with_others(unit), kind="stable")
    leaders = [by_correlation[:count] for count in _LEADER_COUNTS if count < n_features]
    bimodal = _modules(unit, by_bimodality, _N_BIMODAL)
    return leaders + _modules(unit, by_correlation, _N_MODULES) + bimodal + [module[:1] for module in bimodal]


def _unimodality(unit: NDArray[np.floating]) -> NDArray[np.floating]:
    """Kurtosis less squared skewness: 1 for two points, 3 for a Gaussian, and ∞ here for a constant."""
    squares = unit * unit
    fourth, third = np.einsum("pn,pn->p", squares, squares), np.einsum("pn,pn->p", squares, unit)
    return np.where(fourth > 0, unit.shape[1] * (fourth - third**2), np.inf)


def _correlation_with_others(unit: NDArray[np.float32]) -> Floats:
    """Σ r⁸ over each feature's partners. The high power lets a few close ones outweigh chance."""
    totals = np.zeros(len(unit))
    for top in range(0, len(unit), _BLOCK):
        block = unit[top : top + _BLOCK]
        for left in range(top, len(unit), 8 * _BLOCK):
            powers = block @ unit[left : left + 8 * _BLOCK].T
            if left == top:
                powers[:, : len(block)] = np.triu(powers[:, : len(block)], 1)
            for _ in range(3):
                powers *= powers
            # Products with ones are the fastest sums.
            totals[top : top + len(block)] += powers @ np.ones(powers.shape[1], dtype=np.float32)
            totals[left : left + powers.shape[1]] += np.ones(len(block), dtype=np.float32) @ powers
    return totals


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
        free &= closeness < _REPEATS
    return modules
