"""Lesson 1: the paper's motivating example."""

from functools import cache

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from lwk_core.arrays import Labels
from lwk_core.datasets import make_elongated
from lwk_core.engine.kmeans import kmeans_starts
from lwk_core.engine.problem import Problem
from lwk_core.fitting import Fit, fits_along
from lwk_core.methods.common import Clustering
from lwk_core.methods.ifpca import if_pca
from lwk_core.methods.plain import plain_k_means
from lwk_core.methods.sparse_kmeans import sparse_k_means
from lwk_core.methods.wkmeans import wk_means
from lwk_core.metrics import cer, match_labels
from lwk_ui.charts.panels import scatter_panels
from lwk_ui.views.learn.frame import CHART_HEIGHT, Lesson, notice, show

DATA = make_elongated()
LAMS = [round(0.1 * stop, 1) for stop in range(21)]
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


def n_wrong(labels: Labels) -> int:
    return round(cer(DATA.labels, labels) * len(labels))


def rivals_figure() -> go.Figure:
    partitions = {
        f"{name}: <b>{n_wrong(rival.labels)} wrong</b>": match_labels(DATA.labels, rival.labels)
        for name, rival in rivals().items()
    }
    return scatter_panels(DATA.X, partitions, 2, CHART_HEIGHT, axes=("x", "y")).update_traces(marker_size=4)


def ours_figure(fit: Fit) -> go.Figure:
    partition = {f"LW-k-means: <b>{n_wrong(fit.labels)} wrong</b>": match_labels(DATA.labels, fit.labels)}
    axes = (f"x, weight {fit.weights[0]:.2g}", f"y, weight {fit.weights[1]:.2g}")
    return scatter_panels(DATA.X, partition, 1, CHART_HEIGHT, axes=axes).update_traces(marker_size=7)


def draw() -> None:
    lam = st.select_slider(
        "Raise the penalty λ",
        LAMS,
        key="motivation_lam",
        help="The larger λ is, the better a feature must separate the clusters to keep any weight.",
    )
    fit = fits()[lam]
    across, up = fit.weights
    if up:
        notice(
            f"x has weight {across:.2f} and y has {up:.2f}. While y counts, the tall cluster is cut, and "
            f"{n_wrong(fit.labels)} of {len(DATA.X)} points are wrong. Keep raising λ."
        )
    else:
        notice(
            f"x has weight {across:.2f} and y has **exactly 0**. The tall cluster is whole, and only "
            f"{n_wrong(fit.labels)} of {len(DATA.X)} points are wrong."
        )
    left, right = st.columns(2)
    with left:
        show(ours_figure(fit), "zero weight")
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
A feature with $w_l = 0$ drops out of that sum. With $\lambda = 0$, LW-k-means is WK-means.

The data stands in for the paper's *data1*, which is not available, and is standardised before clustering.
LW-k-means makes one run from a k-means partition. Each other method gives the best of 20 to 50 starts, as on
the Compare page.
""",
)
