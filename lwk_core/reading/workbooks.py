"""Reads a sheet of an xlsx, xls or ods workbook."""

import datetime
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lwk_core.errors import InputError
from lwk_core.reading import limits
from lwk_core.reading.grid import Grid, Table, grid_of_values
from lwk_core.reading.job import Job, opening
from lwk_core.reading.sources import check_members
from lwk_core.reading.wording import quote

_ROWS_JUDGED = 100
_XLSX_CELL = re.compile(rb"""[<:]c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>/]*>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([ /][^<>]*)?>")


def workbook_format(archive: zipfile.ZipFile) -> str | None:
    names = set(archive.namelist())
    if "xl/workbook.xml" in names:
        return "xlsx"
    return "ods" if {"content.xml", "mimetype"} <= names else None


def check_workbook(archive: zipfile.ZipFile) -> None:
    """Measure the sheets before they are loaded as full rectangles, which two distant cells can make vast."""
    check_members(archive.infolist())
    with opening("workbook"):
        for member in archive.infolist():
            if member.filename == "content.xml":
                _check_ods(_whole_tags(archive, member))
            elif member.filename.lower().endswith(".xml"):
                _check_xlsx(_whole_tags(archive, member))


def _whole_tags(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    with archive.open(member) as stream:
        rest = b""
        while chunk := stream.read(limits.CHUNK_BYTES):
            whole, bracket, rest = (rest[-limits.CHUNK_BYTES :] + chunk).rpartition(b">")
            yield whole + bracket


def _check_xlsx(chunks: Iterator[bytes]) -> None:
    height = width = 0
    for chunk in chunks:
        if cells := _XLSX_CELL.findall(chunk):
            height = max(height, *map(int, {row for _, row in cells}))
            width = max(width, *map(_column_number, {column for column, _ in cells}))
            limits.check_shape(height, width)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()[:8])))


def _check_ods(chunks: Iterator[bytes]) -> None:
    row = column = width = 0
    for chunk in chunks:
        for tag, attributes in _ODS_TAG.findall(chunk):
            repeated = re.search(rb"""-repeated=["'](\d+)""", attributes)
            times = int(repeated[1]) if repeated else 1
            if tag == b"table":
                row = width = 0
            elif tag == b"table-row":
                row, column = row + times, 0
            else:
                column += times
                if b"value" in attributes:
                    width = max(width, column)
                    limits.check_shape(row, width)


def read_workbook(content: bytes, kind: str, job: Job) -> Table:
    with opening("workbook"):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = [sheet.name for sheet in sheets]
        visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or names
        best = visible[0]
        if job.sheet is None and len(visible) > 1:
            best = max(visible, key=lambda name: _numbers_in(book.get_sheet_by_name(name)))
        name = job.choose("sheet", names, best)
        sheet = book.get_sheet_by_name(name)
        if sheet.end is not None:
            limits.check_shape(sheet.end[0] + 1, sheet.end[1] + 1)
        rows = sheet.to_python(skip_empty_area=False)[job.skip_rows or 0 :]
    if not rows or not rows[0]:
        raise InputError(f"The sheet {quote(name)} is empty. Choose another sheet, or skip fewer rows.")
    job.found(format=kind)
    grid = _grid(rows)
    return Table(replace(grid, lines=grid.lines + (job.skip_rows or 0)))


def _numbers_in(sheet: CalamineSheet) -> float:
    """About how many numbers a sheet holds, counting those stored as text."""
    if not sheet.height:
        return -1
    rows = list(islice((row for row in sheet.iter_rows() if any(cell != "" for cell in row)), _ROWS_JUDGED))
    numbers = sum(bool(re.fullmatch(r"[-+\d.,e]+", str(cell))) for row in rows for cell in row)
    return numbers * max(1, sheet.height / _ROWS_JUDGED)


def _grid(rows: list[list[Any]]) -> Grid:
    values = np.array(rows, dtype=object)
    types = np.frompyfunc(type, 1, 1)(values)
    is_text = ~(np.equal(types, np.array(float)) | np.equal(types, np.array(int)))
    text = pa.array([_as_text(value) for value in values[is_text]], pa.large_string())
    values[is_text] = np.nan
    return grid_of_values(values.astype(np.float64), text, is_text)


def _as_text(value: object) -> str:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return unicodedata.normalize("NFC", str(value))
