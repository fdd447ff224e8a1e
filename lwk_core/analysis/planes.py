"""Two coordinates a sample, from PCA in the weighted space."""

import numpy as np
from scipy.linalg import eigh, orthogonal_procrustes
from sklearn.utils.extmath import randomized_svd

from lwk_core.analysis.result import Result
from lwk_core.arrays import Floats, Labels
from lwk_core.engine.penalty import lam_for
from lwk_core.engine.problem import Problem
from lwk_core.fitting import fit_from

MAX_POINTS = 2000
_EXACT_UP_TO = 300


def drawn_rows(n_samples: int, limit: int = MAX_POINTS) -> np.ndarray:
    """The samples that charts draw: all of them, or the same random `limit` every time."""
    if n_samples <= limit:
        return np.arange(n_samples)
    return np.sort(np.random.default_rng(0).choice(n_samples, limit, replace=False))


def principal_plane(problem: Problem, shares: Floats, rows: Labels) -> Floats:
    """The first two principal components (len(rows), 2) under the distance weights `shares`.

    A component that does not exist, as with one feature, is all zeros.
    """
    plane = np.zeros((len(rows), 2))
    if not shares.any():
        return plane
    weighted = problem.points(shares, rows)
    weighted -= weighted.mean(axis=1, keepdims=True)
    if min(weighted.shape) > _EXACT_UP_TO:
        _, lengths, directions = randomized_svd(weighted, 2, n_iter=4, random_state=0)
        scores = directions.T * lengths
    elif len(weighted) < len(rows):
        scores = weighted.T @ _leading(weighted @ weighted.T)[1]
    else:
        variances, directions = _leading(weighted.T @ weighted)
        scores = directions * np.sqrt(np.maximum(variances, 0))
    lengths = np.linalg.norm(scores, axis=0)
    scores = scores[:, lengths > 1e-6 * lengths.max()]
    # A component's sign is arbitrary: put the sample farthest out on the positive side.
    farthest = scores[np.abs(scores).argmax(axis=0), np.arange(scores.shape[1])]
    plane[:, : scores.shape[1]] = scores * np.sign(farthest)
    return plane


def steady_plane(result: Result, shares: Floats) -> Floats:
    """The drawn rows' `principal_plane`, turned to match the automatic fit's so that points hold still."""
    problem = result.problem
    rows = drawn_rows(problem.n_samples)

    def automatic_plane() -> Floats:
        lam = lam_for(result.solution.automatic_cutoff, 1.0, problem.n_features)
        return principal_plane(problem, fit_from(problem, result.start, lam, 1.0).distance_weights, rows)

    reference = result.remember(("plane", result.start_key), automatic_plane)
    plane = principal_plane(problem, shares, rows)
    if plane[:, 1].any() and reference[:, 1].any():
        return plane @ orthogonal_procrustes(plane, reference)[0]
    return plane * (-1 if plane[:, 0] @ reference[:, 0] < 0 else 1, 1)


def spread_if_flat(plane: Floats) -> tuple[Floats, tuple[str, str]]:
    """The points and the axes' titles. Points on one line are spread out, always in the same way."""
    if plane[:, 1].any():
        return plane, ("Weighted PCA, first axis", "Second axis")
    spread = np.random.default_rng(0).uniform(-1, 1, len(plane))
    return np.column_stack([plane[:, 0], spread]), ("The one direction left", "Spread at random, to show all")


def _leading(gram: Floats) -> tuple[Floats, Floats]:
    values, vectors = eigh(gram, subset_by_index=(max(len(gram) - 2, 0), len(gram) - 1))
    return values[::-1], vectors[:, ::-1]
