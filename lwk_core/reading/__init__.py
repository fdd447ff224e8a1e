"""Turns files, as people save them, into a `Dataset`."""

import io
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import IO, Literal

import pandas as pd

from lwk_core.dataset import Dataset, Layout
from lwk_core.errors import InputError

Source = str | PathLike[str] | bytes | IO[bytes] | IO[str]
MAX_BYTES = 1_000_000_000
EXTENSIONS = ("csv", "tsv", "txt", "gz", "zip", "xlsx", "xls", "ods", "parquet", "npy", "mat", "gct")


def _text(source: Source) -> str:
    if isinstance(source, str | PathLike):
        source = Path(source).read_bytes()
    content = source if isinstance(source, bytes) else source.read()
    return content if isinstance(content, str) else content.decode("utf-8-sig", "replace")


def read_table(
    path_or_file: Source,
    samples: Literal["auto", "rows", "columns"] = "auto",
    *,
    file_name: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    skip_rows: int | None = None,
    row_names: str | Literal[False] | None = None,
    annotation_columns: Sequence[str] = (),
) -> Dataset:
    text = _text(path_or_file)
    first = text.partition("\n")[0]
    separator = separator or next((mark for mark in "\t;," if mark in first), " ")
    if header is None:
        header = any(c.isalpha() and c not in "eE" for c in first)
    try:
        frame = pd.read_csv(
            io.StringIO(text), sep=r"\s+" if separator == " " else separator, header=0 if header else None
        )
    except ValueError as error:
        raise InputError(f"The file is empty or cannot be read: {error}") from error
    frame.columns = [str(name) if header else f"V{i + 1}" for i, name in enumerate(frame.columns)]
    frame.index = [str(i + 1) for i in range(len(frame))]
    features = frame.select_dtypes("number").astype(float)
    annotations = frame.drop(columns=features.columns)
    if samples == "columns":
        features = features.T
        annotations = pd.DataFrame(index=features.index)
    layout = Layout(
        "text", "columns" if samples == "columns" else "rows", None, (), "utf-8", separator, ".", header, 0
    )
    suggested = samples == "auto" and not header and len(frame) > 20 * frame.shape[1]
    return Dataset(features, annotations, (), layout, suggested)


def to_numbers(column: pd.Series, decimal: str | None = None) -> pd.Series:
    return pd.to_numeric(column, errors="coerce").astype(float)


def read_labels(path_or_file: Source, sample_names: Sequence[str]) -> tuple[pd.DataFrame, tuple[str, ...]]:
    return pd.DataFrame({"label": _text(path_or_file).split()}, index=list(sample_names)), ()
