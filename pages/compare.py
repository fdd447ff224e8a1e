"""What would other methods say?"""

import streamlit as st

from lwk_ui.frame.figures import show_figure
from lwk_ui.frame.state import current_analysis
from lwk_ui.views.compare import charts, scores
from lwk_ui.views.compare.methods import METHODS, subset_note
from lwk_ui.views.compare.running import run_methods
from lwk_ui.views.compare.scoreboard import draw_scores

analysis = current_analysis()
top = st.container()
with st.container():
    finished, states = run_methods(analysis)
comparison = scores.compare(analysis, finished)
top.header(scores.headline(comparison, states), anchor=False)
draw_scores(scores.summary(comparison, states))

with st.container(horizontal=True, vertical_alignment="center"):
    st.subheader("The clusters", anchor=False)
    all_features = st.toggle(
        "Draw from all features",
        key="compare_all_features",
        persist_state="session",
        help="Place the samples by all features counted equally, rather than by the kept ones. Clusters "
        "that look mixed on one map can be well apart on the other.",
    )
show_figure(charts.clusters_figure(analysis, comparison, all_features), "clusters by method")
st.caption(f"{charts.map_note(analysis, all_features)} {subset_note(analysis)}")

st.subheader("The weights", anchor=False)
st.caption(charts.weights_note(analysis))
show_figure(charts.weights_figure(analysis, comparison), "weights by method")

st.subheader("Who agrees with whom", anchor=False)
st.caption("1 means the same clusters, and 0 no more alike than chance (the adjusted Rand index).")
show_figure(charts.agreement_figure(comparison), "agreement between methods")

st.subheader("How each was run", anchor=False)
for method in METHODS:
    outcome = comparison.outcomes.get(method.name)
    st.markdown(f"**{method.name}** {method.about} {outcome.note if outcome else ''}")
