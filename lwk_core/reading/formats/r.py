"""Reads a data frame or matrix from R's RDS and RData files. Functions in them are passed over, never run."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse
from rdata.parser import DEFAULT_ALTREP_MAP, CharFlags, RObject, RObjectType, parse_data

from lwk_core.errors import InputError
from lwk_core.reading import limits
from lwk_core.reading.context import ReadContext
from lwk_core.reading.formats.arrays import table_of_matrix
from lwk_core.reading.formats.frames import table_of_frame
from lwk_core.reading.grid import Matrix, RawTable
from lwk_core.wording import listing

_NUMERIC = (RObjectType.INT, RObjectType.REAL, RObjectType.LGL)
# Tables are sought this many lists deep.
_DEEPEST = 6
# The seconds in one unit of each of R's classes of time.
_TIME_UNITS = {"Date": 86_400, "POSIXct": 1}

# How many cells a table has, and how to read it.
_Found = tuple[int, Callable[[ReadContext], RawTable | Matrix]]


def read(content: bytes, context: ReadContext) -> RawTable | Matrix:
    is_workspace = content.startswith(b"RD")
    context.set_layout(format="RData" if is_workspace else "RDS")
    expanders = {
        name: partial(_expand, expand) if name.startswith(b"compact") else expand
        for name, expand in DEFAULT_ALTREP_MAP.items()
    }
    try:
        extension = ".rda" if is_workspace else ".rds"
        top = parse_data(content, altrep_constructor_dict=expanders, extension=extension).object
    except (NotImplementedError, LookupError, ValueError, AssertionError, RecursionError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            "This R file is damaged or cut short, or holds objects that only R can read. Save the table "
            "alone, with saveRDS(as.data.frame(x), file)."
        ) from error
    objects = _pairs(top) if is_workspace else {"": top}
    tables = dict(found for name, value in objects.items() for found in _tables(name, value))
    if not tables:
        raise InputError(
            "This R file holds no data frame or matrix. Save one with saveRDS(as.data.frame(x), file)."
        )
    best = max(tables, key=lambda name: tables[name][0])
    return tables[context.choose("object", list(tables), best) if best else best][1](context)


def _expand(expand: Callable[[RObject], Any], state: RObject) -> Any:
    """R stores 1:n as its ends, so a few bytes can ask for any amount of memory."""
    limits.check_shape(int(state.value[0]), 1)
    return expand(state)


def _word(char: RObject) -> str | None:
    if char.value is None or char.info.gp & CharFlags.LATIN1:
        return char.value and char.value.decode("cp1252", "replace")
    try:
        return char.value.decode()
    except UnicodeError:
        return char.value.decode("cp1252", "replace")


def _words(vector: RObject | None) -> list[str]:
    is_text = vector is not None and vector.info.type == RObjectType.STR
    return [_word(char) or "" for char in vector.value] if vector and is_text else []


def _pairs(node: RObject | None) -> dict[str, RObject]:
    """A linked list with names, which is how R keeps attributes and workspaces."""
    pairs = {}
    while node is not None and node.info.type == RObjectType.LIST and node.tag is not None:
        value, following = node.value
        pairs[_word((node.tag.referenced_object or node.tag).value) or ""] = value.referenced_object or value
        node = following
    return pairs


def _tables(path: str, value: RObject, depth: int = 0) -> Iterator[tuple[str, _Found]]:
    about, kind = _pairs(value.attributes), value.info.type
    classes = _words(about.get("class"))
    if kind == RObjectType.VEC and "data.frame" in classes:
        n_cells = sum(len(column.value) for column in value.value if column.value is not None)
        yield path, (n_cells, partial(_data_frame, value.value, about))
    elif kind in (*_NUMERIC, RObjectType.STR) and "dim" in about and len(about["dim"].value) == 2:
        yield path, (len(value.value), partial(_matrix, value, about))
    elif {"dgCMatrix", "dgTMatrix"} & set(classes):
        yield path, (int(np.prod(about["Dim"].value, dtype=float)), partial(_matrix, None, about))
    elif depth < _DEEPEST and kind in (RObjectType.VEC, RObjectType.S4):
        parts = about
        if kind == RObjectType.VEC:
            names = _words(about.get("names")) or [""] * len(value.value)
            parts = {
                name or str(n): part for n, (name, part) in enumerate(zip(names, value.value, strict=True), 1)
            }
        for name, part in parts.items():
            yield from _tables(f"{path}${name}" if path else name, part, depth + 1)


def _numbers(vector: RObject) -> np.ndarray:
    # R's NA is a signalling NaN, which would raise warnings in later arithmetic.
    values = np.ma.filled(np.ma.asarray(vector.value).astype(float, copy=False), np.nan)
    values[np.isnan(values)] = np.nan
    return values


def _column(vector: RObject) -> Any:
    about, kind = _pairs(vector.attributes), vector.info.type
    if kind == RObjectType.STR:
        return np.array([_word(char) for char in vector.value], object)
    values, classes = _numbers(vector), _words(about.get("class"))
    if "factor" in classes:
        levels = np.array([None, *_words(about["levels"])], object)
        return pd.Categorical(levels[np.nan_to_num(values).astype(int)])
    if "integer64" in classes:
        whole = np.asarray(vector.value).view(np.int64)
        return pd.arrays.IntegerArray(whole, whole == np.iinfo(np.int64).min)
    for name, seconds in _TIME_UNITS.items():
        if name in classes:
            return pd.to_datetime(values * seconds, unit="s", errors="coerce")
    return pd.array(values, "boolean") if kind == RObjectType.LGL else values


def _data_frame(vectors: list[RObject], about: dict[str, RObject], context: ReadContext) -> RawTable:
    limits.check_cells(sum(len(vector.value) for vector in vectors if vector.value is not None))
    names, columns, nested = [], [], []
    for name, vector in zip(_words(about.get("names")), vectors, strict=True):
        inner = _pairs(vector.attributes)
        if vector.info.type not in (*_NUMERIC, RObjectType.STR):
            nested.append(name)
        elif "dim" in inner and len(inner["dim"].value) == 2:
            # A column can be a whole matrix, as spectra often are.
            parts = np.asarray(_column(vector)).reshape(inner["dim"].value[::-1])
            titles = _dimension_names(inner.get("dimnames"))[1] or range(1, len(parts) + 1)
            names += [f"{name}.{title}" for title in titles] if len(parts) > 1 else [name]
            columns += list(parts)
        else:
            names.append(name)
            columns.append(_column(vector))
    if nested:
        context.note(f"Left out, because their cells hold lists or records: {listing(nested)}.")
    table = table_of_frame(pd.DataFrame(dict(enumerate(columns)), copy=False).set_axis(names, axis=1))
    row_names = _words(about.get("row.names"))
    named = len(row_names) == table.grid.shape[0] and row_names != list(
        map(str, range(1, len(row_names) + 1))
    )
    return replace(table, row_names=row_names if named else None)


def _dimension_names(both: RObject | None) -> list[list[str] | None]:
    if both is None or both.info.type != RObjectType.VEC:
        return [None, None]
    return [_words(names) or None for names in both.value]


def _matrix(dense: RObject | None, about: dict[str, RObject], context: ReadContext) -> RawTable | Matrix:
    shape = tuple(map(int, about["dim" if dense else "Dim"].value))
    limits.check_shape(shape[0], shape[1], None if dense else len(about["x"].value))
    if dense and dense.info.type == RObjectType.STR:
        values = np.array(_words(dense)).reshape(shape, order="F")
    elif dense:
        values = _numbers(dense).reshape(shape, order="F")
    elif "p" in about:
        values = scipy.sparse.csc_array(
            (_numbers(about["x"]), about["i"].value, about["p"].value), shape=shape
        )
    else:
        values = scipy.sparse.coo_array(
            (_numbers(about["x"]), (about["i"].value, about["j"].value)), shape=shape
        )
    row_names, names = _dimension_names(about.get("dimnames" if dense else "Dimnames"))
    if any(given and len(given) != size for given, size in zip((row_names, names), shape, strict=True)):
        raise ValueError("the names do not fit the matrix")
    return replace(table_of_matrix(values), row_names=row_names, names=names)
