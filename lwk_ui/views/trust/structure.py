"""Is there structure?"""

import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.summary import Verdict, cluster_names, evidence_of
from lwk_core.trust.valley_test import SHALLOWEST, SIGNIFICANCE, Valley
from lwk_core.trust.verdict import ENOUGH_SAMPLES, Evidence
from lwk_core.wording import p_text
from lwk_ui.frame.display import REMEMBERED_SECONDS, marked, show_figure, verdict_in_background
from lwk_ui.frame.tasks import in_background
from lwk_ui.views.trust.charts import shuffles_figure, valley_figure


def show_structure(analysis: Analysis) -> Verdict | None:
    verdict = verdict_in_background(analysis)
    if verdict is None:
        return None
    st.markdown(marked(analysis, verdict))
    if not analysis.n_kept:
        return verdict
    # A saved analysis keeps its verdict, but not the evidence.
    evidence = in_background(
        "evidence",
        analysis.verdict_key,
        lambda progress: evidence_of(analysis, progress),
        "Looking for valleys",
        REMEMBERED_SECONDS,
    )
    if evidence and (evidence.valleys or evidence.merges):
        _show_evidence(analysis, evidence)
    return verdict


def _show_evidence(analysis: Analysis, evidence: Evidence) -> None:
    if evidence.verdict == "none" and evidence.shuffles and analysis.problem.n_features > 1:
        show_figure(shuffles_figure(evidence.shuffles), "shuffles", alt="The data beside its shuffled copies")
        st.caption(
            "Your table looks like its shuffled copies, and no valley parts the clusters. "
            "That does not rule clusters out: another k or more samples may show some."
        )
        valley = min(evidence.merges, key=lambda each: each.p_value)
    else:
        valley = _chosen_border(analysis, evidence)
        apart = valley.p_value <= SIGNIFICANCE
        figure = valley_figure(valley, analysis.titles, _ends(analysis, valley), apart)
        show_figure(figure, "valley", alt="A histogram of the samples along the line between two clusters")
        st.caption(_reading(valley, evidence))
    with st.expander("The mathematics"):
        st.markdown(_mathematics(valley, evidence))


def _chosen_border(analysis: Analysis, evidence: Evidence) -> Valley:
    borders = [*evidence.valleys, *sorted(evidence.merges, key=lambda each: each.p_value)]
    if len(borders) == 1:
        return borders[0]

    def describe(place: int) -> str:
        left, right = _ends(analysis, borders[place])
        return f"{'Apart' if place < len(evidence.valleys) else 'Merging'}: {left} | {right}"

    options = {describe(place): border for place, border in enumerate(borders)}
    return options[st.selectbox("Border to look at", options, label_visibility="collapsed")]


def _ends(analysis: Analysis, valley: Valley) -> tuple[str, str]:
    left, right = (cluster_names(analysis, side) for side in (valley.left, valley.right))
    return left, right


def _reading(valley: Valley, evidence: Evidence) -> str:
    if valley.p_value <= SIGNIFICANCE:
        depth = (
            "almost empty" if valley.height < 0.05 else f"{valley.height:.0%} as crowded as the lower peak"
        )
        return f"The valley is {depth}. That shows that the groups are separate, but not why they differ."
    if evidence.n_samples < ENOUGH_SAMPLES:
        return "Among many features, some always put a gap between so few samples. A gap here proves little."
    if evidence.stepped:
        return (
            "Any table can be cut along a category or a short scale, so each is smoothed into a bell here. "
            "A valley would show only if several columns agreed on it."
        )
    return "Separate groups would leave a clear valley where the colours meet. Any dip here could be chance."


def _mathematics(valley: Valley, evidence: Evidence) -> str:
    lines = [
        f"1. **Is there a valley? {p_text(valley.p_value)} at this border.** Samples are placed along the "
        "line between two centres, each left out of its own. A binomial test asks whether some stretch is "
        f"under {SHALLOWEST:.0%} as dense as both peaks; beside a small cluster, two bells are also compared "
        "with one. Short scales and heaps are smoothed first, and the p-value allows for the choice of "
        "features.",
        f"2. **Could unrelated columns do this? {p_text(evidence.chance)}.** This bound counts every "
        "possible grouping and set of features, so it holds whichever k or λ you tried.",
    ]
    if shuffles := evidence.shuffles:
        lines.append(
            f"3. **Do the columns go together at all? {p_text(shuffles.p_value)}.** Their rank correlations, "
            f"against those of {len(shuffles.copies)} copies with every column shuffled."
        )
    return (
        "\n".join(lines)
        + f"\n\nClusters merge, nearest first, until a valley with p ≤ {SIGNIFICANCE:g} parts every "
        "pair that is left. If all merge, the other tests tell a continuum from chance."
    )
