"""Reads the counts of 10x Genomics: a Matrix Market file, zipped with its barcodes and features."""

import io
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

from lwk_core.errors import InputError
from lwk_core.reading import limits
from lwk_core.reading.context import ReadContext
from lwk_core.reading.formats import sources
from lwk_core.reading.formats.arrays import checked_sparse
from lwk_core.reading.grid import Matrix, TextColumns

_GENES = "Gene Expression"


def companions(member: str, members: Sequence[str]) -> list[str] | None:
    """The features and barcodes that go with this member of an archive, if it is a 10x matrix."""
    if not (matrix := re.fullmatch(r"(?s)(.*?)(matrix)?\.mtx(\.gz)?", member)):
        return None
    patterns = (
        rf"{re.escape(matrix[1])}[._]?({part})\.(tsv|txt)(\.gz)?" for part in ("features|genes", "barcodes")
    )
    return [next((name for name in members if re.fullmatch(pattern, name)), "") for pattern in patterns]


def read(content: bytes, context: ReadContext, members: list[str]) -> Matrix:
    if not all(members):
        raise InputError(
            f"The archive lacks {'barcodes' if members[1] else 'features'}.tsv. Zip the three files of a 10x "
            "matrix together: matrix.mtx, features.tsv and barcodes.tsv."
        )
    with sources.open_zip(content) as archive:
        packed = (sources.extract(archive, member) for member in members)
        entries, features, barcodes = (sources.decompress(part) or part for part in packed)
    n_rows, n_columns, n_entries, *_ = scipy.io.mminfo(io.BytesIO(entries))
    limits.check_shape(n_rows, n_columns, n_entries)
    counts = scipy.io.mmread(io.BytesIO(entries))
    del entries
    titles = "id", "name", "feature_type"
    described = dict(zip(titles, _columns(features), strict=False))
    return matrix_of_counts(
        checked_sparse(scipy.sparse.csc_array(counts)), described, _columns(barcodes)[0], context
    )


def _columns(text: bytes) -> list[list[str]]:
    limits.check_objects(text.count(b"\n") + text.count(b"\t"))
    rows = [line.split("\t") for line in text.decode("utf-8-sig", "replace").splitlines() if line]
    return [list(column) for column in zip(*rows, strict=False)]


def matrix_of_counts(counts: Any, features: TextColumns, barcodes: list[str], context: ReadContext) -> Matrix:
    """`counts` has a row for each feature. Genes, antibodies and peaks are blocks, of which one is read."""
    context.set_layout(format="10x")
    if {len(column) for column in features.values()} != {counts.shape[0]} or len(barcodes) != counts.shape[1]:
        raise InputError(
            f"The 10x matrix has {counts.shape[0]:,} features and {counts.shape[1]:,} barcodes, but "
            f"{len(features['id']):,} and {len(barcodes):,} are named. "
            "A file is cut short, or from another run."
        )
    kinds = list(dict.fromkeys(features.get("feature_type", ())))
    if len(kinds) > 1 and context.asked.block is False:
        context.set_layout(block=False, blocks=tuple(kinds))
    elif len(kinds) > 1:
        chosen = context.choose("block", kinds, _GENES if _GENES in kinds else kinds[0], "block")
        kept = np.flatnonzero(np.array(features["feature_type"]) == chosen)
        counts, features = (
            counts[kept],
            {name: [column[row] for row in kept] for name, column in features.items()},
        )
    labels = {name: column for name, column in features.items() if name == "name" or len(set(column)) > 1}
    labels.pop("id", None)
    return Matrix(counts, features["id"], barcodes, labels, flip_reason="10x files store them that way")
