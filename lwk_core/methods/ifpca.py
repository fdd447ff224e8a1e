"""IF-HCT-PCA (Jin and Wang, 2016): keep the least normal features, then cluster their components."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from lwk_core.arrays import Floats, Labels, Mask, Progress
from lwk_core.checks import check_count
from lwk_core.engine.kmeans import best_kmeans
from lwk_core.engine.partitions import nearest_centres
from lwk_core.engine.pca import principal_components, without_null_components
from lwk_core.engine.problem import Problem
from lwk_core.engine.solver import descend, equal_weights
from lwk_core.jobs.parallel import run_jobs
from lwk_core.methods.common import Clustering, PeerClusterer, Subset, step_callback

# Restarts of k-means on the principal components.
N_INIT = 30
NOT_SCREENED = (
    "Higher Criticism picks out the features whose scores stand out from the rest. Here there are too few "
    "features, or too few different scores, for that, so all were kept."
)

# The null distribution has this many simulated scores for each feature, and at least this many in all.
_NULLS_PER_FEATURE, _FEWEST_NULLS = 100, 5000
# The most normal values that are drawn for it, which bounds the time.
_NULL_CELLS = 40_000_000
# Only the shape of the null distribution is used, and that has settled by this many samples.
_NULL_SAMPLES = 500
_BLOCK_CELLS = 2**18
_BLOCKS_PER_JOB = 8


@dataclass(frozen=True, eq=False)
class Screening:
    scores: Floats  # (p,); 0 for a constant feature
    screened: bool  # False where Higher Criticism could not choose
    loadings: Floats  # (components, kept features): what turns those features into left singular vectors


def ks_scores(features: Floats) -> Floats:
    """√n × the Kolmogorov–Smirnov distance from the normal, for each row of `features`. None is constant."""
    n_samples = features.shape[1]
    midpoints = (np.arange(n_samples) + 0.5) / n_samples
    scores = np.empty(len(features))
    rows = max(1, _BLOCK_CELLS // n_samples)
    for first in range(0, len(features), rows):
        block = np.sort(features[first : first + rows], axis=1)
        block -= block.mean(axis=1, keepdims=True)
        # Dividing by n here is the same as dividing by n − 1 and then by √(1 − 1/n).
        block /= np.sqrt(np.einsum("ij,ij->i", block, block) / n_samples)[:, None]
        ndtr(block, out=block)
        block -= midpoints
        scores[first : first + rows] = np.abs(block, out=block).max(axis=1)
    return np.sqrt(n_samples) * (scores + 0.5 / n_samples)


def _simulate_scores(n_samples: int, job: tuple[int, int]) -> Floats:
    count, seed = job
    return ks_scores(np.random.default_rng(seed).standard_normal((count, n_samples)))


def null_scores(
    n_samples: int, n_features: int, rng: np.random.Generator, progress: Progress | None = None
) -> Floats:
    """Scores of normal noise, sorted: 100 for each feature, within a bound on the work."""
    n_samples = min(n_samples, _NULL_SAMPLES)
    total = min(max(_NULLS_PER_FEATURE * n_features, _FEWEST_NULLS), _NULL_CELLS // n_samples)
    per_job = _BLOCKS_PER_JOB * _BLOCK_CELLS // n_samples
    jobs = [(min(per_job, total - first), int(rng.integers(2**31))) for first in range(0, total, per_job)]
    return np.sort(np.concatenate(run_jobs(_simulate_scores, n_samples, jobs, progress)))


def higher_criticism_count(p_values: Floats, n_samples: int) -> int:
    """How many of the sorted `p_values` to keep, or 0 if no count is allowed."""
    n_features = len(p_values)
    ranks = np.arange(1, n_features + 1)
    expected = ranks / (n_features + 1)
    surplus = expected - p_values
    criticism = surplus / np.sqrt(expected + np.maximum(np.sqrt(n_samples) * surplus, 0))
    allowed = (ranks <= n_features / 2) & (p_values > np.log(n_features) / n_features)
    return int(ranks[allowed][criticism[allowed].argmax()]) if allowed.any() else 0


def _influential(scores: Floats, n_samples: int, rng: np.random.Generator, progress: Progress | None) -> Mask:
    """The features that Higher Criticism keeps: none, if it cannot choose."""
    if not len(scores) or np.ptp(scores) <= 1e-9:
        return np.zeros(len(scores), dtype=bool)
    null = null_scores(n_samples, len(scores), rng, progress)
    falling = np.sort(scores)[::-1]
    adjusted = (falling - scores.mean()) / scores.std(ddof=1) * null.std(ddof=1) + null.mean()
    count = higher_criticism_count(1 - np.searchsorted(null, adjusted) / len(null), n_samples)
    return scores >= (falling[count - 1] if count else np.inf)


def _loadings(features: Floats, n_components: int) -> Floats:
    """The matrix that maps `features` (j, n) to their leading singular vectors over the samples."""
    scores = without_null_components(principal_components(features, n_components))
    return scores @ features.T / np.linalg.norm(scores, axis=1, keepdims=True) ** 3


def if_pca(
    problem: Problem, n_clusters: int, seed: int, *, n_init: int = N_INIT, progress: Progress | None = None
) -> tuple[Clustering, Screening]:
    """The clustering, with a weight of 1 for each kept feature, and how those were chosen."""
    rng = np.random.default_rng(seed)
    kept = problem.variance > 0
    # No category is near normal, so that tells nothing about it: those columns are all kept.
    scored = np.flatnonzero(kept & ~problem.categorical)
    scores = np.zeros(problem.n_features)
    scores[scored] = ks_scores(
        problem.features if len(scored) == len(problem.features) else problem.features[scored]
    )
    chosen = _influential(scores[scored], problem.n_samples, rng, progress)
    if chosen.any():
        kept[scored] = chosen
    features = problem.features[problem.indicators.spread(kept)]
    loadings = _loadings(features, max(1, n_clusters - 1))
    components = Problem.from_matrix((loadings @ features).T, standardize=False)
    subset = Subset.within(components, n_clusters, rng)
    searched = best_kmeans(subset.part.features, n_clusters, n_init, rng)
    start = subset.extend(searched, n_clusters, np.ones(len(loadings)))[None]
    on_step = step_callback(progress, 1, 1)
    run = descend(components.features, components.variance, start, n_clusters, equal_weights, on_step=on_step)
    clustering = Clustering(
        run.labels[0], kept.astype(np.float64), int(run.n_iter[0]), bool(run.converged[0])
    )
    return clustering, Screening(scores, bool(chosen.any()), loadings)


class IFPCA(PeerClusterer):
    """Screens features by how far from normal each looks, then runs k-means on k − 1 principal components.

    This is influential features PCA with a Higher Criticism threshold, or IF-HCT-PCA [1].

    It is made for hundreds of features or more. With only a few, Higher Criticism may have no threshold to
    offer: every feature is then kept, with a warning. The null distribution is simulated from 100 normal
    samples a feature, of at most 500 values each and 40 million in all. On a long table the restarts run on
    2,000 random samples, and the best goes on to all samples.

    Parameters
    ----------
    n_clusters : int, default=3
        The number of clusters.
    standardize : bool, default=True
        Divide each feature by its standard deviation first. The screening does not depend on it.
    n_init : int, default=30
        The number of restarts of k-means.
    random_state : int, RandomState, Generator or None, default=0

    Attributes
    ----------
    labels_ : array of shape (n_samples,)
    cluster_centers_ : array of shape (n_clusters, n_features)
        In the data's own units.
    feature_weights_ : array of shape (n_features,)
        1 for a kept feature, and 0 for the rest.
    scores_ : array of shape (n_features,)
        √n × each feature's Kolmogorov–Smirnov distance from the normal.

    References
    ----------
    [1] J. Jin and W. Wang, "Influential features PCA for high dimensional clustering", Annals of Statistics
    44, 2016.

    Examples
    --------
    >>> from lwk_core import IFPCA
    >>> from lwk_core.datasets import make_planted
    >>> X, _, relevant = make_planted(n_clusters=2, separation=6)
    >>> bool(IFPCA(2).fit(X).get_support()[relevant].all())
    True
    """

    _projection: Floats

    def __init__(
        self, n_clusters: int = 3, *, standardize: bool = True, n_init: int = N_INIT, random_state: Any = 0
    ) -> None:
        self.n_clusters = n_clusters
        self.standardize = standardize
        self.n_init = n_init
        self.random_state = random_state

    def _cluster(self, problem: Problem, n_clusters: int, seed: int) -> tuple[Clustering, dict[str, Any]]:
        clustering, screening = if_pca(problem, n_clusters, seed, n_init=check_count("n_init", self.n_init))
        if not screening.screened:
            warnings.warn(NOT_SCREENED, UserWarning, stacklevel=3)
        projection = screening.loadings / problem.scale[clustering.weights > 0]
        return clustering, {"scores_": screening.scores, "_projection": projection}

    def predict(self, X: ArrayLike) -> Labels:
        """The nearest centre to each row of X, among the principal components of the kept features."""
        matrix = self._new_samples(X)
        kept = self.get_support()
        origin = self.cluster_centers_[:, kept].mean(axis=0)
        centres = (self.cluster_centers_[:, kept] - origin) @ self._projection.T
        points = self._projection @ (matrix[:, kept] - origin).T
        return nearest_centres(points, centres[None], np.ones((1, len(points))))[0]
