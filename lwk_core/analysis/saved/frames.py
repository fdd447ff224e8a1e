"""A DataFrame's cells and labels as members. Columns of one NumPy type share an array; others are coded."""

import math
from typing import Any

import numpy as np
import pandas as pd

from lwk_core.analysis.saved.archive import Archive, Members, compact, under
from lwk_core.analysis.saved.fields import Field
from lwk_core.reading import limits

_PLAIN = "fiubMm"
_NULLABLE = (
    "boolean",
    "Float32",
    "Float64",
    *(f"{u}Int{bits}" for u in ("", "U") for bits in (8, 16, 32, 64)),
)


def pack_cells(frame: pd.DataFrame) -> Members:
    members: Members = {}
    plain: dict[np.dtype, list[int]] = {}
    groups: list[dict[str, Any]] = []
    for place, dtype in enumerate(frame.dtypes):
        dtype = dtype.subtype if isinstance(dtype, pd.SparseDtype) else dtype
        if isinstance(dtype, np.dtype) and dtype.kind in _PLAIN:
            plain.setdefault(dtype, []).append(place)
            continue
        about, values = _coded(frame.iloc[:, place])
        members |= {f"{len(groups)}.{ending}": value for ending, value in values.items()}
        groups.append({"columns": [place], **about})
    for dtype, places in plain.items():
        members[f"{len(groups)}.npy"] = frame.iloc[:, places].to_numpy(dtype)
        groups.append({"columns": places, "type": "array"})
    return {"columns.json": groups, **members}


def _coded(column: pd.Series) -> tuple[dict[str, Any], Members]:
    dtype = column.dtype
    if isinstance(dtype, pd.DatetimeTZDtype):
        return {"type": "moments", "zone": str(dtype.tz)}, {"npy": column.dt.tz_convert(None).to_numpy()}
    if isinstance(dtype, pd.CategoricalDtype):
        about = {"type": "ordered" if dtype.ordered else "category"}
        codes, values = column.cat.codes.to_numpy(), dtype.categories
    else:
        is_text = isinstance(dtype, pd.StringDtype)
        about = {"type": "text" if is_text else str(dtype) if str(dtype) in _NULLABLE else "mixed"}
        try:
            codes, values = pd.factorize(column)
        except (TypeError, NotImplementedError):  # Lists, and other cells that have no hash
            codes, values = pd.factorize(column.astype(str))
    listed = values.tolist() if about["type"] == "text" else list(map(_for_json, values.tolist()))
    return about, {"npy": compact(codes), "json": listed}


def _for_json(value: object) -> object:
    value = value.item() if isinstance(value, np.number | np.bool_) else value
    is_plain = isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))
    return value if is_plain else str(value)


def unpack_cells(archive: Archive, folder: str, index: pd.Index, names: pd.Index) -> pd.DataFrame:
    limits.check_cells(len(index) * len(names))
    listed = Field.of(archive, f"{folder}/columns.json")
    places = [[each.whole() for each in group["columns"].each()] for group in listed.each()]
    listed.require(sorted(place for each in places for place in each) == list(range(len(names))))
    parts = []
    for number, (group, columns) in enumerate(zip(listed.each(), places, strict=True)):
        stem = f"{folder}/{number}"
        if group["type"].text() == "array":
            values = archive.array(f"{stem}.npy", _PLAIN, len(index), len(columns))
            parts.append(pd.DataFrame(values, columns=columns, copy=False))
        else:
            parts.append(_decoded(archive, stem, group, len(index)).to_frame().set_axis(columns, axis=1))
    if not parts:
        return pd.DataFrame(index=index, columns=names)
    return pd.concat(parts, axis=1).sort_index(axis=1).set_axis(index).set_axis(names, axis=1)


def _decoded(archive: Archive, stem: str, group: Field, length: int) -> pd.Series:
    kind = group["type"].one_of("moments", "category", "ordered", "text", "mixed", *_NULLABLE)
    if kind == "moments":
        moments = pd.Series(archive.array(f"{stem}.npy", "M", length)).dt.tz_localize("UTC")
        try:
            # dateutil's names are paths of files.
            return (
                moments if "dateutil" in group["zone"].text() else moments.dt.tz_convert(group["zone"].text())
            )
        except (KeyError, ValueError):
            return moments
    values = Field.of(archive, f"{stem}.json")
    values.require(isinstance(values.value, list) and set(map(type, values.value)) <= {str, int, float, bool})
    codes = archive.integers(f"{stem}.npy", length, -1, len(values.value))
    if kind in ("category", "ordered"):
        return pd.Series(pd.Categorical.from_codes(codes, values.value, kind == "ordered"))
    if kind == "text":
        # One long value may stand in every row.
        archive.spend(int(np.array([*map(len, values.texts()), 0])[codes].sum()))
    distinct = pd.array(values.value, dtype={"text": "str", "mixed": object}.get(kind, kind))
    return pd.Series(distinct.take(codes, allow_fill=True), dtype=object if kind == "mixed" else None)


def pack_labels(labels: pd.Index) -> Members:
    if isinstance(labels, pd.RangeIndex):
        about = {"start": labels.start, "step": labels.step}
        return {"labels.json": {"length": len(labels), "names": [_name(labels.name)], **about}}
    about_levels = {"length": len(labels), "names": list(map(_name, labels.names))}
    levels = labels.set_names(list(range(labels.nlevels))).to_frame(index=False)
    return {"labels.json": about_levels, **pack_cells(levels)}


def _name(name: object) -> object:
    return None if name is None else _for_json(name)


def unpack_labels(archive: Archive, folder: str) -> pd.Index:
    about = Field.of(archive, f"{folder}/labels.json")
    length, names = (
        about["length"].whole(0, limits.MAX_ROWS + 1),
        [each.value for each in about["names"].each()],
    )
    if about["step"].value is not None:
        start, step = (about[name].whole(-(2**63)) for name in ("start", "step"))
        return pd.RangeIndex(start, start + step * length, step, name=names[0])
    levels = unpack_cells(archive, folder, pd.RangeIndex(length), pd.RangeIndex(len(names)))
    if len(names) > 1:
        return pd.MultiIndex.from_frame(levels, names=names)
    return pd.Index(levels[0]).rename(names[0])


def pack_frame(frame: pd.DataFrame) -> Members:
    labels = under("rows", pack_labels(frame.index)) | under("columns", pack_labels(frame.columns))
    return labels | under("cells", pack_cells(frame))


def unpack_frame(archive: Archive, folder: str) -> pd.DataFrame:
    index, names = (unpack_labels(archive, f"{folder}/{axis}") for axis in ("rows", "columns"))
    return unpack_cells(archive, f"{folder}/cells", index, names)
