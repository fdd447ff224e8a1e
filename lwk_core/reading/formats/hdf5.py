"""Reads the formats that are built on HDF5: h5ad, 10x, MATLAB 7.3, and plain collections of arrays."""

import io
from collections.abc import Iterator
from typing import Any

import h5py
import numpy as np

from lwk_core.errors import InputError
from lwk_core.reading import limits
from lwk_core.reading.context import ReadContext
from lwk_core.reading.formats import h5ad, tenx
from lwk_core.reading.formats.arrays import table_of_variables
from lwk_core.reading.formats.hdf5_parts import array, check_size, compressed, open_hdf5, word, words
from lwk_core.reading.grid import Matrix, RawTable

# Arrays are sought this many groups deep.
_DEEPEST = 8


def read(content: bytes, context: ReadContext) -> RawTable | Matrix:
    with open_hdf5(io.BytesIO(content)) as file:
        if content.startswith(b"MATLAB"):
            context.set_layout(format="MATLAB")
            return _variables(file, context)
        if "obs" in file and "var" in file:
            return h5ad.read_h5ad(file, context)
        genomes = [
            name
            for name, node in file.items()
            if isinstance(node, h5py.Group) and {"barcodes", "indptr"} <= set(node)
        ]
        if genomes:
            return _tenx(
                file[context.choose("genome", genomes, genomes[0]) if genomes[1:] else genomes[0]], context
            )
        if "PYTABLES_FORMAT_VERSION" in file.attrs and any(
            "pandas_type" in node.attrs for node in file.values()
        ):
            raise InputError(
                "This HDF5 file is a pandas store, which holds pickles. Save the table as Parquet."
            )
        context.set_layout(format="HDF5")
        return _variables(file, context)


def _tenx(group: h5py.Group, context: ReadContext) -> Matrix:
    # Cell Ranger 3 moved the genes' names into a group of their own.
    paths = {"id": "features/id", "name": "features/name", "feature_type": "features/feature_type"}
    if "features" not in group:
        paths = {"id": "genes", "name": "gene_names"}
    counts = compressed(group, array(group["shape"]), by_row=False)
    features = {name: words(array(group[path])) for name, path in paths.items() if path in group}
    return tenx.matrix_of_counts(counts, features, words(array(group["barcodes"])), context)


def _variables(file: h5py.File, context: ReadContext) -> RawTable | Matrix:
    nodes = dict(_nodes("", file, 0))
    datasets = [node.get("data") if isinstance(node, h5py.Group) else node for node in nodes.values()]
    for dataset in filter(None, datasets):
        check_size(dataset)
    limits.check_cells(sum(dataset.size or 0 for dataset in filter(None, datasets)))
    values = {name: _value(node) for name, node in nodes.items()}
    arrays = {name: value for name, value in values.items() if value is not None}
    if any("MATLAB_object_decode" in node.attrs for node in nodes.values()):
        context.note("MATLAB's tables, strings and categoricals were left out: only MATLAB can read them.")
    return table_of_variables(arrays, context)


def _nodes(path: str, group: h5py.Group, depth: int) -> Iterator[tuple[str, Any]]:
    for name in group:
        # MATLAB keeps the contents of cells under #refs#. A soft link would only repeat an array.
        if name.startswith("#") or not isinstance(group.get(name, getlink=True), h5py.HardLink):
            continue
        node = group[name]
        if isinstance(node, h5py.Dataset) or "MATLAB_sparse" in node.attrs:
            yield path + name, node
        elif isinstance(node, h5py.Group) and depth < _DEEPEST:
            yield from _nodes(f"{path}{name}.", node, depth + 1)


def _value(node: Any) -> Any:
    """An array the way round that its writer saw it, or None for what is no array of numbers or text."""
    if "MATLAB_empty" in node.attrs or "MATLAB_object_decode" in node.attrs:
        return None
    if isinstance(node, h5py.Group):
        shape = node.attrs["MATLAB_sparse"], node["jc"].size - 1
        return compressed(node, shape, False, ("data", "ir", "jc")) if "data" in node else None
    values, kind = array(node), word(node.attrs.get("MATLAB_class", ""))
    if not kind:
        is_text = h5py.check_string_dtype(node.dtype) is not None
        return np.array(words(values.ravel())).reshape(values.shape) if is_text else values
    # MATLAB stores by column, so HDF5 sees every array transposed.
    if kind == "char":
        return np.array(_lines(values))
    if kind == "cell":
        cells = [_cell(node.file[reference]) for reference in values.T.flat]
        return None if None in cells else np.array(cells).reshape(values.T.shape)
    return values.T if values.dtype.kind in "biuf" else None


def _lines(codes: np.ndarray) -> list[str]:
    return [line.astype("<u2").tobytes().decode("utf-16-le", "replace").rstrip() for line in codes.T]


def _cell(node: Any) -> str | None:
    if "MATLAB_empty" in node.attrs:
        return ""
    if isinstance(node, h5py.Dataset) and word(node.attrs.get("MATLAB_class", "")) == "char":
        return " ".join(_lines(array(node)))
    is_number = isinstance(node, h5py.Dataset) and node.size == 1 and node.dtype.kind in "biuf"
    return words(array(node).ravel())[0] if is_number else None
