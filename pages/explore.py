"""What clusters are there, and which features make them?"""

import streamlit as st

from lwk_core.analysis import finding
from lwk_ui.frame.downloads import download_menu
from lwk_ui.frame.state import current_analysis
from lwk_ui.frame.verdict_line import caution_lines, verdict_line
from lwk_ui.frame.visit import current_work
from lwk_ui.views.explore import details
from lwk_ui.views.explore.live_panel import live_panel
from lwk_ui.views.explore.shortlist import offer_shortest_list
from lwk_ui.widgets.escapes import markdown_literal

analysis = current_analysis()

with st.container(gap="xxsmall"):
    title = st.container(horizontal=True, vertical_alignment="center")
    verdict = None
    if analysis.table.flip_suggested:
        st.markdown(
            ":gray[:material/help: Not tested against chance until you say which way round the table is.]"
        )
    elif current_work().awaits_k:
        st.markdown(":gray[:material/hourglass: A first look, while the number of clusters is being chosen…]")
    else:
        verdict = verdict_line(analysis)
    with title:
        st.header(finding.headline(analysis, verdict), anchor=False)
        download_menu(analysis)
    st.write(markdown_literal(f"{finding.details(analysis, verdict)} {finding.agreement(analysis) or ''}"))
    caution_lines(analysis)

dismissed = bool(verdict and verdict.dismissed)
charts = st.container()

with st.container():
    if not dismissed and not analysis.table.flip_suggested:
        offer_shortest_list(analysis)
    if analysis.n_kept and dismissed:
        st.subheader("How the groups differ", anchor=False)
        st.caption(
            "Any split shows some differences, even a split of noise. These are no evidence of clusters."
        )
    elif analysis.n_kept:
        st.subheader("What sets each cluster apart", anchor=False)
    if analysis.n_kept:
        details.cluster_cards(analysis)

names = ["Heatmap", "All features", *(["Against the label"] if analysis.table.classes is not None else [])]
heatmap, features, *label = st.tabs(names, key="explore-tab", on_change="rerun")
if features.open:
    with features:
        details.feature_search(analysis)
elif label and label[0].open and analysis.score:
    with label[0]:
        details.against_label(analysis, analysis.score)
elif analysis.n_kept:
    with heatmap:
        details.heatmap(analysis)
else:
    st.caption("With no feature kept, there is nothing to show here.")

# Last, so that the browser draws the heatmap while the server makes the fits for a drag.
with charts:
    live_panel(analysis)
