"""Reads AnnData's h5ad files, in the present layout and the two before it, and adds a column to one."""

import io
from collections.abc import Sequence
from typing import Any

import h5py
import numpy as np
import pandas as pd

from lwk_core.errors import InputError
from lwk_core.reading import limits
from lwk_core.reading.context import ReadContext, opening
from lwk_core.reading.formats.hdf5_parts import array, compressed, open_hdf5, word, words
from lwk_core.reading.grid import Matrix, TextColumns

_TEXT = h5py.string_dtype()


def read_h5ad(file: h5py.File, context: ReadContext) -> Matrix:
    context.set_layout(format="h5ad")
    # Each layer's matrix, and the table that describes its columns.
    places = {"X": ("X", "var"), "raw": ("raw/X", "raw/var") if "raw" in file else ("raw.X", "raw.var")}
    for name in file.get("layers", ()):
        places[f"layers/{name}" if name in places else name] = f"layers/{name}", "var"
    offered = [
        name
        for name, (path, _) in places.items()
        if getattr(file.get(path, ()), "shape", True) and path in file
    ]
    if not offered:
        raise InputError(
            "This h5ad file holds no matrix, in X, raw or a layer. Save it again with its counts."
        )
    path, described = places[context.choose("layer", offered, offered[0], "layer")]
    values = _matrix(file[path])
    cells, obs = _frame(file, "obs", values.shape[0])
    genes, var = _frame(file, described, values.shape[1], text_only=True)
    return Matrix(values, cells, genes, obs, var, samples_are_rows=True)


def _matrix(node: Any) -> Any:
    if isinstance(node, h5py.Dataset):
        limits.check_shape(*node.shape)
        return array(node).astype(
            np.float32 if node.dtype == np.float32 else np.float64, casting="same_kind", copy=False
        )
    kind = word(node.attrs.get("encoding-type", node.attrs.get("h5sparse_format")))
    return compressed(node, node.attrs.get("shape", node.attrs.get("h5sparse_shape")), kind.startswith("csr"))


def _frame(file: h5py.File, path: str, length: int, text_only: bool = False) -> tuple[list[str], TextColumns]:
    """The index and the columns of obs or var, as text."""
    node = file[path]
    if isinstance(node, h5py.Dataset):
        # The oldest layout: one array of records, whose categories are listed under uns.
        records = array(node)
        index, *names = records.dtype.names or ()
        parts = {name: (records[name], file.get(f"uns/{name}_categories")) for name in [index, *names]}
    else:
        index, names = word(node.attrs["_index"]), [word(name) for name in node.attrs.get("column-order", ())]
        limits.check_cells(length * len(names))
        parts = {name: _column(node[name]) for name in [index, *names]}
    columns = {
        name: words(values) if categories is None else _spelled(values, categories)
        for name, (values, categories) in parts.items()
        if values.ndim == 1 and (name == index or not text_only or categories or values.dtype.kind in "OS")
    }
    if any(len(column) != length for column in columns.values()):
        raise ValueError(f"{path} does not fit the matrix")
    return columns.pop(index), columns


def _column(node: Any) -> tuple[np.ndarray, Any]:
    """The values or, with the node of their categories, the codes."""
    if isinstance(node, h5py.Dataset):
        return array(node), node.file[node.attrs["categories"]] if "categories" in node.attrs else None
    if "codes" in node:
        return array(node["codes"]), node["categories"]
    return np.where(array(node["mask"]), "", np.array(words(array(node["values"])), object)), None


def _spelled(codes: np.ndarray, categories: Any) -> list[str]:
    # The extra entry is what the code -1, for a missing value, picks.
    return np.array([*words(_column(categories)[0]), ""], object)[codes].tolist()


def with_obs_column(content: bytes, name: str, values: Sequence[object]) -> bytes:
    """A copy of an h5ad file with one more categorical column in obs, in place of any of that name.

    `values` has one entry for each cell of the file, in the file's order, and None or NaN for a cell that has
    none. Give only bytes that `read_table` has read as h5ad: they are opened in this process.
    """
    if not name or "/" in name or name in (".", "index", "_index"):
        raise InputError("An h5ad column needs a name with no slash in it, other than “index”.")
    column = pd.Categorical(values)
    categories, buffer = [str(category) for category in column.categories], io.BytesIO(content)
    with opening("h5ad file"), open_hdf5(buffer, "r+") as file:
        obs = file["obs"]
        is_old = isinstance(obs, h5py.Dataset)
        n_cells = len(obs) if is_old else len(_column(obs[word(obs.attrs["_index"])])[0])
        if len(column) != n_cells:
            raise InputError(f"The h5ad file has {n_cells:,} cells, but there are {len(column):,} values.")
        if is_old:
            _add_to_records(file, name, column.codes, categories)
        else:
            _add_to_group(obs, name, column.codes, categories)
    return buffer.getvalue()


def _add_to_records(file: h5py.File, name: str, codes: np.ndarray, categories: list[str]) -> None:
    old = array(file["obs"])
    fields = {field: old[field] for field in old.dtype.names or ()} | {name: codes}
    records = np.empty(len(old), [(field, values.dtype) for field, values in fields.items()])
    for field, values in fields.items():
        records[field] = values
    for path, data in ("obs", records), (f"uns/{name}_categories", np.array(categories, _TEXT)):
        file.pop(path, None)
        file[path] = data


def _add_to_group(obs: h5py.Group, name: str, codes: np.ndarray, categories: list[str]) -> None:
    obs.pop(name, None)
    if word(obs.attrs.get("encoding-version")) == "0.1.0":
        obs.pop(f"__categories/{name}", None)
        listed = obs.create_dataset(f"__categories/{name}", data=np.array(categories, _TEXT))
        listed.attrs["ordered"] = False
        obs.create_dataset(name, data=codes).attrs["categories"] = listed.ref
    else:
        group = obs.create_group(name)
        group.attrs["ordered"] = False
        group["codes"], group["categories"] = codes, np.array(categories, _TEXT)
        for node, kind in (
            (group, "categorical"),
            (group["codes"], "array"),
            (group["categories"], "string-array"),
        ):
            node.attrs.update({"encoding-type": kind, "encoding-version": "0.2.0"})
    others = [other for other in map(word, obs.attrs.get("column-order", ())) if other != name]
    obs.attrs["column-order"] = np.array([*others, name], _TEXT)
