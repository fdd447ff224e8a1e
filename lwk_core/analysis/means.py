"""Each cluster's average, in the file's own units."""

import numpy as np
import pandas as pd

from lwk_core.analysis.result import Result
from lwk_core.arrays import Floats, Labels
from lwk_core.blocks import blocks

_BLOCK_CELLS = 5_000_000


def file_means(result: Result, features: Labels) -> Floats:
    """Shape (k, len(features)), over the values that the file has. NaN for a category or an empty cluster."""
    sums, counts = file_sums(result, features)
    return np.divide(sums, counts, out=np.full_like(sums, np.nan), where=counts > 0)


def file_sums(result: Result, features: Labels) -> tuple[Floats, Floats]:
    """The sums behind `file_means`, and how many values each has."""
    prepared = result.table.prepared
    sums, counts = np.zeros((2, result.k, len(features)))
    members = (result.labels == np.arange(result.k)[:, None]).astype(np.float64)
    numeric = np.flatnonzero(~prepared.categorical[features])
    for part in blocks(len(numeric), len(result.labels), _BLOCK_CELLS):
        block = numeric[part]
        values = prepared.in_file_units(result.feature_names(features[block])).to_numpy(dtype=np.float64)
        present = ~np.isnan(values)
        sums[:, block], counts[:, block] = members @ np.where(present, values, 0), members @ present
    return sums, counts


def commonest_levels(result: Result, feature: int) -> pd.Series:
    """A categorical feature's commonest value in each cluster that has any, by label."""
    name = result.table.prepared.feature_names[feature]
    counts = pd.crosstab(result.labels, result.table.prepared.in_file_units([name])[name].to_numpy())
    return counts.idxmax(axis=1)
