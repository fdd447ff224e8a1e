"""Recognises a file's format by its content, since names mislead, and hands it to the right reader."""

import re
import zipfile
from dataclasses import replace

import pandas as pd

from lwk_core.errors import InputError
from lwk_core.reading.formats import arrays, expression, matlab, sources, workbook_sizes, workbooks
from lwk_core.reading.formats.decoding import decode
from lwk_core.reading.formats.delimited import read_delimited
from lwk_core.reading.formats.frames import read_frame
from lwk_core.reading.formats.parquet import read_parquet
from lwk_core.reading.grid import Table
from lwk_core.reading.job import Job

_DEEPEST_PACKING = 3
_EXPORT = "Export the data as CSV or as an Excel workbook."
_FOREIGN_FILES = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "an image",
    rb"\x80[\x02-\x05]": "a Python pickle (never loaded, because it can run code)",
    rb"\x89HDF": "an HDF5 file",
    rb"RD[XA][23]\n|X\n\x00\x00": "an R data file",
    rb"SQLite format": "an SQLite database",
    rb"ARROW1|FEA1": "a Feather file",
    rb"\$FL[23]@|<stata_dta>": "an SPSS or Stata file",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|(?s:.{257})ustar[\x00 ]": "an archive (unpack it first)",
}
_FOREIGN_TEXT = {
    rb"(?i)\s*<(!doctype|html|\?xml|table[ >]|head>|meta )": "a web page or XML document",
    rb'\s*(\[\s*)?\{\s*"|\s*\[\s*\[': "JSON",
    rb"\{\\rtf": "a rich-text document",
    rb"\S+( \d+:[-+.\deE]+){2,} ?\n": "a LIBSVM list of entries",
    rb"%%MatrixMarket": "a Matrix Market list of entries",
    rb"version https://git-lfs": "a Git LFS pointer to the real file",
    rb"\^(DATABASE|SERIES|DATASET) =": "a GEO SOFT file (the series matrix can be read)",
}


def open_table(source: sources.Source | pd.DataFrame, job: Job) -> Table:
    return read_frame(source, job) if isinstance(source, pd.DataFrame) else load(sources.fetch(source), job)


def load(content: bytes | str, job: Job, depth: int = 0) -> Table:
    if isinstance(content, str):
        return _load_text(content, job)
    if depth > _DEEPEST_PACKING:
        raise InputError("The file is packed inside too many archives. Unpack it first.")
    if (inner := sources.decompress(content)) is not None:
        return load(inner, job, depth + 1)
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _load_zip(content, job, depth)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return workbooks.read_workbook(content, "xls", job)
    if content.startswith(b"PAR1\x15") or (content.startswith(b"PAR1") and content.endswith(b"PAR1")):
        return read_parquet(content, job)
    if content.startswith(b"\x93NUMPY"):
        return arrays.read_npy(content, job)
    if re.match(rb"MATLAB \d\.\d MAT-file", content) or matlab.is_version_4(content):
        return matlab.read_matlab(content, job)
    _refuse(content, _FOREIGN_FILES)
    return _load_text(content, job)


def _refuse(content: bytes, kinds: dict[bytes, str]) -> None:
    for signature, kind in kinds.items():
        if re.match(signature, content[:1000]):
            raise InputError(f"This is {kind}, not a table that can be read. {_EXPORT}")


def _load_text(content: bytes | str, job: Job) -> Table:
    data = decode(content, job)
    if not re.search(rb"\S", data):
        raise InputError("The file is empty. Choose a file that holds a table.")
    _refuse(data, _FOREIGN_TEXT)
    if expression.is_gct(data):
        return expression.read_gct(data, job)
    if expression.is_series_matrix(data):
        return expression.read_series_matrix(data, job)
    return Table(read_delimited(data, job))


def _load_zip(content: bytes, job: Job, depth: int) -> Table:
    with sources.open_zip(content) as archive:
        names = archive.namelist()
        if "xl/workbook.xml" in names:
            workbook_sizes.check_xlsx(archive)
            return workbooks.read_workbook(content, "xlsx", job)
        if "content.xml" in names and "mimetype" in names:
            workbook_sizes.check_ods(archive)
            return workbooks.read_workbook(content, "ods", job)
        if "[Content_Types].xml" in names or any(name.endswith(".iwa") for name in names):
            raise InputError(f"Of office documents, only xlsx, xls and ods can be read. {_EXPORT}")
        if len(names) > 1 and all(name.endswith(".npy") and "/" not in name for name in names):
            return arrays.read_npz(archive, job)
        return _load_member(archive, job, depth)


def _load_member(archive: zipfile.ZipFile, job: Job, depth: int) -> Table:
    """Read one file of an archive. Its own sheets, if it has any, are offered as "file/sheet"."""
    members, best = sources.list_members(archive)
    asked, inner_sheet = job.asked.sheet, None
    if asked is not None and asked not in members:
        holder = next((name for name in members if asked.startswith(f"{name}/")), None)
        if holder is not None:
            job.asked, inner_sheet = replace(job.asked, sheet=holder), asked[len(holder) + 1 :]
    member = job.choose("file", members, best)
    job.asked = replace(job.asked, sheet=inner_sheet)
    job.found(sheet=None, sheets=())
    table = load(sources.extract(archive, member), job, depth + 1)
    inner = job.layout
    place = members.index(member)
    members[place : place + 1] = [f"{member}/{name}" for name in inner.sheets] or [member]
    job.found(sheet=member if inner.sheet is None else f"{member}/{inner.sheet}", sheets=tuple(members))
    return table
