import numpy as np
import pytest
from sklearn.datasets import load_wine

from lwk_core import InputError, WKMeans
from lwk_core.metrics import cer


def test_four_points_worked_on_paper():
    # Within-cluster sums of squares are 4 and 16, so at β = 2 the weights are 4/5 and 1/5.
    model = WKMeans(2, beta=2, standardize=False, variance_floor=0).fit([[0, 0], [2, 4], [20, 30], [22, 34]])
    assert cer([0, 0, 1, 1], model.labels_) == 0
    np.testing.assert_allclose(model.feature_weights_, [0.8, 0.2])


@pytest.mark.parametrize("beta", [1.5, 4, 9])
def test_ends_at_a_fixed_point_of_the_published_updates(beta):
    X = load_wine().data
    model = WKMeans(3, beta=beta).fit(X)
    Z = (X - X.mean(axis=0)) / X.std(axis=0, ddof=1)
    centres = np.array([Z[model.labels_ == cluster].mean(axis=0) for cluster in range(3)])
    D = ((Z - centres[model.labels_]) ** 2).sum(axis=0)
    weights = 1 / ((D[:, None] / D) ** (1 / (beta - 1))).sum(axis=1)
    np.testing.assert_allclose(model.feature_weights_, weights)
    np.testing.assert_array_equal(((Z[:, None] - centres) ** 2 @ weights**beta).argmin(axis=1), model.labels_)


def test_bad_beta_is_named():
    with pytest.raises(InputError, match="beta"):
        WKMeans(2, beta=1).fit(np.eye(4))


def test_without_a_floor_perfect_clusters_leave_no_weight():
    with pytest.raises(InputError, match="variance_floor"):
        WKMeans(2, variance_floor=0).fit([[0], [0], [1], [1]])
