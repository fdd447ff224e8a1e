"""Edits to an analysis: splits, merges and names that follow their clusters, and the steps to undo."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.spec import Merge, Omission, Recipe, Settings, Split, Start
from lwk_core.arrays import Labels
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
    "only_features": "Clustered only on",
    "ignored": "Ignored",
    "categorical": "As categories:",
    "numerical": "As numbers:",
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

    def applied_to(self, analysis: Analysis) -> Analysis:
        if (label := _match(analysis, self.members)) is None:
            return analysis
        return analysis.following(analysis.recipe.splitting(Split(label, self.settings_for(analysis, label))))


@dataclass(frozen=True, eq=False)
class _NameEdit:
    members: pd.Index
    name: str

    def applied_to(self, analysis: Analysis) -> Analysis:
        label = _match(analysis, self.members)
        return analysis if label is None else analysis.rename(label + 1, self.name)


@dataclass(frozen=True, eq=False)
class _MergeEdit:
    members: pd.Index
    parts: tuple[pd.Index, ...]
    names: tuple[_NameEdit, ...]  # those that the parts had

    def applied_to(self, analysis: Analysis) -> Analysis:
        labels = [label for part in self.parts if (label := _match(analysis, part)) is not None]
        if len(set(labels)) < 2:
            return analysis
        return ClusterEdits(names=self.names).applied_to(analysis).merge(*(label + 1 for label in labels))


@dataclass(frozen=True, eq=False)
class ClusterEdits:
    """Splits, merges and names, tied to their clusters' members so as to follow them through any change."""

    steps: tuple[_SplitEdit | _MergeEdit, ...] = ()
    names: tuple[_NameEdit, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.steps or self.names)

    @classmethod
    def of(cls, analysis: Analysis) -> "ClusterEdits":
        samples, key = analysis.table.prepared.annotations.index, analysis.table.workspace.key

        def named(labels: Labels, names: tuple[tuple[int, str], ...]) -> tuple[_NameEdit, ...]:
            return tuple(_NameEdit(samples[labels == label], name) for label, name in names)

        steps: list[_SplitEdit | _MergeEdit] = []
        for step, labels, division in analysis.history():
            if isinstance(step, Merge):
                parts = tuple(samples[labels == label] for label in step.labels)
                steps.append(
                    _MergeEdit(samples[np.isin(labels, step.labels)], parts, named(labels, step.names))
                )
            elif division:
                steps.append(
                    _SplitEdit(samples[division.rows], step.settings, division.solution.centres, key)
                )
        return cls(tuple(steps), named(analysis.labels, analysis.settings.names))

    def applied_to(self, analysis: Analysis) -> Analysis:
        """An edit whose cluster `analysis` does not have is passed over."""
        for edit in (*self.steps, *self.names):
            with suppress(InputError):
                analysis = edit.applied_to(analysis)
        return analysis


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
    if recipe.per:
        yield UndoStep(f"One row for each {quote(recipe.per)}", partial(replace, recipe, per=None))
    for name, verb in _LISTS.items():
        columns = recipe.given.get(name, ())
        is_one_step = len(columns) > (0 if name == "only_features" else _MOST_APART)
        for some in [columns] if is_one_step else [(column,) for column in columns]:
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
    edits = [
        UndoStep(description, partial(_without_step, analysis, place))
        for place, description in enumerate(_edit_descriptions(analysis))
    ]
    return [*steps_on_table(analysis.recipe, usually_automatic), *edits]


def _edit_descriptions(analysis: Analysis) -> Iterator[str]:
    """Each split and merge, with the numbers that the clusters had at the time."""
    for step, _, division in analysis.history():
        if isinstance(step, Merge):
            yield f"Merged clusters {listed(str(label + 1) for label in step.labels)}"
        elif division:
            yield f"Split cluster {step.label + 1} into {listed(map(str, division.labels + 1))}"


def _described(name: str, value: object) -> str | None:
    if name == "missing":
        return f"Gaps: {str(value).replace('-', ' ')}"
    for step in AUTOMATIC_STEPS:
        if step.field == name:
            return f"{step.label}: off" if value == step.off else step.label
    return None


def _taking_back(recipe: Recipe, omission: Omission) -> Recipe:
    return replace(recipe, omissions=tuple(each for each in recipe.omissions if each != omission))


def _without_step(analysis: Analysis, place: int) -> Recipe:
    """What was later done within its clusters goes with it. Merged clusters get their names back."""
    edits = ClusterEdits.of(analysis)
    undone = edits.steps[place]
    later = tuple(edit for edit in edits.steps[place + 1 :] if not edit.members.isin(undone.members).all())
    names = tuple(edit for edit in edits.names if not edit.members.isin(undone.members).all())
    names += undone.names if isinstance(undone, _MergeEdit) else ()
    plain = Analysis.of(analysis.table, analysis.settings.unedited)
    return ClusterEdits(edits.steps[:place] + later, names).applied_to(plain).recipe


def with_groups_merged(analysis: Analysis) -> Analysis:
    """One cluster for each of the verdict's separate groups."""
    n_before = len(analysis.settings.merges)
    for group in analysis.groups:
        labels = np.array(group) - 1
        for merge in analysis.settings.merges[n_before:]:
            labels = merge.applied_to(labels)
        analysis = analysis.merge(*(labels + 1).tolist()) if group[1:] else analysis
    return analysis
