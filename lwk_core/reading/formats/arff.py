"""Reads Weka's ARFF files, dense or sparse."""

import re

import numpy as np
import pyarrow as pa

from lwk_core.errors import InputError
from lwk_core.reading import limits
from lwk_core.reading.context import ReadContext, opening
from lwk_core.reading.formats.delimited import split
from lwk_core.reading.grid import Grid, RawTable, grid_of_values
from lwk_core.wording import counted, quote

_QUOTED = r""" '(?:[^'\\\n]|\\.)*+' | "(?:[^"\\\n]|\\.)*+" """.replace(" ", "")
_ATTRIBUTE = re.compile(rf"(?im)^[ \t]*@attribute\s+({_QUOTED}|[^\s{{]+)\s*(\{{[^}}]*\}}|\w+)")
_VALUE = rf"{_QUOTED}|[^,\s{{}}]+"
# A quoted value; or what is no part of the table: a comment, or the weight that may end a row.
_SPECIAL = re.compile(rf"[ \t]*({_QUOTED})[ \t]*|%[^\n]*|,[ \t]*\{{[\d. ]+\}}")


def is_arff(data: bytes) -> bool:
    return bool(re.match(rb"(?i)(?:\s++|%[^\n]*+)*+@relation\s", data))


def read_arff(data: bytes, context: ReadContext) -> RawTable:
    context.set_layout(format="ARFF")
    head, *rest = re.split(r"(?im)^[ \t]*@data\b[^\n]*\n", data.decode(), maxsplit=1)
    attributes = _ATTRIBUTE.findall(head)
    body = _SPECIAL.sub(lambda found: _requoted(found[1]) if found[1] else "", "".join(rest))
    if not attributes or not body.strip():
        raise InputError(
            "This ARFF file is damaged or cut short: it has no rows under @data. Download it again."
        )
    if related := [name for name, kind in attributes if kind.lower() == "relational"]:
        raise InputError(
            f"The ARFF attribute {quote(related[0])} holds tables. Flatten it into columns first."
        )
    kinds = [kind for _, kind in attributes]
    limits.check_shape(body.strip().count("\n") + 1, len(kinds))
    lines = [line for line in map(str.strip, body.split("\n")) if line]
    with opening("ARFF file"):
        grid = _sparse(lines, kinds) if lines[0].startswith("{") else _dense(lines, len(kinds))
    categorical = tuple(column for column, kind in enumerate(kinds) if kind.startswith("{"))
    names = [_unquoted(name) for name, _ in attributes]
    return RawTable(grid, bare=True, names=names, samples_are_rows=True, categorical=categorical)


def _unquoted(word: str) -> str:
    return re.sub(r"\\(.)", r"\1", word[1:-1]) if word[0] in "'\"" else word


def _requoted(word: str) -> str:
    return '"' + _unquoted(word).replace('"', '""') + '"'


def _dense(lines: list[str], width: int) -> Grid:
    separator = next((mark for mark in ",\t " if mark in lines[0]), ",")
    grid = split("\n".join(line.removesuffix(",") for line in lines).encode(), separator)
    if len(odd := np.flatnonzero(grid.lengths != width)):
        raise InputError(
            f"This ARFF file is damaged or cut short: row {odd[0] + 1:,} under @data has "
            f"{counted(int(grid.lengths[odd[0]]), 'value')} for {counted(width, 'attribute')}. "
            "Download it again."
        )
    return grid


def _sparse(lines: list[str], kinds: list[str]) -> Grid:
    """What a row omits is 0, which for a nominal attribute is its first category."""
    limits.check_objects(sum(line.count(",") + 1 for line in lines))
    first = {
        c: _unquoted(re.findall(_VALUE, kind)[0]) for c, kind in enumerate(kinds) if kind.startswith("{")
    }
    limits.check_objects(len(first) * len(lines))
    places, words = [], []
    for row, line in enumerate(lines):
        entries = first | {
            int(c): word.strip('"') for c, word in re.findall(r'(\d+)\s*("[^"]*"|[^,}]+)', line)
        }
        if not line.endswith("}") or max(entries, default=0) >= len(kinds):
            raise ValueError("a row is incomplete, or names an attribute that there is not")
        for column in sorted(entries):
            places.append(row * len(kinds) + column)
            words.append(entries[column])
    text = pa.array(words, pa.large_string())
    return grid_of_values(np.zeros((len(lines), len(kinds))), text, np.array(places, np.int64))
