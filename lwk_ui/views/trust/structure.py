"""Is there structure?"""

import streamlit as st

from lwk_core.analysis.answer import Analysis
from lwk_core.analysis.verdict import Verdict
from lwk_ui.frame.verdict_line import marked, verdict_in_background


def show_structure(analysis: Analysis) -> Verdict | None:
    if verdict := verdict_in_background(analysis):
        st.markdown(marked(analysis, verdict))
    return verdict
