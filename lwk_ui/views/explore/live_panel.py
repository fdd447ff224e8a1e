"""Explore's λ slider with the three charts that follow it."""

from typing import Any

import streamlit as st

from lwk_core.analysis.answer import Analysis
from lwk_core.analysis.planes import drawn_rows
from lwk_core.wording import shorten
from lwk_ui.charts.style import ACCENT, MUTED, cluster_colour, cluster_shape
from lwk_ui.frame import state
from lwk_ui.frame.background import in_background
from lwk_ui.frame.figures import chart_file_stem
from lwk_ui.frame.visit import current_work
from lwk_ui.live.component import mount
from lwk_ui.live.film import Film, Json, film_key, film_of, frame_of, weight_scale
from lwk_ui.live.stops import is_big, lam_stops


def live_panel(analysis: Analysis) -> None:
    def picked(pick: Any) -> None:
        if isinstance(pick, dict):
            state.act(lambda: analysis.recipe.setting_aside(*analysis.feature_names(pick["aside"])))
        else:
            state.move("lam", float(pick))

    panel = st.container()
    with st.container():
        film = _film(analysis)
    with panel:
        scripts = ("dom", "save", "plot", "slider", "scatter", "explore")
        mount(scripts, "live", _panel_data(analysis, film or Film([], [])), on_pick=picked)


def _film(analysis: Analysis) -> Film | None:
    big = is_big(analysis.table)
    if big and current_work().awaits_k:
        return None  # A first look is about to be replaced, and its film would hold that up.
    return in_background(
        "film",
        film_key(analysis),
        lambda progress: film_of(analysis, progress),
        "Fitting along the path, so that the charts can follow a drag",
        wait=0 if big else 1.5,
    )


def _panel_data(analysis: Analysis, film: Film) -> Json:
    prepared = analysis.table.prepared
    n_samples, n_features = prepared.matrix.shape
    rows, current = drawn_rows(n_samples), frame_of(analysis, analysis.fit)
    scale = weight_scale(analysis)
    shown = {feature for frame in (current, *film.frames) for feature in frame["top"]}
    shown |= {line["feature"] for line in film.lines}
    some_lines = (
        f"{len(film.lines)} of {n_features:,} features" if len(film.lines) < n_features else "weights"
    )
    return {
        "lam": analysis.fit.lam,
        "lams": lam_stops(analysis),
        "current": current,
        "frames": [_scaled(frame, scale) for frame in film.frames],
        "lines": [_scaled(line, scale) for line in film.lines],
        "names": {feature: analysis.table.feature_labels[feature] for feature in shown},
        "samples": [shorten(prepared.sample_names[row], 60) for row in rows],
        "clusters": [
            {"name": shorten(title, 24), "colour": cluster_colour(label), "shape": cluster_shape(label)}
            for label, title in enumerate(["No cluster", *analysis.titles], start=-1)
        ],
        "subset": f"a random {len(rows):,} of {n_samples:,}" if len(rows) < n_samples else "",
        "pathNote": f"{some_lines} against λ" if film.frames else "still being fitted",
        "accent": ACCENT,
        "muted": MUTED,
        "file": chart_file_stem(""),
    }


def _scaled(part: Json, scale: float) -> Json:
    return part | {"weights": [scale * weight for weight in part["weights"]]}
