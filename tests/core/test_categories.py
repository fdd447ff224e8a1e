import pickle
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config
from scipy import sparse
from sklearn.exceptions import NotFittedError

from lwk_core import IFPCA, InputError, LWKMeans, SparseKMeans, WKMeans
from lwk_core.engine.centres import Centres
from lwk_core.engine.problem import Problem
from lwk_core.fitting import fit_from, history
from lwk_core.jobs.parallel import run_jobs
from lwk_core.methods.ifpca import if_pca
from lwk_core.methods.plain import plain_k_means
from lwk_core.methods.sparse_kmeans import sparse_k_means
from lwk_core.methods.wkmeans import wk_means
from lwk_core.metrics import ari
from lwk_core.path import nearby_starts, path_from
from lwk_core.search.search import Search
from lwk_core.search.select_k import suggestion_for
from lwk_core.trust.alternatives import alternative_groupings
from lwk_core.trust.resampling import stability_of
from lwk_core.trust.shortest_list import shortest_list

TRUTH = np.repeat([0, 1, 2], 50)
MASK = np.array([True, False, True, True, True, False])


@pytest.fixture(scope="module")
def matrix():
    """Three noisy copies of the classes and one measurement of them, then a coin and noise."""
    rng = np.random.default_rng(0)
    copies = np.where(rng.random((3, 150)) < 0.9, TRUTH, rng.integers(3, size=(3, 150))).astype(float)
    copies[0, ::17] = np.nan
    size = 4 * TRUTH + rng.normal(size=150)
    return np.column_stack([copies[0], size, *copies[1:], rng.integers(2, size=150), rng.normal(size=150)])


@pytest.fixture(scope="module")
def frame(matrix):
    frame = pd.DataFrame(matrix, columns=["plan", "size", "region", "tier", "coin", "noise"])
    return frame.assign(
        plan=frame["plan"].map({0: "a", 1: "b", 2: "c"}),
        region=frame["region"].astype("category"),
        tier=frame["tier"].astype(str),
        coin=frame["coin"] > 0,
    )


def test_a_categorical_dispersion_is_the_share_of_gini_impurity_left():
    # The column's impurity is 1 − (9 + 4 + 1)/36 = 11/18. The clusters have 0 and 4/9, so 2/9 is left.
    problem = Problem.from_matrix([[0], [0], [0], [1], [1], [2]], categorical=[True])
    left = problem.dispersions(np.repeat([0, 1], 3)) / problem.variance
    assert left == pytest.approx([4 / 11])


def test_names_positions_masks_and_types_give_the_same_fit(matrix, frame):
    model = LWKMeans(3, categorical_features=MASK).fit(matrix)
    assert ari(TRUTH, model.labels_) > 0.9
    assert model.get_support().tolist() == [True] * 4 + [False] * 2
    assert sorted(model.cluster_centers_[:, 0]) == [0, 1, 2]
    typed = frame.assign(
        **{
            name: pd.Categorical(frame[name]).rename_categories("is {}".format)
            for name in frame.columns[MASK]
        }
    )
    ways = (("from_dtype", typed), (list(frame.columns[MASK]), frame), (np.flatnonzero(MASK), frame))
    for wanted, table in ways:
        other = pickle.loads(pickle.dumps(LWKMeans(3, categorical_features=wanted).fit(table)))
        np.testing.assert_allclose(other.feature_weights_, model.feature_weights_)
        np.testing.assert_array_equal(other.predict(table), model.labels_)


@pytest.mark.parametrize("wanted", ["plan", ["absent"], [6], [True], 1.5, None])
def test_unusable_categorical_features_are_refused(frame, wanted):
    with pytest.raises(InputError):
        LWKMeans(3, categorical_features=wanted).fit(frame)


