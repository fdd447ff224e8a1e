"""Is this real, how many clusters, and what else could it be?"""

import streamlit as st

from lwk_ui import finding
from lwk_ui.state import current_result
from lwk_ui.trust.alternatives import show_alternatives
from lwk_ui.trust.count import show_count
from lwk_ui.trust.stability import show_stability
from lwk_ui.trust.structure import show_structure

result = current_result()
top = st.container()

structure, count = st.columns(2, gap="medium")
with structure:
    st.subheader("Is there structure?", anchor="structure")
    believed = show_structure(result)
top.header(finding.headline(result, believed), anchor=False)
with count:
    st.subheader("How many clusters?", anchor="count")
    show_count(result, doubted=believed is False)

with st.container():
    st.subheader("How stable?", anchor="stability")
    show_stability(result, doubted=believed is False)

with st.container():
    st.subheader("What else could it be?", anchor="alternatives")
    show_alternatives(result)
