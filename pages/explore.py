"""What clusters are there, and which features make them?"""

import streamlit as st

from lwk_core.analysis.describe import summary
from lwk_ui.frame.actions import current_analysis
from lwk_ui.frame.display import FIRST_LOOK, caution_lines, verdict_line
from lwk_ui.frame.downloads import download_menu
from lwk_ui.frame.session import current_document
from lwk_ui.views.explore import details
from lwk_ui.views.explore.cards import cluster_cards
from lwk_ui.views.explore.choices import offer_adjusting, offer_levels, offer_undoing_preparation
from lwk_ui.views.explore.live_panel import live_panel
from lwk_ui.views.explore.shortlist import offer_shortest_list
from lwk_ui.widgets.escapes import markdown_literal

analysis, verdict = current_analysis(), None

with st.container(gap="xxsmall"):
    title = st.container(horizontal=True, vertical_alignment="center")
    if analysis.table.flip_suggested:
        st.markdown(":gray[:material/help: Not tested until you say which way round the table is.]")
    elif current_document().awaits_k:
        st.markdown(FIRST_LOOK)
    else:
        verdict = verdict_line(analysis)
    with title:
        st.header(summary.headline(analysis, verdict), anchor=False)
        download_menu(analysis)
    caution_lines(analysis)
    st.write(markdown_literal(summary.summary(analysis, verdict)))
    choices = st.container(horizontal=True, vertical_alignment="center", gap="small")
    cluster_cards(analysis, verdict)
    charts = st.container()

with st.container():
    if not (current_document().awaits_k or (verdict and verdict.dismissed)):
        offer_shortest_list(analysis)

with st.expander("All features", key="all-features", on_change="rerun") as features:
    if features.open:
        details.feature_search(analysis)
if analysis.score:
    with st.expander("Against the label"):
        details.against_label(analysis, analysis.score)

# Last, since they wait for work that the rest of the page does not need.
with charts:
    live_panel(analysis)
with choices:
    offer_levels(analysis)
    offer_adjusting(analysis)
    offer_undoing_preparation(analysis.table)
