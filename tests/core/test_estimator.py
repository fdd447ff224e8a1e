import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import ConvergenceWarning
from sklearn.impute import SimpleImputer
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

from lwk_core import InputError, LWKMeans, NoFeaturesWarning
from lwk_core.datasets import make_planted
from lwk_core.metrics import cer

X, CLASSES, RELEVANT = make_planted(60, 20, 4, separation=5)
INITS = ["auto", "k-means", "random"]


@parametrize_with_checks([LWKMeans()])
def test_is_a_scikit_learn_estimator(estimator, check):
    check(estimator)


def test_works_in_a_pipeline_and_after_pickling():
    holed = X.copy()
    holed[3, 10] = np.nan
    pipeline = pickle.loads(pickle.dumps(make_pipeline(SimpleImputer(), LWKMeans(3)).fit(holed)))
    assert cer(CLASSES, pipeline.predict(holed)) == 0


def test_keeps_column_names():
    frame = pd.DataFrame(X).add_prefix("gene ")
    model = LWKMeans(3).fit(frame)
    assert model.feature_names_in_[model.get_support()].tolist() == ["gene 0", "gene 1", "gene 2", "gene 3"]
    with pytest.raises(ValueError, match="feature names"):
        model.predict(frame.iloc[:, ::-1])


def test_centres_are_in_the_datas_own_units():
    scaled = X * np.geomspace(1e-3, 1e3, 20) + 50
    model = LWKMeans(3).fit(scaled)
    np.testing.assert_allclose(model.cluster_centers_, pd.DataFrame(scaled).groupby(model.labels_).mean())


def test_no_feature_left_is_said_and_not_one_silent_cluster():
    with pytest.warns(NoFeaturesWarning, match="Lower lam"):
        model = LWKMeans(3, lam=1e9).fit(X)
    assert set(model.labels_) == set(model.predict(X)) == {-1}
    assert not model.feature_weights_.any()
    assert model.objective_ == 0


def test_an_empty_cluster_is_refilled():
    model = LWKMeans(3, lam=0, init=np.minimum(CLASSES, 1)).fit(X)
    assert set(model.labels_) == {0, 1, 2}


def test_features_that_tell_too_few_clusters_apart_give_a_warning():
    table = np.c_[np.repeat([0, 1], 10), np.random.default_rng(0).normal(size=20)]
    with pytest.warns(ConvergenceWarning, match="only 2 of 3"):
        LWKMeans(3, lam=40, alpha=1, init=np.repeat([0, 1, 2, 2], 5)).fit(table)


@pytest.mark.parametrize("standardize", [True, False])
def test_constant_columns_get_no_weight_and_duplicates_the_same(standardize):
    model = LWKMeans(3, standardize=standardize).fit(np.c_[X, np.full(60, 0.1), X[:, 0]])
    assert cer(CLASSES, model.labels_) == 0
    assert model.feature_weights_[20] == 0
    assert model.feature_weights_[21] == pytest.approx(model.feature_weights_[0], rel=1e-12)
    assert model.feature_weights_[0] > 0


@pytest.mark.parametrize("init", INITS)
def test_duplicate_rows_share_a_cluster(init):
    labels = LWKMeans(3, init=init).fit_predict(np.tile(X, (3, 1))).reshape(3, -1)
    assert (labels == labels[0]).all()


@pytest.mark.parametrize("init", INITS)
@pytest.mark.parametrize("copies", [1, 7])
def test_as_many_clusters_as_distinct_rows(copies, init):
    table = np.repeat([[0.0, 1], [2, 5], [9, 3]], copies, axis=0)
    assert cer(np.repeat(range(3), copies), LWKMeans(3, init=init).fit_predict(table)) == 0
    with pytest.raises(InputError, match="only 3 distinct rows"):
        LWKMeans(4, init=init).fit(table)


def test_one_feature():
    model = LWKMeans(2).fit([[0], [1], [2], [20], [21], [22]])
    assert cer([0, 0, 0, 1, 1, 1], model.labels_) == 0
    assert model.feature_weights_[0] > 0


def test_one_cluster():
    assert not LWKMeans(1).fit_predict(X).any()


def test_a_perfect_separator_is_capped_and_not_dropped():
    table = np.c_[CLASSES, X]
    assert LWKMeans(3, init=CLASSES).fit(table).feature_weights_.argmax() == 0
    assert LWKMeans(3, init=CLASSES, variance_floor=0).fit(table).feature_weights_[0] == 0


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_nan_and_infinity_are_located(bad):
    table = X.copy()
    table[7, 2] = bad
    with pytest.raises(InputError, match="row 7, column 2"):
        LWKMeans(3).fit(table)


@pytest.mark.parametrize("standardize", [True, False])
def test_an_offset_of_1e9_changes_nothing(standardize):
    plain, shifted = (LWKMeans(3, standardize=standardize).fit(X + offset) for offset in (0, 1e9))
    assert shifted.labels_.tolist() == plain.labels_.tolist() == shifted.predict(X + 1e9).tolist()
    np.testing.assert_allclose(shifted.feature_weights_, plain.feature_weights_, rtol=1e-5)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("beta", [1.001, 1.05, 2, 8, 16])
def test_any_beta_at_20000_features(beta):
    wide = make_planted(40, 20_000, 10, 2, separation=5)
    model = LWKMeans(2, beta=beta, init=wide.labels).fit(wide.X)
    assert cer(wide.labels, model.labels_) <= 0.05
    assert model.get_support().tolist() == wide.relevant.tolist()
    assert np.isfinite([model.objective_, model.lam_, *model.feature_weights_]).all()
    assert model.alpha_ > 0


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"n_clusters": 0}, "n_clusters"),
        ({"n_clusters": 2.5}, "n_clusters"),
        ({"lam": -1}, "lam"),
        ({"lam": "best"}, "lam"),
        ({"alpha": 0}, "alpha"),
        ({"beta": 1}, "beta"),
        ({"variance_floor": 1}, "variance_floor"),
        ({"init": "ward"}, "init"),
        ({"init": [0, 1]}, "60 samples"),
        ({"init": np.arange(60)}, "60 groups"),
        ({"random_state": "x"}, "random_state"),
    ],
)
def test_a_bad_setting_is_named(settings, cause):
    with pytest.raises(InputError, match=cause):
        LWKMeans(**settings).fit(X)
