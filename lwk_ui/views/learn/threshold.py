"""Lesson 3: a weight against its feature's dispersion."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from lwk_core.arrays import Floats
from lwk_core.engine.penalty import cutoff_for, optimal_weights
from lwk_core.wording import listed
from lwk_ui.charts.style import ACCENT, MUTED, styled
from lwk_ui.live.stops import LABELS
from lwk_ui.views.learn.lesson_parts import CHART_HEIGHT, Lesson, notice, show

FEATURES = {"A": 0.1, "B": 0.28, "C": 0.47, "D": 0.72, "E": 0.93}


def weights_at(dispersions: Floats | list[float], lam: float, alpha: float, beta: float) -> Floats:
    return optimal_weights(dispersions, lam, alpha, beta, len(FEATURES))


def curve_figure(lam: float, alpha: float, beta: float) -> go.Figure:
    cutoff = cutoff_for(lam, alpha, len(FEATURES))
    grid = np.union1d(np.linspace(0.01, 1, 400), [min(cutoff, 1)])
    dispersions = list(FEATURES.values())
    weights = weights_at(dispersions, lam, alpha, beta)
    curves = [
        go.Scatter(x=grid, y=weights_at(grid, penalty, alpha, beta), name=name, mode="lines", line=line)
        for name, penalty, line in (
            ("With no penalty (WK-means)", 0.0, {"color": MUTED, "dash": "dash"}),
            ("LW-k-means", lam, {"color": ACCENT, "width": 4}),
        )
    ]
    marks = go.Scatter(
        x=dispersions,
        y=weights,
        text=list(FEATURES),
        name="Five features",
        mode="markers+text",
        textposition="top right",
        marker={"size": 13, "color": ACCENT, "symbol": np.where(weights > 0, "circle", "circle-open")},
        cliponaxis=False,
    )
    figure = styled(
        [*curves, marks],
        CHART_HEIGHT,
        xaxis={"title": "Dispersion V: 0 is tight, 1 is no clusters", "range": (0, 1)},
        yaxis={"title": "Weight", "range": (-0.03, 1.1)},
    )
    if cutoff < 1:
        figure.add_shape(
            {"type": "rect", "x0": cutoff, "x1": 1, "yref": "paper", "y0": 0, "y1": 1, "line_width": 0},
            fillcolor=MUTED,
            opacity=0.2,
            label={"text": "Dropped", "textposition": "top center"},
        )
    return figure


def describe(lam: float, alpha: float, beta: float) -> str:
    cutoff = cutoff_for(lam, alpha, len(FEATURES))
    dropped = [name for name, dispersion in FEATURES.items() if dispersion >= cutoff]
    where = f"The curve reaches zero at V = {cutoff:.2f}" if cutoff <= 1 else "The curve stays above zero"
    return (
        f"{where}, which drops {listed(dropped) or 'no feature'}. λ pulls the cut-off left and α pushes it "
        "right. β only bends the curve."
    )


def draw() -> None:
    columns = st.columns(3, gap="medium")
    lam = columns[0].slider(
        LABELS["lam"],
        0.0,
        30.0,
        8.0,
        1.0,
        "%.0f",
        key="threshold_lam",
        help="The price of using a feature at all.",
    )
    alpha = columns[1].slider(
        LABELS["alpha"],
        0.05,
        0.4,
        0.2,
        0.05,
        key="threshold_alpha",
        help="The reward for giving a feature weight.",
    )
    beta = columns[2].slider(
        LABELS["beta"],
        2.0,
        10.0,
        4.0,
        0.5,
        "%.1f",
        key="threshold_beta",
        help="How evenly kept features count.",
    )
    notice(describe(lam, alpha, beta))
    show(curve_figure(lam, alpha, beta), "soft threshold")


LESSON = Lesson(
    "threshold",
    "Soft threshold",
    "Past a cut-off, a weight is exactly zero",
    "A feature's *dispersion* is how much it still varies inside the clusters. The lower that is, the more "
    "weight it earns. The penalty takes the same amount from every feature, and a weak one has nothing left.",
    draw,
    r"""
Setting the objective's slope in $w_l$ to zero, with $w_l \ge 0$, gives

$$
w_l = \left(\frac{1}{\beta}\max\left(\frac{\alpha}{V_l} - \frac{\lambda}{p^2}, 0\right)\right)^{1/(\beta-1)}.
$$

The $\max$ is the lasso's soft threshold. A feature is kept exactly when $V_l < \alpha p^2 / \lambda$,
whatever $\beta$ is. Here $p = 5$, and the features are standardised, so $V_l$ runs from 0 to 1.
""",
)
