"""What happens as λ changes, and where should I put it?"""

from typing import Any

import streamlit as st

from lwk_core.path import RegularizationPath
from lwk_ui.charts.path import PATH_LINES, error_figure, kept_figure, path_figure
from lwk_ui.frame.actions import current_analysis, move
from lwk_ui.frame.display import show_figure
from lwk_ui.frame.tasks import in_background
from lwk_ui.live.stops import is_big
from lwk_ui.views.path.sweep import longest_plateau, n_runs_for, path_headline, surprises, sweep
from lwk_ui.widgets.features import distinct_labels, pick_features
from lwk_ui.widgets.scope import say_if_split

NEARBY, RANDOM = "Near this result", "Random points"
MEDIAN, MEAN = "Median", "Mean"
HEIGHT = 380

analysis = current_analysis()
fit, names = analysis.fit, distinct_labels(analysis)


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


def show_charts(path: RegularizationPath, average: str, highlighted: list[int], at_random: bool) -> None:
    weights = path.median_weights if average == MEDIAN else path.mean_weights
    left, right = st.columns([3, 2])
    with left, st.container(gap=None):
        some = f", for {PATH_LINES} of the {len(names):,} features" if len(names) > PATH_LINES else ""
        st.markdown(f"**Weights**: the {average.lower()} of {n_runs_for(analysis)} runs{some}")
        figure = path_figure(path.lams, weights, names, fit.lam, highlighted, HEIGHT)
        show_figure(figure, f"{average} path", on_click=set_lam)
    with right, st.container(gap=None):
        # Two charts, with the title and the buttons between them, are as tall as the one beside them.
        height = HEIGHT if path.cer is None else HEIGHT // 2 - 15
        st.markdown("**Features kept**, on average")
        show_figure(kept_figure(path, fit.lam, height), "features kept", on_click=set_lam)
        if path.cer is not None and path.median_cer is not None:
            st.markdown("**Samples wrong**, against the label")
            errors = path.median_cer if average == MEDIAN else path.cer
            show_figure(error_figure(path.lams, errors, fit.lam, height), "errors", on_click=set_lam)
    for sentence in surprises(path, weights, fit, at_random):
        st.markdown(sentence)


answer, charts = st.container(gap="xxsmall"), st.container(gap="xsmall")
with st.container(horizontal=True):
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
    average = st.segmented_control(
        "Over the runs",
        (MEDIAN, MEAN),
        default=MEDIAN,
        required=True,
        key="path-average",
        persist_state="session",
        help="The median shows a feature only if half of the runs keep it, and the mean if any run does. "
        "Where the runs agree, the two look the same.",
    )
with charts:
    path = in_background(
        "path",
        (analysis.table.key, analysis.start_key, fit.alpha, fit.beta, analysis.settings.seed, starts),
        lambda progress: sweep(analysis, starts == RANDOM, progress),
        "Fitting along the path",
        wait=0 if is_big(analysis.table) else 1.0,
    )
    with answer:
        if path:
            show_answer(path)
        else:
            st.header("What happens as λ changes?", anchor=False)
        say_if_split(analysis)
    if path:
        show_charts(path, average, highlighted, starts == RANDOM)

with st.expander("The mathematics"):
    st.markdown(
        r"Feature $l$ is kept exactly when its variance within the clusters, $V_l$, is below "
        r"$\alpha p^2 / \lambda$, where $p$ is the number of features. Raising λ lowers that bar, so for "
        "fixed clusters every weight can only fall. A weight rises only if the clusters change."
    )
    st.markdown(
        "Every run starts afresh at every λ, and runs can end in different clusters. The errors need a label "
        "for every sample, and score a run with no feature left as one cluster."
    )
    st.markdown(
        "Plateaus are read from the median path. One that begins late is not offered: there the last few "
        "features, often near copies of each other, pull the clusters their way and hold on."
    )
