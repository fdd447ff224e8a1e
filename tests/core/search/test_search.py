"""What the search promises: the same answer in any order, levels of k, few features, and no capture."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from benchmarks.designs import other_real_sets
from lwk_core import LWKMeans, analyze
from lwk_core.datasets import NOISES, make_planted
from lwk_core.engine.problem import Problem
from lwk_core.fitting import fit_from
from lwk_core.metrics import ari, cer
from lwk_core.search.consensus import pairwise_ari
from lwk_core.search.search import Search
from lwk_core.search.select_k import suggestion_for
from lwk_core.search.subsample import isolated_groups


def answer(X, categorical=None):
    search = Search(Problem.from_matrix(X, categorical=categorical), 0)
    suggestion = suggestion_for(search)
    return suggestion, fit_from(search.problem, search.start(suggestion.best))


TABLES = {
    "Golub": lambda rng: next(other_real_sets())[1].X,
    "a survey full of ties": lambda rng: rng.integers(1, 6, size=(150, 6)).astype(float),
    "a long cloud": lambda rng: rng.normal(size=(3000, 4)).round(1),
}


@pytest.mark.parametrize("name", TABLES)
def test_the_order_of_the_rows_changes_nothing(name):
    rng = np.random.default_rng(0)
    X = TABLES[name](rng)
    suggestion, fit = answer(X)
    for _ in range(2):
        order = rng.permutation(len(X))
        again, refit = answer(X[order])
        assert (again.best, again.levels) == (suggestion.best, suggestion.levels)
        np.testing.assert_array_equal(refit.labels, fit.labels[order])


def test_nested_groups_are_offered_as_a_broad_and_a_fine_level():
    rng = np.random.default_rng(0)
    centres = 40 * np.repeat(np.eye(3, 6), 3, axis=0) + 8 * np.tile(np.eye(3, 6, 3), (3, 1))
    suggestion, fit = answer(
        np.repeat(centres, 30, axis=0) @ rng.normal(size=(6, 8)) + rng.normal(size=(270, 8))
    )
    assert suggestion.levels == (3, 9)
    assert cer(np.arange(270) // 30, fit.labels) == 0


def test_categories_unrelated_to_the_rest_make_no_clusters():
    rng = np.random.default_rng(0)
    X, labels, _ = make_planted(300, 3, 3, 3)
    X = np.hstack([X, rng.integers([2, 3], size=(300, 2))])
    suggestion, fit = answer(X, np.arange(5) >= 3)
    assert suggestion.best == 3
    assert cer(labels, fit.labels) <= 0.02
    assert fit.kept.tolist() == [True] * 3 + [False] * 2


def test_a_significant_feature_that_explains_little_is_dropped():
    X, labels, _ = make_planted(5000, 8, 4, 2)
    X[:, 4:] += 0.3 * labels[:, None]
    assert LWKMeans(2).fit(X).get_support(indices=True).tolist() == [0, 1, 2, 3]


def test_of_a_continuum_of_features_at_most_a_tenth_are_kept():
    rng, labels = np.random.default_rng(0), np.arange(200) % 2
    model = LWKMeans(2).fit(rng.normal(size=(200, 1000)) + np.outer(labels, np.linspace(2, 0, 1000)))
    assert cer(labels, model.labels_) == 0
    assert 50 <= model.get_support().sum() <= 100


def test_weights_at_the_cap_are_ranked_by_the_size_of_the_difference():
    labels = np.repeat([0, 1], 3)
    X = np.outer(labels, [1, 8, 3]) + np.random.default_rng(0).normal(scale=0.01, size=(6, 3))
    fit = fit_from(Problem.from_matrix(X), labels)
    assert np.ptp(fit.weights) == 0
    assert fit.ranking.tolist() == [1, 2, 0]


def test_a_far_cluster_of_one_row_in_200_is_found():
    X, labels, _ = make_planted(100_000, 10, 5, 3)
    X[:500, 5:] += 10
    labels[:500] = 3
    suggestion, fit = answer(X)
    assert suggestion.best == 4
    assert np.flatnonzero(fit.labels == fit.labels[0]).tolist() == list(range(500))


@pytest.mark.parametrize("noise", NOISES)
def test_a_long_tail_is_no_remote_group(noise):
    problem = Problem.from_matrix(make_planted(20_000, 5, 0, noise=noise).X)
    assert isolated_groups(problem, np.arange(20_000)) == []


def test_ten_features_are_found_among_more_than_the_search_looks_at():
    X, labels, relevant = make_planted(100, 12_000, 10, mixed_units=True)
    model = LWKMeans(3).fit(X)
    assert cer(labels, model.labels_) == 0
    assert model.get_support().tolist() == relevant.tolist()


def test_a_cancelled_search_can_be_taken_up_by_several_threads():
    problem = Problem.from_matrix(make_planted(90, 40).X)
    search = Search(problem, 0)

    def cancel(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        search.start(3, cancel)
    with ThreadPoolExecutor(4) as threads:
        starts = list(threads.map(search.start, [2, 3, 3, 4]))
    np.testing.assert_array_equal(starts, [Search(problem, 0).start(k) for k in (2, 3, 3, 4)])


def test_agreement_is_the_adjusted_rand_index():
    labels = np.random.default_rng(0).integers(3, size=(4, 30))
    expected = [[ari(first, second) for second in labels[1:]] for first in labels]
    np.testing.assert_allclose(pairwise_ari(labels, labels[1:]), expected, atol=1e-12)


def test_the_mall_has_five_groups_on_income_and_spending(tables_dir):
    found = analyze(tables_dir / "mall.csv")
    assert found.k == 5
    assert list(found.weights.index[found.weights > 0]) == ["Annual Income (k$)", "Spending Score (1-100)"]


@pytest.mark.parametrize(("name", "groups"), [("airway", "01010101"), ("proteins", "000111222333")])
def test_small_experiments_split_by_their_conditions(name, groups, tables_dir):
    assert ari(list(groups), analyze(tables_dir / f"{name}.csv").clusters) == 1
