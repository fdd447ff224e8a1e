"""Builds the `Dataset` from a matrix and what is known of its two sides."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import scipy.sparse

from lwk_core.dataset import Dataset
from lwk_core.reading.cells.spellings import NO_VALUE, matches
from lwk_core.reading.context import ReadContext
from lwk_core.reading.grid import TextColumns
from lwk_core.reading.layout import vocabulary
from lwk_core.reading.layout.names import numbered, unique_names
from lwk_core.wording import listing, quote

Annotations = list[tuple[str, pa.Array]]

# A description can label the features if its median length is at most this.
_LONGEST_LABEL = 60
# That is judged on this many features.
_SAMPLED = 500
# Under a heading such as "gene", names of at most this length are symbols. Ensembl's codes are longer.
_LONGEST_SYMBOL = 8
# A label can serve as the names if more than this share of its words are distinct.
_DISTINCT_SHARE = 0.8


@dataclass
class Side:
    """The rows of a matrix, or its columns."""

    names: list[str] | None = None
    labels: Annotations = field(default_factory=list)
    # The labels that could be clustered on, as categories.
    categories: set[str] = field(default_factory=set)
    # The heading over the names.
    title: str = ""

    def take_names(self) -> None:
        """If it has no names, use the first label whose words are nearly all different."""
        for place, (_, words) in enumerate(self.labels if self.names is None else []):
            if len(words.unique()) > _DISTINCT_SHARE * len(words) and matches(words, r"^\D|_").mean() > 0.5:
                self.title, self.names = self.labels[place][0], self.labels.pop(place)[1].to_pylist()
                return


def as_annotations(labels: TextColumns) -> Annotations:
    return [(name, pa.array(words, pa.large_string())) for name, words in labels.items()]


def build(
    matrix: np.ndarray | scipy.sparse.sparray,
    rows: Side,
    columns: Side,
    context: ReadContext,
    ask: bool = False,
) -> Dataset:
    """`matrix` is the way round that the file has it, and `ask` whether to suggest a flip."""
    flipped = context.layout.samples == "columns"
    row_names, column_names = (
        numbered(noun if flipped == (side is rows) else "", size)
        if side.names is None
        else unique_names(side.names, noun, context)
        for side, noun, size in zip((rows, columns), ("row", "column"), matrix.shape, strict=True)
    )
    samples, features = (columns, rows) if flipped else (rows, columns)
    index, titles = map(pd.Index, (column_names, row_names) if flipped else (row_names, column_names))
    # A column can move between the two frames only if its name is free in both.
    labels = [(f"{name} (annotation)" if name in titles else name, words) for name, words in samples.labels]
    annotations, info = annotation_frame(labels, index), annotation_frame(features.labels, titles)
    descriptive = (
        name
        for name, (given, _) in zip(annotations, samples.labels, strict=True)
        if given not in samples.categories
    )
    if labels and (flipped or context.layout.pivot):
        context.note(f"Kept as annotations of the samples: {listing(annotations.columns.tolist())}.")
    info = info.dropna(axis=1, how="all")
    if (readable := _readable(info, features.title)) is not None:
        context.note(f"Features are shown by {quote(readable)}.")
    frame = feature_frame(matrix.T if flipped else matrix, index, titles)
    return Dataset(
        frame,
        annotations,
        tuple(context.notes),
        context.layout,
        ask,
        info,
        frozenset(descriptive),
        readable,
        context.origin,
    )


def feature_frame(
    matrix: np.ndarray | scipy.sparse.sparray, index: pd.Index, titles: pd.Index
) -> pd.DataFrame:
    if isinstance(matrix, np.ndarray):
        return pd.DataFrame(np.ascontiguousarray(matrix, np.float64), index, titles, copy=False)
    by_column = scipy.sparse.csc_array(matrix).astype(np.float64, copy=False)
    by_column.sum_duplicates()
    by_column.eliminate_zeros()
    frame = pd.DataFrame.sparse.from_spmatrix(by_column, index, titles)
    if frame.dtypes.iloc[0].fill_value == 0:
        return frame
    # Some versions of pandas take the zeros of a whole matrix for missing values, but not those of a column.
    arrays = {name: pd.arrays.SparseArray.from_spmatrix(by_column[:, [c]]) for c, name in enumerate(titles)}
    return pd.DataFrame(arrays, index)


def _readable(info: pd.DataFrame, title: str) -> str | None:
    """The description that is a better name than the identifier: short, and different for most features."""
    floor = vocabulary.readability(title) if title.lower() not in ("gene", "genes", "name") else 0
    for name in sorted(info.columns, key=vocabulary.readability, reverse=True):
        words = info[name].dropna()[:_SAMPLED]
        if vocabulary.readability(name) > floor and 2 * words.nunique() > len(words):
            # "gene" heads both Ensembl's codes and symbols, and a symbol needs no better name.
            are_symbols = (
                title.lower() in ("gene", "genes", "name")
                and info.index[:_SAMPLED].str.len().max() <= _LONGEST_SYMBOL
            )
            limit = _LONGEST_LABEL if vocabulary.readability(name) > 2 or not are_symbols else 0
            if words.str.len().median() <= limit and not words.str.isdigit().all():
                return name
    return None


def annotation_frame(annotations: Annotations, index: pd.Index) -> pd.DataFrame:
    """Columns of text, with NaN where a value is empty or spelled as missing."""
    names = unique_names([name for name, _ in annotations], "column")
    texts = [
        pc.if_else(lacks, None, words) if (lacks := _lacks_value(words)).any() else words
        for _, words in annotations
    ]
    frame = pa.table(texts, names=names).to_pandas(use_threads=False) if texts else pd.DataFrame(index=index)
    return frame.set_axis(index)


def _lacks_value(words: pa.Array) -> np.ndarray:
    lacking = matches(words, NO_VALUE)
    others = words.filter(~lacking).unique() if lacking.any() else []
    # Among EU and AS, NA is North America; among DE and FR, Namibia.
    if len(others) > 1 and matches(others, "^([A-Z]{2}|EMEA|APAC|LATAM|MEA|ANZ|ROW)$").all():
        lacking &= ~matches(words, "^NA$")
    return lacking
