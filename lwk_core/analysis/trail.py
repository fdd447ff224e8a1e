"""What the user has done to a table, as steps that can each be undone."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from lwk_core.analysis.answer import Analysis
from lwk_core.analysis.marks import Marks, unmarked
from lwk_core.analysis.recipe import Omission, Recipe
from lwk_core.preparation import AUTOMATIC_STEPS
from lwk_core.wording import counted, listed, quote

_MOST_APART = 4
_LISTS = {"as_annotations": "Set aside", "as_features": "Clustered on", "adjust_for": "Adjusted for"}


@dataclass(frozen=True)
class TrailStep:
    description: str  # It may quote the user's names.
    undone: Callable[[], Recipe]


def steps_on_table(recipe: Recipe, usually_automatic: bool = True) -> Iterator[TrailStep]:
    """They need no fit, so one that makes the fit fail can still be undone."""
    for name, verb in _LISTS.items():
        columns = recipe.given.get(name, ())
        for some in [columns] if len(columns) > _MOST_APART else [(column,) for column in columns]:
            what = quote(some[0]) if len(some) == 1 else counted(len(some), "column")
            yield TrailStep(f"{verb} {what}", partial(recipe.removing, name, *some))
    for omission in recipe.omissions:
        yield TrailStep(f"Left out {omission.description}", partial(_taking_back, recipe, omission))
    if usually_automatic and not recipe.automatic:
        yield TrailStep("Automatic preparation: off", partial(replace, recipe, automatic=True))
    for name, value in recipe.preparation:
        if description := _described(name, value):
            yield TrailStep(description, partial(recipe.leaving_open, name))


def steps_of(analysis: Analysis, usually_automatic: bool = True) -> list[TrailStep]:
    splits = [
        TrailStep(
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
    marks = Marks.of(analysis)
    members = marks.splits[place][0]
    splits = marks.splits[:place] + tuple(
        m for m in marks.splits[place + 1 :] if not m[0].isin(members).all()
    )
    names = tuple(mark for mark in marks.names if not mark[0].isin(members).all())
    return Marks(splits, names).applied_to(Analysis.of(analysis.table, unmarked(analysis.settings))).recipe
