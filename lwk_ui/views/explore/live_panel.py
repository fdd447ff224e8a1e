"""Explore's λ slider with the three charts that follow it."""

import streamlit as st

from lwk_core.analysis.answer import Analysis
from lwk_core.analysis.maps import drawn_rows
from lwk_core.wording import shorten
from lwk_ui.charts.style import ACCENT, MUTED, cluster_colour, cluster_shape
from lwk_ui.frame import state
from lwk_ui.frame.background import in_background
from lwk_ui.frame.figures import chart_file_stem
from lwk_ui.live.component import mount
from lwk_ui.live.frames import Film, Json, colouring, feature_plane, film_of, frame_of, weight_scale
from lwk_ui.live.stops import is_big, lam_stops
from lwk_ui.widgets.features import pick_feature

_PCA, _FEATURES = "Weighted PCA", "Two features"


def live_panel(analysis: Analysis) -> None:
    panel = st.container()
    with st.container(gap="xsmall"):
        view = _scatter_options(analysis)
        film = in_background(
            "film",
            (analysis.start_key, analysis.fit.beta),
            lambda progress: film_of(analysis, progress),
            "Fitting along the path, so that the charts can follow a drag",
            wait=0 if is_big(analysis.table) else 1.5,
        )
    with panel:
        mount(
            ("dom", "save", "plot", "slider", "scatter", "explore"),
            "live",
            _panel_data(analysis, film or Film([], [])) | view,
            on_pick=lambda lam: state.move("lam", float(lam)),
        )


def _scatter_options(analysis: Analysis) -> Json:
    annotations = analysis.table.prepared.annotations
    with st.container(horizontal=True, vertical_alignment="bottom"):
        axes = st.segmented_control(
            "Plot the samples on",
            (_PCA, _FEATURES),
            default=_FEATURES if analysis.problem.n_features == 2 else _PCA,
            required=True,
            key=f"axes-{analysis.table.workspace.key}",
            persist_state="session",
            help="Weighted PCA is the flat view that shows most of the spread in the kept features. It is "
            "turned so that the points hold still as λ moves.",
        )
        features = None
        if axes == _FEATURES:
            across = pick_feature(analysis, "Across", "The feature on the horizontal axis.", 0)
            up = pick_feature(analysis, "Up", "The feature on the vertical axis.", 1)
            features = feature_plane(analysis, across, up)
        column = st.selectbox(
            "Colour by",
            ("", *annotations.columns),
            format_func=lambda name: name or "Cluster found",
            key=f"colour-{analysis.table.key}",
            persist_state="session",
            width=220,
            disabled=annotations.columns.empty,
            help="A column that was not clustered on, if the table has any. Shapes still show the clusters.",
        )
    return {"features": features, "colouring": colouring(annotations[column]) if column else None}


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
            {"name": title, "colour": cluster_colour(label), "shape": cluster_shape(label)}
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
