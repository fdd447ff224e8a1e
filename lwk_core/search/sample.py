"""The samples that the search looks at: the same ones, in the same order, however the table is sorted."""

from dataclasses import replace

import numpy as np

from lwk_core.arrays import Labels
from lwk_core.engine.problem import Problem
from lwk_core.search.remote import remote_groups

# The search takes time cubic in the samples, and this many place the centres well enough.
SEARCH_SAMPLES = 800
# A remote group gets this many places: enough not to be taken for a tail.
_REMOTE_PLACES = 60
_STEPS_PER_SD = 2.0**20


def searched_rows(problem: Problem) -> Labels:
    """Up to `SEARCH_SAMPLES`, evenly spread along one arbitrary direction. No seed has a say."""
    rng = np.random.default_rng(0)
    spread = np.sqrt(problem.indicators.spread(np.where(problem.variance > 0, problem.variance, 1)))
    order = np.argsort(rng.standard_normal(len(spread)) / spread @ problem.features, kind="stable")
    if len(order) <= SEARCH_SAMPLES:
        return rng.permutation(order)
    groups = [_evenly(group, _REMOTE_PLACES) for group in remote_groups(problem, order)]
    taken = np.concatenate([order[:0], *groups])
    taken = taken[np.sort(np.unique(taken, return_index=True)[1])]
    others = _evenly(order[~np.isin(order, taken)], SEARCH_SAMPLES - len(taken))
    return rng.permutation(np.append(taken, others))


def _evenly(rows: Labels, most: int) -> Labels:
    size = min(len(rows), most)
    return rows[(2 * np.arange(size) + 1) * len(rows) // (2 * size)]


def sample_of(problem: Problem, rows: Labels) -> Problem:
    """These rows, without the last digits: those depend on the table's order, and would decide ties."""
    if len(rows) < problem.n_samples:
        part = problem.subset(rows)
    else:
        part = replace(problem, features=problem.features.take(rows, axis=1), codes=problem.codes[:, rows])
    spread = np.sqrt(part.indicators.spread(np.where(part.variance > 0, part.variance, 1)))
    step = np.exp2(np.round(np.log2(spread) + 0.1))[:, None] / _STEPS_PER_SD
    features = part.features
    features /= step
    np.round(features, out=features)
    features -= features.mean(axis=1, keepdims=True)
    features *= step
    variance = part.indicators.fold(np.vecdot(features, features) / len(rows))
    mantissa, exponent = np.frexp(part.scale)
    return replace(
        part, variance=variance, scale=np.ldexp(mantissa.astype(np.float32).astype(float), exponent)
    )
