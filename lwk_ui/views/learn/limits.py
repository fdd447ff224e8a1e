"""Lesson 10: where the method fails."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from lwk_core.analysis.api import analyze
from lwk_core.arrays import Floats, Labels, Progress
from lwk_core.preparation import Preparation
from lwk_ui.views.learn.lesson_parts import VERDICTS, Lesson, n_wrong, notice, show_maps, simulated

N_SAMPLES = 240
GROUPS = np.arange(N_SAMPLES) % 2
BATCHES = np.arange(N_SAMPLES) // (N_SAMPLES // 2)


def _rings(rng: np.random.Generator) -> Floats:
    radii, angles = rng.normal(1 + 2 * GROUPS, 0.15), rng.uniform(0, 2 * np.pi, N_SAMPLES)
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])


def _gradient(rng: np.random.Generator) -> Floats:
    return rng.normal(size=(N_SAMPLES, 1)) + rng.normal(0, 0.3, (N_SAMPLES, 2))


def _batches(rng: np.random.Generator) -> Floats:
    """The batch moves the odd-numbered features far, and the treatment the even-numbered ones a little."""
    return np.tile(np.column_stack([12 * BATCHES, 4 * GROUPS]), 3) + rng.standard_normal((N_SAMPLES, 6))


RINGS, GRADIENT, BATCH = "Rings", "A gradient", "A batch effect"
CASES: dict[str, tuple[Callable[[np.random.Generator], Floats], str, Labels]] = {
    RINGS: (_rings, "Two rings", GROUPS),
    GRADIENT: (_gradient, "One population", np.zeros_like(GROUPS)),
    BATCH: (_batches, "The treatment", GROUPS),
}


@dataclass(frozen=True, eq=False)
class Failure:
    points: Floats
    partitions: dict[str, Labels]
    sentence: str


def simulate(case: str, progress: Progress | None = None) -> Failure:
    X = CASES[case][0](np.random.default_rng(0))
    table = pd.DataFrame(X).add_prefix("x").assign(batch=np.array(["A", "B"])[BATCHES])
    found = analyze(table, 2, preparation=Preparation())
    partitions, wrong = {"LW-k-means": found.labels}, f"**{n_wrong(GROUPS, found.labels)}** of {N_SAMPLES}"
    if case == RINGS:
        sentence = (
            f"Both rings have the same centre, so no two centres can part them: {wrong} are wrong. "
            "This needs a method that follows neighbours, such as spectral clustering or DBSCAN."
        )
    elif case == GRADIENT:
        sizes = "**{}** and **{}**".format(*found.sizes)
        sentence = (
            f"There is no gap, yet it draws a sharp border, with {sizes} points on its two sides. "
            f"{VERDICTS[found.verdict]}"
        )
    else:
        adjusted = analyze(table, 2, preparation=Preparation(), adjust_for="batch").labels
        partitions["After adjusting for the batch"] = adjusted
        sentence = (
            f"The clusters match the batch in **{N_SAMPLES - n_wrong(BATCHES, found.labels)}** samples, and "
            f"get the treatment wrong in {wrong}. After adjusting for the batch, "
            f"**{n_wrong(GROUPS, adjusted)}** are wrong. Try it on the Read counts demo."
        )
    return Failure(X, partitions, sentence)


def draw() -> None:
    case = st.segmented_control(
        "Try it on",
        list(CASES),
        default=RINGS,
        required=True,
        key="limits_case",
        help="Three kinds of data on which the answer misleads.",
    )
    if failure := simulated(("limits", case), partial(simulate, case), "Clustering"):
        notice(failure.sentence)
        _, title, truth = CASES[case]
        axes = (
            ("Moved by the batch", "Moved by the treatment") if case == BATCH else ("Feature 1", "Feature 2")
        )
        show_maps(
            failure.points, failure.partitions, "limits", axes, truth=(f"Truth: {title.lower()}", truth)
        )


LESSON = Lesson(
    "limits",
    "Where it fails",
    "It always gives an answer, and some answers mislead",
    "The method looks for compact groups around centres, and takes the strongest split. It "
    "cannot bend a border, decline to draw one, or know which split you care about.",
    draw,
    r"""
A point goes to the nearest centre, so the border between two clusters is flat, whatever the weights are.
The weights reward any feature that is tight within the clusters, whether its cause is biology or the day on
which the samples were run.

Adjusting takes each batch's mean away from every feature. That works here because both batches hold treated
and control samples alike. If every treated sample were in one batch, no method could tell the two apart.
Each fit has k = 2, and the automatic start and λ.
""",
)
