"""The stored form of a `Transform`. Saved files hold it, so a version's keys and their meaning never change.

The plain part is {"version", "columns", "levels", "codes", "stages"}. "stages" maps the name of each stage
in use to its plain fields. The arrays are "fill" and "STAGE.FIELD". `stages.py` has the formulas.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lwk_core.arrays import Floats
from lwk_core.errors import InputError
from lwk_core.preparation.stages import Adjustment, Logarithms, MeanCentring, Totals

_VERSION = 1
# For each stage: its plain fields, and its arrays.
_STAGES = {
    "totals": (("columns", "target"), ("fill",)),
    "logarithms": ((), ("knees",)),
    "level": (("centre",), ("weights", "loadings")),
    "adjustment": (("columns", "batches"), ("centres", "effects")),
}


def pack(transform: Any) -> tuple[dict[str, Any], dict[str, Floats]]:
    arrays, stages = {"fill": transform.fill}, {}
    for name, (plain_fields, array_fields) in _STAGES.items():
        if stage := getattr(transform, name):
            stages[name] = {field: _as_json(getattr(stage, field)) for field in plain_fields}
            arrays |= {f"{name}.{field}": getattr(stage, field) for field in array_fields}
    plain = {field: _as_json(getattr(transform, field)) for field in ("columns", "levels", "codes")}
    return {"version": _VERSION, **plain, "stages": stages}, arrays


def _as_json(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _as_json(each) for key, each in value.items()}
    return list(value) if isinstance(value, tuple) else value


def unpack(plain: Mapping[str, Any], arrays: Mapping[str, Floats]) -> dict[str, Any]:
    """The arguments of a `Transform`, checked."""
    try:
        if later := plain["version"] > _VERSION:
            fields = {}
        else:
            fields = _columns(plain, arrays)
            for name, stored in plain["stages"].items():
                fields[name] = _stage(name, stored, arrays, len(fields["columns"]))
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"The saved preparation is damaged ({cause}). Save the analysis again.") from error
    if later:
        raise InputError("This preparation was saved by a later release. Update LWK Explorer to open it.")
    return fields


def _columns(plain: Mapping[str, Any], arrays: Mapping[str, Floats]) -> dict[str, Any]:
    columns = _names(plain["columns"])
    levels = {name: _names(each, unique=False) for name, each in plain["levels"].items()}
    codes = {name: dict(each.items()) for name, each in plain["codes"].items()}
    _check(set(levels) <= set(codes) & set(columns), "a categorical column has no codes")
    for name, each in codes.items():
        allowed = range(len(levels[name]) if name in levels else 2)
        _check(
            all(isinstance(word, str) and code in allowed for word, code in each.items()),
            "a code has no level",
        )
    fill = _array(arrays, "fill", (len(columns),), finite=False)
    categorical = np.array([name in levels for name in columns], dtype=bool)
    _check(np.where(categorical, np.isnan(fill), np.isfinite(fill)).all(), "a fill does not suit its column")
    return {"columns": columns, "fill": fill, "levels": levels, "codes": codes}


def _stage(name: str, stored: Mapping[str, Any], arrays: Mapping[str, Floats], p: int) -> object:
    def array(field: str, *shape: int) -> Floats:
        return _array(arrays, f"{name}.{field}", shape or (p,), finite=True)

    match name:
        case "totals":
            columns, target = _names(stored["columns"]), float(stored["target"])
            _check(0 < target < np.inf, "the total is not positive")
            return Totals(columns, array("fill", len(columns)), target)
        case "logarithms":
            _check((array("knees") >= 0).all(), "a logarithm has a negative scale")
            return Logarithms(array("knees"))
        case "level":
            _check(np.isfinite(centre := float(stored["centre"])), "the level is not finite")
            return MeanCentring(array("weights"), array("loadings"), centre)
        case "adjustment":
            columns = _names(stored["columns"])
            batches = {column: _names(each) for column, each in stored["batches"].items()}
            _check(set(batches) <= set(columns), "batches belong to no covariate")
            q = sum(len(batches[column]) if column in batches else 1 for column in columns)
            return Adjustment(columns, batches, array("centres", q), array("effects", q, p))
    raise ValueError("it has an unknown step")


def _names(stored: object, unique: bool = True) -> tuple[str, ...]:
    if (
        not isinstance(stored, list | tuple)
        or not stored
        or not all(isinstance(name, str) for name in stored)
    ):
        raise ValueError("a list of names is empty or holds something else")
    _check(not unique or len(set(stored)) == len(stored), "a name is repeated")
    return tuple(stored)


def _array(arrays: Mapping[str, Floats], name: str, shape: tuple[int, ...], finite: bool) -> Floats:
    array = np.asarray(arrays[name])
    _check(array.dtype.kind == "f" and array.shape == shape, f"{name} has the wrong shape or type")
    _check(not finite or np.isfinite(array).all(), f"{name} is not finite")
    return array.astype(float)


def _check(sound: object, fault: str) -> None:
    if not sound:
        raise ValueError(fault)
