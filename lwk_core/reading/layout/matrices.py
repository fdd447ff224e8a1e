"""Builds a `Dataset` from a format that holds only measurements, so that little is left to guess."""

import numpy as np

from lwk_core.dataset import Dataset, each_name
from lwk_core.errors import InputError
from lwk_core.reading.context import ReadContext
from lwk_core.reading.grid import Matrix
from lwk_core.reading.layout.building import Side, as_annotations, build
from lwk_core.reading.layout.orientation import SAMPLED, TablePreview, orient
from lwk_core.wording import counted, listing, quote


def assemble_matrix(matrix: Matrix, context: ReadContext) -> Dataset:
    values = matrix.values.astype(np.float64, copy=False)
    if not all(values.shape):
        raise InputError("The matrix is empty. Choose a file, or a layer, that holds data.")
    rows = Side(matrix.row_names, as_annotations(matrix.row_labels))
    columns = Side(matrix.names, as_annotations(matrix.column_labels))
    _name_rows(rows, matrix, context)
    columns.take_names()
    name_columns = [("", rows.names[:SAMPLED])] if rows.names else []
    preview = TablePreview(
        values.shape[0], values.shape[1], np.zeros((0, 0)), (columns.names or [])[:SAMPLED], name_columns
    )
    _, ask = orient(None if matrix.samples_are_rows else preview, matrix.flip_reason, context)
    stored = values if isinstance(values, np.ndarray) else values.data
    if (infinite := np.isinf(stored)).any():
        stored[infinite] = np.nan
        context.note(f"Infinite values became missing ({counted(int(infinite.sum()), 'cell')}).")
    if codes := context.asked.missing_codes:
        stored[np.isin(stored, list(map(float, codes)))] = np.nan
    return build(values, rows, columns, context, ask)


def _name_rows(rows: Side, matrix: Matrix, context: ReadContext) -> None:
    asked, labels = context.asked.row_names, matrix.row_labels
    context.set_layout(columns=tuple(labels), row_names=asked)
    if asked is None:
        rows.take_names()
    elif asked is False:
        rows.names = None
    else:
        chosen = each_name(asked)
        if unknown := [name for name in chosen if name not in labels]:
            raise InputError(
                f"There is no column named {quote(unknown[0])}. It has {listing(list(labels)) or 'none'}."
            )
        rows.names = [" ".join(parts) for parts in zip(*(labels[name] for name in chosen), strict=True)]
