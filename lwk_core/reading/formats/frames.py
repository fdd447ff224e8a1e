"""Makes a grid from columns that have types: a DataFrame's, or Arrow's."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lwk_core.errors import InputError
from lwk_core.reading import limits
from lwk_core.reading.grid import Grid, Table, grid_of_values
from lwk_core.reading.job import Job

_TEXT = pa.large_string()


def read_frame(frame: pd.DataFrame, job: Job) -> Table:
    job.found(format="DataFrame")
    if not frame.size:
        raise InputError("The table is empty. Give it at least one row and one column.")
    limits.check_shape(*frame.shape)
    dtypes = frame.dtypes.tolist()
    if (
        all(isinstance(dtype, np.dtype) and dtype.kind == "f" for dtype in set(dtypes))
        and frame.shape[1] > 200
    ):
        grid = grid_of_values(np.array(frame.to_numpy(), np.float64, order="C"))
    else:
        grid = grid_of_columns([pa.chunked_array([_arrow(column)]) for _, column in frame.items()])
    return Table(
        grid,
        bare=True,
        names=_names(frame.columns),
        row_names=_names(frame.index),
        samples_are_rows=True,
        categorical=frozenset(c for c, dtype in enumerate(dtypes) if isinstance(dtype, pd.CategoricalDtype)),
    )


def _names(index: pd.Index) -> list[str]:
    if isinstance(index, pd.MultiIndex):
        return [" ".join(map(str, parts)) for parts in index]
    return index.astype(str).fillna("").tolist()


def _arrow(column: pd.Series) -> pa.Array:
    if isinstance(column.dtype, pd.SparseDtype):
        column = column.sparse.to_dense()
    if isinstance(column.dtype, pd.CategoricalDtype):
        codes = column.cat.codes.to_numpy()
        return pa.array(_names(column.cat.categories), _TEXT).take(pa.array(codes, mask=codes < 0))
    if column.dtype.kind in "iuf":
        return pa.array(column)
    return pa.array(column.astype(str).mask(column.isna()), _TEXT, from_pandas=True)


def grid_of_columns(columns: list[pa.ChunkedArray]) -> Grid:
    """A grid from typed columns: numbers stay as they are stored, and the rest become text."""
    n_rows = len(columns[0])
    stored = np.empty((n_rows, len(columns)))
    texts, size = {}, 0
    for place, column in enumerate(columns):
        if _is_exact_as_float(column):
            stored[:, place] = column.cast(pa.float64(), safe=False).to_numpy()
            continue
        size += _spelled_out_size(column)
        limits.check_unpacked(size)
        texts[place] = _as_text(column)
    if not texts:
        return grid_of_values(stored)
    by_column = pa.concat_arrays(list(texts.values()))
    by_row = by_column.take(np.arange(len(by_column)).reshape(len(texts), n_rows).T.ravel())
    return grid_of_values(stored, by_row, (np.arange(n_rows)[:, None] * len(columns) + list(texts)).ravel())


def _is_exact_as_float(column: pa.ChunkedArray) -> bool:
    if pa.types.is_integer(column.type):
        return all(abs(end or 0) < 2**53 for end in pc.min_max(column).as_py().values())
    return pa.types.is_floating(column.type)


def _spelled_out_size(column: pa.ChunkedArray) -> int:
    if not pa.types.is_dictionary(column.type) or not re.search("string|binary", str(column.type)):
        return column.nbytes
    return sum(
        pc.sum(pc.binary_length(part.dictionary).take(part.indices)).as_py() or 0 for part in column.chunks
    )


def _as_text(column: pa.ChunkedArray) -> pa.Array:
    if not pa.types.is_duration(column.type):
        try:
            return column.cast(_TEXT).combine_chunks()
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
            pass  # Raw bytes and extension types have no cast to text.
    return pa.array([None if value is None else str(value) for value in column.to_pylist()], _TEXT)
