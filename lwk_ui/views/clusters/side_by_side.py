"""The clusters side by side, and merging those that are alike."""

from operator import methodcaller

import numpy as np
import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.profile import ordered_features, profile_rows
from lwk_core.analysis.describe.summary import groups_of
from lwk_core.analysis.edits import with_groups_merged
from lwk_core.cache import digest
from lwk_ui.charts.clusters import cluster_captions
from lwk_ui.charts.curves import curves_figure
from lwk_ui.export import side_by_side
from lwk_ui.frame.display import show_figure
from lwk_ui.views.clusters.actions import action_button
from lwk_ui.widgets.escapes import markdown_literal


def draw(analysis: Analysis) -> None:
    if len(ordered := ordered_features(analysis.table)):
        show_figure(curves_figure(analysis, ordered), "mean curves", alt="Each cluster's mean curve")
    table = st.container()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        most = side_by_side.MOST_COLUMNS
        is_long = st.toggle("More columns", key="more-columns", help=f"Up to {most} of each kind.")
        st.caption(side_by_side.LEGEND, width="stretch")
        _merging(analysis)
    rows = profile_rows(analysis, most) if is_long else side_by_side.brief_rows(analysis)
    table.html(f"<style>{side_by_side.stylesheet()}</style>{side_by_side.table_html(analysis, rows)}")


def _merging(analysis: Analysis) -> None:
    labels, captions = np.flatnonzero(analysis.sizes).tolist(), cluster_captions(analysis)
    if len(labels) < 3:
        return
    verdict = analysis.known_verdict
    if verdict and 1 < (n_groups := len(groups_of(analysis, verdict))) < len(labels):
        hint = "Merge the segments that no gap parts."
        action_button(f"Use the {n_groups} separate groups", "merge-groups", hint, with_groups_merged)
    # A new key closes the menu, and empties its list, once the clusters have changed.
    key = digest(analysis.labels)
    with st.popover("Merge", icon=":material/merge:", key=f"merge-{key}"):
        picked = [
            label + 1
            for label in labels
            if st.checkbox(markdown_literal(captions[label]), key=f"merge-{key}-{label}")
        ]
        hint = "Make one cluster of the ticked ones. Tick at least two, and not all."
        action_button(
            "Merge these",
            "merge",
            hint,
            methodcaller("merge", *picked),
            type="primary",
            disabled=not 1 < len(picked) < len(labels),
        )
