"""The three tables as one Excel workbook."""

import io
from collections.abc import Iterable
from itertools import product

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from lwk_core.analysis.answer import Analysis
from lwk_ui.export import record
from lwk_ui.export.tables import clusters_table, features_table, kept_data_table

# Excel's own limits on a sheet.
MAX_ROWS, MAX_COLUMNS, MAX_TEXT = 1_048_576, 16_384, 32_767
_CUT = "… [cut to fit a cell: the CSV has it all]"
# Beyond this a workbook takes minutes to write and to open, and the CSV serves better.
MAX_KEPT_CELLS = 5_000_000


def workbook(analysis: Analysis) -> bytes:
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
    with Workbook(buffer, {"constant_memory": True, "use_zip64": True}) as book:
        bold = book.add_format({"bold": True})
        _add_table(book, "Clusters", clusters_table(analysis), bold)
        _add_table(book, "Features", features_table(analysis), bold)
        _add_table(book, kept_name, kept_data_table(analysis, n_fitting), bold)
        _add_table(book, "About", pd.DataFrame(about, columns=["item", "value"]), bold)
    return buffer.getvalue()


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


def _write_row(sheet: Worksheet, row: int, cells: Iterable[object], style: Format | None = None) -> None:
    """Each cell by its type: left to guess, XlsxWriter makes formulas and links of text."""
    for column, cell in enumerate(map(_fitting, cells)):
        if isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>"):
            # XlsxWriter would copy this into the sheet as XML. In pieces it is escaped.
            sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:])
        elif isinstance(cell, str):
            sheet.write_string(row, column, cell, style)
        elif isinstance(cell, bool):
            sheet.write_boolean(row, column, cell)
        elif cell is not None:
            sheet.write_number(row, column, cell)


def _fitting(cell: object) -> object:
    return cell[: MAX_TEXT - len(_CUT)] + _CUT if isinstance(cell, str) and len(cell) > MAX_TEXT else cell
