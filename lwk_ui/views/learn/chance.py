"""Lesson 9: how clusters appear in pure noise."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import streamlit as st

from lwk_core.analysis.describe.projections import pca_projection
from lwk_core.arrays import Floats, Labels, Progress
from lwk_core.engine.penalty import lam_for
from lwk_core.engine.problem import Problem
from lwk_core.engine.starts import kmeans_starts
from lwk_core.fitting import fit_from
from lwk_core.search.search import Search
from lwk_core.trust.verdict import weigh_evidence
from lwk_ui.charts.clusters import cluster_traces
from lwk_ui.charts.panels import map_panels
from lwk_ui.views.learn.lesson_parts import CHART_HEIGHT, VERDICTS, Lesson, notice, show, simulated

N_SAMPLES, N_KEPT = 40, 20
FEATURE_COUNTS = (20, 50, 200, 1000, 3000)


@dataclass(frozen=True, eq=False)
class Mirage:
    """The planes and the shares explained are of the data that was clustered, and then of a fresh draw."""

    labels: Labels
    n_kept: int
    planes: list[Floats]
    explained: list[float]
    verdict: str


def simulate(n_features: int, progress: Progress | None = None) -> Mirage:
    rng = np.random.default_rng(0)
    first, again = (Problem.from_matrix(rng.standard_normal((N_SAMPLES, n_features))) for _ in range(2))
    start = kmeans_starts(first, 2, 0)[0]
    cutoff = np.append(np.sort(first.dispersions(start)), 2)[N_KEPT - 1 : N_KEPT + 1].mean()
    fit = fit_from(first, start, lam_for(cutoff, 1, n_features), 1)
    planes = [pca_projection(each, fit.distance_weights, np.arange(N_SAMPLES)) for each in (first, again)]
    explained = [each.explained(each.dispersions(fit.labels))[fit.kept].mean() for each in (first, again)]
    verdict = weigh_evidence(Search(first, 0), fit.labels, fit.distance_weights, progress).verdict
    return Mirage(fit.labels, int(fit.kept.sum()), planes, explained, verdict)


def describe(mirage: Mirage, n_features: int) -> str:
    first, again = mirage.explained
    return (
        f"In the {mirage.n_kept} of {n_features:,} features that are kept, the clusters explain "
        f"**{first:.0%}** of the variance. Measured again, they explain **{again:.0%}**. "
        f"{VERDICTS[mirage.verdict]}"
    )


def draw() -> None:
    n_features = st.select_slider(
        "Add features to choose from",
        FEATURE_COUNTS,
        format_func=lambda each: f"{each:,}",
        key="chance_features",
        help=f"Every one is pure noise. λ is set to keep about {N_KEPT}.",
    )
    if mirage := simulated(("chance", n_features), partial(simulate, n_features), "Clustering noise"):
        notice(describe(mirage, n_features))
        titles = ("The clusters, in the kept features", "The same samples and features, measured again")
        panels = {
            title: cluster_traces(plane, mirage.labels)
            for title, plane in zip(titles, mirage.planes, strict=True)
        }
        show(map_panels(panels, 2, CHART_HEIGHT, 12), "chance")


LESSON = Lesson(
    "chance",
    "Clusters in pure noise",
    "Pick the best of many features, and noise looks like clusters",
    f"These {N_SAMPLES} samples are random numbers, with no groups at all. Asked for two clusters, any "
    "method gives two. Among many features, some fit that split by luck, and those are the ones kept.",
    draw,
    rf"""
A fixed split of $n$ samples explains $1/(n-1)$ of a noise feature's variance on average, here
{1 / (N_SAMPLES - 1):.1%}. For the luckiest of $p$ features that grows like $2 \ln(p) / n$. The split and the
features were chosen to suit each other, so neither a map nor a t-test on those features is evidence.

The verdict on the Explore and Trust pages allows for that choice. Each map shows the first two principal
components under the fitted weights. The fit starts from k-means.
""",
)
