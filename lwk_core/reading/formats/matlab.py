"""Reads MATLAB's .mat files, up to version 7."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

from lwk_core.reading import limits
from lwk_core.reading.context import ReadContext, opening
from lwk_core.reading.formats.arrays import checked_sparse, table_of_variables
from lwk_core.reading.grid import Matrix, RawTable

_HEADER_BYTES = 128
# The MAT-file format's codes for types of element.
_MATRIX, _COMPRESSED = 14, 15
_VALUE_TYPES = {*range(1, 8), 9, 12, 13, 16, 17, 18}
# Its codes for classes of array.
_CELL, _STRUCT, _SPARSE, _LAST_NUMERIC = 1, 2, 5, 15
# The flag of an array that has an imaginary part.
_COMPLEX = 0x800
# A plausible version 4 header has a type code up to the first, and a name shorter than the second.
_LAST_V4_TYPE, _V4_NAME_LIMIT = 52, 64


def is_version_4(content: bytes) -> bool:
    """Version 4 has no signature, only five small integers and a name that ends in a zero byte."""
    if len(content) < 22:
        return False
    kind, rows, columns, imaginary, name_length = struct.unpack_from("<5I", content)
    plausible = (
        kind <= _LAST_V4_TYPE
        and imaginary <= 1
        and 1 < name_length < _V4_NAME_LIMIT
        and 0 < rows * columns < len(content)
    )
    return plausible and content[19 + name_length : 20 + name_length] == b"\0"


def read_matlab(content: bytes, context: ReadContext) -> RawTable | Matrix:
    context.set_layout(format="MATLAB")
    with opening("MATLAB file"), warnings.catch_warnings(action="ignore"):
        if content.startswith(b"MATLAB"):
            _check_variables(content)
        loaded = scipy.io.loadmat(io.BytesIO(content))
        arrays = dict(
            found
            for name, value in loaded.items()
            if not name.startswith("__")
            for found in _arrays(name, value)
        )
    return table_of_variables(arrays, context)


def _arrays(name: str, value: Any) -> Iterator[tuple[str, np.ndarray]]:
    """A variable as plain arrays: structs opened, and cells of text as vectors of text."""
    if scipy.sparse.issparse(value):
        limits.check_shape(value.shape[0], value.shape[1], value.nnz)
        yield name, checked_sparse(value) if min(value.shape) == 1 else value
    elif type(value) is not np.ndarray:
        return
    elif value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _arrays(f"{name}.{field}", value[field].item())
    elif value.dtype == object and all(np.size(cell) <= 1 for cell in value.flat):
        words = [str(np.ravel(cell)[0]) if np.size(cell) else "" for cell in value.flat]
        yield name, np.array(words, str).reshape(value.shape)
    else:
        yield name, value


def _check_variables(content: bytes) -> None:
    """Walk the file's elements first: SciPy allocates whatever they declare, and crashes on unknown types."""
    order = "<" if content[126:128] == b"IM" else ">"
    variables = list(_elements(memoryview(content)[_HEADER_BYTES:], order))
    packed = (body for kind, body in variables if kind == _COMPRESSED)
    limits.check_stream((chunk for body in packed for chunk in _inflate(body)), len(content))
    n_cells = 0
    for kind, body in variables:
        if kind == _COMPRESSED:
            kind, body = next(_elements(memoryview(zlib.decompress(body)), order))
        n_cells += _count_cells(body, order)
        limits.check_cells(n_cells)


def _inflate(body: memoryview) -> Iterator[bytes]:
    inflater = zlib.decompressobj()
    # Deflate grows at most about a thousandfold.
    step = limits.CHUNK_BYTES // 256
    for start in range(0, len(body), step):
        yield inflater.decompress(body[start : start + step])


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    place = 0
    while place + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}2I", data, place)
        if kind >> 16:
            kind, size, start, end = kind & 0xFFFF, kind >> 16, place + 4, place + 8
        else:
            start = place + 8
            end = start + size + (0 if kind == _COMPRESSED else -size % 8)
        if kind not in {*_VALUE_TYPES, _MATRIX, _COMPRESSED}:
            raise ValueError(f"unknown element type {kind}")
        yield kind, data[start : start + size]
        place = end


def _count_cells(matrix: memoryview, order: str) -> int:
    if not matrix:
        return 0
    (_, flags), (_, shape), *rest = _elements(matrix, order)
    (flag_bits,) = struct.unpack_from(f"{order}I", flags)
    array_class = flag_bits & 0xFF
    if array_class > _LAST_NUMERIC:
        return sum(_count_cells(body, order) for kind, body in rest if kind == _MATRIX)
    dimensions = np.frombuffer(shape, f"{order}u4").tolist()
    if array_class == _SPARSE and len(dimensions) == 2:
        limits.check_shape(dimensions[0], dimensions[1], 0)
    # The second word of a sparse array's flags is how many values it has room for.
    n_cells = struct.unpack_from(f"{order}2I", flags)[1] if array_class == _SPARSE else math.prod(dimensions)
    limits.check_cells(n_cells)
    inner = [body for kind, body in rest if kind not in _VALUE_TYPES]
    n_parts = 1 + (3 if array_class == _SPARSE else 1) + bool(flag_bits & _COMPLEX)
    if len(dimensions) < 2 or (array_class > _STRUCT + 1 and (inner or len(rest) < n_parts)):
        raise ValueError("an array lacks its values")
    if array_class == _CELL and len(inner) != n_cells:
        raise ValueError("a cell array lacks its cells")
    return max(n_cells, sum(_count_cells(body, order) for body in inner))
