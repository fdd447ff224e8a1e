"""Planted designs drawn at random, and real sets beyond the paper's."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.datasets import load_digits, load_iris

from benchmarks.paper_data import PaperSet, labelled, load_matlab_set, load_paper_set
from lwk_core.datasets import NOISES, Simulated, make_planted

GOLUB = Path(__file__).parents[1] / "assets" / "demos" / "golub.csv.gz"
# Classes that the paper's COIL5, ORL2 and YALE2 leave out.
_IMAGE_CLASSES = {"COIL20": [(6, 12), (13, 20)], "ORL": [(24, 28), (29, 40)], "Yale": [(7, 9), (10, 15)]}


def planted(seed: int, ks: range = range(2, 6), least_separation: float = 2) -> Simulated:
    """4 to 25 relevant features among 50 to 5,000, with means up to 4 standard deviations apart.

    Successive seeds take the kinds of noise, equal and mixed units, and `ks` in turn. On half of the relevant
    features every cluster has its own mean; the others tell only two sets of clusters apart.
    """
    rng = np.random.default_rng([seed, 1])
    k, noise = ks[seed // 8 % len(ks)], list(NOISES)[seed % 4]
    n_relevant, separation = int(rng.integers(4, 26)), rng.uniform(least_separation, 4)
    X, labels, relevant = make_planted(
        max(25 * k, int(rng.choice([60, 100, 150, 300]))),
        int(rng.choice([50, 200, 500, 1000, 2000, 5000])),
        n_relevant,
        k,
        separation=separation,
        proportions=rng.uniform(1, 4, k).tolist(),
        noise=noise,
        random_state=seed,
    )
    for feature in range(1, n_relevant, 2):
        raised = rng.permutation(k)[labels] < rng.integers(1, k)
        X[:, feature] = NOISES[noise](rng, (len(X), 1))[:, 0] + separation * raised
        if noise == "counts":
            X[:, feature] = np.round(2 * X[:, feature] + 4)
    if seed // 4 % 2:
        X *= 10 ** rng.uniform(-2, 2, X.shape[1])
    return Simulated(X, labels, relevant)


def other_real_sets() -> Iterator[tuple[str, PaperSet]]:
    golub = pd.read_csv(GOLUB, index_col=["probe", "description"]).T
    yield "Golub", labelled(golub.to_numpy(), golub.index.str.startswith("AML"))
    yield "Iris", labelled(*load_iris(return_X_y=True))
    X, digit = load_digits(return_X_y=True)
    yield "Digits", labelled(X, digit)
    yield "Digits 5 to 9, black and white", labelled(X[digit >= 5] > 7, digit[digit >= 5])
    for stem, ranges in _IMAGE_CLASSES.items():
        images = load_matlab_set(stem)
        for first, last in ranges:
            rows = (images.labels + 1 >= first) & (images.labels + 1 <= last)
            yield f"{stem}, classes {first} to {last}", labelled(images.X[rows], images.labels[rows])
    for name in ("leukemia", "lymphoma", "glioma"):
        data = load_paper_set(name)
        scores = (data.X - data.X.mean(axis=0)) / data.X.std(axis=0)
        yield f"{name.capitalize()} in three values", labelled(np.digitize(scores, [-0.5, 0.5]), data.labels)
