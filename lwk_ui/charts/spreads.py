"""One column's values by cluster: boxes for numbers, and shares for categories."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.associations import counts_of
from lwk_core.analysis.describe.columns import Column, column_of
from lwk_core.analysis.describe.markers import Marker
from lwk_core.analysis.describe.projections import rows_of_each_cluster
from lwk_core.arrays import Floats, Labels
from lwk_core.wording import percent, shorten
from lwk_ui.charts.clusters import cluster_captions, named_rows
from lwk_ui.charts.style import ANNOTATION_COLOURS, MUTED, cluster_colour, styled
from lwk_ui.widgets.escapes import plotly_literal, plotly_wrapped

MARKER_ROW = 62  # pixels
_MOST_LEVELS = 30
_MOST_DOTS = 1000
_MILLISECONDS_A_DAY = 86_400_000
_LOG_RANGE = 100


def spread_figure(analysis: Analysis, column: Column, title: str, name_width: int = 46) -> go.Figure:
    """A row for each cluster."""
    labels = np.flatnonzero(analysis.sizes)
    captions = np.take(cluster_captions(analysis), labels).tolist()
    height = max(260, 110 + 44 * len(labels) if len(labels) < 8 else 110 + 30 * len(labels))
    if column.kind != "categories":
        traces, layout = _boxes(analysis, column, labels, title)
    else:
        counts = counts_of(column, analysis.labels, analysis.k)[labels]
        draw = _stacks if len(column.levels) <= len(ANNOTATION_COLOURS) else _grid
        traces, layout = draw(counts, column.levels, title)
    rows = named_rows(captions) | {
        "ticktext": [plotly_wrapped(caption, name_width, 2) for caption in captions]
    }
    return styled(traces, layout.pop("height", height), yaxis=rows, **layout)


def markers_figure(analysis: Analysis, label: int, markers: Sequence[Marker]) -> go.Figure:
    """A strip for each marker, `MARKER_ROW` high: the cluster above, and all the other samples below."""
    inside, traces, layout = analysis.labels == label, [], dict[str, Any]()
    sides = ((inside, cluster_colour(label), "This cluster"), (~inside, MUTED, "The others"))
    for place, marker in enumerate(markers):
        suffix = str(place + 1) if place else ""
        x, y = f"x{suffix}", f"y{suffix}"
        if marker.level is None:
            column = column_of(analysis.table, analysis.table.prepared.feature_names[marker.feature])
            across = _value_axis(column)
            drawn = [_box(column, column.values[rows], row, *look) for row, (rows, *look) in enumerate(sides)]
        else:
            codes = analysis.problem.codes_of(marker.feature)
            across = {"range": (0, 1.02), "tickformat": ".0%"}
            shares = [(codes[rows & (codes >= 0)] == marker.level).mean() for rows, *_ in sides]
            colours = [colour for _, colour, _ in sides]
            drawn = [go.Bar(x=shares, y=[0, 1], orientation="h", marker_color=colours, hoverinfo="x")]
        traces += [trace.update(xaxis=x, yaxis=y) for trace in drawn]
        top = 1 - place / len(markers)
        layout[f"xaxis{suffix}"] = across | {
            "anchor": y,
            "nticks": 5,
            "tickfont": {"size": 10},
            "fixedrange": True,
            "zeroline": False,
            "automargin": False,
        }
        layout[f"yaxis{suffix}"] = {
            "domain": (top - 0.66 / len(markers), top - 0.08 / len(markers)),
            "anchor": x,
            "range": (1.6, -0.6),
            "visible": False,
            "fixedrange": True,
        }
    margin = {"l": 12, "r": 16, "t": 0, "b": 0, "pad": 0, "autoexpand": False}
    return styled(traces, MARKER_ROW * len(markers), margin=margin, showlegend=False, **layout)


def _value_axis(column: Column) -> dict[str, Any]:
    if column.kind == "dates":
        return {"type": "date"}
    values = column.values[column.known]
    skewed = values.size and values.min() > 0 and values.max() > _LOG_RANGE * values.min()
    return (
        {"type": "log", "dtick": 1, "tickformat": ","}
        if skewed and values.mean() > 2 * np.median(values)
        else {"exponentformat": "power", "minexponent": 7}
    )


def _on_axis(column: Column, values: Floats) -> Floats:
    return values * _MILLISECONDS_A_DAY if column.kind == "dates" else values


def _box(column: Column, values: Floats, row: int, colour: str, name: str) -> go.Box:
    """From its five numbers, so that half a million samples weigh no more than ten."""
    values = _on_axis(column, values[~np.isnan(values)])
    if not values.size:
        return go.Box()
    low, first, median, third, high = np.percentile(values, (5, 25, 50, 75, 95))[:, None].tolist()
    return go.Box(
        y=[row],
        lowerfence=low,
        q1=first,
        median=median,
        q3=third,
        upperfence=high,
        orientation="h",
        width=0.7,
        line={"color": colour, "width": 1.5},
        name=name,
        hoverinfo="skip",
    )


def _boxes(
    analysis: Analysis, column: Column, labels: Labels, title: str
) -> tuple[list[Any], dict[str, Any]]:
    drawn = rows_of_each_cluster(analysis, _MOST_DOTS)
    drawn, rng, traces = drawn[column.known[drawn]], np.random.default_rng(0), []
    names = analysis.table.prepared.sample_names
    for row, label in enumerate(labels.tolist()):
        rows, colour = drawn[analysis.labels[drawn] == label], cluster_colour(label)
        dots = go.Scatter(
            x=_on_axis(column, column.values[rows]),
            y=row + rng.uniform(-0.28, 0.28, len(rows)),
            mode="markers",
            marker={"color": colour, "size": 6 if len(drawn) < 200 else 3.5, "opacity": 0.6},
            text=[
                plotly_literal(f"{shorten(names[at], 60)}: {column.text(column.values[at])}") for at in rows
            ],
            hoverinfo="text",
        )
        traces += [dots, _box(column, column.values[analysis.labels == label], row, colour, "")]
    across = _value_axis(column) | {"title": {"text": plotly_literal(shorten(title, 60))}, "showgrid": True}
    return traces, {"xaxis": across, "showlegend": False}


def _stacks(counts: Labels, levels: Sequence[str], title: str) -> tuple[list[Any], dict[str, Any]]:
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    bars = [
        go.Bar(
            x=shares[:, place],
            y=np.arange(len(counts)),
            orientation="h",
            name=plotly_literal(shorten(level)),
            marker_color=ANNOTATION_COLOURS[place],
            text=[percent(share) if share >= 0.04 else "" for share in shares[:, place]],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            hovertext=[plotly_literal(f"{shorten(level, 60)}: {count:,}") for count in counts[:, place]],
            hoverinfo="text",
        )
        for place, level in enumerate(levels)
    ]
    legend = {"title": {"text": plotly_literal(shorten(title)), "side": "left"}, "traceorder": "normal"}
    across = {"tickformat": ".0%", "range": (0, 1), "title": {"text": "Share of the cluster"}}
    return bars, {"barmode": "stack", "legend": legend, "showlegend": True, "xaxis": across}


def _grid(counts: Labels, levels: Sequence[str], title: str) -> tuple[list[Any], dict[str, Any]]:
    """For more levels than colours. Each stands near the cluster that has most of it."""
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    shown = np.sort(np.argsort(-shares.max(axis=0), kind="stable")[:_MOST_LEVELS])
    shown = shown[np.argsort(shares[:, shown].argmax(axis=0), kind="stable")]
    cells = go.Heatmap(
        z=shares[:, shown],
        zmin=0,
        colorscale=((0, "rgba(138, 144, 162, 0.1)"), (1, ANNOTATION_COLOURS[0])),
        colorbar={
            "title": {"text": "Share of the cluster", "side": "right"},
            "thickness": 10,
            "tickformat": ".0%",
        },
        text=np.where(counts[:, shown] > 0, counts[:, shown].astype(str), ""),
        texttemplate="%{text}",
        hovertemplate="%{x}: %{z:.0%} of %{y}<extra></extra>",
        xgap=1,
        ygap=1,
    )
    part = f" ({len(shown)} of {len(levels):,} values)" if len(shown) < len(levels) else ""
    across = {
        "tickvals": list(range(len(shown))),
        "ticktext": [plotly_literal(shorten(levels[at], 20)) for at in shown],
        "title": {"text": plotly_literal(shorten(title)) + part},
    }
    return [cells], {"xaxis": across, "height": max(340, 190 + 30 * len(counts))}
