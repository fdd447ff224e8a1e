"""Each cluster's markers across the samples.

Plotly's own heatmap is saved as a bitmap. Here the cells of each shade are one filled path, so an SVG of
the figure is vectors throughout.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale
from scipy.cluster.hierarchy import leaves_list, linkage

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.associations import is_associated
from lwk_core.analysis.describe.columns import Column, column_of
from lwk_core.analysis.describe.markers import Marker, level_names, markers_of
from lwk_core.analysis.describe.profile import ordered_features
from lwk_core.analysis.describe.projections import rows_of_each_cluster
from lwk_core.analysis.describe.traits import short_labels
from lwk_core.arrays import Floats, Labels
from lwk_core.wording import shorten
from lwk_ui.charts.clusters import cluster_captions, level_groups
from lwk_ui.charts.style import ANNOTATION_COLOURS, DIVERGING, cluster_colour, styled
from lwk_ui.widgets.escapes import plotly_literal, plotly_wrapped

HEATMAP_SAMPLES = 240
_ROWS, _MOST_OF_A_CLUSTER, _FEWEST_COLUMNS = 36, 12, 5
_ORDERED_ROWS = 48
_MOST_NAMED, _TRACKS = 60, 2
_LIMIT, _SHADES, _TRACK_SHADES = 2.5, 21, 6
_ROW_HEIGHT = 15


def usual_tracks(analysis: Analysis) -> list[str]:
    """The annotations that go most with the clusters, and the label."""
    associations, label = analysis.associations(), analysis.table.prepared.label
    tied = associations.index[is_associated(associations)][:_TRACKS].tolist()
    return [name for name in associations.index if name in (*tied, label)]


def heatmap_figure(analysis: Analysis, tracks: Sequence[str] | None = None) -> go.Figure:
    """Samples by cluster, with the like ones side by side. `tracks` are annotations. Needs two clusters."""
    shown = _shown_features(analysis)
    rows = rows_of_each_cluster(analysis, HEATMAP_SAMPLES, _FEWEST_COLUMNS)
    scores = np.array([_scores(analysis, *each, rows) for each in shown])
    order = _arranged(scores, analysis.labels[rows])
    rows, scores = rows[order], scores[:, order]
    columns = [
        column_of(analysis.table, name) for name in (usual_tracks(analysis) if tracks is None else tracks)
    ]
    heights = -1.4 - np.arange(len(columns) + 1)[::-1]  # of the clusters' band, and then of each track
    labels, captions = analysis.labels[rows], cluster_captions(analysis)
    traces = _cells(scores)
    for label in np.unique(labels).tolist():
        band = np.flatnonzero(labels == label)
        traces.append(
            _legend_entry(_rectangles(band, heights[0], cluster_colour(label)), captions[label], "Cluster", 0)
        )
    first_colour = 0
    for place, column in enumerate(columns, start=1):
        traces += _track(column, rows, heights[place], place, first_colour)
        first_colour = (first_colour + (len(column.levels) or 1)) % len(ANNOTATION_COLOURS)

    names = [analysis.table.prepared.sample_names[row] for row in rows]
    named = len(rows) <= _MOST_NAMED
    across = _ticks(range(len(rows)), names, 20 if named else 60) | {"range": (-0.5, len(rows) - 0.5)}
    across |= {"showticklabels": named, "tickangle": -90}
    titles = ["Cluster", *(column.name for column in columns), *(_title(analysis, *each) for each in shown)]
    up = _ticks([*heights, *range(len(shown))], titles, 34) | {"range": (len(shown) - 0.5, heights[0] - 0.5)}
    borders = [
        {
            "type": "line",
            "x0": x,
            "x1": x,
            "y0": -0.5,
            "y1": len(shown) - 0.5,
            "line": {"color": "#222", "width": 1},
        }
        for x in np.flatnonzero(np.diff(labels)) + 0.5
    ]
    n_entries = sum(bool(trace.showlegend) for trace in traces) + 2 * len(heights)
    height = max(_ROW_HEIGHT * len(titles) + 110 * named, 20 * n_entries, 220) + 80
    legend = {
        "orientation": "v",
        "x": 1.01,
        "y": 1,
        "yanchor": "top",
        "font": {"size": 11},
        "itemclick": False,
        "itemdoubleclick": False,
    }
    # The page's own font does not travel with an SVG, and a wider one in its place would be cut off.
    font = {"family": "Arial, Helvetica, sans-serif"}
    hover = {"hovermode": "closest", "hoverdistance": 80}
    return styled(traces, height, xaxis=across, yaxis=up, shapes=borders, legend=legend, font=font, **hover)


def _shown_features(analysis: Analysis) -> list[tuple[int, int | None]]:
    """Each row's feature, and its level if it has any. Ordered columns keep their order."""
    if len(ordered := ordered_features(analysis.table)):
        varying = ordered[analysis.problem.variance[ordered] > 0]
        return [(feature, None) for feature in varying[:: -(-len(varying) // _ORDERED_ROWS)].tolist()]
    return [(marker.feature, marker.level) for marker in _shown_markers(analysis)]


def _shown_markers(analysis: Analysis) -> list[Marker]:
    """A feature stands once, with the cluster in which it is highest, and a cluster's lacks come last."""
    markers = [some for some in markers_of(analysis) if some]
    each = int(np.clip(_ROWS // len(markers), 2, _MOST_OF_A_CLUSTER))
    strongest: dict[tuple[int, int | None], Marker] = {}
    for marker in sorted((marker for some in markers for marker in some), key=lambda marker: marker.effect):
        strongest[marker.feature, marker.level] = marker
    owned = (
        [marker for marker in some if strongest[marker.feature, marker.level] is marker] for some in markers
    )
    chosen = (sorted(some, key=lambda marker: marker.effect < 0)[:each] for some in owned)
    return [marker for taken in chosen for marker in taken]


def _scores(analysis: Analysis, feature: int, level: int | None, rows: Labels) -> Floats:
    """In standard deviations of the clustered values, or of having the level. A category's gap is NaN."""
    problem = analysis.problem
    if level is None:
        return problem.features[feature, rows] / np.sqrt(problem.variance[feature])
    codes = problem.codes_of(feature)
    has = np.where(codes < 0, np.nan, codes == level)
    return (has[rows] - np.nanmean(has)) / (np.nanstd(has) or 1)


def _title(analysis: Analysis, feature: int, level: int | None) -> str:
    name = short_labels(analysis)[feature]
    return name if level is None else f"{name}: {level_names(analysis, feature)[level]}"


def _arranged(scores: Floats, labels: Labels) -> Labels:
    points, order = np.nan_to_num(scores).clip(-_LIMIT, _LIMIT).T, []
    for label in np.unique(labels):
        at = np.flatnonzero(labels == label)
        order.append(
            at[leaves_list(linkage(points[at], "average", optimal_ordering=True))] if len(at) > 2 else at
        )
    return np.concatenate(order)


def _cells(scores: Floats) -> list[go.Scatter]:
    shades = np.rint((scores.clip(-_LIMIT, _LIMIT) / _LIMIT + 1) / 2 * (_SHADES - 1))
    colours = sample_colorscale([colour for _, colour in DIVERGING], _SHADES)
    cells = (np.nonzero(shade == shades.T) for shade in range(_SHADES))
    traces = [_rectangles(x, y, colour) for (x, y), colour in zip(cells, colours, strict=True)]
    y, x = np.indices(scores.shape, dtype=np.int16).reshape(2, -1)
    # A line of no width carries the tooltips, and a point that is nowhere carries the colour bar.
    tips = go.Scatter(x=x, y=y, customdata=scores.ravel().astype(np.float32), mode="lines", line_width=0)
    tips.update(hovertemplate="%{x}<br>%{y}: %{customdata:.1f} standard deviations<extra></extra>")
    bar = {"orientation": "h", "x": 0, "xanchor": "left", "y": 1, "len": 0.45, "thickness": 8, "xpad": 0}
    bar |= {
        "title": {"text": "Standard deviations from the mean", "side": "top", "font": {"size": 11}},
        "tickfont": {"size": 10},
    }
    scale = {"color": [0], "cmin": -_LIMIT, "cmax": _LIMIT, "colorscale": DIVERGING, "colorbar": bar}
    key = go.Scatter(x=[None], y=[None], mode="markers", marker=scale, hoverinfo="skip")
    return [trace.update(showlegend=False) for trace in (*traces, tips, key)]


def _track(column: Column, rows: Labels, height: float, place: int, first_colour: int) -> list[go.Scatter]:
    if column.kind == "categories":
        groups = level_groups(column, rows, first_colour)
        return [
            _legend_entry(_rectangles(np.flatnonzero(has), height, shade), name, column.name, place)
            for name, shade, has in groups
        ]
    values = column.values[rows]
    if np.isnan(values).all():
        return []
    edges = np.unique(np.nanquantile(values, np.linspace(0, 1, _TRACK_SHADES + 1), method="nearest"))
    steps = np.where(np.isnan(values), -1, np.searchsorted(edges[1:-1], values, side="right"))
    colours = sample_colorscale(["#ece9f4", ANNOTATION_COLOURS[first_colour]], max(2, len(edges) - 1))
    return [
        _legend_entry(
            _rectangles(np.flatnonzero(steps == step), height, colours[step]),
            f"from {column.text(edges[step])}",
            column.name,
            place,
        )
        for step in range(max(1, len(edges) - 1))
    ]


def _rectangles(x: Labels, y: Labels | float, colour: str) -> go.Scatter:
    """Unit squares around these centres. The hairline hides the seams between them."""
    corners = np.array([(-0.5, 0.5, 0.5, -0.5, np.nan), (-0.5, -0.5, 0.5, 0.5, np.nan)], dtype=np.float32)
    across, up = (np.broadcast_to(each, x.shape).astype(np.float32)[:, None] for each in (x, y))
    return go.Scatter(
        x=(across + corners[0]).ravel(),
        y=(up + corners[1]).ravel(),
        mode="lines",
        line={"color": colour, "width": 0.4, "simplify": False},
        fill="toself",
        fillcolor=colour,
        hoverinfo="skip",
    )


def _legend_entry(trace: go.Scatter, name: str, group: str, place: int) -> go.Scatter:
    title = {"text": plotly_literal(shorten(group)), "font": {"size": 12}}
    return trace.update(
        name=plotly_wrapped(name, 42),
        showlegend=True,
        legendgroup=str(place),
        legendgrouptitle=title,
    )


def _ticks(places: Sequence[float], names: Sequence[str], width: int) -> dict[str, Any]:
    texts = [plotly_literal(shorten(name, width)) for name in names]
    return {"tickvals": list(places), "ticktext": texts, "tickfont": {"size": 11}, "showgrid": False}
