"""Lesson 5: the paper's two simulation studies."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from lwk_core.arrays import Floats, Mask, Progress
from lwk_core.datasets import Simulated, make_example1, make_example2
from lwk_core.engine.problem import Problem
from lwk_core.engine.starts import kmeans_starts
from lwk_core.fitting import fits_along
from lwk_core.jobs.parallel import run_jobs
from lwk_core.methods.sparse_kmeans import sparse_k_means
from lwk_core.methods.wkmeans import wk_means
from lwk_ui.charts.panels import panel_figure
from lwk_ui.charts.style import ACCENT, MUTED
from lwk_ui.views.learn.lesson_parts import CHART_HEIGHT, Lesson, notice, show, simulated
from lwk_ui.views.learn.motivation import SPARSE_BOUND

_RESTARTS = 10
_CAPTION_HEIGHT = 25


@dataclass(frozen=True)
class Study:
    generate: Callable[..., Simulated]
    n_sets: int
    rival: str
    rival_weights: Callable[[Problem, int], Floats]
    lams: tuple[float, ...]
    lam: float
    drawn: range  # the features that get a box
    about: str


STUDIES = {
    "Example 1": Study(
        make_example1,
        50,
        "Sparse k-means",
        lambda problem, seed: sparse_k_means(problem, 4, seed, l1_bound=SPARSE_BOUND)[0].weights,
        (0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2),
        1.5,
        range(2),
        "Feature 1 of 2 holds the clusters. Each dot is one data set.",
    ),
    "Example 2": Study(
        make_example2,
        70,
        "WK-means",
        lambda problem, seed: wk_means(problem, 3, seed, n_init=2).weights,
        (0, 0.001, 0.002, 0.003, 0.0033, 0.0035, 0.005, 0.02),
        0.005,
        range(40, 60),
        "Features 1 to 50 of 1,000 hold the clusters. The charts show 41 to 60.",
    ),
}


@dataclass(frozen=True, eq=False)
class Weights:
    rival: Floats  # (n_sets, p)
    ours: Floats  # (n_sets, n_lams, p)
    relevant: Mask


def _one_set(name: str, seed: int) -> tuple[Floats, Floats]:
    study = STUDIES[name]
    data = study.generate(random_state=seed)
    problem = Problem.from_matrix(data.X)
    start = kmeans_starts(problem, int(data.labels.max()) + 1, seed, restarts=_RESTARTS)[0]
    ours = np.array([fit.weights for fit in fits_along(problem, start, study.lams)])
    return study.rival_weights(problem, seed), ours


def simulate(name: str, progress: Progress | None = None) -> Weights:
    study = STUDIES[name]
    rival, ours = zip(*run_jobs(_one_set, name, range(study.n_sets), progress), strict=True)
    return Weights(np.array(rival), np.array(ours), study.generate().relevant)


def describe(study: Study, weights: Weights, lam: float) -> str:
    def exact(by_set: Floats) -> int:
        return int(((by_set > 0) == weights.relevant).all(axis=1).sum())

    ours, noise = weights.ours[:, study.lams.index(lam)], np.median(weights.rival[:, ~weights.relevant])
    return (
        f"LW-k-means keeps the real features and no others in **{exact(ours)} of {study.n_sets}** data sets. "
        f"{study.rival} does in **{exact(weights.rival)}**, and gives noise a median weight of {noise:.2g}."
    )


def boxes_figure(study: Study, weights: Weights, lam: float) -> go.Figure:
    few = len(study.drawn) < 5

    def boxes(by_set: Floats) -> list[go.Box]:
        return [
            go.Box(
                y=by_set[:, feature],
                x0=feature + 1,
                name=f"Feature {feature + 1}",
                marker={"color": ACCENT if weights.relevant[feature] else MUTED, "size": 8 if few else 4},
                width=0.6,
                boxpoints="all" if few else "outliers",
                pointpos=0,
                jitter=0.8 if few else 0,
            )
            for feature in study.drawn
        ]

    panels = {
        f"<b>{study.rival}</b>": boxes(weights.rival),
        f"<b>LW-k-means</b> at λ = {lam:g}": boxes(weights.ours[:, study.lams.index(lam)]),
    }
    top = max(weights.rival.max(), weights.ours.max())
    across = {"title": "Feature", "dtick": 1 if few else 5}
    up = {"title": "Weight", "range": (-0.05 * top, 1.05 * top), "exponentformat": "none"}
    return panel_figure(panels, 2, CHART_HEIGHT - _CAPTION_HEIGHT, across, up)


def draw() -> None:
    left, right = st.columns([1, 2], gap="medium")
    name = left.radio(
        "Study",
        list(STUDIES),
        key="study",
        horizontal=True,
        help="Example 1 has one real feature of 2. Example 2 has 50 of 1,000.",
    )
    study = STUDIES[name]
    lam = right.select_slider(
        "Lower the penalty λ",
        study.lams,
        study.lam,
        format_func=lambda each: f"{each:g}",
        key=f"study_lam_{name}",
        help="The λ of LW-k-means, the same for every data set. At 0 it is WK-means.",
    )
    weights = simulated(("study", name), partial(simulate, name), f"Simulating {study.n_sets} data sets")
    if weights:
        notice(describe(study, weights, lam))
        st.caption(study.about)
        show(boxes_figure(study, weights, lam), "simulation study")


LESSON = Lesson(
    "studies",
    "Simulations",
    "Noise gets zero weight, data set after data set",
    "One good result could be luck, so the paper draws many data sets from the same recipe. Each box shows "
    "one feature's weight across all of them. Real features are purple, and noise is grey.",
    draw,
    r"""
**Example 1** has 50 data sets, each with four clusters of 100 points. Their centres are (0, 0), (7, 2),
(13, −2) and (19, 0), with unit normal noise, but the last is uniform from −10 to 10 on feature 2. Sparse
k-means has the bound $0.9\sqrt{2}$, which gives the weight of 0.32 that the paper reports.

**Example 2** has 70 data sets, each with three clusters of 100 points. Features 1 to 50 are normal with means
0, 5 and 10, and the other 950 are $\chi^2_5$. The paper's λ is 0.005.

The paper averages 10 or 40 runs on each data set. Here each method gives one restarted run, so WK-means
varies less than it does there.
""",
)
