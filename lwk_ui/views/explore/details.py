"""Explore below the charts: each cluster's traits, the heatmap, the features and the label."""

import html

import numpy as np
import streamlit as st

from lwk_core.analysis.answer import Analysis
from lwk_core.analysis.profiles import profile_of
from lwk_core.analysis.result import Score
from lwk_core.wording import counted, shorten
from lwk_ui.charts.clusters import HEATMAP_FEATURES, HEATMAP_SAMPLES, heatmap_figure
from lwk_ui.charts.style import cluster_colour, cluster_shape
from lwk_ui.export.tables import features_table
from lwk_ui.frame.figures import show_figure
from lwk_ui.widgets.escapes import markdown_literal

_MOST_ROWS, _MOST_CLASSES = 1000, 200
_GLYPHS = {"circle": "●", "square": "■", "triangle-up": "▲", "diamond": "◆", "cross": "✚"}
_GLYPHS |= {"triangle-down": "▼", "x": "✖\ufe0e"}


def cluster_cards(analysis: Analysis) -> None:
    cards = "".join(_card(analysis, label) for label in np.flatnonzero(analysis.sizes).tolist())
    st.html(f'<div class="lwk-cards">{cards}</div>')
    st.caption("Means, in the file's own units.")


def _card(analysis: Analysis, label: int) -> str:
    rows = "".join(
        f'<tr><th title="{html.escape(trait.feature)}">{html.escape(shorten(trait.name, 60))}</th>'
        f"<td>{html.escape(trait.word)} <b>{html.escape(trait.here)}</b></td>"
        f"<td>{html.escape(trait.elsewhere)}</td></tr>"
        for trait in profile_of(analysis, label).traits
    )
    title = html.escape(analysis.titles[label])
    mark = f'<span style="color: {cluster_colour(label)}">{_GLYPHS[cluster_shape(label)]}</span>'
    return (
        f"<table><thead><tr><th>{mark} <b>{title}</b> ({analysis.sizes[label]:,})</th>"
        f"<td>here</td><td>others</td></tr></thead><tbody>{rows}</tbody></table>"
    )


def heatmap(analysis: Analysis) -> None:
    show_figure(
        heatmap_figure(analysis), "heatmap", alt="The kept features, with samples in order of cluster"
    )
    n_samples = analysis.problem.n_samples
    rows = "a kept feature"
    if analysis.n_kept > HEATMAP_FEATURES:
        rows = f"one of the {HEATMAP_FEATURES} heaviest of the {analysis.n_kept:,} kept features"
    columns = f"one of about {HEATMAP_SAMPLES} of the {n_samples:,} samples"
    columns = columns if n_samples > HEATMAP_SAMPLES else "a sample"
    st.caption(f"Each row is {rows}, and each column is {columns}. Red is high and blue is low.")


def feature_search(analysis: Analysis) -> None:
    wanted = st.text_input(
        "Search the features",
        key="feature-search",
        persist_state="session",
        icon=":material/search:",
        width=360,
        help="Type part of a name, and press Enter. Every feature is searched, kept or not.",
    ).strip()
    table = features_table(analysis)
    found = table[table["feature"].str.contains(wanted, case=False, regex=False)]
    columns = st.column_config
    means = {
        name: columns.NumberColumn(f"Mean, cluster {name.rpartition('_')[2]}", format="%.4g")
        for name in table.columns
        if name.startswith("mean_")
    }
    explained = "The share of the feature's variance that lies between the clusters."
    st.dataframe(
        found.head(_MOST_ROWS),
        hide_index=True,
        column_config={
            "feature": columns.TextColumn("Feature"),
            "weight": columns.NumberColumn("Weight", format="%.3g"),
            "variance_explained": columns.ProgressColumn("Explained", help=explained, format="percent"),
            "kept": columns.CheckboxColumn("Kept"),
            **means,
        },
    )
    shown = f"The first {_MOST_ROWS:,} of " if len(found) > _MOST_ROWS else ""
    matching = f" with “{markdown_literal(wanted)}” in the name" if wanted else ""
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
            "ARI", f"{score.ari:.2f}", help="The adjusted Rand index: 1 is full agreement, and 0 is chance."
        )
    table.dataframe(score.confusion.head(_MOST_CLASSES).rename_axis(analysis.table.prepared.label))
    cut = (
        f" Only the first {_MOST_CLASSES} classes are listed." if len(score.confusion) > _MOST_CLASSES else ""
    )
    st.caption(f"Samples by class and cluster. The label scores the result and never shapes it.{cut}")
