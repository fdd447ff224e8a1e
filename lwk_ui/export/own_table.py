"""The user's own table, cell for cell, with each sample's cluster added."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.spec import Source, overrides
from lwk_core.dataset import Dataset, Origin, Reading
from lwk_core.errors import InputError
from lwk_core.reading import with_obs_column
from lwk_core.reading.context import ReadContext
from lwk_core.reading.formats.detection import open_table
from lwk_core.reading.formats.frames import table_of_frame
from lwk_core.reading.grid import Grid, RawTable

_TEXT = pa.large_string()
_BLOCK_CELLS = 500_000
_SETTLED = ("sheet", "encoding", "separator", "layer")

Columns = list[tuple[str, pa.Array]]


@dataclass(frozen=True, eq=False)
class OwnTable:
    """Text as the file spelt it: `top`, then those `rows` of the grid between `left` and `right`."""

    top: list[list[str]]
    grid: Grid
    rows: np.ndarray
    left: Sequence[pa.Array] = ()
    right: Sequence[pa.Array] = ()
    separator: str = ","
    decimal: str = "."

    @property
    def width(self) -> int:
        return len(self.left) + self.grid.shape[1] + len(self.right)

    def blocks(self) -> Iterator[pa.Array]:
        """Whole rows of cells, one after another."""
        yield pa.array([cell for row in self.top for cell in row], _TEXT)
        step, columns = max(1, _BLOCK_CELLS // self.width), np.arange(self.grid.shape[1])
        for first in range(0, len(self.rows), step):
            rows = self.rows[first : first + step]
            parts = [each.take(rows) for each in self.left]
            parts += [self.grid.words(rows, columns), *(each.take(rows) for each in self.right)]
            ends = np.cumsum([len(part) for part in parts])
            order = [
                np.arange(end - len(part), end).reshape(len(rows), -1)
                for part, end in zip(parts, ends, strict=True)
            ]
            yield pa.concat_arrays(parts).take(np.hstack(order).ravel()).fill_null("")


def own_table(analysis: Analysis) -> OwnTable:
    table = analysis.table
    return with_added(table.recipe.source, table.recipe.reading, table.dataset, _clusters(analysis))


def _clusters(analysis: Analysis) -> dict[str, pd.Series]:
    """For every sample of the file. One that was left out has none."""
    numbers = pd.Series(pd.NA, range(len(analysis.table.dataset.features)), "Int64")
    if analysis.n_kept:
        numbers.iloc[analysis.table.prepared.rows] = analysis.labels + 1
    return {"cluster": numbers, "cluster_name": numbers.map(analysis.names)}


def with_added(
    source: Source, reading: Reading, dataset: Dataset, added: Mapping[str, pd.Series]
) -> OwnTable:
    """`added` has a value for each sample. Where samples are the file's columns, it adds rows."""
    table, origin = _cells(source, reading, dataset)
    grid, layout, as_read = table.grid, dataset.layout, origin is dataset.origin
    left = _beside(table, source)
    headings = None if origin.names is None else [*(name for name, _ in left), *origin.names]
    rows = np.arange(origin.next_row, grid.shape[0])
    rows = rows if table.bare else rows[(grid.lengths[rows] > 1) | np.isin(rows, origin.places)]
    own = OwnTable([], grid, rows, [words for _, words in left])
    if as_read:
        own = replace(own, separator=";" if layout.separator == ";" else ",", decimal=layout.decimal or ".")
    words = {name: _as_text(values, own.decimal) for name, values in added.items()}
    if as_read and layout.samples == "columns" and not layout.pivot:
        return _with_rows(own, headings, origin, words)
    samples = np.full(grid.shape[0], -1)
    samples[origin.places] = np.arange(len(origin.places)) if origin.samples is None else origin.samples
    right = [each.take(pa.array(samples, mask=samples < 0)) for each in words.values()]
    top = [] if headings is None else [[*_freeing(headings, words), *words]]
    return replace(own, top=top, right=right)


