"""A result as three tables, and a table as CSV."""

import io

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from lwk_ui.result import Result

# Spreadsheets run a cell that starts with one of these, in either width, unless it is just a number.
_FORMULA = r"^(?:\s*[=+\-@＝＋－＠].|[\t\r])"
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"


def clusters_table(result: Result) -> pd.DataFrame:
    """Every sample of the file, in its order. The cluster is empty for one that was dropped or has none."""
    prepared, samples = result.table.prepared, result.table.dataset.features.index
    table = prepared.annotations
    if len(prepared.dropped_samples):
        table = pd.concat([table, prepared.dropped_samples]).reindex(samples)
    table = _with_sample_names(_freeing(table, "cluster"))
    clusters = pd.Series(result.labels + 1, prepared.annotations.index, dtype="Int64")
    return table.assign(cluster=clusters.where(clusters > 0)).reset_index(drop=True)


def features_table(result: Result) -> pd.DataFrame:
    """Every feature that was clustered on, the largest weight first."""
    fit, order = result.fit, result.ranking
    means = {
        f"mean_cluster_{label + 1}": fit.centres[label, order] if size else np.nan
        for label, size in enumerate(result.sizes)
    }
    about = {
        "weight": fit.weights[order],
        "variance_explained": fit.explained[order],
        "kept": fit.kept[order],
    }
    return pd.DataFrame({"feature": result.names(order), **about, **means})


def kept_data_table(result: Result, most: int | None = None) -> pd.DataFrame:
    """The file's own values, before any filling or logarithm, of the kept features by falling weight."""
    features, prepared = result.table.dataset.features, result.table.prepared
    top = result.top_features(result.n_kept if most is None else most)
    names = result.names(top)
    table = features.reindex(columns=names)
    for position, name in zip(top, names, strict=True):
        if name not in features.columns:  # an annotation that was turned into numbers
            table[name] = pd.Series(prepared.matrix[:, position], prepared.annotations.index)
    return _with_sample_names(table).reset_index(drop=True)


def to_csv(table: pd.DataFrame) -> bytes:
    """Numbers keep every digit. Text that a spreadsheet would run gets an apostrophe before it."""
    columns = [
        pa.array(column if pd.api.types.is_numeric_dtype(column) else _defused(column), from_pandas=True)
        for _, column in table.items()
    ]
    buffer = io.BytesIO()
    pyarrow.csv.write_csv(pa.table(columns, names=_defused(pd.Series(table.columns)).tolist()), buffer)
    content = buffer.getvalue()
    # Excel takes a file for UTF-8 only if it starts with this mark.
    return content if content.isascii() else "\ufeff".encode() + content


def _defused(column: pd.Series) -> pd.Series:
    text = column.astype("string")
    risky = text.str.contains("(?s)" + _FORMULA, na=False) & ~text.str.fullmatch(_NUMBER, na=False)
    return text.mask(risky, "'" + text)


def _with_sample_names(table: pd.DataFrame) -> pd.DataFrame:
    names = pd.DataFrame({"sample": table.index}, index=table.index)
    if "sample" in table.columns and (table["sample"] == names["sample"]).all():
        table = table.drop(columns="sample")
    return pd.concat([names, _freeing(table, "sample")], axis=1)


def _freeing(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """Renames the user's column of this name, if any: other programs rely on what ours are called."""
    other = name
    while other in table.columns:
        other += "_original"
    return table.rename(columns={name: other})
