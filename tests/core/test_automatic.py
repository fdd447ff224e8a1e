import numpy as np
import pytest

from benchmarks.paper_data import SYNTHETIC_SETS
from lwk_core import LWKMeans
from lwk_core.datasets import NOISES, make_example1, make_example2, make_planted
from lwk_core.metrics import cer, selection_mcc


@pytest.mark.parametrize(("name", "n_wrong"), [("leukemia", 2), ("lymphoma", 1)])
def test_does_as_well_as_the_papers_tuning(name, n_wrong, paper_set):
    data = paper_set(name)
    assert cer(data.labels, LWKMeans(data.n_clusters).fit_predict(data.X)) <= n_wrong / len(data.X)


@pytest.mark.parametrize("name", SYNTHETIC_SETS)
def test_finds_the_features_of_the_papers_simulations(name, paper_set):
    data = paper_set(name)
    model = LWKMeans(3).fit(data.X)
    assert cer(data.labels, model.labels_) == 0
    assert model.get_support().tolist() == data.relevant.tolist()


@pytest.mark.parametrize(("generate", "k"), [(make_example1, 4), (make_example2, 3)])
@pytest.mark.parametrize("seed", range(2))
def test_solves_the_papers_examples(generate, k, seed):
    X, labels, relevant = generate(random_state=seed)
    model = LWKMeans(k).fit(X)
    assert cer(labels, model.labels_) <= 0.02
    assert model.get_support().tolist() == relevant.tolist()


@pytest.mark.parametrize("noise", NOISES)
def test_finds_ten_features_among_2000_in_mixed_units(noise):
    X, labels, relevant = make_planted(150, 2000, 10, proportions=[1, 2, 4], noise=noise, mixed_units=True)
    model = LWKMeans(3).fit(X)
    assert cer(labels, model.labels_) <= 0.02
    assert selection_mcc(relevant, model.get_support()) >= 0.95


def test_a_search_on_some_samples_serves_them_all():
    X, labels, relevant = make_planted(20_000, 30, 5, 4, proportions=[1, 2, 4, 12], mixed_units=True)
    model = LWKMeans(4).fit(X)
    assert cer(labels, model.labels_) <= 0.005
    assert model.get_support().tolist() == relevant.tolist()


def test_weak_features_stay_when_they_alone_set_a_cluster_apart():
    labels = np.repeat([0, 1, 2], [140, 140, 20])
    X = np.random.default_rng(0).normal(size=(300, 30))
    X[labels == 0, :3] += 12
    X[labels == 2, 3:9] += 3
    model = LWKMeans(3).fit(X)
    assert cer(labels, model.labels_) <= 0.01
    assert model.get_support(indices=True).tolist() == list(range(9))


def test_a_two_valued_noise_column_does_not_capture_the_clusters():
    X, labels, _ = make_planted(120, 60, 8, 2)
    X[:, -1] = np.arange(120) % 2
    assert cer(labels, LWKMeans(2).fit_predict(X)) == 0


def test_a_table_that_varies_only_in_its_tails_is_still_clustered():
    X = np.zeros((100, 4))
    X[:3] = 5
    assert cer(np.arange(100) < 3, LWKMeans(2).fit_predict(X)) == 0


def test_without_standardising_the_relevant_features_are_kept_where_a_cutoff_can():
    X, labels, relevant = make_planted(90, 40, 5)
    X[:, 5:] *= 2
    model = LWKMeans(3, standardize=False).fit(X)
    assert cer(labels, model.labels_) == 0
    assert model.get_support().tolist() == relevant.tolist()
