"""Ordered columns, such as hours or wavelengths, as one mean curve for each cluster."""

import numpy as np
import plotly.graph_objects as go

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.markers import file_means
from lwk_core.arrays import Labels
from lwk_core.wording import shorten
from lwk_ui.charts.style import cluster_colour, cluster_shape, styled
from lwk_ui.widgets.escapes import plotly_literal

_MOST_POINTS, _N_TICKS, _N_MARKS = 1000, 12, 12


def curves_figure(analysis: Analysis, features: Labels) -> go.Figure:
    """In the file's units. The legend has the numbers, since the names stand in the table beside it."""
    features = features[:: len(features) // _MOST_POINTS + 1]
    means, names = file_means(analysis, features), analysis.names
    across = [plotly_literal(shorten(name)) for name in analysis.feature_labels(features)]
    curves = [
        go.Scatter(
            y=means[label],
            text=across,
            mode="lines+markers",
            name=f"Cluster {label + 1}",
            line={"color": cluster_colour(label), "width": 2},
            marker={"symbol": cluster_shape(label), "size": 7, "maxdisplayed": _N_MARKS},
            hovertemplate=f"{plotly_literal(names[label + 1])}<br>%{{text}}: %{{y:.4g}}<extra></extra>",
        )
        for label in np.flatnonzero(analysis.sizes).tolist()
    ]
    step = -(-len(features) // _N_TICKS)
    ticks = {"tickvals": list(range(0, len(features), step)), "ticktext": across[::step]}
    return styled(curves, 280, xaxis=ticks, yaxis={"title": "Mean"})
