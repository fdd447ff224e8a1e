"""A table as it was read: the numbers, what stands beside them, and how the file was understood."""

from dataclasses import dataclass, field
from typing import Literal

import pandas as pd


@dataclass(frozen=True)
class Layout:
    """How a file was understood, whether guessed or told.

    Apart from `format`, `sheets` and `columns`, each field is a `read_table` argument that overrides it.
    None means that the question does not arise in this format.
    """

    format: str = "table"
    samples: Literal["rows", "columns"] = "rows"
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: bool | None = None
    skip_rows: int | None = None
    row_names: str | Literal[False] | None = None
    # The file's own columns before any flip: the choices for `row_names` and `annotation_columns`.
    columns: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Dataset:
    """What `read_table` returns.

    Attributes
    ----------
    features : DataFrame of shape (n_samples, n_features)
        Finite floats, NaN where missing. Sample and feature names are unique strings.
    annotations : DataFrame with the same index
        The columns that are not features.
    notes : tuple of str
        Sentences on what was detected, set aside or changed. They quote the file, so show them as plain text.
    layout : Layout
        The guesses that were made.
    flip_suggested : bool
        Samples were read as rows for want of evidence, but the shape suggests that they are columns.
    """

    features: pd.DataFrame
    annotations: pd.DataFrame
    notes: tuple[str, ...] = ()
    layout: Layout = field(default_factory=Layout)
    flip_suggested: bool = False
