"""One palette and one look for every chart. The colours hold on light and on dark backgrounds."""

from typing import Any

import plotly.graph_objects as go

# For clusters alone. The first eight are Okabe and Ito's colour-blind-safe set, with its blue lightened and
# its yellow and black replaced. No fifteen colours are safe for everyone, so a cluster has a shape too.
COLOURS = (
    *("#2b83c9", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#a39b2b", "#9a6b4f"),
    *("#b8336a", "#5fcfb4", "#f08f84", "#44708a", "#74b82e", "#c24fd6", "#cbb07e"),
)
# For all else that needs telling apart: an annotation's values, and the lines of features.
ANNOTATION_COLOURS = ("#7a52c7", "#d9c400", "#e8384f", "#00b3c4", "#56703a", "#b9a5f0", "#ff7fd0", "#66606b")
SHAPES = ("circle", "square", "triangle-up", "diamond", "cross", "triangle-down", "x")
_GLYPHS = ("●", "■", "▲", "◆", "✚", "▼", "✖\ufe0e")
ACCENT = "#6f67e3"
MUTED = "#8a90a2"
FAINT = "rgba(138, 144, 162, 0.45)"
RISING = ("#6a4c9c", "#3b75af", "#21a08c", "#7cc34e", "#e3c419")
DIVERGING = ((0.0, "#2166ac"), (0.5, "#f2f2f2"), (1.0, "#b2182b"))


def cluster_colour(label: int) -> str:
    return MUTED if label < 0 else COLOURS[label % len(COLOURS)]


def cluster_shape(label: int) -> str:
    return SHAPES[max(label, 0) % len(SHAPES)]


def cluster_glyph(label: int) -> str:
    """Its shape, as text."""
    return _GLYPHS[max(label, 0) % len(SHAPES)]


def cluster_mark(label: int) -> str:
    """Its shape in its colour, as Streamlit's Markdown."""
    return f':color[{cluster_glyph(label)}]{{foreground="{cluster_colour(label)}"}}'


def styled(traces: Any = (), height: int = 360, **layout: Any) -> go.Figure:
    """A figure in the house style. `layout` takes Plotly's layout arguments."""
    figure = go.Figure(
        data=traces,
        layout={
            # Copying the default template costs more than building most figures.
            "template": {},
            "height": height,
            "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
            "xaxis": {"automargin": True, "zeroline": False, "exponentformat": "e"},
            "yaxis": {"automargin": True, "zeroline": False, "exponentformat": "e"},
        },
    )
    return figure.update_layout(**layout) if layout else figure
