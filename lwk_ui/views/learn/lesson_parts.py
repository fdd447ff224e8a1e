"""What every lesson has: a link, a few sentences, one thing to move and one thing to notice."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import plotly.graph_objects as go
import streamlit as st

from lwk_core.arrays import Floats, Labels, Progress
from lwk_core.cache import BoundedCache
from lwk_core.metrics import cer
from lwk_ui.charts.clusters import cluster_traces
from lwk_ui.charts.panels import class_traces, map_panels
from lwk_ui.frame.display import show_figure
from lwk_ui.frame.tasks import in_background

T = TypeVar("T")

# With the text and the controls above it, a chart of this height ends within a 720-pixel screen.
CHART_HEIGHT = 370
_TEXT_SIZE = 15
SIMULATIONS = BoundedCache(max_bytes=100_000_000, max_entries=200)
VERDICTS = {
    "clusters": "The app's verdict is **separate groups**.",
    "dependence": "The app's verdict is **a continuum**.",
    "none": "The app's verdict is that they **may be chance**.",
}


@dataclass(frozen=True)
class Lesson:
    link: str  # its name in the address, which people store
    name: str
    title: str
    story: str
    draw: Callable[[], None]
    mathematics: str


def n_wrong(truth: Labels, labels: Labels) -> int:
    return round(cer(truth, labels) * len(labels))


def notice(text: str) -> None:
    st.markdown(f":primary[**Notice:**] {text}")


def show(figure: go.Figure, name: str) -> None:
    """Draws a lesson's chart, with text that carries to the back of a room."""
    text = {"tickfont_size": _TEXT_SIZE, "title_font_size": _TEXT_SIZE + 1, "title_standoff": 10}
    figure.update_xaxes(**text).update_yaxes(**text)
    figure.update_annotations(font_size=_TEXT_SIZE + 1)
    show_figure(figure.update_layout(font_size=_TEXT_SIZE, legend_font_size=_TEXT_SIZE), f"lesson {name}")


def show_maps(
    points: Floats,
    partitions: Mapping[str, Labels],
    name: str,
    axes: tuple[str, str],
    truth: tuple[str, Labels] | None = None,
    ticks: bool = False,
) -> None:
    """The same points in a row of panels: the true groups under their title, then each partition."""
    panels = {truth[0]: class_traces(points, truth[1])} if truth else {}
    panels |= {title: cluster_traces(points, labels) for title, labels in partitions.items()}
    show(map_panels(panels, len(panels), CHART_HEIGHT, 9, axes, ticks), name)


def simulated(key: Hashable, work: Callable[[Progress], T], label: str) -> T | None:
    """The answer of a slow simulation, which a whole class shares, or None while a progress bar shows."""
    if (ready := SIMULATIONS.get(key)) is not None:
        return ready
    return in_background(
        "lesson", key, lambda progress: SIMULATIONS.remember(key, lambda: work(progress)), label, wait=0.5
    )
