"""Every choice behind an analysis, in one value that can be compared, changed and stored."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from typing import Any

from lwk_core.analysis.settings import Settings, Split
from lwk_core.analysis.source import Source
from lwk_core.dataset import Dataset
from lwk_core.preparation import Preparation
from lwk_core.reading import Reading
from lwk_core.wording import listing


@dataclass(frozen=True)
class Omission:
    """Samples that were left out in one step."""

    description: str  # reads after "Left out"
    samples: tuple[str, ...]


@dataclass(frozen=True)
class Recipe:
    """What to read, how to prepare it, and how to cluster it.

    Attributes
    ----------
    sheet : a second table that describes the samples.
    sheet_has_label : the user gave the sheet as known classes, so one of its columns is the label.
    automatic : whether the steps of preparation that the user left open are chosen from the data.
    preparation : the fields of `Preparation` that the user set, as (name, value). `prepared_with` sets them.
    """

    source: Source
    reading: Reading = field(default_factory=Reading)
    sheet: Source | None = None
    sheet_has_label: bool = False
    automatic: bool = True
    preparation: tuple[tuple[str, Any], ...] = ()
    omissions: tuple[Omission, ...] = ()
    settings: Settings = field(default_factory=Settings)

    @property
    def given(self) -> dict[str, Any]:
        return dict(self.preparation)

    @property
    def for_table(self) -> "Recipe":
        """The part that decides the prepared table."""
        return replace(self, settings=Settings())

    def prepared_with(self, **choices: Any) -> "Recipe":
        """With these fields of `Preparation` set. Raises `InputError` if it would refuse them."""
        given = self.given | choices
        checked = Preparation(**given)
        return replace(self, preparation=tuple((name, getattr(checked, name)) for name in sorted(given)))

    def leaving_open(self, *names: str) -> "Recipe":
        """With these fields of `Preparation` no longer set."""
        return replace(self, preparation=tuple(pair for pair in self.preparation if pair[0] not in names))

    def adding(self, name: str, *items: str) -> "Recipe":
        """With `items` in that list of `Preparation`, such as `as_annotations`."""
        listed = tuple(dict.fromkeys([*self.given.get(name, ()), *items]))
        return self.prepared_with(**{name: listed}) if items else self

    def removing(self, name: str, *items: str) -> "Recipe":
        gone = set(items)
        left = tuple(item for item in self.given.get(name, ()) if item not in gone)
        return self.prepared_with(**{name: left}) if left else self.leaving_open(name)

    def setting_aside(self, *columns: str) -> "Recipe":
        return self.removing("as_features", *columns).adding("as_annotations", *columns)

    def clustering_on(self, *columns: str) -> "Recipe":
        freed = self.leaving_open("label") if self.given.get("label") in columns else self
        return freed.removing("as_annotations", *columns).adding("as_features", *columns)

    def leaving_out(self, samples: Iterable[str], description: str = "") -> "Recipe":
        names = tuple(samples)
        omission = Omission(description or listing(names), names)
        return replace(self, omissions=(*self.omissions, omission)) if names else self

    def with_sheet(self, sheet: Source | None, dataset: Dataset) -> "Recipe":
        """Choices about the columns of the earlier sheet go with it."""
        return replace(self, sheet=sheet).limited_to(dataset.column_names())

    def limited_to(self, columns: set[str]) -> "Recipe":
        """Without the choices that name any other column."""
        given = self.given
        recipe = self.leaving_open("label") if given.get("label") and given["label"] not in columns else self
        for choice in ("as_features", "as_annotations", "adjust_for"):
            recipe = recipe.removing(choice, *(name for name in given.get(choice, ()) if name not in columns))
        return recipe

    def splitting(self, split: Split) -> "Recipe":
        """The cluster's name goes, since it described the whole."""
        names = tuple(pair for pair in self.settings.names if pair[0] != split.label)
        return self.with_settings(splits=(*self.settings.splits, split), names=names)

    def with_settings(self, **changes: Any) -> "Recipe":
        return replace(self, settings=replace(self.settings, **changes))


def overrides(choices: Reading | Preparation) -> dict[str, Any]:
    """The choices that differ from their defaults, as keyword arguments."""
    pairs = ((each, getattr(choices, each.name)) for each in fields(choices))
    return {each.name: value for each, value in pairs if value != each.default}
