"""Against the authors' program, the paper's figures, and a plain loop over the equations."""

import json
from pathlib import Path

import numpy as np
import pytest

from benchmarks.plain_loop import plain_fit, standardised
from lwk_core import LWKMeans
from lwk_core.datasets import make_planted
from lwk_core.engine.penalty import objective, optimal_weights
from lwk_core.metrics import cer

CASES = json.loads((Path(__file__).parents[1] / "data/reference/lw_kmeans.json").read_text())


@pytest.mark.parametrize("variance_floor", [0, 0.02])
@pytest.mark.parametrize("name", CASES)
def test_matches_the_authors_program(name, variance_floor, paper_set):
    case = CASES[name]
    model = LWKMeans(
        case["n_clusters"],
        lam=case["lam"],
        beta=case["beta"],
        init=case["start"],
        variance_floor=variance_floor,
    ).fit(paper_set(name).X)
    assert model.alpha_ == pytest.approx(case["alpha"], rel=1e-9, abs=0)
    assert model.labels_.tolist() == case["labels"]
    assert model.get_support(indices=True).tolist() == case["selected"]
    np.testing.assert_allclose(model.feature_weights_[case["selected"]], case["weights"], rtol=1e-8)


@pytest.mark.parametrize("init", ["auto", "k-means"])
def test_leukemia_as_published(init, paper_set):
    data = paper_set("leukemia")
    model = LWKMeans(2, lam=0.002, init=init).fit(data.X)
    assert cer(data.labels, model.labels_) == 2 / 72
    assert model.get_support().sum() == 28


def test_four_points_worked_on_paper():
    # V = (1, 4) and t = λ/p² = 1/2, so w = (max(α/V − t, 0)/2) = (1/4, 0), and P = (1/16 + 1/8)·1 − 1/4.
    X = [[0, 0], [2, 4], [10, 0], [12, 4]]
    model = LWKMeans(2, lam=2, alpha=1, beta=2, standardize=False, init=[0, 0, 1, 1]).fit(X)
    assert model.labels_.tolist() == [0, 0, 1, 1]
    np.testing.assert_allclose(model.feature_weights_, [0.25, 0])
    np.testing.assert_allclose(model.cluster_centers_, [[1, 2], [11, 2]])
    assert model.objective_ == pytest.approx(-1 / 16)


def test_the_papers_contour_figure():
    weights = optimal_weights([1, 3], lam=1, alpha=0.66, beta=2)
    np.testing.assert_allclose(weights, [0.205, 0])
    assert objective(weights, [1, 3], 1, 0.66, 2) == pytest.approx(-(0.205**2))


@pytest.mark.parametrize("beta", [1.5, 2, 4, 7])
@pytest.mark.parametrize("seed", range(4))
def test_matches_a_plain_loop_from_a_poor_start(seed, beta):
    X = make_planted(60, 40, 6, separation=1.5, random_state=seed).X
    start = np.random.default_rng(seed).permutation(60) % 3
    alpha, lam = 0.3, 0.3 * 40**2 / 0.95
    labels, weights = plain_fit(standardised(X), start, lam, alpha, beta)
    model = LWKMeans(3, lam=lam, alpha=alpha, beta=beta, init=start).fit(X)
    assert model.n_iter_ > 1
    assert cer(labels, model.labels_) == 0
    np.testing.assert_allclose(model.feature_weights_, weights, rtol=1e-8)
