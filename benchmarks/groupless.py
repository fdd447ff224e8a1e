"""Tables without groups worth the name, of the kinds that mislead a test for clusters."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import ndtri

from lwk_core.arrays import Floats
from lwk_core.datasets import NOISES

_ANY_SHAPE = ((40, 200), (100, 50), (60, 8), (300, 4), (50, 2000), (800, 12))
_EVERYDAY_SHAPES = ((60, 8), (150, 5), (300, 20), (800, 10), (1500, 6))
_OTHER_NOISES = {
    "uniform": lambda rng, shape: rng.random(shape),
    "yes or no": lambda rng, shape: 1.0 * (rng.random(shape) < rng.uniform(0.1, 0.9, shape[1])),
}


def _shape(rng: Generator, shapes: tuple[tuple[int, int], ...] = _ANY_SHAPE) -> tuple[int, int]:
    return shapes[rng.integers(len(shapes))]


def noise(kind: str, rng: Generator) -> Floats:
    X = (NOISES | _OTHER_NOISES)[kind](rng, _shape(rng))
    if kind == "counts":
        return 2 * X + 4
    return X * 10 ** rng.uniform(-2, 2, X.shape[1]) if kind in NOISES and rng.random() < 0.5 else X


def cloud(rng: Generator) -> Floats:
    """Gaussian, with one to three common factors."""
    (n, p), n_factors = _shape(rng), rng.integers(1, 4)
    common = rng.standard_normal((n, n_factors)) @ rng.standard_normal((n_factors, p))
    return common * rng.uniform(0.5, 2) + rng.standard_normal((n, p))


def skewed_cloud(rng: Generator) -> Floats:
    X = cloud(rng)
    return np.exp(X / X.std(axis=0) * rng.uniform(0.4, 1.2))


def modules(rng: Generator) -> Floats:
    """Gaussian, with many small sets of correlated features, of which the search can pick the lumpiest."""
    n, n_modules, size = rng.choice([30, 50, 100]), rng.choice([20, 100]), rng.choice([5, 15])
    common = np.repeat(rng.standard_normal((n, n_modules)), size, axis=1)
    return common * rng.uniform(1, 3) + rng.standard_normal(common.shape)


def curved_cloud(rng: Generator) -> Floats:
    """A saddle, a parabola, an arc or a wave; half of them seen through many features."""
    n = rng.choice([100, 300, 1000])
    u, v = rng.standard_normal((2, n)) if rng.random() < 0.5 else rng.uniform(-1.7, 1.7, (2, n))
    shapes = ((u, v, u * v), (u, u**2), (np.cos(0.9 * u), np.sin(0.9 * u)), (u, np.sin(2 * u), v / 2))
    X = np.column_stack(shapes[rng.integers(len(shapes))])
    if rng.random() < 0.5:
        X = X @ rng.standard_normal((X.shape[1], rng.choice([10, 100])))
    return X + rng.uniform(0.05, 0.3) * X.std(axis=0) * rng.standard_normal(X.shape)


def _latent(rng: Generator, loading: float) -> Floats:
    n, p = _shape(rng, _EVERYDAY_SHAPES)
    return loading * rng.standard_normal((n, 1)) + np.sqrt(1 - loading**2) * rng.standard_normal((n, p))


def survey(one_factor: bool, rng: Generator) -> Floats:
    """Answers on four to seven points. In half of the surveys people shun the middle of the scale."""
    latent, n_points = _latent(rng, one_factor * rng.uniform(0.5, 0.85)), rng.integers(4, 8)
    liking = np.ones(n_points)
    if rng.random() < 0.5:
        liking[(n_points - 1) // 2 : n_points // 2 + 1] = 0.3
    cuts = ndtri(rng.dirichlet(8 * liking, latent.shape[1]).cumsum(axis=1)[:, :-1])
    return 1.0 + (latent[:, :, None] > cuts).sum(axis=2)


def many_zeros(rng: Generator) -> Floats:
    """Amounts of which 30% to 80% are zero, independent or on one factor."""
    latent = _latent(rng, rng.choice([0, 0.6]))
    present = latent > ndtri(rng.uniform(0.3, 0.8, latent.shape[1]))
    return present * np.round(100 * rng.lognormal(latent / 2, 0.7), 2)


def giant_rows(rng: Generator) -> Floats:
    X = rng.lognormal(0, 0.4, _shape(rng)) if rng.random() < 0.5 else cloud(rng)
    giants = rng.integers(2, max(4, len(X) // 40))
    X[:giants] *= rng.uniform(10, 50) * rng.uniform(0.8, 1.25, (giants, 1))
    return X


def coded_column(rng: Generator) -> Floats:
    X = rng.standard_normal(_shape(rng))
    codes = rng.choice(20, rng.integers(2, 7), replace=False)
    X[:, rng.integers(X.shape[1])] = rng.choice(
        np.arange(len(codes)) if rng.random() < 0.5 else codes, len(X)
    )
    return X


def dilution(rng: Generator) -> Floats:
    """One profile at many strengths, which in half of the tables fall into two batches."""
    n, p = _shape(rng, ((40, 200), (80, 60), (150, 12), (300, 6), (60, 1000)))
    strength = rng.normal(0, 0.8, n) if rng.random() < 0.5 else rng.normal(1.5 * rng.integers(2, size=n), 0.2)
    return np.exp(strength[:, None] + rng.normal(4, 1.5, p) + rng.normal(0, rng.uniform(0.15, 0.5), (n, p)))


def shuffled_table(table: pd.DataFrame, rng: Generator) -> pd.DataFrame:
    if (table.dtypes == np.float64).all():
        return pd.DataFrame(rng.permuted(table.to_numpy(), axis=0), columns=table.columns)
    return pd.DataFrame({name: rng.permutation(column.to_numpy()) for name, column in table.items()})


KINDS: dict[str, Callable[[Generator], Floats]] = {
    **{f"Noise, {kind}": partial(noise, kind) for kind in NOISES | _OTHER_NOISES},
    "One Gaussian cloud": cloud,
    "One Gaussian cloud of many modules": modules,
    "One skewed cloud": skewed_cloud,
    "One curved cloud": curved_cloud,
    "Survey, independent answers": partial(survey, False),
    "Survey, one factor": partial(survey, True),
    "Columns with many zeros": many_zeros,
    "A few giant rows": giant_rows,
    "One coded column among noise": coded_column,
    "Dilution alone": dilution,
}
