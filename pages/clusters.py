"""Who is in each cluster, what are they like, and what next?"""

import numpy as np
import streamlit as st

from lwk_core.analysis.describe import summary
from lwk_ui.frame.actions import current_analysis
from lwk_ui.views.clusters import annotations, feature, heatmap, members, new_rows, profile, workmap
from lwk_ui.views.clusters.headline import draw_answer
from lwk_ui.widgets.escapes import markdown_literal

# By their names in links, such as ?tab=annotations.
TABS = {
    "profiles": ("Profiles", profile.draw),
    "annotations": ("What they go with", annotations.draw),
    "members": ("Members", members.draw),
    "feature": ("One feature", feature.draw),
    "map": ("Map", workmap.draw),
    "heatmap": ("Heatmap", heatmap.draw),
    "new": ("New rows", new_rows.draw),
}

analysis = current_analysis()

if np.count_nonzero(analysis.sizes) < 2:
    alone = "All the samples are in one cluster, so there is nothing to tell it from"
    st.header(alone if analysis.n_kept else summary.headline(analysis), anchor=False)
    st.write(markdown_literal("Ask for more clusters." if analysis.n_kept else summary.details(analysis)))
else:
    with st.container(gap="xxsmall"):
        draw_answer(analysis)
    linked = TABS.get(st.query_params.get("tab", ""), TABS["profiles"])[0]
    tabs = st.tabs(
        [title for title, _ in TABS.values()], default=linked, key="clusters-tab", on_change="rerun"
    )
    for tab, (_, draw) in zip(tabs, TABS.values(), strict=True):
        if tab.open:
            with tab:
                draw(analysis)
