"""Reads a second file that holds labels for samples that are already loaded."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from lwk_core.errors import InputError
from lwk_core.reading import limits
from lwk_core.reading.context import ReadContext
from lwk_core.reading.formats.detection import open_table
from lwk_core.reading.formats.sources import Readable
from lwk_core.reading.grid import Matrix, RawTable
from lwk_core.reading.layout import vocabulary
from lwk_core.reading.layout.building import annotation_frame
from lwk_core.reading.layout.names import numbered, tidy
from lwk_core.wording import counted, listing, quote

# The most cells in a file of labels, each of which becomes a Python string.
_MOST_CELLS = limits.MAX_ROWS
# With up to this many samples, a name may also match a part of a sample's name.
_MOST_SEARCHED = 500
# That part is sought among this many last words of the name.
_LAST_WORDS = 12
# This many leading columns are tried as the samples' names.
_COLUMNS_TRIED = 50
# A row is a header if one of this many leading cells is among the words below.
_HEADER_CELLS = 10
_HEADER_WORDS = re.compile(r"(?i)labels?|class(es)?|groups?|target|clusters?|condition|type|category")


def read_labels(
    path_or_file: Readable | pd.DataFrame, sample_names: Sequence[str]
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Labels for `sample_names`, matched by name where the file has names, and otherwise by order.

    Takes any format that `read_table` does, with or without a header, and needs no numbers. Gives columns
    of text indexed by `sample_names`, NaN for a sample that the file lacks, and notes on the matching.
    """
    samples = [str(name) for name in sample_names]
    context = ReadContext()
    if isinstance(path_or_file, pd.DataFrame):
        path_or_file = _with_index(path_or_file, samples)
    table = open_table(path_or_file, context)
    if isinstance(table, Matrix):
        raise InputError(
            "This file holds a matrix of measurements. Give the labels as a table, such as a CSV."
        )
    if table.row_names is not None and context.layout.format != "DataFrame":
        rows = np.column_stack([np.array(table.row_names, object), _rows(table)])
        table = replace(table, names=table.names and ["", *table.names])
    else:
        rows = _rows(table)
    if context.layout.separator == " " and len(rows) >= len(samples) and not _has_two_fields(rows):
        rows = np.array([[tidy(" ".join(row))] for row in rows], object)
    for oriented in rows, rows.T:
        names = table.names if oriented is rows else None
        if (key := _naming_column(oriented, samples)) is not None:
            return _by_name(oriented, names, key, samples, context)
    return _by_order(rows, table.names, samples, context)


def _with_index(frame: pd.DataFrame, samples: list[str]) -> pd.DataFrame:
    """The index as a column, unless it merely counts the rows and the samples have other names."""
    counts = not frame.index.name and pd.api.types.is_integer_dtype(frame.index)
    if counts and not set(samples) <= set(frame.index.astype(str)):
        return frame
    return frame.reset_index(allow_duplicates=True)


def _rows(table: RawTable) -> np.ndarray:
    """The cells as text, less empty rows and columns, comments and titles."""
    grid = table.grid
    if grid.shape[0] * grid.shape[1] > _MOST_CELLS:
        raise InputError(
            f"A file of labels may have at most {_MOST_CELLS:,} cells. Keep only the label columns."
        )
    cells = grid.words(np.arange(grid.shape[0]), np.arange(grid.shape[1])).to_numpy(zero_copy_only=False)
    rows = cells.reshape(grid.shape)
    if table.bare:
        return rows
    if len(rows) > 2 and rows[1, 0] == "#" and rows[0, 2:3].tolist() == ["1"]:
        return _class_file(rows)
    rows = rows[[any(row) and not _is_comment(row) for row in rows]]
    filled = (rows != "").sum(axis=1)
    if not len(rows):
        raise InputError("The file of labels is empty.")
    if (
        np.median(filled) > 1
        and filled[0] == 1
        and rows[0, 0]
        and filled[1] > 1
        and (rows[1] != rows[2:]).all()
    ):
        rows = rows[1:] if _is_header(rows[1]) else rows
    return rows[:, (rows != "").any(axis=0)]


def _is_comment(row: np.ndarray) -> bool:
    return row[0].startswith(("# ", "##")) or (row[0] == "#" and not _is_header(row))


def _is_header(row: np.ndarray) -> bool:
    return any(_HEADER_WORDS.fullmatch(word) for word in row[:_HEADER_CELLS])


def _class_file(rows: np.ndarray) -> np.ndarray:
    """The CLS file that accompanies a GCT: sizes, then the class names, then one code for each sample."""
    names, codes = [word for word in rows[1, 1:] if word], [word for word in rows[2] if word]
    meanings = {str(code): name for code, name in enumerate(names)} if "0" in codes else {}
    return np.array([[meanings.get(code, code)] for code in codes], object).reshape(-1, 1)


def _has_two_fields(rows: np.ndarray) -> bool:
    """Whether spaces part names from labels, rather than the words of a label such as "stage II"."""
    return len(set(rows[:, 0])) >= len(rows) - 1


