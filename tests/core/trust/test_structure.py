import numpy as np
import pytest
from scipy.stats import spearmanr

from lwk_core import InputError, structure_test
from lwk_core.datasets import make_cloud, make_example1, make_planted
from lwk_core.trust.structure import GaussianCopulaNull


def test_planted_clusters_beat_every_copy():
    test = structure_test(make_planted(60, 40, 6).X, 3)
    assert (test.p_value, test.cloud_p_value, test.verdict) == (0.05, 0.05, "clusters")


def test_noise_is_no_finding():
    test = structure_test(make_planted(50, 40, 0, noise="heavy").X, 2)
    assert test.p_value > 0.05
    assert test.verdict == "none"


def test_one_correlated_cloud_is_dependence_and_not_clusters():
    verdicts = [structure_test(make_cloud(50, 8, random_state=seed).X, 2).verdict for seed in range(4)]
    assert verdicts.count("dependence") >= 3


def test_a_dozen_samples_in_two_distant_groups_are_clusters():
    X = np.random.default_rng(0).normal(size=(12, 4))
    X[6:, :2] += 10
    assert structure_test(X, 2).verdict == "clusters"


def test_clusters_in_a_single_feature_are_seen_without_shuffling():
    X = make_example1(50).X[:, ::-1]
    test = structure_test(X, 4, n_permutations=1)
    assert test.p_value >= 0.5
    assert (test.verdict, test.humped_feature) == ("clusters", 1)


def test_a_seed_repeats_and_progress_can_cancel():
    X = make_planted(30, 10, 3).X
    first, second = (structure_test(X, 2, 3, random_state=5) for _ in range(2))
    assert first.cloud_statistics.tolist() == second.cloud_statistics.tolist()
    assert len(set(first.cloud_statistics)) == 3

    def cancel(done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        structure_test(X, 2, progress=cancel)


def test_one_cluster_cannot_be_tested():
    with pytest.raises(InputError, match="at least 2"):
        structure_test(np.eye(5), 1)


@pytest.mark.parametrize("rounded", [False, True])
def test_a_cloud_keeps_the_values_and_their_correlations(rounded):
    X = np.exp(make_cloud(600, 6).X)
    X = np.round(np.log(X) / 2) if rounded else X
    rng = np.random.default_rng(0)
    copy = GaussianCopulaNull.like(X.T, rng).draw(rng).T
    np.testing.assert_array_equal(np.sort(copy, axis=0), np.sort(X, axis=0))
    np.testing.assert_allclose(spearmanr(copy).statistic, spearmanr(X).statistic, atol=0.1)
