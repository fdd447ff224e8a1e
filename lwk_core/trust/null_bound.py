"""Tests against the null hypothesis of independent columns: a union bound, and a permutation test.

The bound uses Fisher's combination of p-values ("Statistical Methods for Research Workers", 1932).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, betaln, gammaln

from lwk_core.arrays import Floats, Labels, Mask, Progress
from lwk_core.engine.partitions import dispersions_of
from lwk_core.jobs.parallel import run_jobs

# Permuted copies of the table. Beating them all gives p = 0.025.
N_COPIES = 39
_COPIES_A_JOB = 13
# The permutation test sees this many columns.
_MOST_SHUFFLED = 100
# The family-wise error rate at which two features count as correlated.
_LINK_SIGNIFICANCE = 0.01


def log_choices(among: float, chosen: Floats | float) -> Floats:
    """The log of the binomial coefficient."""
    return gammaln(among + 1) - gammaln(chosen + 1) - gammaln(among - chosen + 1)


def neg_log_p_values(ranks: Floats, labels: Labels) -> Floats:
    """−log p of each feature's one-way ANOVA among the clusters, on its jittered ranks (p, n)."""
    centred = ranks - ranks.mean(axis=1, keepdims=True)
    variance = np.einsum("pn,pn->p", centred, centred) / len(labels)
    unexplained = np.clip(dispersions_of(centred, variance, labels) / variance, 1e-12, 1 - 1e-12)
    n_clusters = len(np.unique(labels))
    within, between = max(len(labels) - n_clusters, 1) / 2, (n_clusters - 1) / 2
    p_values = betainc(within, between, unexplained)
    # The leading term of the same tail, for where it underflows.
    far = within * np.log(unexplained) + (between - 1) * np.log1p(-unexplained)
    far -= np.log(within) + betaln(within, between)
    return -np.where(p_values > 1e-300, np.log(np.maximum(p_values, 1e-300)), far)


def log_null_bound(neg_log_p: Floats, labels: Labels, n_features: int) -> float:
    """The log of a bound on the chance that independent columns support any partition of these sizes so well.

    Fisher's combination of the best m features, multiplied by the number of such sets of features and of
    such partitions. Since it counts every partition, it holds whatever search or slider gave this one.
    """
    sizes = np.bincount(labels)
    partitions = gammaln(len(labels) + 1) - gammaln(sizes + 1).sum() - gammaln(np.count_nonzero(sizes) + 1)
    # No feature can do better than single out one of the partitions.
    total = np.sort(np.minimum(neg_log_p, partitions))[::-1].cumsum()
    m = np.arange(1.0, len(total) + 1)
    # Chernoff's bound on a sum of m exponentials.
    tail = np.where(total > m, m - total + m * np.log(np.maximum(total / m, 1)), 0)
    return float((tail + log_choices(n_features, m) + np.log(m * (m + 1))).min() + partitions)


@dataclass(frozen=True, eq=False)
class PermutationTest:
    """The mean squared rank correlation among a table's columns, and among those of permuted copies."""

    statistic: float
    copies: Floats

    @property
    def p_value(self) -> float:
        return p_value_among(self.statistic, self.copies)

    @classmethod
    def of(cls, ranks: Floats, seed: int, progress: Progress | None = None) -> "PermutationTest":
        ranks = ranks[:_MOST_SHUFFLED]
        jobs = [(seed, job) for job in range(N_COPIES // _COPIES_A_JOB)]
        return cls(
            _correlation(ranks), np.concatenate(run_jobs(_shuffled_correlations, ranks, jobs, progress))
        )


def correlated(ranks: Floats) -> Mask:
    """Which features (p, n) have a partner that is closer than any pair of independent ones would be."""
    unit = _unit(ranks)
    squares = (unit @ unit.T) ** 2
    np.fill_diagonal(squares, 0)
    chance = betainc(max(unit.shape[1] - 2, 1) / 2, 0.5, np.clip(1 - squares.max(axis=1), 0, 1))
    return chance * len(unit) ** 2 / 2 < _LINK_SIGNIFICANCE


def p_value_among(observed: float, copies: Floats) -> float:
    """The Monte Carlo p-value of `observed` among the statistics of null copies."""
    # A copy that equals the table but for rounding counts as a tie.
    return float((1 + np.count_nonzero(copies >= observed * (1 - 1e-9))) / (1 + len(copies)))


def _unit(ranks: Floats) -> Floats:
    centred = ranks - ranks.mean(axis=1, keepdims=True)
    return centred / np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), 1e-9)


def _correlation(ranks: Floats) -> float:
    """A rank's distance from the middle is correlated too, or a parabola would pass for noise."""
    n_features, n_samples = ranks.shape
    if n_features < 2:
        return 0.0
    unit = _unit(np.vstack([ranks, (ranks - 0.5) ** 2]))
    products = unit @ unit.T if len(unit) < n_samples else unit.T @ unit
    return max(float((products**2).sum() - (unit**2).sum()), 0.0) / (4 * n_features * (n_features - 1))


def _shuffled_correlations(ranks: Floats, job: tuple[int, int]) -> Floats:
    # A stream of its own: the one that broke the ties would put them back in order.
    rng = np.random.default_rng(np.random.SeedSequence(job[0], spawn_key=(job[1],)))
    return np.array([_correlation(rng.permuted(ranks, axis=1)) for _ in range(_COPIES_A_JOB)])
