"""Opens an HDF5 file safely, and takes arrays out of it within the limits."""

import io
import math
from typing import Any

import h5py
import numpy as np
import scipy.sparse

from lwk_core.errors import InputError
from lwk_core.reading import limits
from lwk_core.reading.formats.arrays import checked_sparse
from lwk_core.wording import quote


def open_hdf5(buffer: io.BytesIO, mode: str = "r") -> h5py.File:
    """The file, once it is known that no part of it leads to another file."""
    file = h5py.File(buffer, mode)
    outside: list[str] = []

    def inspect(name: str, link: Any) -> None:
        # A soft link stays within the file, and what it points to is inspected under its own name.
        if isinstance(link, h5py.HardLink):
            node = file[name]
            if isinstance(node, h5py.Dataset) and (node.is_virtual or node.external):
                outside.append(name)
        elif not isinstance(link, h5py.SoftLink):
            outside.append(name)

    file.visititems_links(inspect)
    if outside:
        raise InputError(
            f"Part of this HDF5 file, {quote(outside[0])}, is a link to another file, and links are never "
            "followed. Save a copy that holds all of its data."
        )
    return file


def check_size(dataset: h5py.Dataset) -> None:
    limits.check_cells(dataset.size or 0)
    # A chunk is unpacked whole, and may be declared larger than its array.
    limits.check_unpacked(max(dataset.size or 0, math.prod(dataset.chunks or ())) * dataset.dtype.itemsize)


def array(dataset: h5py.Dataset) -> np.ndarray:
    check_size(dataset)
    if dataset.dtype.hasobject:
        limits.check_objects(dataset.size)
    properties = dataset.id.get_create_plist()
    for code, *_ in map(properties.get_filter, range(properties.get_nfilters())):
        if not h5py.h5z.filter_avail(code):
            raise InputError(
                "This HDF5 file needs a plug-in to unpack it. Save it again with gzip compression."
            )
    return np.asarray(dataset[()])


def word(value: object) -> str:
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)


def words(values: np.ndarray) -> list[str]:
    """Any vector as text, with nothing for a missing number and no .0 after a whole one."""
    if values.dtype.kind == "f":
        return [text.removesuffix(".0") if text != "nan" else "" for text in values.astype(str).tolist()]
    return [word(value) for value in values.tolist()]


def compressed(
    group: h5py.Group, shape: Any, by_row: bool, parts: tuple[str, str, str] = ("data", "indices", "indptr")
) -> np.ndarray | scipy.sparse.sparray:
    """A matrix that is stored as compressed sparse rows or columns."""
    n_rows, n_columns = map(int, shape)
    limits.check_shape(n_rows, n_columns, group[parts[0]].size)
    values, indices, starts = (array(group[part]) for part in parts)
    if len(indices) and not 0 <= indices.min() <= indices.max() < max(n_rows, n_columns):
        raise ValueError("an index lies outside the matrix")
    kind = scipy.sparse.csr_array if by_row else scipy.sparse.csc_array
    arrays = values, indices.astype(np.int32, copy=False), starts.astype(np.int32)
    return checked_sparse(kind(arrays, shape=(n_rows, n_columns)))
