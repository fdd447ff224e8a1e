"""Shows a Plotly figure on a page."""

from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from lwk_ui.frame.visit import current_table
from lwk_ui.live.component import mount
from lwk_ui.widgets.escapes import file_stem

# Naming the buttons leaves out any that would send a chart elsewhere.
_CONFIG = {"displaylogo": False, "modeBarButtons": [["zoom2d", "pan2d", "resetScale2d"]]}
_LASSO_CONFIG = _CONFIG | {"modeBarButtons": [["lasso2d", "select2d", "zoom2d", "pan2d", "resetScale2d"]]}


def chart_file_stem(name: str) -> str:
    """The current table's title and `name`, as a file name."""
    return file_stem(current_table().title, name)


def show_figure(
    figure: go.Figure,
    name: str,
    *,
    alt: str | None = None,
    on_click: Callable[[Any], None] | None = None,
    lasso: bool = False,
) -> Any:
    """Draws `figure` with buttons that save it as SVG or PNG.

    `name` is unique on the page and names the file. `on_click` gets the clicked point, before the rerun.
    With `lasso`, it returns the selection.
    """
    key = f"chart-{file_stem(name)}"

    def clicked() -> None:
        if on_click and (points := st.session_state[key]["selection"]["points"]):
            on_click(points[0])

    with st.container(gap=None):
        event: Any = st.plotly_chart(
            figure,
            key=key,
            config=_LASSO_CONFIG if lasso else _CONFIG,
            alt=alt or name,
            on_select=clicked if on_click else "rerun" if lasso else "ignore",
            selection_mode=("points", "lasso", "box") if lasso else "points",
        )
        mount(("dom", "save", "plotly_save"), f"save-{key}", {"chart": key, "file": chart_file_stem(name)})
    return event["selection"] if lasso else None
