"""Is there structure?"""

import streamlit as st

from lwk_core.trust.structure import StructureTest
from lwk_ui.figures import show_figure
from lwk_ui.result import Result
from lwk_ui.text import markdown_literal, shorten
from lwk_ui.trust.charts import chance_figure, humps_figure
from lwk_ui.trust.line import evidence_in_background, marked
from lwk_ui.trust.verdict import judge, rests_on_humps, shows_tested_clusters, what_was_shown


def show_structure(result: Result) -> bool | None:
    """Returns whether the clusters are believed, if that is known."""
    evidence = evidence_in_background(result)
    if evidence is None:
        return None
    verdict, test = judge(result, evidence), evidence.test
    st.markdown(marked(verdict))
    if rests_on_humps(test):
        _show_humps(result, test)
    else:
        show_figure(chance_figure(test), "structure test", alt="The data's score beside those of its copies")
    if shows_tested_clusters(result, evidence):
        st.caption(_NEXT_STEPS[test.verdict])
    else:
        shown = markdown_literal(what_was_shown(result, test))
        st.caption(f"This is about the automatic grouping at k = {result.settings.k}. {shown}")
    with st.expander("The mathematics"):
        _show_mathematics(result, test)
    return verdict.believed


def _show_humps(result: Result, test: StructureTest) -> None:
    prepared = result.table.prepared
    name = shorten(prepared.feature_names[test.humped_feature], 50)
    show_figure(humps_figure(prepared.matrix[:, test.humped_feature], name), "feature with humps")


def _show_mathematics(result: Result, test: StructureTest) -> None:
    n_copies = len(test.null_statistics)
    name = markdown_literal(shorten(result.table.prepared.feature_names[test.humped_feature], 40))
    st.markdown(
        "Any table can be split, so the whole search is run again on copies that hold no clusters. "
        f"A p-value is the share of the {n_copies} copies and your table that score as high as your "
        f"table does, so the smallest possible is {1 / (n_copies + 1):g}."
    )
    st.markdown(
        f"1. **Shuffled columns, p = {test.p_value:.2g}.** Do the features depend on one another at all?\n"
        f"2. **One cloud, p = {test.cloud_p_value:.2g}.** Is that more than correlation? These copies keep "
        "each column's values and the correlations, arranged as one Gaussian cloud.\n"
        f"3. **Humps, p {_bounded(test.humps_p_value)}.** Does one leading feature have several peaks by "
        f"itself, which no shuffle could show? The best is “{name}”; this is Hartigan's dip test, "
        "allowing for the number of features."
    )
    st.markdown(
        f"*More than chance* means that both 1 and 2, or else 3, have p ≤ {test.level:g}. A curved or "
        "otherwise non-Gaussian cloud can pass too, and each further k or seed that you try is another "
        "chance of a false alarm."
    )


def _bounded(p_value: float) -> str:
    return "< 0.001" if p_value < 0.001 else f"= {p_value:.2g}"


_NEXT_STEPS = {
    "clusters": "That does not show that k is right, or why the groups differ.",
    "dependence": "With few samples, real clusters can fail this too. The split may still be useful.",
    "none": "That does not rule clusters out. Another k, more samples or a log transform may show some.",
}
