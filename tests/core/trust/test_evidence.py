import gc
import weakref

import numpy as np
import pytest
from sklearn.cluster import KMeans
from sklearn.datasets import load_iris

from benchmarks import groupless
from lwk_core.datasets import make_cloud, make_example1, make_planted
from lwk_core.engine.problem import Problem
from lwk_core.fitting import fit_from
from lwk_core.search.search import Search
from lwk_core.trust.jitter import is_coarse, jittered, jittered_ranks
from lwk_core.trust.null_bound import PermutationTest, log_null_bound
from lwk_core.trust.valley_test import _deepest_valley, _project, mixture_p_value
from lwk_core.trust.verdict import weigh_evidence


def automatic(X, k, categorical=None):
    search = Search(Problem.from_matrix(X, categorical=categorical), 0)
    fit = fit_from(search.problem, search.start(k))
    return weigh_evidence(search, fit.labels, fit.distance_weights)


def given(X, labels, weights=None, progress=None):
    weights = np.ones(X.shape[1]) if weights is None else np.array(weights, dtype=float)
    return weigh_evidence(
        Search(Problem.from_matrix(X), 0), np.array(labels, dtype=np.intp), weights, progress
    )


def by_kmeans(X, k):
    return given(X, KMeans(k, n_init=2, random_state=0).fit_predict(X / X.std(axis=0)))


def test_example_1_has_four_groups_in_one_feature():
    X, labels, _ = make_example1()
    evidence = given(X, labels, [1, 0])
    assert (evidence.verdict, evidence.groups) == ("clusters", ((0,), (1,), (2,), (3,)))
    assert {valley.left + valley.right for valley in evidence.valleys} == {(0, 1), (1, 2), (2, 3)}


def test_the_halves_of_one_group_merge_and_the_other_group_stands_apart():
    X = np.random.default_rng(0).normal(size=(200, 3))
    X[100:, 0] += 8
    evidence = given(X, np.where(np.arange(200) < 100, 2 * (X[:, 1] > 0), 1), [16, 1, 1])
    assert (evidence.verdict, evidence.groups) == ("clusters", ((0, 2), (1,)))
    (valley,), (merge,) = evidence.valleys, evidence.merges
    assert (merge.left, merge.right) == ((0,), (2,))
    assert valley.height < 0.05
    assert valley.counts.sum() == 200


def test_five_features_among_five_thousand_are_clusters():
    assert automatic(make_planted(48, 5000, 5, 2).X, 2).verdict == "clusters"


def test_a_gap_made_by_picking_from_noise_is_chance():
    X, labels = np.random.default_rng(0).normal(size=(40, 20_000)), np.arange(40) % 2
    contrast = np.abs(X[labels == 0].mean(axis=0) - X[labels == 1].mean(axis=0))
    picked = contrast >= np.sort(contrast)[-40]
    assert given(X[:, picked], labels).verdict == "clusters"
    assert given(X, labels, picked).verdict == "none"


def test_a_small_far_group_in_a_long_table_stands_apart():
    X = np.random.default_rng(0).normal(size=(60_000, 3))
    X[:300] += 9
    assert given(X, np.arange(60_000) < 300).verdict == "clusters"


@pytest.mark.parametrize("k", [2, 3, 8])
def test_a_cloud_is_a_continuum_at_any_k(k):
    assert by_kmeans(make_cloud(2000, 6).X, k).verdict == "dependence"


@pytest.mark.parametrize("k", [2, 3, 6])
@pytest.mark.parametrize("shape", ["saddle", "horseshoe"])
def test_a_curved_cloud_is_a_continuum(shape, k):
    rng = np.random.default_rng(0)
    u, v = rng.uniform(-1.8, 1.8, (2, 1000))
    X = np.column_stack((u, v, u * v) if shape == "saddle" else (np.cos(u), np.sin(u)))
    assert by_kmeans(X + 0.05 * rng.normal(size=X.shape), k).verdict == "dependence"


@pytest.mark.parametrize(
    "kind", ["Survey, independent answers", "Survey, one factor", "Columns with many zeros"]
)
def test_short_scales_and_heaps_make_no_valley(kind):
    tables = (groupless.KINDS[kind](np.random.default_rng(seed)) for seed in range(6))
    assert "clusters" not in [by_kmeans(X, 2 + len(X) % 3).verdict for X in tables]


