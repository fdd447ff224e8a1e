import numpy as np
import pytest
from scipy.stats import f

from lwk_core.search.embeddings import mean_by_cluster
from lwk_core.search.select_lam import plateau_shares
from lwk_core.search.support import significant_share


def test_the_threshold_is_that_of_a_bonferroni_f_test():
    statistic = f.isf(0.05 / 500, 2, 97)
    assert significant_share(100, 500, 3) == pytest.approx(1 / (1 + statistic * 2 / 97))


def test_the_plateau_lies_in_the_first_wide_gap():
    strengths = np.array([[4, 3, 0.48, 0.01], [1, 0.5, 0.25, 0.01], [0.05, 0.01, 0, 0]])
    found = -np.log(plateau_shares(np.exp(-strengths), np.exp(-0.1)))
    np.testing.assert_allclose(found, [1.2, 0.1, 0.1])


def test_a_lone_outlier_counts_as_much_as_a_large_cluster():
    assert mean_by_cluster(np.array([[0, 0, 0, 1.0]]), np.array([[0, 0, 0, 1]]), 2).tolist() == [0.5]
