"""Lesson 6: strong consistency."""

from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from lwk_core.arrays import Floats, Progress
from lwk_core.engine.problem import Problem
from lwk_core.engine.starts import kmeans_starts
from lwk_core.fitting import fit_from
from lwk_core.jobs.parallel import run_jobs
from lwk_core.metrics import match_labels
from lwk_ui.charts.style import ACCENT, ANNOTATION_COLOURS, MUTED, cluster_colour, cluster_shape, styled
from lwk_ui.views.learn.lesson_parts import CHART_HEIGHT, Lesson, notice, show, simulated

MEANS = np.array([[0.0, 0, 0], [5, 0.5, 0], [2, 5, 0]])
SPREADS = np.array([0.8, 1.2, 2.0])
LAM, ALPHA = 3.0, 1.0
SIZES = (15, 30, 60, 125, 250, 500, 1000, 2000, 4000, 8000)
N_REPEATS, LARGE_SAMPLE = 20, 300_000
_DRAWN_POINTS = 1500


@dataclass(frozen=True, eq=False)
class Settling:
    centres: Floats  # (repeats, sizes, k, p)
    weights: Floats  # (repeats, sizes, p)
    final_centres: Floats
    final_weights: Floats

    def distances(self, size: int) -> tuple[float, float]:
        """How far a centre and a weight lie from their large-sample values, on average."""
        at = SIZES.index(size)
        centres = np.linalg.norm(self.centres[:, at] - self.final_centres, axis=-1)
        return float(centres.mean()), float(np.abs(self.weights[:, at] - self.final_weights).mean())


def population(n_samples: int, seed: int) -> Floats:
    """Independent draws. A longer sample with the same seed begins with the shorter one."""
    groups = np.random.default_rng([seed, 0]).integers(len(MEANS), size=n_samples)
    return MEANS[groups] + SPREADS * np.random.default_rng([seed, 1]).standard_normal((n_samples, 3))


def _fit(n_samples: int, seed: int) -> tuple[Floats, Floats]:
    """The centres, in the order of MEANS, and the weights."""
    X = population(n_samples, seed)
    problem = Problem.from_matrix(X, standardize=False)
    start = kmeans_starts(problem, len(MEANS), seed, restarts=5)[0]
    # Only the numbering is borrowed from the population, so that a centre keeps its colour.
    start = match_labels(np.linalg.norm(X[:, None] - MEANS, axis=2).argmin(axis=1), start)
    fit = fit_from(problem, start, LAM, ALPHA, n_clusters=len(MEANS))
    return fit.centres, fit.weights


def _one_repeat(sizes: tuple[int, ...], seed: int) -> list[tuple[Floats, Floats]]:
    return [_fit(size, seed) for size in sizes]


def simulate(progress: Progress | None = None) -> Settling:
    repeats = run_jobs(_one_repeat, SIZES, range(N_REPEATS), progress)
    centres, weights = (np.array([[fit[part] for fit in fits] for fits in repeats]) for part in (0, 1))
    return Settling(centres, weights, *_fit(LARGE_SAMPLE, N_REPEATS))


def centres_figure(settling: Settling, size: int) -> go.Figure:
    X = population(min(size, _DRAWN_POINTS), 0)
    found = settling.centres[:, SIZES.index(size)]
    name = "One sample" if size <= _DRAWN_POINTS else f"{_DRAWN_POINTS:,} of one sample"
    dots = {"color": MUTED, "size": 9 if size <= 250 else 5, "opacity": 0.7 if size <= 250 else 0.45}
    traces = [go.Scatter(x=X[:, 0], y=X[:, 1], name=name, marker=dots)]
    traces += [
        go.Scatter(
            x=found[:, label, 0],
            y=found[:, label, 1],
            name="Fitted centres",
            showlegend=not label,
            marker={"color": cluster_colour(label), "symbol": cluster_shape(label), "size": 13}
            | {"line": {"color": "#222", "width": 1}},
        )
        for label in range(len(MEANS))
    ]
    limit = {"symbol": "cross-thin", "size": 40, "line": {"color": ACCENT, "width": 3}}
    final = settling.final_centres
    traces.append(go.Scatter(x=final[:, 0], y=final[:, 1], name="Limit", marker=limit))
    figure = styled(
        traces,
        CHART_HEIGHT,
        xaxis={"title": "Feature 1", "range": (-2.5, 7.5)},
        yaxis={"title": "Feature 2", "range": (-3.5, 8.5)},
    )
    return figure.update_traces(mode="markers", hoverinfo="skip")


