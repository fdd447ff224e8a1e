"""Who is in each cluster, what are they like, and what next?"""

import numpy as np
import streamlit as st

from lwk_core.analysis.describe import summary
from lwk_ui.frame.actions import current_analysis
from lwk_ui.views.clusters import annotations, heatmap, members, new_rows, one_cluster, side_by_side, workmap
from lwk_ui.views.clusters.headline import draw_answer
from lwk_ui.widgets.escapes import markdown_literal

# By their names in links, such as ?tab=annotations.
TABS = {
    "table": ("Side by side", side_by_side.draw),
    "profiles": ("One cluster", one_cluster.draw),
    "annotations": ("What they go with", annotations.draw),
    "members": ("Members", members.draw),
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
    wanted = st.query_params.get("tab", "profiles" if "cluster" in st.query_params else "")
    # Released links name a tab that is now part of the map.
    linked = TABS.get("map" if wanted == "feature" else wanted, TABS["table"])[0]
    # A tab's default is part of its identity, so picking a cluster must not change it.
    linked = (
        st.session_state.get("clusters-tab-default", linked) if "clusters-tab" in st.session_state else linked
    )
    st.session_state["clusters-tab-default"] = linked
    tabs = st.tabs(
        [title for title, _ in TABS.values()], default=linked, key="clusters-tab", on_change="rerun"
    )
    for tab, (_, draw) in zip(tabs, TABS.values(), strict=True):
        if tab.open:
            with tab:
                draw(analysis)
