"""The clusters and the features behind them."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from lwk_core.analysis.answer import Analysis
from lwk_core.analysis.maps import drawn_rows, spread_if_flat, steady_plane
from lwk_core.arrays import Floats, Labels
from lwk_core.wording import shorten
from lwk_ui.charts.style import (
    ACCENT,
    DIVERGING,
    cluster_colour,
    cluster_shape,
    styled,
)
from lwk_ui.widgets.escapes import plotly_literal

HEATMAP_FEATURES, HEATMAP_SAMPLES = 40, 300
_HEATMAP_LIMIT = 2.5


def cluster_traces(
    points: Floats, labels: Labels, names: Sequence[str] = (), titles: Sequence[str] = ()
) -> list[go.Scatter]:
    """One trace a cluster, in its colour and shape. `names` are the samples', unescaped."""
    traces = []
    for label in np.unique(labels).tolist():
        members = np.flatnonzero(labels == label)
        traces.append(
            go.Scatter(
                x=points[members, 0],
                y=points[members, 1],
                mode="markers",
                name=plotly_literal(_title(label, titles)),
                marker={
                    "color": cluster_colour(label),
                    "symbol": cluster_shape(label),
                    "size": 8 if len(points) < 500 else 5,
                    "opacity": 0.85,
                },
                text=[plotly_literal(shorten(names[row], 60)) for row in members.tolist()]
                if len(names)
                else None,
                hoverinfo="text+name",
            )
        )
    return traces


def _title(label: int, titles: Sequence[str]) -> str:
    return "No cluster" if label < 0 else titles[label] if titles else f"Cluster {label + 1}"


def scatter_figure(analysis: Analysis) -> go.Figure:
    """The samples in the weighted space."""
    n_samples = analysis.problem.n_samples
    rows = drawn_rows(n_samples)
    points, (across, up) = spread_if_flat(steady_plane(analysis, analysis.shares))
    if len(rows) < n_samples:
        across += f" (a random {len(rows):,} of {n_samples:,} samples)"
    names = [analysis.table.prepared.sample_names[row] for row in rows]
    traces = cluster_traces(points, analysis.labels[rows], names, analysis.titles)
    return styled(traces, 420, xaxis_title=across, yaxis_title=up)


def weights_figure(analysis: Analysis, limit: int = 25) -> go.Figure:
    """The largest weights as bars."""
    features = analysis.ranking[:limit]
    bars = go.Bar(
        x=analysis.fit.weights[features],
        y=np.arange(len(features)),
        orientation="h",
        marker_color=ACCENT,
        hovertext=[plotly_literal(name) for name in analysis.feature_labels(features)],
        hoverinfo="text+x",
    )
    title = f"Weight (the largest {limit} of {analysis.n_kept:,})" if analysis.n_kept > limit else "Weight"
    return styled(
        [bars],
        100 + 20 * len(features),
        xaxis_title=title,
        yaxis=named_rows(analysis.feature_labels(features)),
    )


def heatmap_figure(analysis: Analysis) -> go.Figure:
    """The top kept features, standardised, with the samples in order of cluster. Needs a kept feature."""
    problem, fit = analysis.problem, analysis.fit
    features = analysis.top_features(HEATMAP_FEATURES)
    features = features[np.argsort(fit.centres[:, features].argmax(axis=0), kind="stable")]
    rows = _rows_by_cluster(analysis)
    scores = problem.features[np.ix_(features, rows)] / np.sqrt(problem.variance[features])[:, None]
    names = analysis.feature_labels(features)
    cells = go.Heatmap(
        z=scores.round(2),
        zmin=-_HEATMAP_LIMIT,
        zmax=_HEATMAP_LIMIT,
        colorscale=DIVERGING,
        colorbar={"title": {"text": "Standard deviations", "side": "right"}, "thickness": 12},
        hovertemplate="%{y}: %{z}<extra></extra>",
    )
    labels, firsts, counts = np.unique(analysis.labels[rows], return_index=True, return_counts=True)
    bands = [
        {"type": "rect", "x0": first - 0.5, "x1": first + count - 0.5, "line_width": 0}
        | {"yref": "paper", "ysizemode": "pixel", "yanchor": 1, "y0": 2, "y1": 10}
        | {"fillcolor": cluster_colour(label)}
        for label, first, count in zip(labels, firsts, counts, strict=True)
    ]
    borders = [
        {"type": "line", "x0": first - 0.5, "x1": first - 0.5, "yref": "paper", "y0": 0, "y1": 1}
        | {"line": {"color": "#222", "width": 1}}
        for first in firsts[1:]
    ]
    titles = [
        plotly_literal(shorten(analysis.titles[label], 18)) if len(labels) <= 6 else str(label + 1)
        for label in labels
    ]
    return styled(
        [cells],
        max(280, 90 + 17 * len(features)),
        shapes=bands + borders,
        xaxis={
            "side": "top",
            "tickvals": firsts + (counts - 1) / 2,
            "ticktext": titles,
            "ticklabelstandoff": 12,
        },
        yaxis=named_rows(names),
    )


def named_rows(names: Sequence[str]) -> dict[str, object]:
    """A y axis for rows 0, 1, 2 … from the top. Names as categories would merge once they are shortened."""
    return {
        "tickvals": list(range(len(names))),
        "ticktext": [plotly_literal(shorten(name)) for name in names],
        "autorange": "reversed",
        "showgrid": False,
    }


def _rows_by_cluster(analysis: Analysis) -> Labels:
    """Evenly spaced members of each cluster, in proportion, so that a small cluster is not lost."""
    share = min(1.0, HEATMAP_SAMPLES / analysis.problem.n_samples)
    chosen = []
    for label in np.flatnonzero(analysis.sizes):
        members = np.flatnonzero(analysis.labels == label)
        chosen.append(
            members[np.linspace(0, len(members) - 1, max(1, round(share * len(members))), dtype=int)]
        )
    return np.concatenate(chosen)
