"""Small charts side by side, on shared axes."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from lwk_core.arrays import Floats, Labels
from lwk_ui.charts.clusters import cluster_traces
from lwk_ui.charts.style import FAINT, styled

_TITLE_ROOM = 26


def panel_figure(
    panels: Mapping[str, Sequence[Any]],
    columns: int,
    height: int,
    across: Mapping[str, Any],
    up: Mapping[str, Any],
) -> go.Figure:
    """Each panel's traces under its title, which is Plotly markup. `across` and `up` style the axes."""
    rows = math.ceil(len(panels) / columns)
    row_gap, column_gap = (_TITLE_ROOM + 10) / height, 0.015
    tall, wide = (1 + row_gap) / rows, (1 + column_gap) / columns
    traces, titles = [], []
    layout: dict[str, Any] = {}
    for place, (title, drawn) in enumerate(panels.items()):
        row, column = divmod(place, columns)
        suffix = str(place + 1) if place else ""
        x, y = f"x{suffix}", f"y{suffix}"
        left, top = column * wide, 1 - row * tall
        layout[f"xaxis{suffix}"] = _axis(across, place + columns >= len(panels)) | {
            "domain": (left, min(1, left + wide - column_gap)),
            "anchor": y,
            "matches": "x" if place else None,
        }
        layout[f"yaxis{suffix}"] = _axis(up, column == 0) | {
            "domain": (max(0, top - tall + row_gap), top),
            "anchor": x,
            "matches": "y" if place else None,
        }
        titles.append(
            {"text": title, "xref": f"{x} domain", "yref": f"{y} domain", "x": 0.5, "y": 1}
            | {"xanchor": "center", "yanchor": "bottom", "showarrow": False, "font": {"size": 14}}
        )
        traces += [trace.update(xaxis=x, yaxis=y) for trace in drawn]
    # Streamlit's theme pads each frame outwards, into its title and its neighbour.
    margin = {"t": _TITLE_ROOM, "pad": 0}
    return styled(traces, height, annotations=titles, showlegend=False, margin=margin, **layout)


def scatter_panels(
    points: Floats,
    partitions: Mapping[str, Labels],
    columns: int,
    height: int,
    names: Sequence[str] = (),
    axes: tuple[str, str] = ("", ""),
) -> go.Figure:
    """The same points once for each partition, under its title."""
    panels = {title: cluster_traces(points, labels, names) for title, labels in partitions.items()}
    bare = {"showticklabels": False, "showgrid": False}
    across, up = (bare | {"title": {"text": title, "standoff": 4}} for title in axes)
    figure = panel_figure(panels, columns, height, across, up)
    return figure.update_traces(marker_size=7 if len(points) < 200 else 5 if len(points) < 600 else 3.5)


def _axis(style: Mapping[str, Any], labelled: bool) -> dict[str, Any]:
    framed = {"zeroline": False, "showline": True, "mirror": True, "linecolor": FAINT, "automargin": True}
    return {**framed, **style} | ({} if labelled else {"showticklabels": False, "title": None})