def _cells(source: Source, reading: Reading, dataset: Dataset) -> tuple[RawTable, Origin]:
    """The file's grid if it has one, and still splits as it did. Otherwise the table as it was read."""
    origin, layout = dataset.origin, dataset.layout
    is_transposed_long = layout.pivot and layout.samples == "columns"
    if origin.shape and not isinstance(source.content, Dataset) and not is_transposed_long:
        settled = {name: value for name in _SETTLED if (value := getattr(layout, name)) is not None}
        try:
            table = open_table(source.content, ReadContext(Reading(**overrides(reading) | settled)))
        except InputError:
            table = None
        if isinstance(table, RawTable) and table.grid.shape == origin.shape:
            return table, origin
    # The counts of a sparse matrix would fill gigabytes with zeros.
    parts = [dataset.annotations] if dataset.is_sparse else [dataset.annotations, dataset.features]
    frame = pd.concat([dataset.features.index.to_series(name="sample"), *parts], axis=1)
    return table_of_frame(frame), Origin(names=frame.columns.tolist(), places=np.arange(len(frame)))


def _beside(table: RawTable, source: Source) -> Columns:
    """What the format keeps outside its grid."""
    columns, title = dict(table.row_labels), ""
    if isinstance(source.content, pd.DataFrame):
        index = source.content.index
        if index.name is None and index.equals(pd.RangeIndex(len(index))):
            return []
        title = " ".join(str(name) for name in index.names if name is not None)
    named = [(title, table.row_names)] if table.row_names else []
    return [(name, pa.array(words, _TEXT)) for name, words in (*named, *columns.items())]


def _with_rows(
    own: OwnTable, headings: list[str] | None, origin: Origin, added: dict[str, pa.Array]
) -> OwnTable:
    """Under the samples' names, where a gene table has its other annotations."""
    if not own.left and 0 in origin.places:
        own = replace(own, left=[pa.nulls(own.grid.shape[0], _TEXT)])
        headings = None if headings is None else ["", *headings]
    margin = [""] * len(own.left)
    top = [[*margin, *own.grid.row(row)] for row in origin.above] + ([] if headings is None else [headings])
    for name, words in added.items():
        cells = np.array([name, *[""] * (own.width - 1)], dtype=object)
        cells[len(margin) + origin.places] = words.fill_null("").to_pylist()
        top.append(cells.tolist())
    return replace(own, top=top)


def _as_text(values: pd.Series, decimal: str) -> pa.Array:
    words = pa.array(values.to_numpy(object, na_value=None)).cast(_TEXT)
    return pc.replace_substring(words, ".", decimal) if values.dtype.kind == "f" else words


def _freeing(headings: list[str], ours: Mapping[str, object]) -> list[str]:

    renamed = {name: displaced_name(name, headings) for name in ours}
    return [renamed.get(heading, heading) for heading in headings]


def is_h5ad(analysis: Analysis) -> bool:
    content, layout = analysis.table.recipe.source.content, analysis.table.dataset.layout
    is_plain = isinstance(content, bytes) and content.startswith(b"\x89HDF")
    return (
        is_plain
        and "h5ad" in layout.format.lower()
        and layout.samples == "rows"
        and not analysis.table.recipe.per
    )


def h5ad_with_clusters(analysis: Analysis) -> bytes:
    """A copy with `lwk_cluster` and `lwk_cluster_name` in obs."""
    content = analysis.table.recipe.source.content
    assert isinstance(content, bytes)
    for name, values in _clusters(analysis).items():
        content = with_obs_column(content, f"lwk_{name}", values.to_numpy(object, na_value=None).tolist())
    return content


def displaced_name(name: str, taken: Container[str]) -> str:
    """Other programs rely on what our columns are called, so the user's of the same name becomes this."""
    name += "_original"
    while name in taken:
        name += "_original"
    return name
