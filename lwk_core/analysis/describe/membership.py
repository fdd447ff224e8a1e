"""Cluster membership: each sample's margin between its two nearest centres, and the features behind it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd

from lwk_core.analysis.describe.columns import column_of
from lwk_core.analysis.result import Result
from lwk_core.analysis.solve import SplitFit
from lwk_core.arrays import Floats, Labels
from lwk_core.blocks import blocks
from lwk_core.engine.centres import Centres

FIRMNESS_IN_WORDS = "1 at its cluster's centre, and 0 on the border with the next."
# Below this, a row is nearly as close to another cluster as to its own.
BORDERLINE = 0.2


class Margins(NamedTuple):
    firmness: Floats  # (n,)
    rivals: Labels  # (n,), the nearest other cluster; the row's own if there is no other


class Membership(NamedTuple):
    firmness: Floats  # (n,), the least over the fit and the splits that placed the sample
    rivals: Labels  # (n,), where it would go if that closest call went the other way
    stages: Labels  # (n,), which call that was: 0 for the fit on all the samples, then the splits


@dataclass(frozen=True)
class Reason:
    """One feature's part in a sample's closest call. The values are text, in the file's units."""

    feature: str
    name: str
    value: str
    own: str  # what is typical on the sample's side
    rival: str  # and on the other
    pull: float  # its share of all the pulls: positive towards the sample's own cluster


def firmness_of(distances: Floats, labels: Labels, destinations: Labels | None = None) -> Margins:
    """1 − own / rival, of the squared distances (n, k): 0 on a border and 1 at a centre.

    Centres with the same entry in `destinations` (k,) were merged, so neither is the other's rival.
    """
    rows = np.arange(len(labels))
    destinations = np.arange(distances.shape[1]) if destinations is None else destinations
    others = np.where(destinations[labels, None] == destinations, np.inf, distances)
    rivals = others.argmin(axis=1)
    own, rival = distances[rows, labels], others[rows, rivals]
    ratio = np.divide(own, rival, out=np.ones(len(rows)), where=rival > 0)
    return Margins(np.clip(1 - ratio, 0, 1), np.where(np.isfinite(rival), rivals, labels))


def destinations_of(parts: Labels, renumberings: Sequence[Labels]) -> Labels:
    """The labels of one fit's parts after all the merges from that fit on."""
    return reduce(lambda labels, renumbering: renumbering[labels], renumberings, parts)


def margins_of(
    centres: Centres, matrix: Floats, labels: Labels, destinations: Labels | None = None
) -> Margins:
    """The same for the rows of `matrix` (n, kept columns). After a split, take the least along the way."""
    distances = centres.distances(matrix)
    # An empty cluster repeats an earlier one's centre, and is nobody's rival.
    places = np.hstack([centres.centres, centres.level_distances.T])
    for label in range(1, len(places)):
        if (places[:label] == places[label]).all(axis=1).any():
            distances[labels != label, label] = np.inf
    return firmness_of(distances, labels, destinations)


def membership_of(result: Result) -> Membership:
    return result.remember(("membership", result.key), lambda: _membership(result))


def members_table(result: Result, names: list[str]) -> pd.DataFrame:
    firmness, rivals, _ = membership_of(result)
    columns = {
        "cluster": result.labels + 1,
        "name": pd.Categorical.from_codes(result.labels, pd.Index(names)),
        "firmness": firmness,
        "next_cluster": np.where(rivals == result.labels, 0, rivals + 1),
    }
    return pd.DataFrame(columns, result.table.sample_index)


def by_firmness(result: Result, label: int) -> Labels:
    """The cluster's rows, from the most typical to the most borderline."""
    rows = np.flatnonzero(result.labels == label)
    return rows[np.argsort(-membership_of(result).firmness[rows], kind="stable")]


def reasons_of(result: Result, row: int, most: int = 6) -> list[Reason]:
    """The features that pull hardest, either way, between the sample's cluster and its rival."""
    membership = membership_of(result)
    if membership.rivals[row] == result.labels[row]:
        return []
    stage = result.stages[place := membership.stages[row]]
    destinations = destinations_of(stage.labels, result.renumberings[place:])
    centres, sides = stage.solution.centres, np.full(len(result.labels), -1)
    sides[stage.rows] = stage.solution.fit.labels
    point = result.table.prepared.matrix[row, centres.columns]
    own, rival = sides[row], margins_of(centres, point[None], sides[[row]], destinations).rivals[0]
    pulls = _parts(centres, point, rival) - _parts(centres, point, own)
    leading = np.argsort(-np.abs(pulls), kind="stable")[:most]
    features, total = centres.columns[leading], np.abs(pulls).sum() or 1
    columns = [column_of(result.table, name) for name in result.feature_names(features)]
    return [
        Reason(
            column.name,
            name,
            column.text(column.values[row]),
            column.typical(result.labels == result.labels[row]),
            column.typical(result.labels == membership.rivals[row]),
            float(pull / total),
        )
        for column, name, pull in zip(columns, result.feature_labels(features), pulls[leading], strict=True)
    ]


def _membership(result: Result) -> Membership:
    n, matrix = len(result.labels), result.table.prepared.matrix
    if not result.n_kept:
        return Membership(np.full(n, np.nan), result.labels, np.zeros(n, dtype=np.intp))
    firmness, rivals, stages = np.full(n, np.inf), result.fit.labels.copy(), np.zeros(n, dtype=np.intp)
    for place, stage in enumerate(result.stages):
        centres = stage.solution.centres
        if place and (beside := np.flatnonzero(rivals == stage.labels[0])).size:
            rivals[beside] = stage.labels[centres.nearest(matrix[np.ix_(beside, centres.columns)])]
        margins = _margins(stage, matrix, destinations_of(stage.labels, result.renumberings[place:]))
        closer = margins.firmness < firmness[stage.rows]
        rows = stage.rows[closer]
        firmness[rows], rivals[rows], stages[rows] = (
            margins.firmness[closer],
            stage.labels[margins.rivals[closer]],
            place,
        )
        rivals = result.renumberings[place][rivals]
    return Membership(firmness, rivals, stages)


def _margins(stage: SplitFit, matrix: Floats, destinations: Labels) -> Margins:
    """A block at a time, so that a large table is not copied whole."""
    centres, labels = stage.solution.centres, stage.solution.fit.labels
    parts = [
        margins_of(centres, matrix[np.ix_(stage.rows[at], centres.columns)], labels[at], destinations)
        for at in blocks(len(labels), len(centres.columns))
    ]
    return Margins(*map(np.concatenate, zip(*parts, strict=True)))


def _parts(centres: Centres, point: Floats, label: int) -> Floats:
    """What each kept column adds to the point's squared distance from one centre."""
    parts = centres.weights * np.nan_to_num(point - centres.centres[label]) ** 2
    categorical = np.flatnonzero(centres.n_levels)
    gaps = centres.n_levels[categorical]
    codes = np.where(point[categorical] < gaps, point[categorical], gaps).astype(np.intp)
    parts[categorical] = centres.level_distances[np.cumsum(gaps + 1) - gaps - 1 + codes, label]
    return parts
