"""The Trust page's pictures."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from lwk_core.arrays import Floats, Labels
from lwk_core.trust.count import KSuggestion
from lwk_core.trust.structure import StructureTest
from lwk_core.wording import shorten
from lwk_ui.charts.clusters import cluster_traces, named_rows
from lwk_ui.charts.style import ACCENT, FAINT, MUTED, styled
from lwk_ui.widgets.escapes import plotly_literal

_HEIGHT = 270
_HISTOGRAM_BINS = 40
_SHARE_AXIS = {"range": (0, 1.02), "tickformat": ".0%", "fixedrange": True}


def chance_figure(test: StructureTest) -> go.Figure:
    """The data's score beside those of its copies without clusters: one strip for each kind of copy."""
    strips = [
        ("Copies with every column shuffled", test.statistic, test.null_statistics),
        ("Single clouds with the same correlations", test.cloud_statistic, test.cloud_statistics),
    ]
    figure = styled(height=_HEIGHT, showlegend=False, margin_t=10)
    for row, (title, observed, copies) in enumerate(strips):
        suffix = str(row + 1) if row else ""
        axes = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
        figure.add_scatter(
            x=copies,
            y=np.resize([-0.5, 0.25, -0.25, 0.5, 0], len(copies)),
            mode="markers",
            marker={"color": MUTED, "size": 7, "opacity": 0.7},
            hovertemplate="A copy: %{x:.3g}<extra></extra>",
            **axes,
        )
        figure.add_scatter(
            x=[observed],
            y=[0],
            mode="markers+text",
            text=["Your data"],
            textposition="top center",
            cliponaxis=False,
            marker={"color": ACCENT, "size": 15, "symbol": "diamond"},
            hovertemplate="Your data: %{x:.3g}<extra></extra>",
            **axes,
        )
        top = 1 - row * 0.6
        figure.add_annotation(
            text=title, xref="paper", yref="paper", x=0, y=top, yanchor="top", showarrow=False
        )
        up = {"domain": (top - 0.4, top - 0.08), "range": (-1, 1.4), "visible": False, "fixedrange": True}
        across = {"anchor": axes["yaxis"], "showline": True, "linecolor": FAINT, "zeroline": False}
        figure.update_layout({f"xaxis{suffix}": across, f"yaxis{suffix}": up})
    return figure.update_layout(xaxis2={"title": "Further right is a clearer split", "automargin": True})


def humps_figure(values: Floats, name: str) -> go.Figure:
    """One feature's histogram, binned here so that its size does not grow with the table's."""
    counts, edges = np.histogram(values, min(_HISTOGRAM_BINS, 2 * round(np.sqrt(len(values)))))
    bars = go.Bar(x=(edges[:-1] + edges[1:]) / 2, y=counts, marker_color=ACCENT, hoverinfo="x+y")
    return styled([bars], _HEIGHT, xaxis_title=plotly_literal(name), yaxis_title="Samples", bargap=0.05)


def count_figure(suggestion: KSuggestion, k: int) -> go.Figure:
    """The score of each k with its standard error. The plausible ones are in colour."""
    ks = np.asarray(suggestion.ks)
    curve = go.Scatter(
        x=ks.tolist(),
        y=suggestion.scores,
        error_y={"array": suggestion.errors, "color": MUTED, "thickness": 1.5},
        mode="lines+markers",
        line_color=FAINT,
        marker={
            "color": [ACCENT if each in suggestion.plausible else MUTED for each in ks],
            "size": np.where(ks == suggestion.best, 16, 10),
            "opacity": 1,
        },
        hovertemplate="k = %{x}: %{y:.3g}. Click to use it.<extra></extra>",
    )
    figure = styled(
        [curve], _HEIGHT, xaxis={"title": "Clusters k", "dtick": 1}, yaxis_title="Separation (best = 1)"
    )
    if k in ks:
        figure.add_shape(
            type="line", x0=k, x1=k, yref="paper", y0=0, y1=1, line={"color": FAINT, "dash": "dot"}
        )
        figure.add_annotation(text="in use", x=k, yref="paper", y=1, yanchor="bottom", showarrow=False)
    return figure


def shares_figure(shares: Floats, names: Sequence[str], colours: Sequence[str], title: str) -> go.Figure:
    """Named bars from 0 to 100%."""
    bars = go.Bar(
        x=shares,
        y=np.arange(len(shares)),
        orientation="h",
        marker_color=list(colours),
        hovertext=[plotly_literal(name) for name in names],
        hovertemplate="%{hovertext}: %{x:.0%}<extra></extra>",
    )
    height = 70 + len(shares) * (40 if len(shares) <= 6 else 20)
    return styled([bars], height, xaxis={"title": title, **_SHARE_AXIS}, yaxis=named_rows(names), margin_t=10)


def ranked_shares_figure(
    shares: Floats, names: Sequence[str], colours: Sequence[str], title: str
) -> go.Figure:
    """Too many shares to name on an axis, from the largest down. Hovering names them."""
    points = go.Scatter(
        x=np.arange(1, len(shares) + 1),
        y=shares,
        mode="markers",
        marker={"color": list(colours), "size": 6},
        cliponaxis=False,
        hovertext=[plotly_literal(shorten(name, 60)) for name in names],
        hovertemplate="%{hovertext}: %{y:.0%}<extra></extra>",
    )
    across = "Features, most often kept first"
    return styled([points], _HEIGHT, xaxis_title=across, yaxis={"title": title, **_SHARE_AXIS}, margin_t=10)


def grouping_figure(points: Floats, labels: Labels, names: Sequence[str]) -> go.Figure:
    """A small map of one grouping, without axes."""
    hidden = {"visible": False}
    traces = cluster_traces(points, labels, names)
    return styled(traces, 190, showlegend=False, xaxis=hidden, yaxis=hidden, margin_t=10)
