"""Lesson 2: the algorithm, one step at a time."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from lwk_core.datasets import make_planted
from lwk_core.engine.penalty import lam_for
from lwk_core.engine.problem import Problem
from lwk_core.engine.starts import kmeans_starts, random_starts
from lwk_core.fitting import Step, history, resolve_alpha
from lwk_core.wording import counted
from lwk_ui.charts.clusters import cluster_traces
from lwk_ui.charts.style import ACCENT, MUTED, cluster_colour, styled
from lwk_ui.views.learn.lesson_parts import CHART_HEIGHT, Lesson, n_wrong, notice, show

DATA = make_planted(120, 6, 2, 3, separation=4)
_CUTOFF = 0.9
_SECONDS_A_STEP = 1.4


@dataclass
class Player:
    seed: int = 0
    position: int = 0
    playing: bool = False
    # A press reruns the lesson just as the timer does, and must not count as a tick.
    pressed: bool = False

    @property
    def last(self) -> int:
        return len(run_from(self.seed)) - 1

    def step(self, by: int) -> None:
        self.position, self.playing = min(max(self.position + by, 0), self.last), False

    def toggle(self) -> None:
        self.playing, self.pressed = not self.playing, True
        if self.playing and self.position == self.last:
            self.position = 0

    def restart(self) -> None:
        self.seed, self.position, self.playing = self.seed + 1, 0, False

    def tick(self) -> None:
        if self.playing and not self.pressed:
            self.position += 1
            self.playing = self.position < self.last
        self.pressed = False


@lru_cache(maxsize=64)
def run_from(seed: int) -> list[Step]:
    """Every start has the same λ and α, so that their objectives can be compared."""
    problem = Problem.from_matrix(DATA.X)
    alpha = resolve_alpha(problem, kmeans_starts(problem, 3, 0)[0])
    return history(problem, random_starts(problem, 3, seed)[0], lam_for(_CUTOFF, alpha, 6), alpha)


def describe(steps: list[Step], position: int) -> str:
    step, before = steps[position], steps[max(position - 1, 0)]
    kept = int(np.count_nonzero(step.weights))
    if position == len(steps) - 1:
        wrong = n_wrong(DATA.labels, step.labels)
        ending = (
            "It has found the three clusters."
            if wrong <= 0.05 * len(DATA.X)
            else "It is stuck in a poor answer, with a higher objective: starts matter. Try a new one."
        )
        return f"**Done.** No point moved, and it keeps {counted(kept, 'feature')}. {ending}"
    if position == 0:
        what = "Three random points have split the data. Each centre (✕) is the mean of its group."
    elif step.stage == "centres":
        what = "Each centre (✕) moves to the mean of its points."
    elif step.stage == "weights":
        what = f"Features with tight clusters gain weight. {len(step.weights) - kept} of 6 now have none."
    else:
        moved = np.count_nonzero(step.labels != before.labels)
        what = f"Each point joins the nearest centre under those weights: {moved} moved (ringed)."
    return f"**Round {step.iteration}, {step.stage}.** {what}"


def points_figure(steps: list[Step], position: int) -> go.Figure:
    step = steps[position]
    moved = step.labels != steps[max(position - 1, 0)].labels
    rings = go.Scatter(
        x=DATA.X[moved, 0],
        y=DATA.X[moved, 1],
        mode="markers",
        marker={"symbol": "circle-open", "size": 16, "color": MUTED, "line_width": 2},
        hoverinfo="skip",
    )
    colours = [cluster_colour(label) for label in range(len(step.centres))]
    centres = go.Scatter(
        x=step.centres[:, 0],
        y=step.centres[:, 1],
        mode="markers",
        marker={"symbol": "x", "size": 20, "color": colours, "line": {"width": 2, "color": "#222"}},
        hoverinfo="skip",
    )
    low, high = DATA.X.min(axis=0) - 1, DATA.X.max(axis=0) + 1
    return styled(
        [*cluster_traces(DATA.X, step.labels), rings, centres],
        CHART_HEIGHT,
        showlegend=False,
        margin_t=10,
        xaxis={"title": "Feature 1", "range": (low[0], high[0])},
        yaxis={"title": "Feature 2", "range": (low[1], high[1])},
    )


def weights_figure(steps: list[Step], position: int) -> go.Figure:
    weights = steps[position].weights
    bars = go.Bar(x=1 + np.arange(len(weights)), y=weights, marker_color=ACCENT, hoverinfo="y")
    up = {"title": "Weight", "range": (0, 1.08 * max(step.weights.max() for step in steps))}
    return styled([bars], CHART_HEIGHT, margin_t=10, xaxis={"title": "Feature", "dtick": 1}, yaxis=up)


def objective_figure(steps: list[Step], position: int) -> go.Figure:
    """The objective so far, on the axes of the whole run."""
    values = np.array([step.objective for step in steps])
    rounds = 1 + np.arange(len(steps)) / 3
    falling = go.Scatter(
        x=rounds[: position + 1],
        y=values[: position + 1],
        mode="lines+markers",
        line={"color": ACCENT, "width": 3},
        marker={"size": [6] * position + [14], "opacity": 1, "line_width": 0},
        hoverinfo="y",
    )
    room = 0.08 * np.abs(values).max()
    across = {"title": "Round", "dtick": 1, "range": (0.7, rounds[-1] + 0.3)}
    up = {"title": "Objective", "range": (values.min() - room, values.max() + room), "tickformat": ".2~g"}
    return styled([falling], CHART_HEIGHT, margin_t=10, xaxis=across, yaxis=up)


def draw() -> None:
    player = st.session_state.setdefault("lesson_player", Player())
    player.pressed = True
    # Outside the fragment: Streamlit drops a fragment's click if a full run overtakes it.
    with st.container(horizontal=True, vertical_alignment="center"):
        _draw_buttons(player)
        counter = st.empty()
    timed = player.playing

    @st.fragment(run_every=_SECONDS_A_STEP if timed else None)
    def stage() -> None:
        player.tick()
        if player.playing != timed:
            st.rerun()  # Only a full run can start or stop the timer.
        counter.caption(f"Start {player.seed + 1}, step {player.position + 1} of {player.last + 1}")
        steps = run_from(player.seed)
        notice(describe(steps, player.position))
        charts = {"clusters": points_figure, "weights": weights_figure, "objective": objective_figure}
        for column, (name, figure) in zip(st.columns([5, 3, 4]), charts.items(), strict=True):
            with column:
                show(figure(steps, player.position), name)

    stage()


def _draw_buttons(player: Player) -> None:
    st.button(
        "Pause" if player.playing else "Play",
        key="steps_play",
        type="primary",
        width=90,
        on_click=player.toggle,
        help="Run through the steps, or stop where they are.",
    )
    at_start, at_end = not (player.position or player.playing), player.position == player.last
    st.button("Back", on_click=player.step, args=(-1,), disabled=at_start, help="Undo one step.")
    st.button("Step", on_click=player.step, args=(1,), disabled=at_end, help="Take one step.")
    st.button("New start", on_click=player.restart, help="Begin again from three other random points.")


LESSON = Lesson(
    "steps",
    "Step by step",
    "Three steps take turns, and the objective only falls",
    "The clusters lie in features 1 and 2, and features 3 to 6 are noise. Each round moves the **centres**, "
    "sets the **weights**, then **assigns** the points. It ends when no point moves. The objective "
    "is 0 with no weights at all, so a good answer lies below zero.",
    draw,
    r"""
With $V_l$ the mean squared distance of feature $l$ from the centres, the objective is

$$
P = \sum_l \left(w_l^\beta + \tfrac{\lambda}{p^2} w_l\right) V_l - \alpha \sum_l w_l.
$$

Each step minimises $P$ exactly over one of centres, weights and assignment, holding the other two, so $P$
cannot rise. It can stop at a local minimum, which is why the other pages search for a good start.
The starts here are those of the paper's Algorithm 1: $k$ random points, and equal weights.
""",
)
