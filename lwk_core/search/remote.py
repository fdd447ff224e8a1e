"""Small groups far from all other samples, which an even sample of a long table would miss."""

import numpy as np

from lwk_core.arrays import Floats, Labels
from lwk_core.engine.problem import Problem
from lwk_core.interruption import checkpoint

_LANDMARKS = 48
_BLOCK = 4096
_SUSPECTS, _SUSPECT_SHARE = 300, 0.01
_TRIES = 3
_SMALLEST, _LARGEST_SHARE = 20, 0.04
# Around a remote group, the distance must grow by this factor for hardly any more samples to be reached.
_MOAT = 1.5
_FEW_VALUES = 10


def remote_groups(problem: Problem, order: Labels) -> list[Labels]:
    """The members of each, in the sequence of `order`, which lists all the samples."""
    features, n_samples = problem.features[: problem.n_features], problem.n_samples
    glimpse = np.sort(features[:, order[:: -(-n_samples // 500)]], axis=1)
    # A rare value of a few-valued column is remote by construction.
    measured = np.count_nonzero(np.diff(glimpse, axis=1), axis=1) >= _FEW_VALUES
    largest = int(_LARGEST_SHARE * n_samples)
    if not measured.any() or largest <= _SMALLEST:
        return []
    weights = np.divide(1, problem.variance, out=np.zeros(len(measured)), where=measured)
    lengths = np.einsum("p,pn,pn->n", weights, features, features)

    def distances(centres: Floats, samples: Labels | slice) -> Floats:
        pulls = centres.T * weights
        return np.vecdot(pulls, centres.T)[:, None] + lengths[samples] - 2 * pulls @ features[:, samples]

    landmarks = features[:, order[n_samples // (2 * _LANDMARKS) :: n_samples // _LANDMARKS]]
    remoteness = np.empty(n_samples)
    for first in range(0, n_samples, _BLOCK):
        checkpoint()
        block = slice(first, first + _BLOCK)
        # The second nearest, since one landmark may have fallen in the group.
        remoteness[block] = np.sort(distances(landmarks, block).T.astype(np.float32), axis=1)[:, 1]
    count = max(_SMALLEST, int(_SUSPECT_SHARE * n_samples))
    suspects = order[np.sort(np.argsort(-remoteness[order], kind="stable")[:count])]
    suspects = suspects[:: -(-count // _SUSPECTS)]
    among = distances(features[:, suspects], suspects)
    closest = among.argsort(axis=1, kind="stable")[:, :5]
    crowding = np.take_along_axis(among, closest, axis=1)[:, -1] / np.maximum(remoteness[suspects], 1e-12)

    groups: list[Labels] = []
    for _ in range(_TRIES):
        seed = crowding.argmin()
        if np.isinf(crowding[seed]):
            break
        centre = features[:, suspects[closest[seed]]].mean(axis=1, keepdims=True)
        reach = distances(centre, slice(None))[0]
        radius = _moat(np.sort(np.partition(reach, largest)[:largest]), remoteness[suspects[seed]])
        crowding[np.append(closest[seed], np.flatnonzero(reach[suspects] < radius))] = np.inf
        if radius:
            groups.append(order[reach[order] < radius])
    return groups


def _moat(reach: Floats, remoteness: float) -> float:
    """A squared radius in the empty space around a group, or 0. `reach` holds rising squared distances."""
    sizes = np.arange(_SMALLEST, int(len(reach) / 1.1))
    if not len(sizes):
        return 0.0
    # The least inner radius keeps a few identical rows from counting as a group.
    inner = np.maximum(reach[(0.9 * sizes).astype(int)], remoteness / 9)
    outer = reach[(1.1 * sizes).astype(int)]
    widest = (outer / np.maximum(inner, 1e-12)).argmax()
    return (
        float(np.sqrt(inner[widest] * outer[widest])) if outer[widest] > _MOAT**2 * inner[widest] > 0 else 0.0
    )
