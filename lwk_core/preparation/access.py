"""Getting at a dataset's columns by name, as numbers or as text, wherever the reader put them."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd
from scipy import sparse

from lwk_core.arrays import Floats, Labels
from lwk_core.blocks import blocks
from lwk_core.dataset import Dataset
from lwk_core.errors import InputError
from lwk_core.reading import to_numbers
from lwk_core.wording import listing

# For each column that is read by look-up, the number that each of its spellings stands for.
Codes = Mapping[str, Mapping[str, int]]
Values: TypeAlias = Floats | sparse.csc_array
Rows = Labels | slice

_TRUTH = {"true": "1", "false": "0"}


def require(dataset: Dataset, names: Sequence[str]) -> None:
    wanted = pd.Index(names, dtype=str)
    absent = wanted[dataset.features.columns.get_indexer(wanted) < 0]
    if unknown := [name for name in absent.tolist() if name not in dataset.annotations]:
        present = dataset.annotations.columns.tolist() + dataset.features.columns.tolist()
        raise InputError(f"There is no column {listing(unknown)}. The table has {listing(present)}.")


def values_of(dataset: Dataset) -> Values:
    """The numbers of a table, sparse if it is. They may be the table's own array, so do not write to them."""
    if not dataset.is_sparse:
        return dataset.features.to_numpy(dtype=float)
    values = dataset.sparse_matrix().astype(float, copy=False)
    np.nan_to_num(values.data, copy=False)
    return values


def dense(values: Values) -> Floats:
    return values if isinstance(values, np.ndarray) else values.toarray()


def lowest(values: Values) -> Floats:
    return (
        np.fmin.reduce(values) if isinstance(values, np.ndarray) else values.nanmin(axis=0).toarray().ravel()
    )


def highest(values: Values) -> Floats:
    return (
        np.fmax.reduce(values) if isinstance(values, np.ndarray) else values.nanmax(axis=0).toarray().ravel()
    )


def text(dataset: Dataset, name: str) -> pd.Series:
    if name not in dataset.features:
        return dataset.annotations[name]
    positions, distinct = pd.factorize(np.asarray(dataset.features[name], dtype=float))
    words = pd.array([f"{value:.15g}" for value in distinct], dtype="str")
    return pd.Series(words.take(positions, allow_fill=True), dataset.features.index, name=name)


def numbers(dataset: Dataset, names: Sequence[str], codes: Codes, rows: Rows = slice(None)) -> Floats:
    """A new (rows, names) array. NaN marks a missing value, and a spelling that `codes` does not know."""
    positions = dataset.features.columns.get_indexer(pd.Index(names, dtype=str))
    plain = (positions >= 0) & np.array([name not in codes for name in names], dtype=bool)
    result = np.empty((len(dataset.features.index[rows]), len(names)))
    places = np.flatnonzero(plain)
    for block in blocks(len(places), len(dataset.features) // 8):
        result[:, places[block]] = dataset.features.iloc[:, positions[places[block]]].to_numpy(float)[rows]
    for place in np.flatnonzero(~plain).tolist():
        name = names[place]
        column = text(dataset, name).iloc[rows]
        if name in codes:
            result[:, place] = look_up(column, codes[name])
        else:
            # Any two words would pass for 0 and 1.
            found = as_numbers(column.where(column.astype(str).str.contains(r"\d")), dataset.layout.decimal)
            result[:, place] = np.nan if found is None else found
    return result


def as_numbers(column: pd.Series, decimal: str | None) -> Floats | None:
    """An annotation's numbers, days or two categories as 0 and 1. None if it holds nothing of the sort."""
    try:
        return to_numbers(column, decimal).to_numpy()
    except InputError:
        return None


def look_up(column: pd.Series, codes: Mapping[str, int]) -> Floats:
    """The code of each cell. Failing an exact match, case is ignored and 1.0 is taken for 1."""
    positions, distinct = pd.factorize(column)
    loose = {_loosely(word): code for word, code in codes.items()}
    found = [codes.get(word, loose.get(_loosely(word), np.nan)) for word in map(str, distinct)]
    # The extra entry at the end is what the position -1, for a missing value, picks.
    return np.array([*found, np.nan], dtype=float)[positions]


def _loosely(word: str) -> str:
    word = word.strip().casefold()
    try:
        return f"{float(word):.15g}"
    except ValueError:
        return _TRUTH.get(word, word)
