import numpy as np
import pytest

from benchmarks.plain_loop import plain_path
from lwk_core import InputError, LWKMeans, regularization_path
from lwk_core.datasets import make_planted, make_toy

TOY = make_toy()


@pytest.mark.parametrize("k", [2, 4])
def test_matches_a_plain_loop_in_the_order_given(k):
    X = make_planted(48, 60, 6, k, separation=2).X
    rng = np.random.default_rng(0)
    starts = np.array([rng.permutation(48) % k for _ in range(5)])[[0, 1, 2, 3, 4, 0]]
    lams = rng.permutation(np.geomspace(3000, 8000, 23))
    path = regularization_path(X, k, lams, alpha=1, init=starts)
    weights = plain_path(X, starts, lams, 1)
    assert path.lams.tolist() == lams.tolist()
    np.testing.assert_allclose(path.mean_weights, weights.mean(axis=1), atol=1e-9)
    np.testing.assert_allclose(path.median_weights, np.median(weights, axis=1), atol=1e-9)
    np.testing.assert_allclose(path.n_kept, (weights > 0).sum(axis=2).mean(axis=1))


@pytest.mark.parametrize("init", ["auto", "k-means", "random"])
@pytest.mark.parametrize("beta", [2, 8])
def test_the_grid_runs_from_every_feature_to_none(init, beta):
    path = regularization_path(TOY.X, 3, init=init, beta=beta, n_runs=5)
    assert path.mean_weights.shape == path.median_weights.shape == (50, 10)
    assert (path.n_kept[0], path.n_kept[-1]) == (10, 0)


def test_the_toy_set_has_a_plateau_at_its_four_features():
    path = regularization_path(TOY.X, 3, y=TOY.labels)
    plateau = ((path.median_weights > 0) == TOY.relevant).all(axis=1)
    assert plateau.sum() > 15
    assert not path.cer[plateau].any()
    assert path.cer[-1] == pytest.approx(2 / 3)


def test_labels_score_the_path_and_do_not_shape_it():
    blind, scored = regularization_path(TOY.X, 3), regularization_path(TOY.X, 3, y=TOY.labels[::-1] % 2)
    assert blind.cer is None
    np.testing.assert_array_equal(blind.mean_weights, scored.mean_weights)


def test_one_run_is_the_estimators_fit():
    model = LWKMeans(3).fit(TOY.X)
    path = regularization_path(TOY.X, 3, [model.lam_], n_runs=1)
    np.testing.assert_allclose(path.mean_weights[0], model.feature_weights_)


@pytest.mark.parametrize("lams", [[], [-1], [np.nan], [[1, 2]], ["a"]])
def test_bad_lams_are_refused(lams):
    with pytest.raises(InputError, match="lams"):
        regularization_path(TOY.X, 3, lams)