def test_new_rows_are_as_far_from_the_centres_as_the_fitted_points_are(matrix):
    problem = Problem.from_matrix(matrix, categorical=MASK)
    fit = fit_from(problem, TRUTH)
    centres, points = Centres.of(problem, fit), problem.points(fit.distance_weights).T
    means = np.array([points[fit.labels == cluster].mean(axis=0) for cluster in range(3)])
    expected = ((points[:, None] - means) ** 2).sum(axis=2)
    np.testing.assert_allclose(centres.distances(matrix[:, centres.columns]), expected, atol=1e-9)
    unseen = np.nan_to_num(matrix, nan=7)
    np.testing.assert_allclose(centres.distances(unseen[:, centres.columns]), expected, atol=1e-9)


def test_every_check_and_method_gives_one_weight_a_column(matrix):
    problem = Problem.from_matrix(matrix, categorical=MASK)
    search = Search(problem, 0)
    start = search.start(3)
    fit = fit_from(problem, start)
    assert suggestion_for(search).best == 3
    assert path_from(problem, nearby_starts(problem, start, 3, 0)).mean_weights.shape == (50, 6)
    assert stability_of(problem, fit, 0, 3).selection_frequency[:4].tolist() == [1] * 4
    assert set(shortest_list(problem, fit).features) <= {0, 1, 2, 3}
    np.testing.assert_array_equal(alternative_groupings(search, 3)[0].fit.labels, fit.labels)
    values = [step.objective for step in history(problem, np.roll(TRUTH, 20), fit.lam, fit.alpha)]
    assert all(after <= before + 1e-12 for before, after in pairwise(values))
    for found in (
        plain_k_means(problem, 3, 0),
        wk_means(problem, 3, 0),
        sparse_k_means(problem, 3, 0, n_permutations=3)[0],
        if_pca(problem, 3, 0)[0],
    ):
        assert found.weights.shape == (6,)
        assert ari(TRUTH, found.labels) > 0.7


def test_a_shuffled_copy_keeps_each_columns_values(matrix):
    problem = Problem.from_matrix(matrix, categorical=MASK)
    copy = problem.shuffled(np.random.default_rng(0))
    np.testing.assert_array_equal(np.sort(copy.matrix(), axis=0), np.sort(problem.matrix(), axis=0))
    np.testing.assert_allclose(copy.subset(np.arange(150)).features, copy.features, atol=1e-12)
    assert copy.explained(copy.dispersions(TRUTH)).max() < 0.1


@pytest.mark.filterwarnings("ignore:Higher Criticism")
@pytest.mark.parametrize("estimator", [LWKMeans, WKMeans, SparseKMeans, IFPCA])
def test_bad_data_is_refused_and_leaves_the_estimator_as_it_was(estimator, frame):
    good = frame[["size", "noise"]]
    dated = good.assign(noise=pd.date_range("2020-01-01", periods=150))
    fitted = estimator(2).fit(good)
    before = dict(vars(fitted))
    for bad in (
        dated,
        dated[["noise"]],
        sparse.csr_array(good),
        good.set_axis(["size", 1], axis=1),
        0 * good,
    ):
        fresh = estimator(2)
        for model in (fresh, fitted):
            with pytest.raises(InputError):
                model.fit(bad)
        assert vars(fresh) == vars(estimator(2))
        assert all(value is before[name] for name, value in vars(fitted).items())
        with pytest.raises(NotFittedError):
            fresh.predict(good)
    for bad in (dated, good[["size"]], good[["noise", "size"]]):
        with pytest.raises(InputError):
            fitted.predict(bad)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_jobs_run_on_the_multiprocessing_backend():
    with parallel_config("multiprocessing", n_jobs=2):
        assert run_jobs(pow, 2, [1, 2, 3]) == [2, 4, 8]


def test_by_default_named_levels_are_categories_and_numbers_stay_numbers():
    group = np.arange(40) % 2
    numbers = pd.DataFrame({"x": np.random.default_rng(0).normal(size=40) + 9 * group, "yes": group > 0})
    frame = numbers.assign(dose=pd.Categorical(5 * group), plan=pd.Categorical.from_codes(group, ["u", "v"]))
    assert list(LWKMeans(2).fit(frame).categories_) == [3]
    with pytest.raises(InputError, match="categorical_features"):
        LWKMeans(2).fit(frame.astype({"plan": str}))
