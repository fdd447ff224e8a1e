"""Reads a Parquet file."""

import re

import pyarrow as pa
import pyarrow.parquet as pq

from lwk_core.reading import limits
from lwk_core.reading.context import ReadContext, opening
from lwk_core.reading.formats.frames import table_of_batches
from lwk_core.reading.grid import RawTable

# Rows are decoded this many at a time, so that the table is never in memory twice.
_BATCH_ROWS = 16_384


def read_parquet(content: bytes, context: ReadContext) -> RawTable:
    context.set_layout(format="Parquet")
    with opening("Parquet file"):
        file = pq.ParquetFile(pa.BufferReader(content))
        metadata, schema = file.metadata, file.schema_arrow
        groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
        n_rows = sum(group.num_rows for group in groups)
        limits.check_shape(max(metadata.num_rows, n_rows), len(schema))
        limits.check_unpacked(sum(group.total_byte_size for group in groups))
        flat = [field for field in schema if not pa.types.is_nested(field.type)]
        # As a dictionary, one long value that is repeated can be measured before it is spelled out.
        text = [field.name for field in flat if re.search("string|binary", str(field.type))]
        file = pq.ParquetFile(pa.BufferReader(content), metadata=metadata, read_dictionary=text)
        wanted = [field.name for field in flat] if len(flat) < len(schema) else None
        batches = (
            batch
            for group in range(len(groups))
            for batch in file.iter_batches(_BATCH_ROWS, [group], wanted, use_threads=False)
        )
        return table_of_batches(schema, batches, n_rows, context)
