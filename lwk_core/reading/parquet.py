"""Reads a Parquet file."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from lwk_core.errors import InputError
from lwk_core.reading import limits
from lwk_core.reading.grid import Grid, Table, grid_of_values
from lwk_core.reading.job import Job, opening
from lwk_core.wording import listing

_TEXT = pa.large_string()


def read_parquet(content: bytes, job: Job) -> Table:
    job.found(format="Parquet")
    with opening("Parquet file"):
        file = pq.ParquetFile(pa.BufferReader(content))
        metadata, schema = file.metadata, file.schema_arrow
        groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
        limits.check_shape(max(metadata.num_rows, sum(group.num_rows for group in groups)), len(schema))
        limits.check_unpacked(sum(group.total_byte_size for group in groups))
        if nested := [field.name for field in schema if pa.types.is_nested(field.type)]:
            job.note(f"Left out, because their cells hold lists or records: {listing(nested)}.")
        flat = [field for field in schema if not pa.types.is_nested(field.type)]
        if not flat:
            raise InputError(
                "The Parquet file holds only lists or records. Give each number a column of its own."
            )
        # As a dictionary, one long value that is repeated can be measured before it is spelled out.
        text = [field.name for field in flat if re.search("string|binary", str(field.type))]
        file = pq.ParquetFile(pa.BufferReader(content), metadata=metadata, read_dictionary=text)
        table = file.read([field.name for field in flat] if nested else None, use_threads=False)
        table.validate(full=True)
        index = [
            name for name in (schema.pandas_metadata or {}).get("index_columns", []) if isinstance(name, str)
        ]
        columns = sorted(zip(table.column_names, table.columns, strict=True), key=lambda c: c[0] not in index)
        names = [_plain_name(name) for name, _ in columns]
        return Table(grid_of_columns([column for _, column in columns]), bare=True, names=names)


def _plain_name(name: str) -> str:
    return "" if re.fullmatch(r"__index_level_\d+__", name) else name


def grid_of_columns(columns: list[pa.ChunkedArray]) -> Grid:
    """A grid from typed columns: numbers stay as they are stored, and the rest become text."""
    n_rows = len(columns[0])
    stored = np.full((len(columns), n_rows), np.nan)
    is_text = np.zeros(len(columns), bool)
    texts, size = [], 0
    for place, column in enumerate(columns):
        if _is_exact_as_float(column):
            stored[place] = column.cast(pa.float64(), safe=False).to_numpy()
            continue
        size += _spelled_out_size(column)
        limits.check_unpacked(size)
        is_text[place] = True
        texts.append(column)
    if not texts:
        return grid_of_values(stored.T)
    by_column = pa.concat_arrays([_as_text(column) for column in texts])
    by_row = by_column.take(np.arange(len(by_column)).reshape(len(texts), n_rows).T.ravel())
    return grid_of_values(stored.T, by_row, np.tile(is_text, (n_rows, 1)))


def _is_exact_as_float(column: pa.ChunkedArray) -> bool:
    if pa.types.is_integer(column.type):
        return all(abs(end or 0) < 2**53 for end in pc.min_max(column).as_py().values())
    return pa.types.is_floating(column.type)


def _spelled_out_size(column: pa.ChunkedArray) -> int:
    if not pa.types.is_dictionary(column.type) or not re.search("string|binary", str(column.type)):
        return column.nbytes
    return sum(
        pc.sum(pc.binary_length(part.dictionary).take(part.indices)).as_py() or 0 for part in column.chunks
    )


def _as_text(column: pa.ChunkedArray) -> pa.Array:
    if not pa.types.is_duration(column.type):
        try:
            return column.cast(_TEXT).combine_chunks()
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
            pass  # Raw bytes and extension types have no cast to text.
    return pa.array([None if value is None else str(value) for value in column.to_pylist()], _TEXT)
