"""Lesson 1: the paper's motivating example."""

from functools import cache

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from lwk_core.arrays import Labels
from lwk_core.datasets import make_elongated
from lwk_core.engine.problem import Problem
from lwk_core.engine.starts import kmeans_starts
from lwk_core.fitting import Fit, fits_along
from lwk_core.methods.common import Clustering
from lwk_core.methods.ifpca import if_pca
from lwk_core.methods.plain import plain_k_means
from lwk_core.methods.sparse_kmeans import sparse_k_means
from lwk_core.methods.wkmeans import wk_means
from lwk_core.metrics import match_labels
from lwk_ui.charts.clusters import cluster_traces
from lwk_ui.charts.panels import map_panels
from lwk_ui.views.learn.lesson_parts import CHART_HEIGHT, Lesson, n_wrong, notice, show

DATA = make_elongated()
LAMS = [round(0.1 * stop, 1) for stop in range(13)]
# The largest bound that the gap statistic tries, and the one behind the paper's weights for two features.
SPARSE_BOUND = 0.9 * np.sqrt(2)


@cache
def fits() -> dict[float, Fit]:
    problem = Problem.from_matrix(DATA.X)
    return dict(zip(LAMS, fits_along(problem, kmeans_starts(problem, 4, 0)[0], LAMS), strict=True))


@cache
def rivals() -> dict[str, Clustering]:
    problem = Problem.from_matrix(DATA.X)
    return {
        "k-means": plain_k_means(problem, 4, 0),
        "WK-means": wk_means(problem, 4, 0),
        "Sparse k-means": sparse_k_means(problem, 4, 0, l1_bound=SPARSE_BOUND)[0],
        "IF-HCT-PCA": if_pca(problem, 4, 0)[0],
    }


def panel(name: str, labels: Labels) -> dict[str, list[go.Scatter]]:
    title = f"{name}: <b>{n_wrong(DATA.labels, labels)} wrong</b>"
    return {title: cluster_traces(DATA.X, match_labels(DATA.labels, labels))}


def rivals_figure() -> go.Figure:
    panels: dict[str, list[go.Scatter]] = {}
    for name, rival in rivals().items():
        panels |= panel(name, rival.labels)
    return map_panels(panels, 2, CHART_HEIGHT, 5, ("x", "y"))


def ours_figure(fit: Fit) -> go.Figure:
    axes = (f"x, weight {fit.weights[0]:.2g}", f"y, weight {fit.weights[1]:.2g}")
    return map_panels(panel("LW-k-means", fit.labels), 1, CHART_HEIGHT, 8, axes)


def describe(lam: float) -> str:
    fit, first = fits()[lam], fits()[0]
    wrong, at_first = (n_wrong(DATA.labels, each.labels) for each in (fit, first))
    errors = f"**{wrong}** of {len(DATA.X)} points are wrong"
    if not fit.kept[1]:
        return f"y has a weight of **exactly 0**. The tall cluster is whole, and only {errors}."
    zero_at = next(each for each in LAMS if not fits()[each].kept[1])
    if wrong > at_first:
        return (
            f"**Worse before better:** {errors}, up from {at_first}. The penalty enters the distance too, "
            f"and has raised y's share of it from {first.distance_weights[1]:.0%} to "
            f"{fit.distance_weights[1]:.0%}. Go on to λ = {zero_at:g}."
        )
    worst = max(n_wrong(DATA.labels, each.labels) for each in fits().values())
    warning = f"the errors first rise to {worst}, and then " if worst > wrong else ""
    return (
        f"While y has any weight the tall cluster is cut, and {errors}. Raise λ: {warning}y's weight "
        f"reaches zero at λ = {zero_at:g}."
    )


def draw() -> None:
    lam = st.select_slider(
        "Raise the penalty λ",
        LAMS,
        key="motivation_lam",
        help="The larger λ is, the better a feature must separate the clusters to keep any weight.",
    )
    notice(describe(lam))
    left, right = st.columns(2)
    with left:
        show(ours_figure(fits()[lam]), "zero weight")
    with right:
        show(rivals_figure(), "other methods")


LESSON = Lesson(
    "motivation",
    "Why zero?",
    "A weight of zero rescues a stretched cluster",
    "Four clusters stand side by side along x, and the first is stretched along y. Any method that gives y "
    "some weight is tempted to hand the top of that cluster to its neighbour.",
    draw,
    r"""
A point goes to the nearest centre under $\sum_l (w_l^\beta + \tfrac{\lambda}{p^2} w_l)(x_l - z_l)^2$.
A feature with $w_l = 0$ drops out of that sum. With $\lambda = 0$, LW-k-means is WK-means. Its first
term favours the larger weight far more than its second does, so a small $\lambda$ gives the weaker feature
more of the distance, and not less.

The data stands in for the paper's *data1*, which is not available, and is standardised before clustering.
LW-k-means makes one run from a k-means partition. Each other method gives the best of 20 to 50 starts, as on
the Compare page.
""",
)
