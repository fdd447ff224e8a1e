"""The matrix as the solver sees it: checked, centred, scaled, and stored one feature a row."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils import check_array

from lwk_core.arrays import Floats
from lwk_core.checks import check_count
from lwk_core.errors import InputError


@dataclass(frozen=True, eq=False)
class Problem:
    features: Floats  # (p, n): a feature is contiguous, so that skipping zero weights is cheap
    offset: Floats  # (p,): supplied = features * scale + offset
    scale: Floats  # (p,)
    variance: Floats  # (p,), divided by n like the dispersions; 0 for a constant feature
    standardized: bool

    @classmethod
    def from_matrix(cls, X: ArrayLike, standardize: bool = True) -> "Problem":
        """Check and copy a samples × features matrix."""
        matrix = as_matrix(X)
        n_samples = len(matrix)
        if n_samples < 2:
            raise InputError("The data has only 1 sample. Clustering needs at least two.")
        # Taking away a sample before the mean is exact for constant columns and for large offsets.
        features = np.array(matrix.T, order="C")
        with np.errstate(over="ignore", invalid="ignore"):
            features -= matrix[0][:, None]
            mean = features @ np.full(n_samples, 1 / n_samples)
            features -= mean[:, None]
            variance = np.einsum("ij,ij->i", features, features) / n_samples
        if not np.isfinite(variance).all():
            raise InputError(_why_not_finite(matrix))
        scale = np.ones_like(variance)
        if standardize:
            varies = variance > 0
            scale[varies] = np.sqrt(variance[varies] * (n_samples / (n_samples - 1)))
            features *= (1 / scale)[:, None]
            variance = np.where(varies, (n_samples - 1) / n_samples, 0.0)
        return cls(features, matrix[0] + mean, scale, variance, standardize)

    @property
    def n_features(self) -> int:
        return self.features.shape[0]

    @property
    def n_samples(self) -> int:
        return self.features.shape[1]

    def supplied(self, samples: NDArray[np.intp] | slice = slice(None)) -> Floats:
        """A samples × features copy in the data's own units, less the column means."""
        return (self.features[:, samples] * self.scale[:, None]).T

    def subset(self, samples: NDArray[np.intp]) -> "Problem":
        """These samples alone, centred and scaled afresh."""
        return Problem.from_matrix(self.supplied(samples), self.standardized)

    def explained(self, dispersions: Floats) -> Floats:
        """R²: the share of each feature's variance that lies between the clusters."""
        unexplained = np.divide(
            dispersions, self.variance, out=np.ones_like(dispersions), where=self.variance > 0
        )
        return 1 - unexplained

    def check_n_clusters(self, n_clusters: int) -> int:
        wanted = check_count("n_clusters", n_clusters)
        distinct = self.count_distinct(wanted)
        if distinct < wanted:
            raise InputError(
                f"There cannot be {wanted} clusters: the data has only {distinct} distinct "
                f"row{'s' * (distinct > 1)} (n_samples={self.n_samples}). Ask for fewer clusters."
            )
        if not self.variance.any():
            raise InputError("Every column is constant. Clustering needs a column whose values differ.")
        return wanted

    def count_distinct(self, enough: int) -> int:
        """The number of distinct samples, counted no further than `enough`."""
        # A corner of the matrix nearly always settles it.
        for block in (self.features[:16, :1000], self.features):
            unseen = np.ones(block.shape[1], dtype=bool)
            found = 0
            while found < enough and unseen.any():
                unseen &= (block != block[:, [unseen.argmax()]]).any(axis=0)
                found += 1
            if found == enough:
                break
        return found


def as_matrix(X: ArrayLike) -> Floats:
    """X as a two-dimensional float64 array, without a copy where it already is one."""
    try:
        return check_array(X, dtype=np.float64, ensure_all_finite=False)
    except ValueError as error:
        raise InputError(f"The data must be a table of numbers, one sample a row. {error}") from error


def check_finite(matrix: Floats) -> None:
    if not np.isfinite(matrix).all():
        raise InputError(_why_not_finite(matrix))


def _why_not_finite(matrix: Floats) -> str:
    bad = ~np.isfinite(matrix)
    if not bad.any():
        return "The data has values too large to square (beyond about 1e150). Rescale those columns."
    row, column = np.unravel_index(bad.argmax(), bad.shape)
    return (
        f"The data contains NaN or infinity in {bad.sum():,} of its cells, first at row {row}, "
        f"column {column} (counting from 0). Fill or drop those values first."
    )
