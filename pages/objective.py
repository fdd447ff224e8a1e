"""Why does a weight become exactly zero?"""

import streamlit as st

from lwk_core.engine.penalty import CATEGORY_FLOOR
from lwk_ui.frame.actions import current_analysis
from lwk_ui.views.objective import contours
from lwk_ui.views.objective.descent import draw_descent
from lwk_ui.widgets.escapes import markdown_literal
from lwk_ui.widgets.scope import say_if_split

THIS_FIT = "This fit"
PRESETS = {"Set freely": contours.FIRST_FREE, "The paper's figure": contours.PAPER_FIGURE}

analysis = current_analysis()
fit = analysis.fit

answer = st.container(gap="xxsmall")
with st.container(horizontal=True, vertical_alignment="bottom"):
    shown = st.segmented_control(
        "Show",
        (THIS_FIT, *PRESETS),
        default=THIS_FIT,
        required=True,
        key="objective-view",
        persist_state="session",
        on_change=contours.reset_free_pair,
        help="Two features of your result, or two made-up features whose sliders leave your settings alone.",
    )
    pair = contours.pick_pair(analysis) if shown == THIS_FIT else contours.free_pair(PRESETS[shown])
with answer:
    st.header(pair.headline, anchor=False)
    st.write(markdown_literal(pair.reason))
    if shown == THIS_FIT:
        say_if_split(analysis)

if shown == THIS_FIT:
    contours.fit_contours(analysis, pair)
else:
    contours.free_contours(pair)
scale = "On the left, 100% is the larger weight with no penalty. " if shown == THIS_FIT else ""
st.caption(
    f"{scale}Each ring joins weights with the same objective. The penalty λ puts a crease along each axis, "
    "which can catch the lowest point. WK-means has no crease: its best point is where a ring touches the "
    "line, and that is never on an axis. During a drag the dispersions hold still."
)

with st.expander("The mathematics, and the exact values"):
    st.markdown(r"With $p$ features, of dispersions $V_l$, LW-k-means minimises")
    st.latex(r"P = \sum_l \Big(w_l^\beta + \frac{\lambda}{p^2}\,|w_l|\Big) V_l - \alpha \sum_l w_l ,")
    st.markdown("which for given clusters is lowest at")
    st.latex(
        r"w_l = \Big[\frac{1}{\beta} \max\Big(\frac{\alpha}{V_l} - \frac{\lambda}{p^2},\, 0\Big)\Big]"
        r"^{1/(\beta-1)} ."
    )
    st.markdown(
        r"WK-means minimises $\sum_l w_l^\beta V_l$ subject to $\sum_l w_l = 1$, so that "
        r"$w_l \propto V_l^{-1/(\beta-1)}$, which is never zero. A dispersion below 2% of the feature's "
        "variance counts as 2%, so that no one feature takes all the weight. A column of categories has the "
        f"share of its Gini impurity that is left, which counts as at least {CATEGORY_FLOOR:.0%}."
    )
    first, second = pair.minimum
    st.markdown(
        f"Here p = {pair.p:,}, λ = {pair.lam:.6g}, α = {pair.alpha:.6g} and β = {pair.beta:g}. The two "
        f"weights are {first:.6g} and {second:.6g}. Your fit's objective is {fit.objective:z.6g}."
    )

draw_descent(analysis)