@pytest.mark.parametrize("categorical", [False, True])
def test_one_coded_column_is_chance_but_several_that_agree_are_groups(categorical):
    rng = np.random.default_rng(0)
    X, code = rng.normal(size=(300, 8)), rng.integers(3, size=300)
    X[:, 0] = code
    assert automatic(X, 3, np.arange(8) < categorical).verdict == "none"
    X[:, 1:6] = np.where(rng.random((300, 5)) < 0.9, code[:, None], rng.integers(3, size=(300, 5)))
    assert automatic(X, 3, np.arange(8) < 6 * categorical).verdict == "clusters"


def test_the_order_of_the_rows_does_not_matter():
    X, labels, _ = make_planted(80, 12, 4, 3, separation=1.5, noise="counts")
    order = np.random.default_rng(0).permutation(80)
    first, second = (given(X[rows], labels[rows]) for rows in (slice(None), order))
    for one, other in zip(first.valleys + first.merges, second.valleys + second.merges, strict=True):
        assert one.p_value == pytest.approx(other.p_value)
        np.testing.assert_array_equal(one.counts, other.counts)


@pytest.mark.parametrize(
    ("X", "labels"),
    [
        ([[0], [1]], [0, 1]),
        ([[0, 5], [0, 5], [1, 5]], [0, 0, 3]),
        ([[0], [1], [0], [1]], [0, 0, 1, 1]),
        ([[0], [1], [2]], [0, 0, 0]),
        ([[0, 1], [1, 3], [2, 2]], [0, 1, 2]),
    ],
)
def test_a_handful_of_rows_is_chance(X, labels):
    evidence = given(np.array(X, dtype=float), labels)
    assert (evidence.verdict, evidence.too_few_samples) == ("none", True)


def test_the_table_is_shuffled_once_and_forgotten_with_its_search():
    X = np.random.default_rng(0).normal(size=(50, 4))
    search = Search(Problem.from_matrix(X), 0)
    first, second = (weigh_evidence(search, 1 * (X[:, j] > 0), np.eye(4)[j]) for j in range(2))
    assert first.shuffles is second.shuffles is not None
    problem = weakref.ref(search.problem)
    del search
    gc.collect()
    assert problem() is None


def test_progress_can_cancel():
    def cancel(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        given(*make_example1()[:2], progress=cancel)


def test_the_bound_on_paper():
    # The best of 10 features has p = e⁻⁴: e⁻³ · 4 by Chernoff, times 10, 2 for m = 1, and 126 halvings of 10.
    assert log_null_bound(np.array([4.0, 0.0]), np.arange(10) % 2, 10) == pytest.approx(-3 + np.log(80 * 126))


def test_shuffled_copies_of_tied_columns_are_independent():
    zeros = np.zeros((6, 500))
    for seed in ([0], [0, 1], [0, 2]):
        copies = PermutationTest.of(jittered_ranks(zeros, np.random.default_rng(seed)), 0).copies
        assert copies.max() < 2 / 500


@pytest.mark.parametrize("n", [30, 200])
def test_flat_data_seldom_shows_a_valley(n):
    samples = np.random.default_rng(n).random((300, n))
    sides = [(x[None], x < np.median(x), x >= np.median(x)) for x in samples]
    assert np.mean([_deepest_valley(_project(*each), *each[1:]).p_value <= 0.05 for each in sides]) <= 0.06


def test_smoothing_keeps_the_order_and_leaves_no_ties():
    rng = np.random.default_rng(0)
    amounts = rng.lognormal(size=400)
    features = np.array([rng.integers(5, size=400), amounts * (amounts > 1), amounts.round(1), amounts])
    assert is_coarse(features).tolist() == [True, True, False, False]
    for before, after in zip(features, jittered(features, rng), strict=True):
        assert len(np.unique(after)) == 400
        assert (np.diff(before[after.argsort()]) >= 0).all()


def test_filled_gaps_do_not_hide_a_valley_and_rounding_is_no_filled_gap():
    X = make_example1().X
    X[::10, 0] = np.median(X[:, 0])
    assert automatic(X, 4).verdict == "clusters"
    iris = load_iris()
    assert given(iris.data, iris.target > 0, [0, 0, 0, 1]).verdict == "clusters"


def test_two_bells_are_told_from_one_skewed_bell_in_forty_samples():
    rng = np.random.default_rng(0)
    left = np.arange(40) < 26
    two = [mixture_p_value(rng.normal(size=40) - 6 * left, left) for _ in range(50)]
    one = [mixture_p_value(np.sort(rng.lognormal(0, 0.6, 40)), left) for _ in range(50)]
    assert np.mean(np.array(two) <= 0.05) >= 0.9
    assert np.mean(np.array(one) <= 0.05) <= 0.06


def test_repeated_records_make_no_groups():
    X = np.tile(np.random.default_rng(0).normal(size=(30, 10)), (8, 1))
    assert by_kmeans(X, 4).verdict == "none"
