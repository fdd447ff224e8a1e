"""Reads a Parquet file."""

import re

import pyarrow as pa
import pyarrow.parquet as pq

from lwk_core.errors import InputError
from lwk_core.reading import limits
from lwk_core.reading.formats.frames import grid_of_columns
from lwk_core.reading.grid import Table
from lwk_core.reading.job import Job, opening
from lwk_core.wording import listing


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
