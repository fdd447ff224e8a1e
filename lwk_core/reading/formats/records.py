"""Reads JSON and JSON Lines: records, and the other ways in which pandas and R write a table."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from lwk_core.errors import InputError
from lwk_core.reading import limits
from lwk_core.reading.context import ReadContext, opening
from lwk_core.reading.formats.frames import table_of_frame
from lwk_core.reading.grid import RawTable
from lwk_core.wording import listing

_BLANKS = re.compile(r"\s*")
# Tables are sought this many objects deep.
_DEEPEST = 4


def is_json(data: bytes) -> bool:
    return bool(re.match(rb'\s*(\[\s*)?\{\s*["}]|\s*\[\s*(\[|\]\s*$)', data))


def read_json(data: bytes, context: ReadContext) -> RawTable:
    limits.check_objects(sum(map(data.count, (b",", b"{", b"["))))
    with opening("JSON file"):
        documents = list(_documents(data.decode()))
        context.set_layout(format="JSON" if len(documents) == 1 else "JSON Lines")
        tables = dict(_tables("", documents[0] if len(documents) == 1 else documents))
        if not tables:
            raise InputError(
                'This JSON file holds no table. Give it a list of records, such as [{"x": 1, "y": 2}, …].'
            )
        best = max(tables, key=lambda name: _table_score(tables[name][0]))
        rows, row_names, names = tables[context.choose("list", list(tables), best) if best else best]
        return replace(_table(rows, names, context), row_names=row_names)


def _table_score(rows: list[Any]) -> tuple[bool, int]:
    """Whether the rows hold numbers, unlike a list of fields or links, and how many there are."""
    first = (
        [value for _, value in _flat(rows[0])]
        if rows and isinstance(rows[0], dict)
        else rows[-1:] and rows[-1]
    )
    return any(type(value) in (int, float) for value in first), len(rows)


def _documents(text: str) -> Iterator[Any]:
    decoder, place = json.JSONDecoder(), 0
    while (blanks := _BLANKS.match(text, place)) and blanks.end() < len(text):
        try:
            document, place = decoder.raw_decode(text, blanks.end())
        except json.JSONDecodeError as error:
            raise InputError(
                f"This JSON file is damaged or cut short at line {error.lineno}, character {error.colno}. "
                "Download or save it again."
            ) from error
        yield document


# The rows, as records or lists, and the names of the rows and of the columns if they are kept apart.
_Found = tuple[list[Any], list[str] | None, list[str] | None]


def _all_are(kind: type, values: Any) -> bool:
    return bool(values) and all(isinstance(value, kind) for value in values)


def _are_plain(values: Any) -> bool:
    return not any(isinstance(value, dict | list) for value in values)


def _tables(path: str, value: Any, depth: int = 0) -> Iterator[tuple[str, _Found]]:
    if isinstance(value, list) and (_all_are(dict, value) or _all_are(list, value)):
        yield path, (value, None, None)
    if not isinstance(value, dict) or depth > _DEEPEST:
        return
    parts = list(value.values())
    if isinstance(value.get("columns"), list) and _all_are(list, value.get("data")):
        index = list(map(str, value["index"])) if len(value.get("index", ())) == len(value["data"]) else None
        yield path, (value["data"], index, list(map(str, value["columns"])))
    elif _all_are(list, parts) and len(set(map(len, parts))) == 1 and all(map(_are_plain, parts)):
        yield path, (list(map(list, zip(*parts, strict=True))), None, list(value))
    elif len(parts) > 1 and _all_are(dict, parts) and all(_are_plain(part.values()) for part in parts):
        yield path, _keyed(value)
    else:
        for key, part in value.items():
            yield from _tables(f"{path}.{key}" if path else key, part, depth + 1)


def _keyed(outer: dict[str, dict[str, Any]]) -> _Found:
    """An object of objects. pandas puts the columns outside unless it is told otherwise."""
    inner = list(dict.fromkeys(key for part in outer.values() for key in part))
    limits.check_objects(len(outer) * len(inner))
    counts = all(key.isdigit() for key in inner)
    mixed = any(
        len({isinstance(v, str) for v in part.values() if v is not None}) > 1 for part in outer.values()
    )
    if not counts and (mixed or len(outer) > len(inner)):
        return list(outer.values()), list(outer), None
    rows = [[part.get(key) for part in outer.values()] for key in inner]
    return rows, None if inner == list(map(str, range(len(inner)))) else inner, list(outer)


def _flat(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _table(rows: list[Any], names: list[str] | None, context: ReadContext) -> RawTable:
    if rows and isinstance(rows[0], dict):
        records = [dict(_flat(row)) for row in rows]
        names = list(dict.fromkeys(key for record in records for key in record))
        limits.check_objects(len(rows) * len(names))
        rows = [list(map(record.get, names)) for record in records]
    elif names is None and _all_are(str, rows[0]):
        names, rows = rows[0], rows[1:]
    limits.check_objects(len(rows) * max(map(len, rows), default=0))
    frame = pd.DataFrame(rows, columns=names)
    nested = [
        dtype == "object" and not _are_plain(frame.iloc[:, place]) for place, dtype in enumerate(frame.dtypes)
    ]
    if any(nested):
        context.note(f"Left out, because their cells hold lists: {listing(frame.columns[nested].tolist())}.")
        frame = frame.loc[:, [not is_nested for is_nested in nested]]
    table = table_of_frame(frame)
    return table if names else replace(table, names=None)
