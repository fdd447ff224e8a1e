"""The public labelled sets that LWK_CORPUS names, with their classes taken out of the tables."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from benchmarks.shared_data import data_folder
from lwk_core.arrays import Labels
from lwk_core.metrics import encode


@dataclass(frozen=True, eq=False)
class LabelledSet:
    name: str
    family: str
    held_out: bool  # every third set, which played no part in choosing the search's rules
    table: pd.DataFrame
    classes: Labels

    @property
    def n_classes(self) -> int:
        return int(self.classes.max()) + 1


def corpus() -> Iterator[LabelledSet]:
    manifest = pd.read_csv(data_folder("LWK_CORPUS") / "manifest.tsv", sep="\t")
    for position, (family, name) in enumerate(zip(manifest["family"], manifest["name"], strict=True)):
        yield LabelledSet(name, family, position % 3 == 2, *load(family, name))


def load(family: str, name: str) -> tuple[pd.DataFrame, Labels]:
    folder = data_folder("LWK_CORPUS") / family
    if family == "mixed":
        table = pd.read_csv(folder / f"{name}.csv")
        return table.drop(columns="class"), encode(table["class"])
    with np.load(folder / f"{name}.npz") as stored:
        return pd.DataFrame(stored["X"].astype(np.float64)).add_prefix("x"), encode(stored["y"])
