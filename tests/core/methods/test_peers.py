"""What WK-means, sparse k-means and IF-HCT-PCA all promise."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from sklearn.utils.estimator_checks import check_estimator

from lwk_core import IFPCA, InputError, SparseKMeans, WKMeans
from lwk_core.datasets import make_planted
from lwk_core.metrics import cer

pytestmark = pytest.mark.filterwarnings("ignore:Higher Criticism")
each_method = pytest.mark.parametrize(
    "method", [WKMeans, partial(SparseKMeans, n_permutations=2), IFPCA], ids=["wk", "sparse", "ifpca"]
)


@pytest.fixture(scope="module")
def planted():
    return make_planted(90, 60, 12, separation=7)


@each_method
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
def test_is_a_scikit_learn_estimator(method):
    check_estimator(method())


@each_method
def test_finds_planted_clusters_and_predicts_new_samples(method, planted):
    model = method(3).fit(planted.X[::2])
    both = np.concatenate([model.labels_, model.predict(planted.X[1::2])])
    assert cer(np.concatenate([planted.labels[::2], planted.labels[1::2]]), both) == 0
    np.testing.assert_array_equal(model.predict(planted.X[::2]), model.labels_)
    np.testing.assert_allclose(model.cluster_centers_[0], planted.X[::2][model.labels_ == 0].mean(axis=0))


@each_method
def test_units_and_offsets_change_nothing(method, planted):
    moved = planted.X * np.geomspace(0.1, 1000, 60) + 1e7
    plain, other = method(3).fit(planted.X), method(3).fit(moved)
    assert cer(plain.labels_, other.labels_) == 0
    np.testing.assert_allclose(other.feature_weights_, plain.feature_weights_, atol=1e-6)
    np.testing.assert_array_equal(other.predict(moved), other.labels_)


@each_method
def test_a_seed_repeats_exactly(method):
    noise = np.random.default_rng(0).standard_normal((40, 50))
    first, second = (method(4, random_state=5).fit(noise) for _ in range(2))
    np.testing.assert_array_equal(first.labels_, second.labels_)
    np.testing.assert_array_equal(first.feature_weights_, second.feature_weights_)


@each_method
def test_a_constant_column_is_dropped_and_names_are_kept(method, planted):
    frame = pd.DataFrame(planted.X).add_prefix("gene").assign(flat=7.0)
    model = method(3).fit(frame)
    assert "flat" not in model.feature_names_in_[model.get_support()]
    assert cer(planted.labels, model.labels_) == 0


@each_method
@pytest.mark.parametrize("copies", [1, 2, 5])
def test_one_feature_or_copies_of_it(method, copies):
    model = method(3).fit(np.tile([[0.0], [1], [10], [11], [20], [21]], copies))
    assert cer([0, 0, 1, 1, 2, 2], model.labels_) == 0
    assert np.ptp(model.feature_weights_) == 0 and model.get_support().all()


@each_method
def test_a_long_table_is_searched_on_a_subset_and_labelled_in_full(method):
    data = make_planted(6000, 20, 6, separation=9)
    assert cer(data.labels, method(3).fit(data.X).labels_) == 0


@each_method
def test_rare_rows_that_a_subset_would_miss_get_their_clusters(method):
    X = np.zeros((20_000, 1))
    X[:2, 0] = 5, 9
    assert sorted(np.bincount(method(3).fit(X).labels_)) == [1, 1, 19_998]


@each_method
@pytest.mark.parametrize(
    ("X", "settings", "message"),
    [
        ([[0, 1], [np.nan, 2], [3, 4]], {}, "NaN"),
        ([[0, 1], [0, 1], [3, 4]], {}, "only 2 distinct"),
        (np.eye(4), {"n_init": 0}, "n_init"),
        (np.eye(4), {"random_state": -1}, "random_state"),
    ],
)
def test_bad_input_is_named(method, X, settings, message):
    with pytest.raises(InputError, match=message):
        method(3, **settings).fit(X)
