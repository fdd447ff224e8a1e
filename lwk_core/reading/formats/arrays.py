"""Reads NumPy's npy and npz files, and picks the matrix and its labels out of a set of named arrays."""

import io
import math
import re
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import scipy.sparse
from numpy.lib import format as npy

from lwk_core.errors import InputError
from lwk_core.reading import limits
from lwk_core.reading.context import ReadContext, opening
from lwk_core.reading.formats.frames import grid_of_columns
from lwk_core.reading.formats.sources import check_members, extract
from lwk_core.reading.grid import Matrix, RawTable, grid_of_values
from lwk_core.wording import listing, quote

_NUMERIC = "biuf"
_NAMES_FEATURES = re.compile(r"(?i)gene|feat|var|col|probe|wave")
# This many of a file's vectors are tried as labels of the matrix.
_MOST_LABELS = 100


def read_npy(content: bytes, context: ReadContext) -> RawTable | Matrix:
    context.set_layout(format="npy")
    return _table(_load(content))


def read_npz(archive: zipfile.ZipFile, context: ReadContext) -> RawTable | Matrix:
    context.set_layout(format="npz")
    check_members(archive.infolist())
    arrays = {name.removesuffix(".npy"): _load(extract(archive, name)) for name in archive.namelist()}
    if {"indptr", "format"} <= arrays.keys():
        with opening("NumPy file"):
            kind = getattr(scipy.sparse, {b"csr": "csr_array", b"csc": "csc_array"}[arrays["format"].item()])
            parts = tuple(arrays[part].copy() for part in ("data", "indices", "indptr"))
            return table_of_matrix(kind(parts, shape=tuple(arrays["shape"])))
    if {"row", "col", "format"} <= arrays.keys():
        with opening("NumPy file"):
            entries = arrays["data"], (arrays["row"], arrays["col"])
            return table_of_matrix(scipy.sparse.coo_array(entries, shape=tuple(arrays["shape"])))
    return table_of_variables(arrays, context)


def _load(content: bytes) -> np.ndarray:
    with opening("NumPy file"):
        file = io.BytesIO(content)
        read_header = (
            npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        )
        shape, fortran_order, dtype = read_header(file)
        if dtype.hasobject:
            raise InputError(
                "This NumPy file holds pickled Python objects, which are never loaded because they can run "
                "code. Save a numeric array instead, or export the table as CSV."
            )
        limits.check_cells(math.prod(shape) * len(dtype.names or "1"))
        array = np.frombuffer(content, dtype, math.prod(shape), file.tell())
        return array.reshape(shape, order="F" if fortran_order else "C")


def checked_sparse(matrix: scipy.sparse.sparray) -> np.ndarray | scipy.sparse.sparray:
    """Check a sparse matrix's size, type and indices, and return it: as a dense array if it is small."""
    limits.check_shape(matrix.shape[0], matrix.shape[1], matrix.nnz)
    if matrix.dtype.kind not in _NUMERIC:
        raise InputError(f"The matrix holds {matrix.dtype} values, not real numbers. Convert it to floats.")
    if matrix.format != "coo":
        matrix.check_format(full_check=True)
    if math.prod(matrix.shape) > limits.MOST_DENSE_CELLS:
        return matrix
    return matrix.astype(np.float64).toarray(order="C")


def table_of_matrix(values: np.ndarray | scipy.sparse.sparray) -> RawTable | Matrix:
    if scipy.sparse.issparse(values):
        with opening("sparse matrix"):
            values = checked_sparse(values)
    return _table(values) if isinstance(values, np.ndarray) else Matrix(values)


def _table(array: np.ndarray) -> RawTable:
    if not array.size:
        raise InputError("The array is empty. Choose a file that holds a table.")
    if array.ndim > 2:
        array = array.squeeze()
    if array.ndim > 2:
        raise InputError(
            f"The array has {array.ndim} dimensions, {array.shape}, and a table has 2. "
            "Reshape it to one row for each sample."
        )
    if array.dtype.names:
        with opening("NumPy file"):
            columns = [array[name].ravel() for name in array.dtype.names]
            native = [pa.array(c.astype(c.dtype.newbyteorder("="))) for c in columns]
            return RawTable(grid_of_columns(native), bare=True, names=list(array.dtype.names))
    matrix = array if array.ndim == 2 else array.reshape(-1, 1)
    if matrix.dtype.kind in _NUMERIC:
        return RawTable(grid_of_values(matrix), bare=True)
    if matrix.dtype.kind not in "US":
        raise InputError(f"The array holds {matrix.dtype} values, not real numbers. Convert it to floats.")
    with opening("NumPy file"):
        text = pa.array(matrix.ravel().tolist()).cast(pa.large_string())
    return RawTable(grid_of_values(np.full(matrix.shape, np.nan), text, np.arange(matrix.size)))


def table_of_variables(arrays: dict[str, Any], context: ReadContext) -> RawTable | Matrix:
    """The largest matrix (or the one asked for), labelled by the vectors that fit its rows or columns."""
    numeric = {name: a for name, a in arrays.items() if a.dtype.kind in _NUMERIC and math.prod(a.shape) > 1}
    if not numeric:
        raise InputError("The file holds no matrix of real numbers. Save the data as a numeric matrix.")
    dense = {name: a for name, a in arrays.items() if isinstance(a, np.ndarray)}
    vectors = {name: a.ravel() for name, a in dense.items() if 1 < a.size == max(a.shape, default=0)}
    offered = [name for name in numeric if name not in vectors] or list(numeric)
    best = max(
        offered,
        key=lambda name: (sum(size > 1 for size in numeric[name].shape) <= 2, math.prod(numeric[name].shape)),
    )
    chosen = context.choose("variable", offered, best)
    table = table_of_matrix(vectors.pop(chosen, numeric[chosen]))
    n_rows, n_columns = table.grid.shape if isinstance(table, RawTable) else table.values.shape
    by_row: dict[str, list[str]] = {}
    by_column: dict[str, list[str]] = {}
    for name, vector in list(vectors.items())[:_MOST_LABELS]:
        if vector.dtype.kind in _NUMERIC + "U" and len(vector) in (n_rows, n_columns):
            with opening("file"):
                words = _table(vector).grid.words(np.arange(len(vector)), [0]).to_pylist()
            across = len(vector) != n_rows or (n_rows == n_columns and _NAMES_FEATURES.search(name))
            (by_column if across else by_row)[name] = words
    if unused := [name for name in arrays if name not in {*offered, *by_row, *by_column}]:
        context.note(f"Left out, because they do not fit the matrix: {listing(unused)}.")
    row_classes, column_classes = _class_labels(by_row), _class_labels(by_column)
    reason = None
    if column_classes and not row_classes:
        reason = f"{quote(column_classes[0])} has one label for each column"
    table = replace(table, row_labels=by_row, column_labels=by_column)
    return replace(table, flip_reason=reason, samples_are_rows=bool(row_classes))


def _class_labels(labels: dict[str, list[str]]) -> list[str]:
    """The vectors that sort samples into groups, as opposed to naming things."""
    return [
        n for n, words in labels.items() if len(set(words)) < len(words) and not _NAMES_FEATURES.search(n)
    ]
