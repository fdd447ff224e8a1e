"""Lesson 4: choosing λ on a plateau of the path."""

from functools import cache
from itertools import groupby

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from lwk_core.datasets import make_toy
from lwk_core.path import RegularizationPath, regularization_path
from lwk_core.wording import counted
from lwk_ui.charts.path import kept_figure, path_figure
from lwk_ui.charts.style import ACCENT
from lwk_ui.views.learn.lesson_parts import CHART_HEIGHT, Lesson, notice, show

DATA = make_toy()
NAMES = [f"Feature {number}" for number in range(1, 11)]
LAMS = [float(f"{lam:.2g}") for lam in np.geomspace(0.08, 3, 45)]


@cache
def path() -> RegularizationPath:
    return regularization_path(DATA.X, 3, LAMS, init="k-means")


def plateau() -> list[float]:
    """The longest stretch of λ over which the same number of features, neither all nor none, is kept."""
    counts = dict(zip(LAMS, path().n_kept.round(), strict=True))
    stretches = [
        list(lams) for count, lams in groupby(LAMS, lambda lam: counts[lam]) if 0 < count < len(NAMES)
    ]
    return max(stretches, key=len)


def describe(lam: float) -> str:
    kept = path().mean_weights[LAMS.index(lam)] > 0
    real, noise = int(kept[DATA.relevant].sum()), int(kept[~DATA.relevant].sum())
    low, *_, high = plateau()
    if low <= lam <= high:
        return (
            f"**On the plateau.** Anywhere from {low:g} to {high:g}, λ keeps the same {real + noise} "
            f"features: {real} real, {noise} noise."
        )
    if lam < low:
        return f"**Too low.** Beside the {real} real features, λ keeps {counted(noise, 'noise feature')}."
    return f"**Too high.** λ has dropped {DATA.relevant.sum() - real} of the 4 real features."


def shaded(figure: go.Figure, top: float) -> go.Figure:
    """With the plateau marked, and room above `top` for the label of λ."""
    low, *_, high = plateau()
    figure.add_shape(
        {"type": "rect", "x0": low, "x1": high, "yref": "paper", "y0": 0, "y1": 1, "line_width": 0},
        fillcolor=ACCENT,
        opacity=0.15,
        layer="below",
        label={"text": "Plateau", "textposition": "bottom center"},
    )
    return figure.update_layout(height=CHART_HEIGHT, margin_t=10, yaxis_range=(0, 1.18 * top))


def draw() -> None:
    lam = st.select_slider(
        "Move the penalty λ",
        LAMS,
        LAMS[2],
        key="plateau_lam",
        help="The larger λ is, the better a feature must separate the clusters to be kept.",
    )
    notice(describe(lam))
    left, right = st.columns([3, 2])
    with left:
        relevant = np.flatnonzero(DATA.relevant).tolist()
        show(shaded(path_figure(path().lams, path().mean_weights, NAMES, lam, relevant), 1), "path")
    with right:
        show(shaded(kept_figure(path(), lam), len(NAMES)), "features kept")


LESSON = Lesson(
    "plateau",
    "Choosing λ",
    "Choose λ where moving it changes nothing",
    "Of these 10 features, 4 hold three clusters and 6 (grey) are noise. As λ rises the noise goes first, "
    "all at about the same point. Then nothing goes for a long stretch. Finding it takes no labels.",
    draw,
    r"""
Feature $l$ leaves at $\lambda = \alpha p^2 / V_l$. Noise has $V_l$ near 1 and a real feature has far less, so
the plateau is the gap between the two. Where features shade from strong to weak, as genes do, there may be no
clear plateau.

The lines are the paper's mean regularization path, over 20 runs from k-means at each λ. The data stands in
for the paper's *toy1*, which is not available.
""",
)
