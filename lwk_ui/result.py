"""The one result that every page and export reads. No Streamlit here."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lwk_core import metrics
from lwk_core.arrays import Floats, Labels
from lwk_core.engine import penalty
from lwk_core.engine.problem import Problem
from lwk_core.fitting import Fit, fit_from, resolve_alpha
from lwk_core.search.automatic import automatic_cutoff
from lwk_core.search.findings import Search
from lwk_ui.cache import ANSWERS, MATRICES, digest
from lwk_ui.charts.style import cluster_name
from lwk_ui.data.table import Table
from lwk_ui.settings import Settings


@dataclass(frozen=True)
class Score:
    """The clusters against the label column, over the samples that have a label."""

    n_wrong: int
    n_labelled: int
    ari: float
    confusion: pd.DataFrame  # classes × clusters

    @property
    def cer(self) -> float:
        return self.n_wrong / self.n_labelled


@dataclass(frozen=True, eq=False)
class Result:
    """`LWKMeans(k, fit.lam, fit.alpha, fit.beta, init=start)` gives `fit` again.

    `start_key` names the matrix and the start, and `key` the fit as well: use them to key what is derived.
    Neither covers names or annotations, for which there is `table.key`.
    """

    table: Table
    settings: Settings
    problem: Problem
    start: Labels
    start_key: str
    automatic_cutoff: float
    fit: Fit

    @property
    def key(self) -> tuple[str, float, float, float]:
        return (self.start_key, self.fit.lam, self.fit.alpha, self.fit.beta)

    @property
    def labels(self) -> Labels:
        """From 0, or all −1 when no feature is left."""
        return self.fit.labels

    @property
    def n_kept(self) -> int:
        return int(self.fit.kept.sum())

    @cached_property
    def ranking(self) -> Labels:
        return rank_features(self.fit)

    @cached_property
    def sizes(self) -> Labels:
        return np.bincount(self.labels[self.labels >= 0], minlength=self.settings.k)

    def top_features(self, limit: int) -> Labels:
        """The kept features of largest weight."""
        return self.ranking[: min(limit, self.n_kept)]

    def names(self, features: Labels) -> list[str]:
        return [self.table.prepared.feature_names[feature] for feature in features]

    def automatic_alpha(self, beta: float) -> float:
        return ANSWERS.remember(
            ("alpha", self.start_key, beta), lambda: resolve_alpha(self.problem, self.start, "auto", beta)
        )

    @property
    def effective_dispersions(self) -> Floats:
        """V as the weight step sees it: floored, and infinite for a constant feature."""
        return penalty.floored(self.fit.dispersions, self.problem.variance, penalty.VARIANCE_FLOOR)

    @cached_property
    def score(self) -> Score | None:
        known = known_classes(self.table)
        if known is None or not self.n_kept:
            return None
        rows, codes, names = known
        labels = self.labels[rows]
        counts = np.zeros((len(names), self.settings.k), dtype=int)
        np.add.at(counts, (codes, labels), 1)
        confusion = pd.DataFrame(counts, names, [cluster_name(label) for label in range(self.settings.k)])
        n_wrong = round(metrics.cer(codes, labels) * len(rows))
        return Score(n_wrong, len(rows), metrics.ari(codes, labels), confusion)


def rank_features(fit: Fit, limit: int | None = None) -> Labels:
    """The kept features by falling weight, then the others, nearest to being kept first."""
    features = np.arange(len(fit.weights))
    if limit and np.count_nonzero(fit.weights) >= limit:
        features = np.flatnonzero(fit.weights >= np.partition(fit.weights, -limit)[-limit])
    dispersions = np.where(fit.explained > 0, fit.dispersions, np.inf)[features]
    return features[np.lexsort((dispersions, -fit.weights[features]))][:limit]


def known_classes(table: Table) -> tuple[Labels, Labels, list[str]] | None:
    """The samples that have a label, their classes as codes, and the classes' names."""
    if (classes := table.classes) is None:
        return None
    codes, names = ANSWERS.remember(("classes", table.key), lambda: pd.factorize(classes, sort=True))
    rows = np.flatnonzero(codes >= 0)
    return (rows, codes[rows], [str(name) for name in names]) if rows.size else None


def problem_of(table: Table) -> Problem:
    return MATRICES.remember(
        table.matrix_key, lambda: Problem.from_matrix(table.prepared.matrix, table.prepared.standardize)
    )


def build_result(table: Table, settings: Settings) -> Result:
    """Fit, or raise `InputError`. The start is found once for each table, k and seed."""
    problem = problem_of(table)

    def starting_point() -> tuple[Labels, str, float]:
        start = settings.start.labels if settings.start else Search(problem, settings.seed).start(settings.k)
        return start, table.matrix_key + digest(start), automatic_cutoff(problem, start)

    start, start_key, cutoff = ANSWERS.remember(
        ("start", table.matrix_key, settings.k, settings.start or settings.seed), starting_point
    )
    alpha = resolve_alpha(problem, start, settings.alpha or "auto", settings.beta)
    lam = penalty.lam_for(cutoff, alpha, problem.n_features) if settings.lam is None else settings.lam
    fit = ANSWERS.remember(
        ("fit", start_key, lam, alpha, settings.beta),
        lambda: fit_from(problem, start, lam, alpha, settings.beta, n_clusters=settings.k),
    )
    return Result(table, settings, problem, start, start_key, cutoff, fit)
