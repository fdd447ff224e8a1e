"""A map of the samples, coloured by cluster or by any column."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.columns import Column, column_of
from lwk_core.analysis.describe.projections import SampleMap
from lwk_core.arrays import Labels
from lwk_core.wording import shorten
from lwk_ui.charts.clusters import cluster_captions, level_groups
from lwk_ui.charts.style import FAINT, RISING, cluster_colour, cluster_shape, styled
from lwk_ui.widgets.escapes import plotly_literal, plotly_wrapped

_MOST_NAMED = 40
_LEADING = 3


def map_figure(
    analysis: Analysis, chart: SampleMap, colour: Column | None = None, title: str = "", height: int = 440
) -> go.Figure:
    """`title` names `colour`. Each point's `customdata` is its row."""
    drawn, named = chart.drawn, len(chart.drawn) <= _MOST_NAMED
    names = analysis.table.prepared.sample_names
    tips = dict(zip(drawn.tolist(), _tooltips(analysis, drawn, colour, title), strict=True))
    size = 10 if named else 8 if len(drawn) < 500 else 5.5

    def dots(rows: Labels, name: str, **marker: Any) -> go.Scatter:
        return go.Scatter(
            x=chart.points[rows, 0],
            y=chart.points[rows, 1],
            mode="markers+text" if named else "markers",
            name=plotly_wrapped(name, 40),
            showlegend=bool(name),
            marker={"size": size, "opacity": 0.85, **marker},
            text=[plotly_literal(shorten(names[row], 20)) for row in rows] if named else None,
            textposition="top center",
            textfont_size=11,
            cliponaxis=not named,
            hovertext=[tips[row] for row in rows.tolist()],
            hoverinfo="text",
            customdata=rows.tolist(),
        )

    if colour is None:
        captions, labels = cluster_captions(analysis), analysis.labels[drawn]
        traces = [
            dots(
                drawn[labels == label],
                captions[label],
                color=cluster_colour(label),
                symbol=cluster_shape(label),
            )
            for label in np.unique(labels).tolist()
        ]
    elif colour.kind == "categories":
        traces = [dots(drawn[has], name, color=shade) for name, shade, has in level_groups(colour, drawn)]
    else:
        known = drawn[colour.known[drawn]]
        known = known[np.argsort(colour.values[known], kind="stable")]  # The high values are drawn on top.
        traces = [dots(drawn[~colour.known[drawn]], "", color=FAINT)]
        traces += [dots(known, "", **_scale(colour, known, title))] if known.size else []
    across, up = map(_axis, chart.axes, chart.levels)
    legend = {"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top", "itemsizing": "constant"}
    return styled(
        traces, height, xaxis=across, yaxis=up, legend=legend, margin={"t": 24}, hovermode="closest"
    )


def _axis(title: str, levels: tuple[str, ...]) -> dict[str, Any]:
    ticks = {
        "tickvals": list(range(len(levels))),
        "ticktext": [plotly_literal(shorten(each)) for each in levels],
    }
    return {
        "title": {"text": plotly_literal(shorten(title, 60))},
        "showgrid": False,
        **(ticks if levels else {}),
    }


def _scale(column: Column, rows: Labels, title: str) -> dict[str, Any]:
    """A few extreme values must not take the whole range of colours."""
    values = column.values[rows]
    low, high = np.percentile(values, (1, 99))
    low, high = (low, high) if low < high else (values.min(), values.max())
    bar: dict[str, Any] = {
        "title": {"text": plotly_literal(shorten(title)), "side": "right"},
        "thickness": 10,
    }
    if column.kind == "dates":
        bar |= {"tickvals": (low, high), "ticktext": (column.text(low), column.text(high))}
    return {"color": values, "cmin": low, "cmax": high, "colorscale": list(RISING), "colorbar": bar}


def _tooltips(analysis: Analysis, rows: Labels, colour: Column | None, title: str) -> list[str]:
    leading = np.argsort(-analysis.shares, kind="stable")[:_LEADING]
    leading = leading[analysis.shares[leading] > 0]
    shown = {
        name: (label, column_of(analysis.table, name))
        for name, label in zip(analysis.feature_names(leading), analysis.feature_labels(leading), strict=True)
    }
    if colour:
        shown[colour.name] = (title, colour)
    names, captions = analysis.table.prepared.sample_names, cluster_captions(analysis)
    tips = []
    for row in rows.tolist():
        values = (
            f"{shorten(label)}: {shorten(each.text(each.values[row]))}" for label, each in shown.values()
        )
        name, *lines = map(plotly_literal, (shorten(names[row], 60), captions[analysis.labels[row]], *values))
        tips.append("<br>".join([f"<b>{name}</b>", *lines]))
    return tips
