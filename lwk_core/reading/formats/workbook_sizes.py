"""Measures the sheets of an xlsx or ods file before they are loaded.

A sheet is loaded as a full rectangle with every text spelled out, so a tiny file with two distant cells,
or with one long text used many times, could otherwise take all memory.
"""

import re
import zipfile
from collections.abc import Iterator

from lwk_core.reading import limits
from lwk_core.reading.context import opening
from lwk_core.reading.formats.sources import check_members

# A cell that closes at once has only a format, and is never loaded.
_XLSX_CELL = re.compile(rb"""[<:]c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>/]*>(?!\s*</)""")
_XLSX_SHARED_TEXT = re.compile(rb"""t=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d+)""")
_XLSX_TEXT_START = re.compile(rb"<(?:\w+:)?si[ />]")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([ /][^<>]*)?>")


def check_xlsx(archive: zipfile.ZipFile) -> None:
    check_members(archive.infolist())
    with opening("workbook"):
        parts = [name for name in archive.namelist() if name.lower().endswith(".xml")]
        shared = [name for name in parts if name.lower().endswith("sharedstrings.xml")]
        text_sizes = _shared_text_sizes(_whole_tags(archive, shared[0])) if shared else []
        for name in parts:
            if name not in shared:
                _check_xlsx_sheet(_whole_tags(archive, name), text_sizes)


def _whole_tags(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    with archive.open(name) as stream:
        rest = b""
        while chunk := stream.read(limits.CHUNK_BYTES):
            whole, bracket, rest = (rest[-limits.CHUNK_BYTES :] + chunk).rpartition(b">")
            yield whole + bracket


def _shared_text_sizes(chunks: Iterator[bytes]) -> list[int]:
    sizes = [0]
    for chunk in chunks:
        continued, *started = map(len, _XLSX_TEXT_START.split(chunk))
        sizes[-1] += continued
        sizes += started
        limits.check_cells(len(sizes))
    return sizes[1:]


def _check_xlsx_sheet(chunks: Iterator[bytes], text_sizes: list[int]) -> None:
    height = width = size = 0
    for chunk in chunks:
        if cells := _XLSX_CELL.findall(chunk):
            height = max(height, *map(int, {row for _, row in cells}))
            width = max(width, *map(_column_number, {column for column, _ in cells}))
            limits.check_shape(height, width)
        size += sum(text_sizes[int(index)] for index in _XLSX_SHARED_TEXT.findall(chunk))
        limits.check_unpacked(size)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()[:8])))


def check_ods(archive: zipfile.ZipFile) -> None:
    check_members(archive.infolist())
    row = column = width = size = copies = row_copies = 0
    with opening("workbook"):
        for chunk in _whole_tags(archive, "content.xml"):
            continued, *parts = _ODS_TAG.split(chunk)
            size += copies * len(continued)
            for tag, attributes, content in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
                repeated = re.search(rb"""-repeated=["'](\d+)""", attributes or b"")
                times, copies = int(repeated[1]) if repeated else 1, 0
                if tag == b"table":
                    row = width = 0
                elif tag == b"table-row":
                    row, column, row_copies = row + times, 0, times
                else:
                    column += times
                    if b"value" in (attributes or b""):
                        width, copies = max(width, column), times * row_copies
                        limits.check_shape(row, width)
                size += copies * len(content)
            limits.check_unpacked(size)
