"""Lesson 7: why noise features defeat plain k-means."""

from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from lwk_core.arrays import Labels, Progress
from lwk_core.datasets import make_planted
from lwk_core.engine.problem import Problem
from lwk_core.estimator import LWKMeans
from lwk_core.methods.plain import plain_k_means
from lwk_core.metrics import match_labels
from lwk_core.wording import counted
from lwk_ui.charts.style import ACCENT, MUTED, styled
from lwk_ui.views.learn.lesson_parts import CHART_HEIGHT, Lesson, n_wrong, notice, show, show_maps, simulated

N_REAL = 6
NOISE_COUNTS = (0, 10, 30, 100, 300, 1000)
DATA = make_planted(90, N_REAL + NOISE_COUNTS[-1], N_REAL, separation=3.5, random_state=1)


@dataclass(frozen=True, eq=False)
class Trial:
    plain: Labels
    ours: Labels
    kept_real: int
    kept_noise: int


def simulate(progress: Progress | None = None) -> dict[int, Trial]:
    trials: dict[int, Trial] = {}
    for n_noise in NOISE_COUNTS:
        if progress:
            progress(len(trials), len(NOISE_COUNTS))
        X = DATA.X[:, : N_REAL + n_noise]
        model = LWKMeans(3, random_state=0).fit(X)
        plain, kept = plain_k_means(Problem.from_matrix(X), 3, 0).labels, model.get_support()
        trials[n_noise] = Trial(plain, model.labels_, int(kept[:N_REAL].sum()), int(kept[N_REAL:].sum()))
    return trials


def describe(trial: Trial, n_noise: int) -> str:
    return (
        f"The real features make up **{N_REAL / (N_REAL + n_noise):.1%}** of the distance that k-means "
        f"measures, and it gets **{n_wrong(DATA.labels, trial.plain)}** of {len(DATA.X)} wrong. LW-k-means "
        f"keeps {trial.kept_real} real and {counted(trial.kept_noise, 'noise feature')}, and gets "
        f"**{n_wrong(DATA.labels, trial.ours)}** wrong."
    )


def errors_figure(trials: dict[int, Trial], n_noise: int) -> go.Figure:
    counts = [f"{count:,}" for count in trials]
    lines = [
        go.Scatter(
            x=counts,
            y=[n_wrong(DATA.labels, getattr(trial, method)) for trial in trials.values()],
            name=name,
            line={"color": colour, "width": 3, "dash": dash},
            marker={"size": np.where(np.array(NOISE_COUNTS) == n_noise, 16, 7), "opacity": 1},
            hoverinfo="y",
        )
        for name, method, colour, dash in (
            ("k-means", "plain", MUTED, "dash"),
            ("LW-k-means", "ours", ACCENT, "solid"),
        )
    ]
    across = {"title": "Noise features", "type": "category"}
    return styled(lines, CHART_HEIGHT, xaxis=across, yaxis_title="Points wrong")


def draw() -> None:
    n_noise = st.select_slider(
        "Add noise features",
        NOISE_COUNTS,
        format_func=lambda each: f"{each:,}",
        key="noise_count",
        help="Columns of random numbers, added beside the real features.",
    )
    if trials := simulated(("noise",), simulate, "Clustering with more and more noise"):
        trial = trials[n_noise]
        notice(describe(trial, n_noise))
        partitions = {
            f"{name}: <b>{n_wrong(DATA.labels, labels)} wrong</b>": match_labels(DATA.labels, labels)
            for name, labels in (("k-means", trial.plain), ("LW-k-means", trial.ours))
        }
        left, right = st.columns([2, 1])
        with left:
            show_maps(DATA.X, partitions, "noise", ("Real feature 1", "Real feature 2"))
        with right:
            show(errors_figure(trials, n_noise), "errors by noise")


LESSON = Lesson(
    "noise",
    "Noise features",
    "Noise features drown plain k-means",
    f"Three clusters are plain to see in {N_REAL} real features, and those never change. But k-means counts "
    "every feature equally, so each column of noise adds a little chance to every distance.",
    draw,
    r"""
With $s$ real and $m$ noise features, all standardised, the real ones give $s / (s + m)$ of the mean squared
distance between two points. What tells two clusters apart stays the same, while the chance part of a squared
distance has a spread that grows like $\sqrt{m}$. Sooner or later it is the larger.

k-means is the best of 50 starts. LW-k-means uses the automatic start and λ. It too fails in the end, when
there is so much noise that the search cannot find the real features.
""",
)
