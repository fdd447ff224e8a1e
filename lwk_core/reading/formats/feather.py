"""Reads a Feather file, also known as an Arrow IPC file."""

import pyarrow as pa
import pyarrow.dataset
import pyarrow.feather

from lwk_core.reading.context import ReadContext
from lwk_core.reading.formats.frames import table_of_batches
from lwk_core.reading.grid import RawTable


def read(content: bytes, context: ReadContext) -> RawTable:
    context.set_layout(format="Feather")
    if content.startswith(b"FEA1"):
        # The first version has no compression, so it cannot outgrow its file.
        whole = pyarrow.feather.read_table(pa.BufferReader(content), use_threads=False)
        return table_of_batches(whole.schema, whole.to_batches(), whole.num_rows, context)
    n_rows = pyarrow.dataset.IpcFileFormat().make_fragment(pa.py_buffer(content)).count_rows()
    file = pa.ipc.open_file(content, options=pa.ipc.IpcReadOptions(use_threads=False))
    return table_of_batches(file.schema, map(file.get_batch, range(file.num_record_batches)), n_rows, context)
