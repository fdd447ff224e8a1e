"""Excel workbooks: the tables of a result, and the user's own table."""

import io
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import cache
from itertools import count, groupby, product

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.profile import ProfileRow, profile_rows
from lwk_core.dataset import Dataset
from lwk_core.reading.cells.spellings import matches
from lwk_ui.export import record, side_by_side
from lwk_ui.export.own_table import OwnTable
from lwk_ui.export.tables import clusters_table, features_table, kept_data_table

# Excel's own limits on a sheet.
MAX_ROWS, MAX_COLUMNS, MAX_TEXT = 1_048_576, 16_384, 32_767
_DAYS_TO_1970 = 25_569  # from Excel's day 0
_ROOM = 50  # for the rows and columns that are added to the user's table
_CUT = "… [cut to fit a cell: the CSV has it all]"
# Beyond this a workbook takes minutes to write and to open, and the CSV serves better.
MAX_KEPT_CELLS = 5_000_000


def workbook(analysis: Analysis, may_use_disk: bool = False) -> bytes:
    """`may_use_disk` allows temporary files, which save much memory."""
    n_fitting = max(1, MAX_KEPT_CELLS // len(analysis.table.dataset.features))
    about = list(record.settings_record(analysis).items())
    about += [("Done to the data", note) for note in analysis.table.notes]
    about += [("Method", record.methods_paragraph(analysis)), ("Citation", record.CITATION)]
    about += record.versions().items()
    kept_name = "Kept data"
    if analysis.n_kept > n_fitting:
        kept_name = f"Kept data (top {n_fitting})"
        cut = f"The {n_fitting:,} largest weights of {analysis.n_kept:,}. kept_data.csv has them all."
        about.insert(0, (kept_name, cut))

    buffer = io.BytesIO()
    with _new_book(buffer, may_use_disk) as book:
        bold = book.add_format({"bold": True})
        _add_table(book, "Clusters", clusters := clusters_table(analysis), bold)
        _add_table(book, "Features", features_table(analysis), bold)
        _add_table(book, kept_name, kept_data_table(analysis, n_fitting), bold)
        _add_table(book, "About", pd.DataFrame(about, columns=["item", "value"]), bold)
        if np.count_nonzero(analysis.sizes) > 1:
            _add_side_by_side(book, analysis, bold)
            named = clusters[["sample", "cluster"]].assign(
                cluster_name=clusters["cluster"].map(analysis.names)
            )
            _add_table(book, "Members", named, bold)
    return buffer.getvalue()


def why_no_own_workbook(dataset: Dataset) -> str | None:
    n_described = dataset.annotations.shape[1] + 1
    as_read = len(dataset.features), n_described + (0 if dataset.is_sparse else dataset.features.shape[1])
    n_rows, n_columns = dataset.origin.shape or as_read
    if n_rows + _ROOM > MAX_ROWS or n_columns + _ROOM > MAX_COLUMNS or n_rows * n_columns > MAX_KEPT_CELLS:
        return "This table is too large for a workbook. Take the CSV file."
    return None


def own_workbook(table: OwnTable, may_use_disk: bool = False) -> bytes:
    buffer, row = io.BytesIO(), 0
    with _new_book(buffer, may_use_disk) as book:
        sheet, bold = book.add_worksheet("Table"), book.add_format({"bold": True})
        day = book.add_format({"num_format": "yyyy-mm-dd"})
        sheet.freeze_panes(len(table.top), 0)
        sheet.set_column(0, table.width - 1, 14)
        for cells in table.blocks():
            for values in _typed(cells, table.decimal).reshape(-1, table.width):
                _write_row(sheet, row, values, bold if row < len(table.top) else None, day)
                row += 1
    return buffer.getvalue()


def _typed(cells: pa.Array, decimal: str) -> np.ndarray:
    """Numbers and days where nothing is lost by it: 007, and a code of twenty digits, stay text."""
    values = pc.if_else(pc.equal(cells, ""), None, cells).to_numpy(zero_copy_only=False).copy()
    is_number = matches(cells, rf"^-?(0|[1-9]\d{{0,14}})([{decimal}]\d+)?([eE][+-]\d\d?)?$")
    numbers = pc.replace_substring(cells.filter(is_number), ",", ".").cast(pa.float64())
    values[is_number] = numbers.to_pylist()
    for place in np.flatnonzero(matches(cells, r"^(19|2\d)\d\d-\d\d-\d\d( 00:00:00(\.0+)?)?$")):
        with suppress(ValueError):
            values[place] = date.fromisoformat(values[place][:10])
    return values


def _new_book(buffer: io.BytesIO, may_use_disk: bool) -> Workbook:
    return Workbook(buffer, {"constant_memory" if may_use_disk else "in_memory": True, "use_zip64": True})


def _add_table(book: Workbook, name: str, table: pd.DataFrame, bold: Format) -> None:
    """A table too big for a sheet runs on in further ones, each with the header and the first column."""
    tops = range(0, len(table), MAX_ROWS - 1)
    lefts = range(1, max(2, table.shape[1]), MAX_COLUMNS - 1)
    for page, (top, left) in enumerate(product(tops, lefts), start=1):
        columns = [0, *range(left, min(left + MAX_COLUMNS - 1, table.shape[1]))]
        part = table.iloc[top : top + MAX_ROWS - 1, columns]
        sheet = book.add_worksheet(name if page == 1 else f"{name} {page}")
        sheet.freeze_panes(1, 1)
        sheet.set_column(0, 0, 28)
        sheet.set_column(1, len(columns), 18)
        _write_row(sheet, 0, part.columns, bold)
        for row, cells in enumerate(part.astype(object).where(part.notna(), None).to_numpy(), start=1):
            _write_row(sheet, row, cells)


def _add_side_by_side(book: Workbook, analysis: Analysis, bold: Format) -> None:
    @cache
    def style(number_format: str, fill: str) -> Format:
        return book.add_format(
            {"num_format": number_format, "align": "center"} | ({"bg_color": fill} if fill else {})
        )

    sheet, labels = book.add_worksheet("Side by side"), np.flatnonzero(analysis.sizes)
    sheet.freeze_panes(1, 1)
    sheet.set_column(0, 0, 44)
    sheet.set_column(1, len(labels) + 1, 22)
    heads = [f"{label + 1} · {analysis.names[label + 1]}" for label in labels]
    _write_row(
        sheet, 0, [None, *heads, "All"], book.add_format({"bold": True, "text_wrap": True, "align": "center"})
    )
    sheet.write_string(1, 0, "Samples")
    sheet.write_row(1, 1, [*analysis.sizes[labels].tolist(), len(analysis.labels)], style("#,##0", ""))
    lines = count(2)
    for section, rows in groupby(
        profile_rows(analysis, side_by_side.MOST_COLUMNS), key=lambda row: row.section
    ):
        _write_row(sheet, next(lines), [side_by_side.SECTIONS[section]], bold)
        for row, line in zip(rows, lines, strict=False):
            _write_row(sheet, line, [side_by_side.row_title(row)])
            fills = [*map(_fill, row.deviations[labels]), ""]
            values = row.values[[*labels, -1]] + _DAYS_TO_1970 * (row.unit == "date")
            for column in np.flatnonzero(np.isfinite(values)).tolist():
                sheet.write_number(
                    line, column + 1, values[column], style(_number_format(row), fills[column])
                )
    _write_row(sheet, next(lines) + 1, [side_by_side.LEGEND])


def _fill(deviation: float) -> str:
    colour, depth = side_by_side.shade_of(deviation)
    return "#" + "".join(f"{round(255 + depth * (part - 255)):02x}" for part in colour) if depth else ""


def _number_format(row: ProfileRow) -> str:
    if row.unit != "number":
        return "0.0%" if row.unit == "share" else "yyyy-mm-dd"
    decimals = side_by_side.decimals_of(row)
    return "0.00E+00" if decimals > 6 else f"#,##0.{'0' * decimals}".rstrip(".")


def _write_row(
    sheet: Worksheet,
    row: int,
    cells: Iterable[object],
    style: Format | None = None,
    day: Format | None = None,
) -> None:
    """Each cell by its type: left to guess, XlsxWriter makes formulas and links of text."""
    for column, cell in enumerate(map(_fitting, cells)):
        if isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>"):
            # XlsxWriter would copy this into the sheet as XML. In pieces it is escaped.
            sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:])
        elif isinstance(cell, str):
            sheet.write_string(row, column, cell, style)
        elif isinstance(cell, bool):
            sheet.write_boolean(row, column, cell)
        elif isinstance(cell, date):
            sheet.write_datetime(row, column, cell, day)
        elif cell is not None:
            sheet.write_number(row, column, cell)


def _fitting(cell: object) -> object:
    return cell[: MAX_TEXT - len(_CUT)] + _CUT if isinstance(cell, str) and len(cell) > MAX_TEXT else cell
