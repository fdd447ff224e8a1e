"""Is there structure? The automatic procedure on the table, against itself on copies with no clusters."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lwk_core.arrays import Floats, Progress
from lwk_core.checks import check_count, check_seed
from lwk_core.engine.problem import Problem
from lwk_core.fitting import fit_from
from lwk_core.jobs.parallel import run_jobs
from lwk_core.search.findings import Search
from lwk_core.search.ranking import Ranking
from lwk_core.trust.chance import p_value_among
from lwk_core.trust.evidence import Kind, weigh
from lwk_core.trust.humps import humps_p_value
from lwk_core.trust.joining import LEVEL
from lwk_core.trust.nulls import Cloud, shuffled

_LEADING_FEATURES = 5


@dataclass(frozen=True, eq=False)
class StructureTest:
    """The verdict, and three tests of the automatic grouping. A small p-value speaks for structure."""

    # Against shuffled columns: do the features depend on one another at all?
    statistic: float
    null_statistics: Floats
    # Against one cloud with the same correlations: is that dependence a matter of groups?
    cloud_statistic: float
    cloud_statistics: Floats
    # Has one of the grouping's leading features several humps? Corrected for the number of features.
    humps_p_value: float
    humped_feature: int
    # Of the automatic fit's clusters, as `weigh` gives it. It does not rest on the three tests.
    verdict: Kind
    level: float = LEVEL

    @property
    def p_value(self) -> float:
        return p_value_among(self.statistic, self.null_statistics)

    @property
    def cloud_p_value(self) -> float:
        return p_value_among(self.cloud_statistic, self.cloud_statistics)


def structure_test(
    X: ArrayLike,
    n_clusters: int,
    n_permutations: int = 19,
    random_state: Any = 0,
    *,
    progress: Progress | None = None,
) -> StructureTest:
    """Test the automatic grouping of X against `n_permutations` shuffled copies and as many single clouds.

    The smallest possible `p_value` is 1 / (`n_permutations` + 1). The verdict does not depend on it.
    """
    return structure_of(
        Search(Problem.from_matrix(X), check_seed(random_state)), n_clusters, n_permutations, progress
    )


def structure_of(
    search: Search, n_clusters: int, n_permutations: int = 19, progress: Progress | None = None
) -> StructureTest:
    problem, sample, seed = search.problem, search.sample, search.seed
    n_clusters = problem.check_n_clusters(check_count("n_clusters", n_clusters, 2))
    count = check_count("n_permutations", n_permutations)
    if progress:
        progress(0, 2 * count)
    fit = fit_from(problem, search.start(n_clusters), n_clusters=n_clusters)
    verdict = weigh(search, fit.labels, fit.distance_weights).verdict
    ranking = search.at(n_clusters).ranking
    if ranking is None:
        widest = int(problem.variance.argmax())
        return StructureTest(0.0, np.zeros(count), 0.0, np.zeros(count), 1.0, widest, verdict)

    cloud = Cloud.like(sample.features, np.random.default_rng(seed))
    jobs = [(as_cloud, n_clusters, seed, copy) for as_cloud in (False, True) for copy in range(count)]
    nulls = np.array(run_jobs(_null_statistic, (sample, cloud), jobs, progress))
    leading = np.argsort(-ranking.support[0], kind="stable")[:_LEADING_FEATURES]
    humps = np.array([humps_p_value(problem.features[feature]) for feature in leading])
    return StructureTest(
        statistic=dependence(ranking),
        null_statistics=nulls[:count],
        cloud_statistic=_clumping(ranking),
        cloud_statistics=nulls[count:],
        humps_p_value=float(min(1.0, humps.min() * problem.n_features)),
        humped_feature=int(problem.indicators.spread(np.arange(problem.n_features))[leading[humps.argmin()]]),
        verdict=verdict,
    )


def dependence(ranking: Ranking | None) -> float:
    return float(ranking.shared_support.max()) if ranking else 0.0


def ranking_of_copy(sample: Problem, features: Floats, n_clusters: int, seed: int) -> Ranking | None:
    """The search on `sample` with its values rearranged, which changes no column's mean or variance."""
    copy = replace(sample, features=features)
    return Search(copy, seed).at(n_clusters).ranking


def _clumping(ranking: Ranking | None) -> float:
    return float(ranking.scores[0]) if ranking else 0.0


def _null_statistic(shared: tuple[Problem, Cloud], job: tuple[bool, int, int, int]) -> float:
    (sample, cloud), (as_cloud, n_clusters, seed, copy) = shared, job
    rng = np.random.default_rng([seed, as_cloud, copy + 1])
    if as_cloud:
        return _clumping(ranking_of_copy(sample, cloud.draw(rng), n_clusters, seed))
    return dependence(ranking_of_copy(sample, shuffled(sample.features, rng), n_clusters, seed))