def weights_figure(settling: Settling, size: int) -> go.Figure:
    """Each repeat's weights up to `size`, over their large-sample values."""
    count = SIZES.index(size) + 1
    traces = []
    for feature, colour in enumerate((ACCENT, ANNOTATION_COLOURS[2], MUTED)):
        weights = np.column_stack([settling.weights[:, :count, feature], np.full(N_REPEATS, np.nan)])
        traces += [
            go.Scatter(
                x=np.tile([*SIZES[:count], np.nan], N_REPEATS),
                y=weights.ravel(),
                mode="lines+markers",
                line={"color": colour, "width": 1},
                marker={"size": 8, "symbol": cluster_shape(feature)},
                opacity=0.6,
                showlegend=False,
            ),
            go.Scatter(
                x=(SIZES[0], SIZES[-1]),
                y=[settling.final_weights[feature]] * 2,
                name=f"Feature {feature + 1}",
                mode="lines",
                line={"color": colour, "dash": "dash", "width": 3},
            ),
        ]
    across = {"title": "Sample size n", "type": "log", "tickvals": SIZES[::2], "tickformat": ","}
    up = {"title": "Weight", "range": (-0.05, 1.05 * settling.weights.max())}
    return styled(traces, CHART_HEIGHT, xaxis=across, yaxis=up).update_traces(hoverinfo="skip")


def describe(settling: Settling, size: int) -> str:
    centre, weight = settling.distances(size)
    now = (
        f"On average a centre is **{centre:.2g}** from its limit (+), and a weight **{weight:.2g}** from its "
        "limit (dashed)."
    )
    if size in SIZES[:2]:
        return now
    smaller = SIZES[SIZES.index(size) - 2]
    centre_before, weight_before = settling.distances(smaller)
    return (
        f"{now} At n = {smaller:,} they were {centre_before / centre:.1f} and {weight_before / weight:.1f} "
        "times as far."
    )


def draw() -> None:
    size = st.select_slider(
        "Raise the sample size n",
        SIZES,
        SIZES[2],
        format_func=lambda each: f"{each:,}",
        key="consistency_n",
        help=f"How many points each of the {N_REPEATS} samples has.",
    )
    settling = simulated(("consistency",), simulate, f"Fitting {N_REPEATS} samples of each size")
    if settling:
        notice(describe(settling, size))
        left, right = st.columns(2)
        with left:
            show(centres_figure(settling, size), "centres")
        with right:
            show(weights_figure(settling, size), "weights by sample size")


LESSON = Lesson(
    "consistency",
    "Consistency",
    "With more data, centres and weights settle",
    f"Here are {N_REPEATS} separate samples from one population, with three clusters in features 1 and 2 and "
    "noise in feature 3. Small samples disagree. As they grow, all of them close in on the same answer.",
    draw,
    rf"""
The paper proves *strong consistency*: under its conditions, the centres and weights that minimise the
objective on a sample converge almost surely, as $n \to \infty$, to those that minimise it on the population.
In large samples an error usually shrinks like $1/\sqrt{{n}}$, which is by half for four times the data. In
small ones it can fall faster, as fits stop landing on the wrong clusters altogether.

The theorem is about the global minimum. Each fit here starts from the best of five runs of k-means, with
$\lambda = {LAM:g}$, $\alpha = {ALPHA:g}$ and $\beta = 4$, on the data in its own units. A fit to another
{LARGE_SAMPLE:,} points stands in for the limit.
""",
)
