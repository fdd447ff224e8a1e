"""What clusters are there, and which features make them?"""

import streamlit as st

from lwk_ui import finding
from lwk_ui.data.picker import offer_equal_totals, offer_log
from lwk_ui.export.menu import download_menu
from lwk_ui.panels import details
from lwk_ui.panels.live import live_panel
from lwk_ui.panels.shortlist import offer_shortest_list
from lwk_ui.state import current_result, session
from lwk_ui.text import markdown_literal
from lwk_ui.totals import totals_warning
from lwk_ui.trust.line import verdict_line

result = current_result()

with st.container(gap="xxsmall"):
    offer_log(result.table)
    title = st.container(horizontal=True, vertical_alignment="center")
    believed = None
    if result.table.flip_suggested:
        st.markdown(
            ":gray[:material/help: Not tested against chance until you say which way round the table is.]"
        )
    elif session().current.awaits_k:
        st.markdown(":gray[:material/hourglass: A first look, while the number of clusters is being chosen…]")
    else:
        believed = verdict_line(result)
    with title:
        st.header(finding.headline(result, believed), anchor=False)
        download_menu(result)
    st.write(markdown_literal(f"{finding.details(result, believed)} {finding.agreement(result) or ''}"))
    if caution := totals_warning(result):
        offer_equal_totals(result.table, caution)

charts = st.container()

with st.container():
    if believed is not False and not result.table.flip_suggested:
        offer_shortest_list(result)
    if result.n_kept and believed is False:
        st.subheader("How the groups differ", anchor=False)
        st.caption(
            "Any split shows some differences, even a split of noise. These are no evidence of clusters."
        )
    elif result.n_kept:
        st.subheader("What sets each cluster apart", anchor=False)
    if result.n_kept:
        details.cluster_cards(result)

names = ["Heatmap", "All features", *(["Against the label"] if result.table.classes is not None else [])]
heatmap, features, *label = st.tabs(names, key="explore-tab", on_change="rerun")
if features.open:
    with features:
        details.feature_search(result)
elif label and label[0].open and result.score:
    with label[0]:
        details.against_label(result, result.score)
elif result.n_kept:
    with heatmap:
        details.heatmap(result)
else:
    st.caption("With no feature kept, there is nothing to show here.")

# Last, so that the browser draws the heatmap while the server makes the fits for a drag.
with charts:
    live_panel(result)
