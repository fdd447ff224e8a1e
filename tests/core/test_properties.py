import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from lwk_core import LWKMeans
from lwk_core.datasets import NOISES, make_planted
from lwk_core.engine.penalty import floored, lam_for, optimal_weights
from lwk_core.engine.problem import Problem
from lwk_core.engine.starts import random_starts
from lwk_core.fitting import fit_from, fits_along, history, resolve_alpha

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

seeds = st.integers(0, 10_000)
betas = st.floats(1.2, 12)
tables = st.builds(
    lambda n, p, noise, seed: make_planted(n, p, 1, 2, noise=noise, random_state=seed).X,
    st.integers(8, 50),
    st.integers(1, 30),
    st.sampled_from(list(NOISES)),
    seeds,
)


@given(tables, st.integers(2, 4), betas, st.floats(0.3, 3), st.sampled_from([0.02, 0.3]), seeds)
def test_the_objective_never_rises(X, k, beta, cutoff, floor, seed):
    problem = Problem.from_matrix(X)
    (start,) = random_starts(problem, k, seed)
    alpha = resolve_alpha(problem, start, "auto", beta, floor)
    lam = lam_for(cutoff, alpha, problem.n_features)
    values = np.array([step.objective for step in history(problem, start, lam, alpha, beta, floor)])
    assert (np.diff(values) <= 1e-9 * np.abs(values).max()).all()
    assert values[-1] == pytest.approx(fit_from(problem, start, lam, alpha, beta, floor).objective, 1e-9, 0)


@given(st.floats(0.01, 5), st.floats(0, 3), st.floats(0.1, 2), st.floats(1.5, 8), st.sampled_from([0, 0.5]))
def test_the_weight_step_matches_a_numerical_minimiser(dispersion, lam, alpha, beta, floor):
    def value(weight):
        return (weight**beta + lam * weight) * dispersion - alpha * weight

    (weight,) = optimal_weights(floored(np.array([dispersion]), np.ones(1), floor), lam, alpha, beta)
    cap = (max(alpha / floor - lam, 0) / beta) ** (1 / (beta - 1)) if floor else 1e5
    found = minimize_scalar(value, bounds=(0, cap), method="bounded", options={"xatol": 1e-10})
    assert weight == pytest.approx(found.x, rel=1e-4, abs=1e-4)


@given(tables, betas, st.floats(-20, 20))
def test_scaling_alpha_and_lambda_together_keeps_the_partition(X, beta, exponent):
    first, factor = LWKMeans(2, beta=beta, init="random").fit(X), 10**exponent
    second = LWKMeans(2, lam=first.lam_ * factor, alpha=first.alpha_ * factor, beta=beta, init="random").fit(
        X
    )
    assert second.labels_.tolist() == first.labels_.tolist()
    expected = first.feature_weights_ * factor ** (1 / (beta - 1))
    np.testing.assert_allclose(second.feature_weights_, expected, rtol=1e-6)


@given(tables, st.sampled_from(["auto", "k-means", "random"]), seeds)
def test_a_seed_repeats_exactly_and_predict_gives_the_labels(X, init, seed):
    untouched = X.copy()
    first, second = (LWKMeans(3, init=init, random_state=seed).fit(X) for _ in range(2))
    assert first.labels_.tolist() == second.labels_.tolist()
    assert first.feature_weights_.tolist() == second.feature_weights_.tolist()
    assert first.get_support().any()
    np.testing.assert_array_equal(X, untouched)
    if len(np.unique(X[:, 0])) == len(X):  # Counts can tie exactly between two centres.
        assert first.predict(X).tolist() == first.labels_.tolist()


@given(tables, betas)
def test_the_automatic_alpha_makes_the_starts_weights_sum_to_one(X, beta):
    problem = Problem.from_matrix(X)
    (start,) = random_starts(problem, 2, 0)
    weights = history(problem, start, 0, beta=beta)[1].weights
    assert weights.sum() == pytest.approx(1)


@given(tables, seeds)
def test_fits_solved_together_are_the_single_fits(X, seed):
    problem = Problem.from_matrix(X + np.random.default_rng(seed).normal(0, 1e-3, X.shape))
    (start,) = random_starts(problem, 3, seed)
    lams = [lam_for(cutoff, 1, problem.n_features) for cutoff in (0.1, 0.5, 0.8, 2)]
    for lam, together in zip(lams, fits_along(problem, start, lams, 1), strict=True):
        alone = fit_from(problem, start, lam, 1)
        assert together.labels.tolist() == alone.labels.tolist()
        np.testing.assert_allclose(together.weights, alone.weights, rtol=1e-9)
