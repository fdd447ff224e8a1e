"""The two text formats of gene expression: GCT and GEO series matrices. Both keep samples in columns."""

import re

import numpy as np

from lwk_core.errors import InputError
from lwk_core.reading import limits
from lwk_core.reading.context import ReadContext
from lwk_core.reading.formats.delimited import split, split_line
from lwk_core.reading.grid import RawTable, buffers


def is_gct(data: bytes) -> bool:
    return bool(re.match(rb'"?#1\.[23]"?[ \t,;]*\n', data))


def is_series_matrix(data: bytes) -> bool:
    return data.startswith((b"!Series_", b"!Sample_", b"!series_matrix_table_begin", b'"!Series_'))


def read_gct(data: bytes, context: ReadContext) -> RawTable:
    version, sizes, body = [*data.split(b"\n", 2), b""][:3]
    declared = [int(number) for number in re.findall(rb"\d{1,18}", sizes[:200])]
    if b"1.2" in version:
        declared = [*declared[:2], 1, 0]
    if len(declared) != 4 or not body.strip():
        raise InputError(
            "Line 2 of a GCT file must give its numbers of rows and columns, with the table below. "
            "Export the file again."
        )
    n_rows, n_samples, row_fields, column_fields = declared
    limits.check_shape(n_rows, n_samples)
    header = body[: body.find(b"\n")]
    grid = split(body, next((mark for mark in "\t;," if mark.encode() in header), " "), first_line=3)
    row_starts = buffers(grid.text)[0][:: grid.shape[1]]
    rows_present = np.count_nonzero(np.diff(row_starts)) - 1 - column_fields
    samples_present = int(np.flatnonzero(grid.row(0)).max(initial=0)) - row_fields
    for stated, present, noun in (n_rows, rows_present, "rows"), (n_samples, samples_present, "samples"):
        if stated != present:
            raise InputError(
                f"The GCT file declares {stated:,} {noun} on line 2 but holds {max(present, 0):,}. "
                "It may be cut short: download it again, or correct that line."
            )
    context.set_layout(format="GCT")
    return RawTable(
        grid,
        flip_reason="GCT files store them that way",
        describing_columns=1 + row_fields,
        describing_rows=column_fields,
    )


def read_series_matrix(data: bytes, context: ReadContext) -> RawTable:
    begin = re.search(rb'!series_matrix_table_begin"?\t*\n', data)
    end = data.rfind(b"!series_matrix_table_end")
    if begin is None or end < begin.end():
        raise InputError("The GEO series matrix is cut short: its table does not end. Download it again.")
    body = data[begin.end() : end].rstrip(b'"\n')
    if b"\n" not in body:
        raise InputError(
            "This GEO series matrix describes its samples but holds no numbers, as is usual for sequencing "
            "data. Download the table of counts from the series' supplementary files."
        )
    preamble = data[: begin.start()]
    grid = split(body, "\t", first_line=preamble.count(b"\n") + 2)
    context.set_layout(format="GEO series matrix")
    return RawTable(
        grid,
        flip_reason="GEO series matrices store them that way",
        describing_columns=1,
        column_labels=_sample_descriptions(preamble, grid.shape[1]),
    )


def _sample_descriptions(preamble: bytes, width: int) -> dict[str, list[str]]:
    labels: dict[str, list[str]] = {}
    for line in re.findall(rb'(?m)^"?!Sample_(?:title|source_name|characteristics)[^\n]*', preamble):
        field, *values = split_line(line, "\t")
        field = field.removeprefix("!Sample_").removesuffix("_ch1")
        for column, value in enumerate(values[: width - 1], start=1):
            # A characteristic may sit on different lines for different samples, so each cell names its own.
            key, colon, rest = value.partition(":")
            name, text = (key, rest) if colon and field.startswith("characteristics") else (field, value)
            if text := text.strip():
                name = name.strip() + (" (channel 2)" if field.endswith("_ch2") else "")
                if name not in labels:
                    limits.check_cells((len(labels) + 1) * width)
                    labels[name] = [""] * width
                earlier = labels[name][column]
                labels[name][column] = f"{earlier}; {text}" if earlier else text
    return labels
