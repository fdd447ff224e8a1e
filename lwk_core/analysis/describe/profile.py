"""The clusters side by side: each column's mean or shares in every cluster, in the file's own units."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from lwk_core.analysis.describe.associations import (
    counts_of,
    is_associated,
    short_associations,
)
from lwk_core.analysis.describe.columns import Column, column_of
from lwk_core.analysis.describe.markers import file_sums, level_counts, level_names
from lwk_core.analysis.describe.names import traits_of
from lwk_core.analysis.describe.traits import short_labels
from lwk_core.analysis.result import Result
from lwk_core.analysis.table import Table
from lwk_core.arrays import Floats, Labels
from lwk_core.column_types import is_month_name, names_outcome
from lwk_core.errors import InputError
from lwk_core.preparation.roles import spread_rows

Section = Literal["kept", "describing", "dropped"]
Unit = Literal["number", "share", "date"]

# Columns are ordered if at least this many are named alike, and they make this share of the features,
_FEWEST_ORDERED, _ORDERED_SHARE = 8, 0.5
# and if neighbours differ by under this share of what distant columns do (in mean squared standard scores).
_SMOOTHNESS = 0.35


@dataclass(frozen=True, eq=False)
class ProfileRow:
    """One numeric column, or one level of a categorical column."""

    column: str  # the identifier
    name: str  # the readable name
    level: str | None
    section: Section
    unit: Unit
    values: Floats  # (k + 1,): each cluster's, and then that of all the samples. Dates are days since 1970
    deviations: Floats  # (k,): from all, in standard deviations of the column, or of having the level


def profile_table(result: Result) -> pd.DataFrame:
    """Every feature, and every annotation with few enough values. See `Analysis.profile`."""
    if not result.n_kept:
        raise InputError("No feature is left at this λ, so there are no clusters to compare. Lower λ.")
    prepared = result.table.prepared
    features, n_kept = _by_importance(result)
    numeric = np.flatnonzero(~prepared.categorical)
    means = dict(zip(numeric.tolist(), _means(*file_sums(result, numeric)).T, strict=True))

    def of_rows(rows: Iterator[ProfileRow]) -> list[tuple[str, Floats]]:
        return [
            (row.column + (f" = {row.level}" if row.level is not None else ""), row.values) for row in rows
        ]

    def of_features(some: Labels) -> Iterator[tuple[str, Floats]]:
        for at in some.tolist():
            yield from (
                [(prepared.feature_names[at], means[at])]
                if at in means
                else of_rows(_feature_rows(result, at))
            )

    described = [
        row for name in describing_columns(result) for row in of_rows(_annotation_rows(result, name))
    ]
    rows = [*of_features(features[:n_kept]), *described, *of_features(features[n_kept:])]
    columns = pd.Index([*range(1, result.k + 1), "all"], name="cluster")
    return pd.DataFrame(
        [values for _, values in rows], pd.Index([name for name, _ in rows], dtype=str), columns
    )


def profile_rows(result: Result, most: int) -> list[ProfileRow]:
    """The rows of the first `most` columns of each section, and of each cluster's leading kept feature.

    Of two levels, the rarer says it all.
    """
    features, n_kept = _by_importance(result)
    leading = {trait.feature for label in range(result.k) for trait in traits_of(result, label)[:1]}
    names = result.feature_names(features[:n_kept])
    kept = [features[place] for place, name in enumerate(names) if place < most or name in leading]
    columns = [
        *(_feature_rows(result, at) for at in kept),
        *(_annotation_rows(result, name) for name in describing_columns(result)[:most]),
        *(_feature_rows(result, at) for at in features[n_kept:][:most]),
    ]
    levels = map(list, columns)
    return [
        row
        for rows in levels
        for row in (rows if len(rows) != 2 else [min(rows[::-1], key=lambda row: row.values[-1])])
    ]


def describing_columns(result: Result) -> list[str]:
    """The annotations that a table can show, the outcomes first."""
    return sorted(short_associations(result).index, key=lambda name: not names_outcome(name))


def telling_columns(result: Result) -> list[str]:
    """Those of `describing_columns` that are outcomes, or go with the clusters."""
    associated = is_associated(short_associations(result))
    return [name for name in describing_columns(result) if associated[name] or names_outcome(name)]


def ordered_features(table: Table) -> Labels:
    """The features that form a curve, such as hours or wavelengths, in the file's order. Most have none."""

    def find() -> Labels:
        prepared, none = table.prepared, np.empty(0, np.intp)
        patterns = [
            "#" if is_month_name(name) else re.sub(r"[\d.,:/-]*\d", "#", name)
            for name in prepared.feature_names
        ]
        pattern, count = Counter(patterns).most_common(1)[0]
        if count < max(_FEWEST_ORDERED, _ORDERED_SHARE * len(patterns)):
            return none
        alike = np.flatnonzero((np.array(patterns) == pattern) & ~prepared.categorical)
        values = spread_rows(prepared.matrix)[:, alike]
        scores = (values - values.mean(axis=0)) / np.maximum(values.std(axis=0), np.finfo(float).tiny)
        near, far = (
            ((scores - np.roll(scores, shift, axis=1)) ** 2).mean() for shift in (1, len(alike) // 2)
        )
        return alike if len(alike) >= _FEWEST_ORDERED and near < _SMOOTHNESS * far else none

    return table.workspace.remember(("ordered features", table.key), find)


def _by_importance(result: Result) -> tuple[Labels, int]:
    """All the features by their share of the distance, and how many have any."""
    order = result.ranking[np.argsort(-result.shares[result.ranking].round(12), kind="stable")]
    return order, int(np.count_nonzero(result.shares))


def _means(sums: np.ndarray, counts: np.ndarray) -> Floats:
    """(k + 1, …) from (k, …), with the mean over all the samples last."""
    sums, counts = (np.concatenate([each, each.sum(axis=0, keepdims=True)]) for each in (sums, counts))
    return np.divide(sums, counts, out=np.full(sums.shape, np.nan), where=counts > 0)


def _feature_rows(result: Result, feature: int) -> Iterator[ProfileRow]:
    table = result.table
    column, name = column_of(table, table.prepared.feature_names[feature]), short_labels(result)[feature]
    section: Section = "kept" if result.shares[feature] else "dropped"
    if table.prepared.categorical[feature]:
        # Unlike the file's column, the feature has its rare levels pooled.
        return _level_rows(column, name, section, level_names(result, feature), level_counts(result, feature))
    return _number_rows(result, column, name, section)


def _annotation_rows(result: Result, name: str) -> Iterator[ProfileRow]:
    column = column_of(result.table, name)
    if column.levels:
        return _level_rows(
            column, name, "describing", list(column.levels), counts_of(column, result.labels, result.k)
        )
    return _number_rows(result, column, name, "describing")


def _number_rows(result: Result, column: Column, name: str, section: Section) -> Iterator[ProfileRow]:
    labels, values = result.labels[column.known], column.values[column.known]
    means = _means(np.bincount(labels, values, result.k), np.bincount(labels, minlength=result.k))
    summaries = result.table.aggregation.summaries if result.table.aggregation else ()
    is_share = column.is_yes_no or any(
        each.name == column.name and each.statistic == "share" for each in summaries
    )
    unit: Unit = "date" if column.kind == "dates" else "share" if is_share else "number"
    yield ProfileRow(column.name, name, None, section, unit, means, _deviations(means, values.std()))


def _level_rows(
    column: Column, name: str, section: Section, levels: list[str], counts: Labels
) -> Iterator[ProfileRow]:
    shares = _means(counts, np.broadcast_to(counts.sum(axis=1, keepdims=True), counts.shape))
    named = [(None, shares[:, 1])] if levels == ["0", "1"] else zip(levels, shares.T, strict=True)
    for level, values in named:
        deviations = _deviations(values, np.sqrt(values[-1] * (1 - values[-1])))
        yield ProfileRow(column.name, name, level, section, "share", values, deviations)


def _deviations(means: Floats, spread: float) -> Floats:
    return np.nan_to_num((means[:-1] - means[-1]) / (spread or 1))
