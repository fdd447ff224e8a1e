"""The map to work in: coloured by any column, with a lasso for leaving samples out."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.projections import SampleMap, kept_map, map_of_features, tsne_map, whole_map
from lwk_core.arrays import Mask
from lwk_core.wording import counted, listing
from lwk_ui.charts.sample_map import map_figure
from lwk_ui.frame.display import show_figure
from lwk_ui.frame.tasks import in_background
from lwk_ui.views.clusters import feature
from lwk_ui.views.clusters.actions import sample_buttons
from lwk_ui.widgets.features import pick_feature

_KEPT, _ALL, _TSNE, _PAIR = "Kept features", "All features", "t-SNE", "Two features"
_ABOUT = {
    _KEPT: "The kept features were chosen for setting these clusters apart, so this map flatters any split.",
    _ALL: "Every feature counts equally here. Clusters that rest on a few of many features may overlap.",
    _TSNE: "Neighbours on the kept features stay together. Sizes, and gaps between groups, mean little.",
    _PAIR: "In the file's own units.",
}
_MOST_NAMED = 3


def draw(analysis: Analysis) -> None:
    bar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    kind = bar.segmented_control(
        "Map from", list(_ABOUT), default=_KEPT, required=True, key="map-kind", label_visibility="collapsed"
    )
    with bar:
        name, title = feature.pick_colouring(analysis) or ("", "")
    column, place = None, st.container()
    if name:
        place, beside = place.columns(2)
        with beside:
            column = feature.draw_by_cluster(analysis, name, title)
    with place:
        if (chart := _map_of(analysis, kind)) is None:
            return
        figure = map_figure(analysis, chart, column, title, 400).update_layout(dragmode="lasso")
        selection = show_figure(figure, "map", alt="A map of the samples", lasso=True)
    chosen = selected(chart, selection)
    with bar:
        if count := int(chosen.sum()):
            st.markdown(f"{count:,} selected", width="content")
            names = analysis.table.prepared.annotations.index[chosen]
            what = listing(names.tolist()) if count <= _MOST_NAMED else f"{count:,} samples from the map"
            sample_buttons(analysis, chosen, what, "selection")
        else:
            st.caption("Draw around points to act on them.")
    st.caption(f"{_ABOUT[kind]} {_not_drawn(chart, kind)}")


def selected(chart: SampleMap, selection: Mapping[str, Any]) -> Mask:
    """The selected points, and the samples within the outline that are too many to draw."""
    chosen = np.zeros(len(chart.points), dtype=bool)
    rows = [int(np.ravel(point["customdata"])[0]) for point in selection["points"]]
    outlines = [np.column_stack([each["x"], each["y"]]) for each in selection["lasso"]]
    outlines += [
        np.column_stack([np.repeat(each["x"], 2), np.take(each["y"], (0, 1, 1, 0))])
        for each in selection["box"]
    ]
    for outline in outlines:
        chosen |= chart.within(outline)
    chosen[chart.drawn] = False
    chosen[rows] = True
    return chosen


def _map_of(analysis: Analysis, kind: str) -> SampleMap | None:
    if kind == _PAIR:
        with st.container(horizontal=True, width=600):
            across = pick_feature(analysis, "Across", "The feature on the horizontal axis.", 0)
            up = pick_feature(analysis, "Up", "The feature on the vertical axis.", 1)
        return map_of_features(analysis, np.array([across, up]))
    if kind != _TSNE:
        return kept_map(analysis) if kind == _KEPT else whole_map(analysis)
    return in_background("t-SNE", analysis.key, lambda _: tsne_map(analysis), "Laying out the map", wait=0.5)


def _not_drawn(chart: SampleMap, kind: str) -> str:
    n, n_placed, n_drawn = len(chart.points), int(chart.placed.sum()), len(chart.drawn)
    if n_drawn < n_placed:
        return f"{n_drawn:,} of the {n:,} samples are drawn; a selection takes in all that lie within it."
    if n_placed < n and kind == _TSNE:
        return f"Only {n_drawn:,} of the {n:,} samples are on this map, and only they can be selected."
    return f"Not drawn, for a missing value: {counted(n - n_placed, 'sample')}." if n_placed < n else ""
