"""Who is in each cluster, what are they like, and what next?"""

import streamlit as st

from lwk_ui.frame.state import current_analysis

st.header("What sets each cluster apart", anchor=False)
st.dataframe(current_analysis().markers(), hide_index=True)
