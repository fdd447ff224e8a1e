"""`Analysis`: the one object that notebooks, pages, the command and the exports all read."""

import html
import os
from dataclasses import replace
from typing import IO, Any, Literal

import pandas as pd
from numpy.typing import ArrayLike

from lwk_core.analysis import finding
from lwk_core.analysis.associations import adjustment_warnings, associations_of
from lwk_core.analysis.cautions import Caution, cautions_of
from lwk_core.analysis.markers import markers_table
from lwk_core.analysis.members import members_table
from lwk_core.analysis.predicting.learning import model_of
from lwk_core.analysis.predicting.model import Placement, announced, by_cluster
from lwk_core.analysis.profiles import LONGEST_NAME, names_of
from lwk_core.analysis.recipe import Recipe
from lwk_core.analysis.result import Result
from lwk_core.analysis.rules import rules_table
from lwk_core.analysis.settings import Settings, Split
from lwk_core.analysis.solving import divide, solve
from lwk_core.analysis.source import AnySource, Source
from lwk_core.analysis.table import Table, build_table
from lwk_core.analysis.verdict import Verdict, verdict_of
from lwk_core.arrays import Progress
from lwk_core.checks import check_count
from lwk_core.errors import InputError
from lwk_core.trust.count import KSuggestion


class Analysis(Result):
    """What `analyze` returns. It never changes: each action gives a new one."""

    @classmethod
    def of(cls, table: Table, settings: Settings, progress: Progress | None = None) -> "Analysis":
        solution = solve(table.workspace, settings, progress)
        return cls(table, settings, solution, divide(table, solution.fit, settings.splits, progress))

    @property
    def recipe(self) -> Recipe:
        return replace(self.table.recipe, settings=self.settings)

    def following(self, recipe: Recipe) -> "Analysis":
        """The analysis of another recipe, reusing all that the two share."""
        return Analysis.of(build_table(recipe, self.table), recipe.settings)

    @property
    def clusters(self) -> pd.Series:
        """Each sample's cluster, counted from 1, or 0 if λ leaves no feature. Dropped samples are absent."""
        return pd.Series(self.labels + 1, self.table.sample_index, name="cluster")

    @property
    def weights(self) -> pd.Series:
        """Each feature's weight in the fit on all the samples: 0 if λ drops it."""
        return pd.Series(self.fit.weights, self.table.feature_index, name="weight", copy=True)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done to the data, in sentences."""
        return (*self.table.notes, *adjustment_warnings(self.table))

    @property
    def names(self) -> pd.Series:
        """By cluster number: the user's name for it, or else one made from its traits."""
        return by_cluster(names_of(self), "name")

    def associations(self) -> pd.DataFrame:
        """By annotation, strongest first: `strength` (0 to 1) and `p_value`, corrected for their number."""
        return associations_of(self)

    def markers(self) -> pd.DataFrame:
        """The features that tell each cluster from the others, best first, with effect sizes."""
        return markers_table(self)

    def rules(self) -> pd.DataFrame:
        """A `rule` for each `cluster`, in the file's units, with its `precision` and `coverage`."""
        return rules_table(self)

    def members(self) -> pd.DataFrame:
        """By sample: `cluster`, its `name`, `firmness` (0 on a border, 1 at a centre) and `next_cluster`."""
        return members_table(self, names_of(self))

    @property
    def levels(self) -> tuple[int, ...]:
        """Up to three values of k worth a look, rising, with the suggested one among them."""
        return self.suggestion().levels

    def suggestion(self, progress: Progress | None = None) -> KSuggestion:
        return self.table.workspace.suggestion(self.settings.seed, progress)

    @property
    def verdict(self) -> Literal["clusters", "dependence", "none"]:
        """Separate groups, segments of a continuum, or chance. Worked out when first asked for."""
        return self.judge().kind

    @property
    def known_verdict(self) -> Verdict | None:
        """The verdict if it has been worked out."""
        return self.table.workspace.answers.get(self.verdict_key)

    @property
    def verdict_key(self) -> tuple[object, ...]:
        return ("verdict", self.key, self.table.key, self.settings.seed, self.settings.names)

    def judge(self, progress: Progress | None = None) -> Verdict:
        return self.remember(self.verdict_key, lambda: verdict_of(self, progress))

    @property
    def cautions(self) -> tuple[Caution, ...]:
        """What may make these clusters mislead, each with a `kind` and a `text`."""
        return self.remember(("cautions", *self.verdict_key), lambda: tuple(cautions_of(self)))

    def split(
        self,
        cluster: int,
        k: int | str = "auto",
        *,
        lam: float | str = "auto",
        alpha: float | str = "auto",
        init: str | ArrayLike = "auto",
    ) -> "Analysis":
        """Divide one cluster, on features and weights of its own. Its first part keeps its number."""
        label = self._label_of(cluster)
        within = Settings.checked(k, lam, alpha, self.settings.beta, self.settings.seed, init)
        return self.following(self.recipe.splitting(Split(label, within)))

    def rename(self, cluster: int, name: str) -> "Analysis":
        """Give a cluster a name. An empty one returns it to its number."""
        label, name = self._label_of(cluster), " ".join(str(name).split())
        if len(name) > LONGEST_NAME:
            raise InputError(f"A cluster's name may have {LONGEST_NAME} characters. Shorten it.")
        if name in self.titles[:label] + self.titles[label + 1 :]:
            raise InputError(f"Another cluster is called “{name}” already. Choose a different name.")
        names = dict(self.settings.names) | {label: name}
        kept: Any = tuple(sorted(pair for pair in names.items() if pair[1]))
        return replace(self, settings=replace(self.settings, names=kept))

    def predict(self, source: AnySource, *, annotations: AnySource | None = None) -> pd.DataFrame:
        """Each new sample's `cluster`, `firmness` (0 to 1) and `unusual`, in the source's order.

        Columns match by name, and are prepared as the first table's were. `annotations` is a sample sheet.
        What became of gaps and of new values is in `attrs["notes"]`, and is raised as a `NewRowsWarning`.
        """
        return announced(self.place(source, annotations))

    def place(self, source: AnySource | Source, sheet: AnySource | Source | None = None) -> Placement:
        """`predict`, with its notes and how the clusters' shares have moved."""
        return model_of(self).place(source, sheet, self.table.prepared.dataset)

    def save(self, path: str | os.PathLike[str] | IO[bytes], *, data: bool = True) -> None:
        """Write a .lwk file for `open_analysis`. With `data=False` it holds only what places new rows."""
        from lwk_core.analysis.saved.whole import save  # It imports this module.

        save(self, path, data)

    def _label_of(self, cluster: int) -> int:
        if check_count("cluster", cluster) > self.k or not self.sizes[cluster - 1]:
            raise InputError(f"There is no cluster {cluster}. They are counted from 1 to {self.k}.")
        return int(cluster) - 1

    def _summary(self) -> list[str]:
        verdict = self.known_verdict
        return [
            finding.headline(self, verdict),
            finding.summary(self, verdict),
            verdict.sentence if verdict else "Not tested against chance yet: ask for .verdict.",
            *(caution.text for caution in self.cautions),
        ]

    def __repr__(self) -> str:
        headline, *rest = self._summary()
        notes = [f"- {note}" for note in self.notes]
        return "\n".join([f"{self.table.title}: {self.table.size}", f"{headline}.", *rest, *notes])

    def _repr_html_(self) -> str:
        headline, *rest = map(html.escape, self._summary())
        about = html.escape(f"{self.table.title}: {self.table.size}")
        notes = "".join(f"<li>{html.escape(note)}</li>" for note in self.notes)
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><small>{about}</small><h3>{headline}</h3>'
            f"{''.join(f'<p>{line}</p>' for line in rest)}"
            f"<details><summary>What was done to the data</summary><ul>{notes}</ul></details></div>"
        )
