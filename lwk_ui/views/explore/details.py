"""Explore below the charts: every feature, and the clusters against the label."""

import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.lookup import clustered_features_matching
from lwk_core.analysis.result import Score, relative_weights
from lwk_core.wording import counted
from lwk_ui.export.tables import features_table
from lwk_ui.widgets.escapes import markdown_literal

_MOST_ROWS, _MOST_CLASSES = 1000, 200


def feature_search(analysis: Analysis) -> None:
    wanted = st.text_input(
        "Search the features",
        key="feature-search",
        persist_state="session",
        icon=":material/search:",
        width=360,
        help="Type part of a name or a description, and press Enter. Every feature is searched, kept or not.",
    ).strip()
    found = clustered_features_matching(analysis, wanted)
    table = features_table(analysis, found[:_MOST_ROWS])
    table["weight"] = relative_weights(analysis.fit.weights)[found[:_MOST_ROWS]]
    columns = st.column_config
    means = {
        f"mean_cluster_{number}": columns.NumberColumn(f"Mean, {title}", format="%.4g")
        for number, title in enumerate(analysis.titles, start=1)
    } | {
        f"commonest_cluster_{number}": f"Commonest, {title}"
        for number, title in enumerate(analysis.titles, 1)
    }
    explained = "The share of the feature's variance that lies between the clusters."
    st.dataframe(
        table,
        hide_index=True,
        column_config={
            "feature": columns.TextColumn("Feature"),
            "weight": columns.NumberColumn("Weight, % of the largest", format="percent"),
            "variance_explained": columns.ProgressColumn("Explained", help=explained, format="percent"),
            "kept": columns.CheckboxColumn("Kept"),
            **means,
        },
    )
    shown = f"The first {_MOST_ROWS:,} of " if len(found) > _MOST_ROWS else ""
    matching = f" matching “{markdown_literal(wanted)}”" if wanted else ""
    st.caption(f"{shown}{counted(len(found), 'feature')}{matching}, heaviest first. Download has them all.")


def against_label(analysis: Analysis, score: Score) -> None:
    numbers, table = st.columns((1, 2))
    with numbers, st.container(horizontal=True):
        st.metric(
            "CER",
            f"{score.cer:.3f}",
            help="The share of samples in the wrong cluster, when each cluster is paired with the class that "
            "suits it best. 0 is perfect.",
        )
        st.metric(
            "ARI", f"{score.ari:z.2f}", help="The adjusted Rand index: 1 is full agreement, and 0 is chance."
        )
    table.dataframe(score.confusion.head(_MOST_CLASSES).rename_axis(analysis.table.prepared.label))
    cut = (
        f" Only the first {_MOST_CLASSES} classes are listed." if len(score.confusion) > _MOST_CLASSES else ""
    )
    st.caption(f"Samples by class and cluster. The label scores the result and never shapes it.{cut}")
