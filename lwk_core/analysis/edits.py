"""Edits to an analysis: splits and names that follow their clusters, and the list of steps to undo."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.spec import Omission, Recipe, Settings, Split, Start
from lwk_core.engine.centres import Centres
from lwk_core.errors import InputError
from lwk_core.preparation import AUTOMATIC_STEPS
from lwk_core.preparation.choices import NameList
from lwk_core.wording import counted, listed, quote

# Two clusters are the same from this Jaccard index. Above a half, at most one can match.
_SAME_CLUSTER = 0.5

# More columns than this in one list are undone as one step.
_MOST_APART = 4
_LISTS: dict[NameList, str] = {
    "as_annotations": "Set aside",
    "as_features": "Clustered on",
    "adjust_for": "Adjusted for",
}


@dataclass(frozen=True, eq=False)
class _SplitEdit:
    members: pd.Index
    settings: Settings
    centres: Centres
    workspace_key: str  # of the matrix that `centres` and any start in `settings` belong to

    def settings_for(self, analysis: Analysis, label: int) -> Settings:
        """In the same matrix, a cluster that has gained or lost samples is split from the earlier centres.

        So the parts keep their identity as λ moves, and need no new search.
        """
        prepared, rows = analysis.table.prepared, np.flatnonzero(analysis.labels == label)
        if analysis.table.workspace.key != self.workspace_key:
            return replace(self.settings, start=None)
        if prepared.annotations.index[rows].equals(self.members):
            return self.settings
        parts = self.centres.nearest(prepared.matrix[np.ix_(rows, self.centres.columns)])
        start = Start.from_labels(parts, "the earlier split")
        return replace(self.settings, k=max(2, int(start.labels.max()) + 1), start=start)


@dataclass(frozen=True, eq=False)
class ClusterEdits:
    """Splits and names, each tied to a cluster's members so that it follows them through any change."""

    splits: tuple[_SplitEdit, ...] = ()
    names: tuple[tuple[pd.Index, str], ...] = ()

    @classmethod
    def of(cls, analysis: Analysis) -> "ClusterEdits":
        table, settings = analysis.table, analysis.settings
        samples = table.prepared.annotations.index
        return cls(
            tuple(
                _SplitEdit(samples[done.rows], split.settings, done.solution.centres, table.workspace.key)
                for done, split in zip(analysis.divisions, settings.splits, strict=False)
            ),
            tuple((samples[analysis.labels == label], name) for label, name in settings.names),
        )

    def applied_to(self, analysis: Analysis) -> Analysis:
        """`analysis` has no splits or names. An edit whose cluster it does not have is passed over."""
        for edit in self.splits:
            if (label := _match(analysis, edit.members)) is not None:
                with suppress(InputError):
                    split = Split(label, edit.settings_for(analysis, label))
                    analysis = analysis.following(analysis.recipe.splitting(split))
        for members, name in self.names:
            if (label := _match(analysis, members)) is not None:
                with suppress(InputError):
                    analysis = analysis.rename(label + 1, name)
        return analysis


def without_edits(settings: Settings) -> Settings:
    return replace(settings, splits=(), names=())


def _match(analysis: Analysis, members: pd.Index) -> int | None:
    """The cluster that has much the same members, among those that are still there."""
    rows = analysis.table.prepared.annotations.index.get_indexer(members)
    labels = analysis.labels[rows[rows >= 0]]
    if not (analysis.n_kept and labels.size):
        return None
    shared = np.bincount(labels, minlength=analysis.k)
    overlaps = shared / (analysis.sizes + len(labels) - shared)
    return int(overlaps.argmax()) if overlaps.max() > _SAME_CLUSTER else None


@dataclass(frozen=True)
class UndoStep:
    description: str  # It may quote the user's names.
    undone: Callable[[], Recipe]


def steps_on_table(recipe: Recipe, usually_automatic: bool = True) -> Iterator[UndoStep]:
    """They need no fit, so one that makes the fit fail can still be undone."""
    for name, verb in _LISTS.items():
        columns = recipe.given.get(name, ())
        for some in [columns] if len(columns) > _MOST_APART else [(column,) for column in columns]:
            what = quote(some[0]) if len(some) == 1 else counted(len(some), "column")
            yield UndoStep(f"{verb} {what}", partial(recipe.removing, name, *some))
    for omission in recipe.omissions:
        yield UndoStep(f"Left out {omission.description}", partial(_taking_back, recipe, omission))
    if usually_automatic and not recipe.automatic:
        yield UndoStep("Automatic preparation: off", partial(replace, recipe, automatic=True))
    for option, value in recipe.preparation:
        if description := _described(option, value):
            yield UndoStep(description, partial(recipe.leaving_open, option))


def steps_of(analysis: Analysis, usually_automatic: bool = True) -> list[UndoStep]:
    splits = [
        UndoStep(
            f"Split cluster {division.labels[0] + 1} into {listed(map(str, division.labels + 1))}",
            partial(_without_split, analysis, place),
        )
        for place, division in enumerate(analysis.divisions)
    ]
    return [*steps_on_table(analysis.recipe, usually_automatic), *splits]


def _described(name: str, value: object) -> str | None:
    if name == "missing":
        return f"Gaps: {str(value).replace('-', ' ')}"
    for step in AUTOMATIC_STEPS:
        if step.field == name:
            return f"{step.label}: off" if value == step.off else step.label
    return None


def _taking_back(recipe: Recipe, omission: Omission) -> Recipe:
    return replace(recipe, omissions=tuple(each for each in recipe.omissions if each != omission))


def _without_split(analysis: Analysis, place: int) -> Recipe:
    """The splits and names of its parts go with it."""
    edits = ClusterEdits.of(analysis)
    members = edits.splits[place].members
    splits = edits.splits[:place] + tuple(
        edit for edit in edits.splits[place + 1 :] if not edit.members.isin(members).all()
    )
    names = tuple(edit for edit in edits.names if not edit[0].isin(members).all())
    return (
        ClusterEdits(splits, names)
        .applied_to(Analysis.of(analysis.table, without_edits(analysis.settings)))
        .recipe
    )
