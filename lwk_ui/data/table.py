"""The table on screen, and the recipe that makes it again. The command line uses it too."""

import hashlib
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from lwk_core.arrays import Mask
from lwk_core.dataset import Dataset
from lwk_core.errors import InputError
from lwk_core.preparation import Preparation, Prepared, prepare
from lwk_core.preparation.roles import guess_label, holds_classes
from lwk_core.reading import MAX_BYTES, read_labels, read_table
from lwk_core.wording import counted
from lwk_ui.data.demos import DEMOS, load_demo


@dataclass(frozen=True)
class Source:
    """A demo's name, or a file's name and bytes. Two sources are equal only if every byte is."""

    kind: Literal["demo", "file", "pasted"]
    name: str
    content: bytes = field(default=b"", repr=False, compare=False)
    digest: str = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "digest", hashlib.sha256(self.content).hexdigest())

    @classmethod
    def from_path(cls, path: Path) -> "Source":
        try:
            if path.stat().st_size > MAX_BYTES:
                raise InputError(f"{path} is over the limit of {MAX_BYTES / 1e6:,.0f} MB. Save a part of it.")
            return cls("file", path.name, path.read_bytes())
        except OSError as error:
            raise InputError(f"Cannot open {path}: {error.strerror}.") from error


@dataclass(frozen=True)
class Reading:
    """The arguments of `read_table`. What is left at its default is guessed."""

    samples: Literal["auto", "rows", "columns"] = "auto"
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: bool | None = None
    skip_rows: int | None = None
    row_names: str | Literal[False] | None = None
    annotation_columns: tuple[str, ...] = ()


def overrides(choices: Reading | Preparation) -> dict[str, Any]:
    """The choices that differ from their defaults, as keyword arguments."""
    pairs = ((each, getattr(choices, each.name)) for each in fields(choices))
    return {each.name: value for each, value in pairs if value != each.default}


@dataclass(frozen=True)
class Recipe:
    """Everything that a table is made from."""

    source: Source
    reading: Reading = field(default_factory=Reading)
    preparation: Preparation = field(default_factory=Preparation)
    labels: Source | None = None


@dataclass(frozen=True, eq=False)
class Table:
    """Prepared data and where it came from.

    Attributes
    ----------
    key : digest of the whole content and of every choice.
    matrix_key : digest of the numbers that are clustered. A new label leaves it, and so the fit, alone.
    dataset : the file as it was read, without the columns of a labels file.
    notes : everything done to the data, from reading to preparation, as plain text.
    default_k : the number of classes of a demo, and None for the user's own data.
    relevant : which of the prepared features truly make the clusters, for simulated data.
    """

    key: str
    matrix_key: str
    recipe: Recipe
    dataset: Dataset
    prepared: Prepared
    notes: tuple[str, ...]
    default_k: int | None = None
    relevant: Mask | None = None

    @property
    def title(self) -> str:
        """The demo's or the file's name. It is the user's text: escape it."""
        return self.recipe.source.name

    @property
    def is_demo(self) -> bool:
        return self.recipe.source.kind == "demo"

    @property
    def flip_suggested(self) -> bool:
        """The shape suggests that samples are columns, and the user has not said yet."""
        return self.dataset.flip_suggested and self.recipe.reading.samples == "auto"

    @property
    def size(self) -> str:
        n_samples, n_features = self.prepared.matrix.shape
        return f"{n_samples:,} samples × {counted(n_features, 'feature')}"

    @cached_property
    def classes(self) -> pd.Series | None:
        """The label column: text, NaN where a sample has none."""
        return self.prepared.annotations[self.prepared.label] if self.prepared.label else None


def build_table(recipe: Recipe, previous: Table | None = None) -> Table:
    """Read and prepare, or raise `InputError`. The file is not read again if `previous` has it already."""
    same_file = previous is not None and recipe.source == previous.recipe.source
    if previous and same_file and recipe.reading == previous.recipe.reading:
        dataset = previous.dataset
    else:
        dataset = _read(recipe)
        recipe = _what_still_applies(recipe, dataset) if same_file else recipe
    labelled, preparation = _with_labels(dataset, recipe)
    prepared = prepare(labelled, preparation)
    numbers = hashlib.sha256(repr((prepared.matrix.shape, prepared.standardize)).encode())
    numbers.update(prepared.matrix.data)
    table = Table(
        key=hashlib.sha256(repr(recipe).encode()).hexdigest(),
        matrix_key=numbers.hexdigest(),
        recipe=recipe,
        dataset=dataset,
        prepared=prepared,
        notes=(*labelled.notes, *prepared.notes),
    )
    if not table.is_demo:
        return table
    relevant = DEMOS[recipe.source.name].load()[1]
    return replace(
        table,
        default_k=int(dataset.annotations.iloc[:, 0].nunique()),
        relevant=None
        if relevant is None
        else np.array([name in relevant for name in prepared.feature_names]),
    )


def demo_table(name: str) -> Table:
    return build_table(Recipe(Source("demo", name)))


def _what_still_applies(recipe: Recipe, dataset: Dataset) -> Recipe:
    """A file read another way may have other columns and samples. Choices about those that are gone lapse."""
    try:
        dataset = _with_labels(dataset, recipe)[0]
    except InputError:
        recipe = replace(recipe, labels=None)
    columns, before = _columns(dataset), recipe.preparation
    preparation = replace(
        before,
        label=before.label if not before.label or before.label in columns else None,
        as_features=tuple(name for name in before.as_features if name in columns),
        as_annotations=tuple(name for name in before.as_annotations if name in columns),
    )
    return replace(recipe, preparation=preparation)


def _columns(dataset: Dataset) -> set[str]:
    return {*dataset.features.columns.tolist(), *dataset.annotations.columns.tolist()}


def _read(recipe: Recipe) -> Dataset:
    source = recipe.source
    if source.kind == "demo":
        return load_demo(source.name)
    return read_table(source.content, file_name=source.name, **overrides(recipe.reading))


def _with_labels(dataset: Dataset, recipe: Recipe) -> tuple[Dataset, Preparation]:
    """The dataset with the labels file's columns beside its own, and the likeliest of them as the label."""
    preparation = recipe.preparation
    if recipe.labels is None:
        return dataset, preparation
    try:
        added, notes = read_labels(recipe.labels.content, dataset.features.index.tolist())
    except InputError as error:
        raise InputError(f"{recipe.labels.name}: {error}") from error
    taken = _columns(dataset) & set(added.columns)
    added = added.rename(columns={name: f"{name} ({recipe.labels.name})" for name in taken})
    if preparation.label is None:
        with_classes = (name for name in added.columns if holds_classes(added[name]))
        preparation = replace(preparation, label=guess_label(added) or next(with_classes, None))
    annotations = pd.concat([dataset.annotations, added], axis=1)
    return replace(dataset, annotations=annotations, notes=(*dataset.notes, *notes)), preparation
