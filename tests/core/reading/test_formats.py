"""Binary formats and archives, written by other libraries, and the limits on them."""

import bz2
import datetime
import gzip
import io
import lzma
import pickle
import struct
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
import xlwt

from lwk_core.errors import InputError
from lwk_core.reading import limits, read_table

FRAME = pd.DataFrame({"x": [1.234, 2.5, np.nan], "y": [20.0, 0, 45], "kind": list("uuv")}, index=list("abc"))
MATRIX = np.array([[1.5, 0], [0, 4], [5, 6]])
CSV = FRAME.to_csv().encode()


def saved(write, *arguments, **options):
    file = io.BytesIO()
    write(file, *arguments, **options)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for row, values in enumerate([["", *FRAME], *FRAME.astype(object).fillna("NA").itertuples()]):
        for column, value in enumerate(values):
            sheet.write(row + 2, column + 1, value)
    return saved(book.save)


WRITERS = {
    "gzip": lambda: gzip.compress(CSV),
    "bzip2": lambda: bz2.compress(CSV),
    "xz": lambda: lzma.compress(CSV),
    "zip": lambda: zipped(
        {"__MACOSX/._t.csv": "x" * 999, ".DS_Store": "", "README.txt": "x" * 999, "t.csv": CSV}
    ),
    "xlsx": lambda: saved(FRAME.to_excel, engine="openpyxl"),
    "ods": lambda: saved(FRAME.to_excel, engine="odf"),
    "xls": xls,
    "parquet": lambda: saved(FRAME.astype({"kind": "category", "y": "Int64"}).to_parquet),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_format_gives_the_frame(kind):
    data = read_table(WRITERS[kind]())
    pd.testing.assert_frame_equal(data.features.join(data.annotations), FRAME, check_dtype=False)


def test_upload_can_be_read_twice():
    file = io.BytesIO(CSV)
    assert read_table(file).features.equals(read_table(file).features)


def test_choice_of_sheet_also_inside_a_zip():
    book = xlsx(small=[["p"], [1.5]], large=[["q"], [2.5], [3.5]])
    assert list(read_table(book).features) == ["q"]
    assert list(read_table(book, sheet="small").features) == ["p"]
    archive = zipped({"book.xlsx": book, "t.csv": CSV})
    assert read_table(archive).layout.sheets == (
        "book.xlsx/Sheet",
        "book.xlsx/small",
        "book.xlsx/large",
        "t.csv",
    )
    assert list(read_table(archive, sheet="book.xlsx/small").features) == ["p"]
    with pytest.raises(InputError, match=r"no sheet named “other”.*“large”"):
        read_table(book, sheet="other")


def test_stored_numbers_ignore_the_decimal_mark_of_text_cells():
    day = datetime.datetime(2024, 1, 31)
    data = read_table(
        xlsx(data=[["x", "day", "ok"], [1.234, day, True], ["2,5", day, False], ["3,5", day, True]])
    )
    assert data.features.to_dict("list") == {"x": [1.234, 2.5, 3.5]}
    assert data.annotations.iloc[0].tolist() == ["2024-01-31", "True"]


def test_parquet_keeps_long_identifiers_whole():
    frame = pd.DataFrame({"id": [2**60 + 1, 2**60 + 2, 2**60 + 5], "x": [1.5, 2, 3], "tags": [[1], [2], []]})
    assert read_table(saved(frame.to_parquet)).features.index.tolist() == [str(n) for n in frame["id"]]


@pytest.mark.parametrize(
    "content",
    [
        saved(np.save, MATRIX),
        saved(np.save, np.asfortranarray(MATRIX.astype(">f4"))),
        saved(np.save, np.rec.fromarrays(MATRIX.T, names="p,q")),
        saved(np.savez, X=MATRIX, y=[0, 0, 1]),
        saved(scipy.io.savemat, {"X": MATRIX}, format="4"),
        saved(scipy.io.savemat, {"X": scipy.sparse.csc_array(MATRIX)}, do_compression=True),
        saved(scipy.io.savemat, {"data": {"X": MATRIX, "about": "a test"}}),
        saved(scipy.io.savemat, {"X": MATRIX.T, "Y": [1, 1, 2]}),
    ],
    ids=["npy", "npy by column", "records", "npz", "mat 4", "sparse", "struct", "labelled columns"],
)
def test_arrays(content):
    np.testing.assert_array_equal(read_table(content).features, MATRIX)


def test_matlab_names_and_labels():
    variables = {"X": MATRIX, "Y": [1, 1, 2], "genes": np.array(["TP53", "MYC"], object)}
    data = read_table(saved(scipy.io.savemat, variables))
    assert (list(data.features), data.annotations["Y"].tolist()) == (["TP53", "MYC"], ["1", "1", "2"])


def test_gct_1_3():
    data = read_table(
        b"#1.3\n2\t3\t2\t2\nid\tsymbol\tsize\ts1\ts2\ts3\ndose\tna\tna\t1\t2\t1\ntype\tna\tna\tp\tq\tq\n"
        b"11\tA\t100\t1.5\t0\t5\n12\tB\t200\t0\t4\t6\n"
    )
    assert data.features.to_dict("list") == {"11": [1.5, 0, 5], "12": [0, 4, 6]}
    assert data.annotations.to_dict("list") == {"dose": ["1", "2", "1"], "type": ["p", "q", "q"]}


def test_geo_characteristics_follow_their_keys():
    data = read_table(
        b'!Series_title\t"t"\n!Sample_characteristics_ch1\t"age: 7"\t"sex: F"\n'
        b'!Sample_characteristics_ch1\t"sex: M"\t""\n!series_matrix_table_begin\n"ID_REF"\t"GSM1"\t"GSM2"\n'
        b"1\t1.5\tnull\n2\t3\t4\n!series_matrix_table_end\n"
    )
    assert data.annotations.fillna("").to_dict("list") == {"age": ["7", ""], "sex": ["M", "F"]}
    np.testing.assert_array_equal(data.features, [[1.5, 3], [np.nan, 4]])


def far_apart_cells():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    return saved(book.save)


def repeated_ods_cells():
    row = '<table:table-row table:number-rows-repeated="1000000">'
    cell = '<table:table-cell table:number-columns-repeated="1000" office:value="1"/>'
    return zipped({"mimetype": "", "content.xml": row + cell})


def one_text_used_many_times():
    cells = '<c t="s"><v>0</v></c>' * 20_000
    text = f"<si><t>{'x' * 100_000}</t></si>"
    return zipped({"xl/workbook.xml": "", "xl/sharedStrings.xml": text, "xl/worksheets/sheet1.xml": cells})


def declared_npy():
    return saved(
        np.lib.format.write_array_header_1_0, {"descr": "<f8", "fortran_order": False, "shape": (10**6,) * 2}
    )


def declared_mat():
    return saved(scipy.io.savemat, {"X": MATRIX}).replace(
        struct.pack("<2i", 3, 2), struct.pack("<2i", 10**5, 10**5)
    )


REFUSED = {
    "object array": (lambda: saved(np.save, np.array([{}, {}])), "pickled"),
    "pickle": (lambda: pickle.dumps(FRAME), "pickle"),
    "cube": (lambda: saved(np.save, np.ones((2, 3, 4))), "3 dimensions"),
    "MATLAB 7.3": (
        lambda: b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF",
        "MATLAB 7.3 file cannot be opened",
    ),
    "cut gzip": (lambda: gzip.compress(CSV)[:-9], "cut short"),
    "cut workbook": (lambda: WRITERS["xlsx"]()[:-99], "cut short"),
    "GEO without values": (
        lambda: b'!series_matrix_table_begin\n"ID_REF"\t"GSM1"\n!series_matrix_table_end\n',
        "supplementary",
    ),
    "far-apart cells": (far_apart_cells, "too large"),
    "repeated ods cells": (repeated_ods_cells, "too large"),
    "one text many times": (one_text_used_many_times, "too large"),
    "declared npy": (declared_npy, "too large"),
    "declared mat": (declared_mat, "too large"),
    "vast sparse": (
        lambda: saved(scipy.io.savemat, {"X": scipy.sparse.csc_array((6_000_000, 2))}),
        "too large",
    ),
    "declared GCT": (lambda: b"#1.2\n900000\t900000\nName\tDescription\ts\n", "too large"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_refusal_names_the_cause(kind):
    make, message = REFUSED[kind]
    with pytest.raises(InputError, match=message):
        read_table(make())


@pytest.mark.parametrize(
    ("limit", "kinds"),
    [("MAX_BYTES", WRITERS), ("MAX_UNPACKED_BYTES", set(WRITERS) - {"xls"}), ("MAX_CELLS", WRITERS)],
)
def test_limits_hold_in_every_format(monkeypatch, limit, kinds):
    monkeypatch.setattr(limits, limit, 5)
    for kind in kinds:
        with pytest.raises(InputError, match="too large"):
            read_table(WRITERS[kind]())


def test_implausible_packing_is_refused_early(monkeypatch):
    monkeypatch.setattr(limits, "RATIO_APPLIES_FROM", 1000)
    for bomb in gzip.compress(b"0," * 500_000), zipped({"t.csv": b"0," * 500_000}):
        with pytest.raises(InputError, match="300 times"):
            read_table(bomb)


def test_missing_file(tmp_path):
    with pytest.raises(InputError, match="cannot be opened"):
        read_table(tmp_path / "absent.csv")


def test_a_workbook_with_a_whole_csv_line_in_each_cell():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for line in ["name;x;y", "a;1,5;20", "b;2,5;30"]:
        book.active.append([line])
    book.save(content)
    assert read_table(content).features.to_dict("list") == {"x": [1.5, 2.5], "y": [20, 30]}
