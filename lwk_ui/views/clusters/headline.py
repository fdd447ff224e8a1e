"""The page's answer, above its tabs."""

import numpy as np
import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.associations import association_details, strongest
from lwk_core.analysis.describe.names import profile_of
from lwk_core.column_types import names_any_code
from lwk_core.wording import counted, listed, quote, shorten
from lwk_ui.frame.display import FIRST_LOOK, marked, verdict_in_background
from lwk_ui.frame.session import current_document
from lwk_ui.views.clusters.actions import adjust_button
from lwk_ui.widgets.escapes import markdown_literal


def draw_answer(analysis: Analysis) -> None:
    if name := strongest(analysis):
        st.header(markdown_literal(f"These clusters go with {quote(name)}"), anchor=False)
        with st.container(horizontal=True, vertical_alignment="center"):
            if details := association_details(analysis, name):
                st.markdown(markdown_literal(details), width="content")
            # Of a batch or a site this is bad news, so the remedy is at hand.
            if names_any_code(name):
                adjust_button(analysis, name, "adjust-strongest")
    else:
        labels = np.flatnonzero(analysis.sizes).tolist()
        leaders = [trait.name for label in labels for trait in profile_of(analysis, label).traits[:1]]
        names = listed(shorten(each, 24) for each in list(dict.fromkeys(leaders))[:3])
        st.header(markdown_literal(f"{counted(len(labels), 'cluster')}, told apart by {names}"), anchor=False)
    if current_document().awaits_k:
        st.markdown(FIRST_LOOK)
    elif (
        not analysis.table.flip_suggested
        and (verdict := verdict_in_background(analysis))
        and verdict.dismissed
    ):
        st.markdown(f"{marked(analysis, verdict)} Any split has profiles and rules, even a split of noise.")
