"""What clusters are there, and which features make them?"""

import streamlit as st

from lwk_ui import finding
from lwk_ui.data.picker import offer_log
from lwk_ui.export.menu import download_menu
from lwk_ui.panels import details
from lwk_ui.panels.live import live_panel
from lwk_ui.state import current_result
from lwk_ui.text import markdown_literal

result = current_result()
believed = None

with st.container(gap="xxsmall"):
    offer_log(result.table)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header(finding.headline(result, believed), anchor=False)
        download_menu(result)
    st.write(markdown_literal(f"{finding.details(result)} {finding.agreement(result) or ''}"))

live_panel(result)

if result.n_kept:
    st.subheader("What sets each cluster apart", anchor=False)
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
