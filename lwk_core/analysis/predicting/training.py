"""From a result to the model that places new rows. Nothing about any one sample goes into it."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from lwk_core.analysis.describe.names import names_of
from lwk_core.analysis.predicting.input_schema import InputSchema
from lwk_core.analysis.predicting.model import Model, ModelNode, by_cluster
from lwk_core.analysis.result import Result
from lwk_core.analysis.solve import Solution
from lwk_core.arrays import Floats, Labels
from lwk_core.blocks import blocks
from lwk_core.engine.centres import NO_CLUSTER
from lwk_core.errors import InputError
from lwk_core.preparation import Transform, access
from lwk_core.preparation.categories import POOLED

# A cluster reaches this many times as far as this share of its members lie from its centre.
_MARGIN, _SHARE = 1.5, 0.99
# Fewer members say little about how far a cluster reaches, so it borrows from the others.
_FEW_MEMBERS = 20


def model_key(result: Result) -> Hashable:
    return ("model", result.key, result.table.key, result.settings.names)


def model_of(result: Result) -> Model:
    if not result.n_kept:
        raise InputError("No feature is left at this λ, so there are no clusters to place rows in. Lower λ.")
    return result.remember(model_key(result), lambda: _learn(result))


def _learn(result: Result) -> Model:
    table, prepared = result.table, result.table.prepared
    used = np.unique(np.concatenate([stage.solution.centres.columns for stage in result.stages]))
    nodes = tuple(
        ModelNode(
            int(stage.labels[0]) if place else NO_CLUSTER,
            stage.labels,
            replace(stage.solution.centres, columns=np.searchsorted(used, stage.solution.centres.columns)),
            _reach(prepared.matrix, stage.rows, stage.solution),
            result.renumberings[place] if result.settings.merges else None,
        )
        for place, stage in enumerate(result.stages)
    )
    features = tuple(result.feature_names(used))
    transform = _narrowed(prepared.transform, features)
    coded = {*transform.codes, *(transform.adjustment.batches if transform.adjustment else ())}
    schema = InputSchema.of(
        prepared.dataset, table.recipe.reading, transform.needs(features), coded, table.aggregation
    )
    weights = pd.Series(result.fit.weights, table.feature_index, name="weight", copy=True)
    return Model(
        by_cluster(names_of(result), "name"),
        by_cluster(result.sizes, "size"),
        weights,
        features,
        transform,
        schema,
        nodes,
    )


def _reach(matrix: Floats, rows: Labels, solution: Solution) -> Floats:
    centres, labels = solution.centres, solution.fit.labels
    own = np.empty(len(rows))
    for block in blocks(len(rows), len(centres.columns)):
        distances = centres.distances(matrix[np.ix_(rows[block], centres.columns)])
        own[block] = np.take_along_axis(distances, labels[block, None], axis=1)[:, 0]
    sizes = np.bincount(labels, minlength=len(centres.centres))
    # A member pulls its centre towards itself, which a new row cannot do.
    own *= (sizes / np.maximum(sizes - 1, 1))[labels] ** 2
    overall, reach = np.quantile(own, _SHARE), np.full(len(sizes), np.nan)
    for label in np.flatnonzero(sizes):
        reach[label] = max(np.quantile(own[labels == label], _SHARE), overall * (sizes[label] < _FEW_MEMBERS))
    # Members that are all alike reach no distance at all, but for rounding.
    return _MARGIN**2 * reach + 1e-9 * distances.max()


def _narrowed(transform: Transform, features: Sequence[str]) -> Transform:
    """Only what these features need."""
    needed = set(transform.needs(features))
    kept = np.isin(transform.columns, features)
    if transform.level and not all(name in transform.levels for name in features):
        kept |= transform.level.weights != 0
    logarithms, level, adjustment = transform.logarithms, transform.level, transform.adjustment
    columns = tuple(name for name, keep in zip(transform.columns, kept, strict=True) if keep)
    levels = {name: transform.levels[name] for name in columns if name in transform.levels}
    narrow = Transform(
        columns,
        transform.fill[kept],
        levels,
        {
            name: _without_rare(codes, levels.get(name, ()))
            for name, codes in transform.codes.items()
            if name in needed
        },
    )
    if len(levels) == len(columns):
        return narrow
    return replace(
        narrow,
        totals=transform.totals,
        logarithms=logarithms and replace(logarithms, knees=logarithms.knees[kept]),
        level=level and replace(level, weights=level.weights[kept], loadings=level.loadings[kept]),
        adjustment=adjustment and replace(adjustment, effects=adjustment.effects[:, kept]),
    )


def _without_rare(codes: Mapping[str, int], levels: tuple[str, ...]) -> dict[str, int]:
    """A rare value may be one sample's own. Those stay that would otherwise be taken for a common one."""
    if levels[-1:] != (POOLED,):
        return dict(codes)
    pool = len(levels) - 1
    common = {word: code for word, code in codes.items() if code != pool}
    rare = pd.Series([word for word in codes if word not in common], dtype=str)
    alike = rare[~np.isnan(access.look_up(rare, common))]
    return dict.fromkeys([*alike, POOLED], pool) | common
