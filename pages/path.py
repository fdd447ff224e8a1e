"""What happens as λ changes, and where should I put it?"""

import streamlit as st

from lwk_ui.frame.actions import current_analysis
from lwk_ui.frame.live_view import live_view
from lwk_ui.live.paths import Average, Paths, Runs, n_runs_for
from lwk_ui.widgets.features import pick_features
from lwk_ui.widgets.scope import say_if_split

RUNS: dict[str, Runs] = {"This fit": "this fit", "Near this result": "nearby", "Random points": "random"}
AVERAGES: dict[str, Average] = {"Median": "median", "Mean": "mean"}

analysis = current_analysis()

panel = st.container()
with st.container(horizontal=True):
    named = pick_features(analysis, "Features to name", "These are drawn in colour.", most=8)
    start = st.segmented_control(
        "Runs start",
        tuple(RUNS),
        default="This fit",
        required=True,
        key="path-starts",
        persist_state="session",
        help="This fit: the one run that the other pages show. Near this result: many runs, from versions of "
        "its start made from half the samples. Random points: many runs as in the paper's algorithm, which "
        "often end in other groupings.",
    )
    runs, average, words = RUNS[start], AVERAGES["Median"], "each weight as λ rises"
    if runs != "this fit":
        over = st.segmented_control(
            "Over the runs",
            tuple(AVERAGES),
            default="Median",
            required=True,
            key="path-average",
            persist_state="session",
            help="The median shows a feature only if half of the runs keep it, and the mean if any run does. "
            "Where the runs agree, the two look the same.",
        )
        average = AVERAGES[over]
        words = f"the {average} of {n_runs_for(analysis)} runs, where 100% is this fit's largest weight"
say_if_split(analysis)

classes = analysis.table.known_classes
extras = {
    "runs": {"words": words, "isMany": runs != "this fit", "isRandom": runs == "random"},
    "hasErrors": classes is not None and len(classes[0]) == analysis.problem.n_samples,
}
live_view("path", analysis, panel, extras, paths=Paths(analysis, runs, average, named), chosen=named)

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
        "A plateau is a long stretch that keeps the same features: there the answer does not hang on the "
        "exact λ. One that begins late is not offered, since the last few "
        "features, often near copies of each other, pull the clusters their way and hold on."
    )
