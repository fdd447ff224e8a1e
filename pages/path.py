"""What happens as λ changes, and where should I put it?"""

from typing import Any

import streamlit as st

from lwk_core.path import RegularizationPath
from lwk_ui.charts.path import PATH_LINES, error_figure, kept_figure, path_figure
from lwk_ui.frame.background import in_background
from lwk_ui.frame.figures import show_figure
from lwk_ui.frame.state import current_analysis, move
from lwk_ui.live.stops import is_big
from lwk_ui.views.path.sweep import longest_plateau, n_runs_for, path_headline, sweep
from lwk_ui.widgets.features import pick_features

NEARBY, RANDOM = "Near this result", "Random points"

analysis = current_analysis()
lam, names = analysis.fit.lam, analysis.table.prepared.feature_names


def set_lam(point: Any) -> None:
    move("lam", float(point["x"]))


def show_answer(path: RegularizationPath) -> None:
    plateau = longest_plateau(path.lams, path.median_weights)
    st.header(path_headline(path, plateau), anchor=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        if plateau:
            advice = "Such a plateau is a good place for λ: the answer does not hang on its exact value."
        else:
            advice = "Keep the automatic λ, or raise it for a shorter list of features."
        st.markdown(f"{advice} **Click any chart to set λ.**", width="stretch")
        if plateau:
            hint = "Set λ to the middle of the plateau."
            st.button("Use the plateau", on_click=move, args=("lam", plateau.middle), help=hint)


def show_charts(path: RegularizationPath, highlighted: list[int]) -> None:
    both = {"Mean": path.mean_weights, "Median": path.median_weights}
    for column, (kind, weights) in zip(st.columns(2), both.items(), strict=True):
        with column, st.container(gap=None):
            st.markdown(f"**{kind} weights** over {n_runs_for(analysis)} runs")
            show_figure(
                path_figure(path.lams, weights, names, lam, highlighted), f"{kind} path", on_click=set_lam
            )
    if len(names) > PATH_LINES:
        st.caption(f"The lines are {PATH_LINES} of the {len(names):,} features, from strongest to weakest.")
    kept, errors = st.columns(2)
    with kept, st.container(gap=None):
        st.markdown("**Features kept**")
        show_figure(kept_figure(path, lam), "features kept", on_click=set_lam)
    with errors, st.container(gap=None):
        st.markdown("**Errors against the label**")
        if path.cer is None or path.median_cer is None:
            st.caption("This chart needs a label for every sample. Choose a label column on the Data page.")
        else:
            show_figure(error_figure(path.lams, path.cer, path.median_cer, lam), "errors", on_click=set_lam)


answer, options, charts = st.container(gap="xxsmall"), st.container(horizontal=True), st.container()
with options:
    highlighted = pick_features(analysis, "Features to name", "These are drawn in colour.", most=8)
    starts = st.segmented_control(
        "Runs start",
        (NEARBY, RANDOM),
        default=NEARBY,
        required=True,
        key="path-starts",
        persist_state="session",
        help="Near this result: from its own start, and from versions of it made from half the samples. "
        "Random points: as in the paper's algorithm, which often ends in other groupings.",
    )
with charts:
    path = in_background(
        "path",
        (
            analysis.table.key,
            analysis.start_key,
            analysis.fit.alpha,
            analysis.fit.beta,
            analysis.settings.seed,
            starts,
        ),
        lambda progress: sweep(analysis, starts == RANDOM, progress),
        "Fitting along the path",
        wait=0 if is_big(analysis.table) else 1.0,
    )
    with answer:
        if path:
            show_answer(path)
        else:
            st.header("What happens as λ changes?", anchor=False)
    if path:
        show_charts(path, highlighted)

with st.expander("The mathematics"):
    st.markdown(
        r"Feature $l$ is kept exactly when its variance within the clusters, $V_l$, is below "
        r"$\alpha p^2 / \lambda$, where $p$ is the number of features. Raising λ lowers that bar."
    )
    st.markdown(
        "Every run starts afresh at every λ, and runs can end in different clusters. The mean path shows a "
        "feature that any run keeps, the median path only those that half of them keep. A run with no "
        "feature left is scored as one cluster."
    )
    st.markdown(
        "Plateaus are read from the median path. One that begins late is not offered: there the last few "
        "features, often near copies of each other, pull the clusters their way and hold on."
    )