def _fold(name: str) -> str:
    # R rewrites "TCGA-01" as "TCGA.01" when it reads a header.
    return re.sub(r"[\s._-]+", ".", name.strip().casefold())


def _keys(names: Sequence[str], samples: list[str]) -> tuple[list[str], list[str]]:
    """Both lists of names, loosened only where that keeps the samples apart."""
    loose = [_fold(name) for name in samples]
    if len(set(loose)) < len(loose):
        return [tidy(name) for name in names], samples
    keys = [_fold(name) for name in names]
    if set(keys) & set(loose) or len(samples) > _MOST_SEARCHED:
        return keys, loose
    # A sample sheet says "ctl_1" where the table says "LFQ intensity ctl_1" or "runs/ctl_1.bam".
    known = {key for key in keys if not key.isdigit()}
    inside = [max(_parts(name) & known, key=len, default="") for name in loose]
    return keys, inside if all(inside) and len(set(inside)) == len(inside) else loose


def _parts(name: str) -> set[str]:
    words = re.split(r"[./\\:]+", name)[-_LAST_WORDS:]
    return {".".join(words[start:end]) for end in range(len(words) + 1) for start in range(end)}


def _naming_column(rows: np.ndarray, samples: list[str]) -> int | None:
    if rows.shape[1] < 2:
        return None
    # Numbered samples overlap with any other numbering, shifted by one, so they must match in full.
    counting = samples in (numbered("", len(samples)), [str(place) for place in range(len(samples))])
    needed = len(samples) if counting else max(2, min(len(samples), len(rows) - 1) / 2)
    best, most = None, 0
    for column in range(min(rows.shape[1], _COLUMNS_TRIED) if len(rows) >= needed else 0):
        keys, wanted = _keys(rows[:, column].tolist(), samples)
        if (shared := len(set(keys) & set(wanted))) > most:
            best, most = column, shared
    return best if most >= needed else None


def _by_name(
    rows: np.ndarray, names: list[str] | None, key: int, samples: list[str], context: ReadContext
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    keys, wanted = _keys(rows[:, key].tolist(), samples)
    first_repeats = (rows[1:] == rows[0])[:, rows[0] != ""].any()
    if names is None and keys[0] not in set(wanted) and (not first_repeats or _is_header(rows[0])):
        names, rows, keys = _header(rows), rows[1:], keys[1:]
    places: dict[str, int] = {}
    sought = set(wanted)
    for place, name in enumerate(keys):
        if name in sought and (rows[places.setdefault(name, place)] != rows[place]).any():
            raise InputError(
                f"The labels list {quote(rows[place, key])} twice, differently. Keep one of the rows."
            )
    order = np.array([places.get(name, -1) for name in wanted])
    how_many = f"{(order >= 0).sum():,} of {counted(len(samples), 'sample')}"
    context.note(f"The sample sheet was matched by name to {how_many}.")
    if absent := [name for name, place in zip(samples, order, strict=True) if place < 0]:
        context.note(f"The sample sheet has no row for {listing(absent)}.")
    matched = np.where(order[:, None] >= 0, rows[order], "")
    return _frame(matched, names, [c for c in range(rows.shape[1]) if c != key], samples), tuple(
        context.notes
    )


def _header(rows: np.ndarray) -> list[str]:
    names = rows[0].tolist()
    one_short = len(names) > 1 and not names[-1] and not vocabulary.names_samples(names[0])
    return ["", *names[:-1]] if one_short else names


def _by_order(
    rows: np.ndarray, names: list[str] | None, samples: list[str], context: ReadContext
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    fitting = (len(samples), len(samples) + 1)
    if len(rows) not in fitting and names is None and len(rows) <= 2 and rows.shape[1] > 2:
        rows = rows.T
    first_is_unique = not (rows[1:] == rows[0]).any()
    if names is None and first_is_unique and _is_header(rows[0]):
        names, rows = _header(rows), rows[1:]
    # pandas heads an unnamed column with 0, which may well be one of the labels.
    elif names is None and len(rows) == len(samples) + 1 and (first_is_unique or rows[0, -1] == "0"):
        context.note(f"The first row, {quote(' '.join(rows[0]))}, was read as a header.")
        names, rows = _header(rows), rows[1:]
    if len(rows) != len(samples):
        raise InputError(
            f"The file has {counted(len(rows), 'label')} for {counted(len(samples), 'sample')}, and no "
            f"names that match theirs ({listing(samples)}). Give one label a line, in the order of the "
            "samples, or add their names."
        )
    context.note(
        f"The sample sheet was matched to the {len(samples):,} samples by order, since no names match."
    )
    grouping = [c for c in range(rows.shape[1]) if max(Counter(rows[:, c]).values()) > 1]
    return _frame(rows, names, grouping or list(range(rows.shape[1])), samples), tuple(context.notes)


def _frame(rows: np.ndarray, names: list[str] | None, columns: list[int], samples: list[str]) -> pd.DataFrame:
    titles = [(names[column] if names else "") or "label" for column in columns]
    texts = [pa.array(rows[:, column], pa.large_string()) for column in columns]
    return annotation_frame(list(zip(titles, texts, strict=True)), pd.Index(samples))
