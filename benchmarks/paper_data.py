"""The paper's data sets, read from the folder that LWK_PAPER_DATA names."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.io import loadmat
from sklearn.datasets import load_breast_cancer, load_wine

from benchmarks.shared_data import data_folder

REAL_SETS = ("brain", "leukemia", "lymphoma", "wine", "coil5", "orl2", "yale2", "allaml", "wdbc", "glioma")
# The files carry no labels: three equal clusters in row order, with this many relevant features first.
SYNTHETIC_SETS = {"s1": 20, "s2": 30, "s3": 30, "s4": 70, "s5": 70, "s6": 70, "s7": 70, "hd1": 32}

_BUNDLED = {"wine": load_wine, "wdbc": load_breast_cancer}
_MATLAB = {
    "allaml": ("ALLAML", None),
    "glioma": ("GLIOMA", None),
    "coil5": ("COIL20", 360),
    "orl2": ("ORL", 20),
    "yale2": ("Yale", 22),
}


@dataclass(frozen=True)
class PaperSet:
    X: NDArray[np.float64]
    labels: NDArray[np.intp]
    relevant: NDArray[np.bool_] | None = None

    @property
    def n_clusters(self) -> int:
        return int(self.labels.max()) + 1


def load_paper_set(name: str) -> PaperSet:
    """One of REAL_SETS or SYNTHETIC_SETS, as supplied, with samples in rows."""
    if name in _BUNDLED:
        return labelled(*_BUNDLED[name](return_X_y=True))
    folder = data_folder("LWK_PAPER_DATA")
    if name in SYNTHETIC_SETS:
        X = np.loadtxt(folder / "my Data" / f"{name}.txt")
        labels = np.repeat(np.arange(3), len(X) // 3)
        return PaperSet(X, labels, np.arange(X.shape[1]) < SYNTHETIC_SETS[name])
    if name in _MATLAB:
        return load_matlab_set(*_MATLAB[name])
    stem = str(folder / "microarray" / name)
    return labelled(np.loadtxt(f"{stem}_x.txt").T, np.loadtxt(f"{stem}_y.txt"))


def load_matlab_set(stem: str, n_rows: int | None = None) -> PaperSet:
    contents = loadmat(data_folder("LWK_PAPER_DATA") / "ASU" / f"{stem}.mat")
    return labelled(contents["X"][:n_rows], contents["Y"][:n_rows])


def labelled(X: NDArray, classes: NDArray) -> PaperSet:
    labels = np.unique(classes.ravel(), return_inverse=True)[1]
    return PaperSet(np.ascontiguousarray(X, dtype=np.float64), labels)
