import numpy as np
import pytest
from scipy import stats

from lwk_core import IFPCA
from lwk_core.datasets import make_example1
from lwk_core.methods.ifpca import higher_criticism_count, ks_scores, null_scores
from lwk_core.metrics import cer


@pytest.mark.parametrize(
    ("name", "errors", "kept"), [("leukemia", 5, 213), ("lymphoma", 4, 44), ("wine", 25, 4)]
)
def test_gives_the_published_result(name, errors, kept, paper_set):
    data = paper_set(name)
    models = [IFPCA(data.n_clusters, random_state=seed).fit(data.X) for seed in range(3)]
    assert np.median([round(cer(data.labels, model.labels_) * len(data.X)) for model in models]) == errors
    assert np.median([model.get_support().sum() for model in models]) == kept


def test_scores_are_scipys_kolmogorov_smirnov_distances():
    features = np.random.default_rng(0).lognormal(size=(5, 30))
    expected = [np.sqrt(30) * stats.kstest(stats.zscore(row), "norm").statistic for row in features]
    np.testing.assert_allclose(ks_scores(features), expected)


def test_null_scores_follow_lilliefors_and_stay_small_for_any_length():
    null = null_scores(10**9, 10, np.random.default_rng(0))
    assert np.quantile(null, 0.95) == pytest.approx(0.895, abs=0.025)


def test_higher_criticism_worked_on_paper():
    # With p = 20, only j ≤ 10 with π > 0.1498 count. j/21 − π is largest at the end of the run of 0.16s.
    p_values = np.array([0.001] * 3 + [0.16] * 4 + [0.45] * 6 + [0.46] * 7)
    assert higher_criticism_count(p_values, n_samples=25) == 7
    assert higher_criticism_count(np.array([0.2, 0.8]), n_samples=25) == 0


def test_with_two_features_it_keeps_both_and_says_why():
    with pytest.warns(UserWarning, match="too few"):
        model = IFPCA(4).fit(make_example1().X)
    assert model.get_support().all() and len(set(model.labels_)) == 4
