"""Explore's λ slider with the three charts that follow it."""

from typing import Any

import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.projections import drawn_rows
from lwk_core.wording import shorten
from lwk_ui.charts.style import ACCENT, MUTED, cluster_colour, cluster_shape
from lwk_ui.frame import actions
from lwk_ui.frame.display import chart_file_stem
from lwk_ui.frame.session import current_document
from lwk_ui.frame.tasks import in_background
from lwk_ui.live.component import mount
from lwk_ui.live.frames import Json, PathFrames, frame_of, frames_key, path_frames, weight_scale
from lwk_ui.live.stops import is_big, lam_stops


def live_panel(analysis: Analysis) -> None:
    def picked(pick: Any) -> None:
        if isinstance(pick, dict):
            actions.act(lambda: analysis.recipe.setting_aside(*analysis.feature_names(pick["aside"])))
        else:
            actions.move("lam", float(pick))

    panel = st.container()
    with st.container():
        frames = _frames(analysis)
    with panel:
        scripts = ("dom", "save", "plot", "slider", "scatter", "explore")
        mount(scripts, "live", _panel_data(analysis, frames or PathFrames([], [])), on_pick=picked)


def _frames(analysis: Analysis) -> PathFrames | None:
    big = is_big(analysis.table)
    if big and current_document().awaits_k:
        return None  # A first look is about to be replaced, and its frames would hold that up.
    return in_background(
        "frames",
        frames_key(analysis),
        lambda progress: path_frames(analysis, progress),
        "Fitting along the path, so that the charts can follow a drag",
        wait=0 if big else 1.5,
    )


def _panel_data(analysis: Analysis, frames: PathFrames) -> Json:
    prepared = analysis.table.prepared
    n_samples, n_features = prepared.matrix.shape
    rows, current = drawn_rows(n_samples), frame_of(analysis, analysis.fit)
    scale = weight_scale(analysis)
    shown = {feature for frame in (current, *frames.frames) for feature in frame["top"]}
    shown |= {line["feature"] for line in frames.lines}
    some_lines = (
        f"{len(frames.lines)} of {n_features:,} features" if len(frames.lines) < n_features else "weights"
    )
    return {
        "lam": analysis.fit.lam,
        "lams": lam_stops(analysis),
        "current": current,
        "frames": [_scaled(frame, scale) for frame in frames.frames],
        "lines": [_scaled(line, scale) for line in frames.lines],
        "names": {feature: analysis.table.feature_labels[feature] for feature in shown},
        "samples": [shorten(prepared.sample_names[row], 60) for row in rows],
        "clusters": [
            {"name": shorten(title, 24), "colour": cluster_colour(label), "shape": cluster_shape(label)}
            for label, title in enumerate(["No cluster", *analysis.titles], start=-1)
        ],
        "subset": f"a random {len(rows):,} of {n_samples:,}" if len(rows) < n_samples else "",
        "pathNote": f"{some_lines} against λ" if frames.frames else "still being fitted",
        "accent": ACCENT,
        "muted": MUTED,
        "file": chart_file_stem(""),
    }


def _scaled(part: Json, scale: float) -> Json:
    return part | {"weights": [scale * weight for weight in part["weights"]]}
