"""The table of scores, with a line of help on every column."""

import pandas as pd
import streamlit as st

from lwk_ui.views.compare.methods import OURS

_COLUMNS = {
    "kept": ("Features kept", "%,d", "How many features have a weight above zero."),
    "wrong": ("Wrong", "%,d", "Samples in the wrong cluster, once clusters are matched to the labels."),
    "cer": (
        "CER",
        "%.3f",
        "Classification error rate: the share of samples in the wrong cluster. 0 is best.",
    ),
    "ari": ("ARI", "%.2f", "Adjusted Rand index against the labels: 1 is a perfect match, 0 is chance."),
    "mcc": (
        "MCC",
        "%.2f",
        "Matthews correlation between the kept features and the truly relevant ones: 1 is a perfect choice, "
        "and 0 is chance, or keeping everything.",
    ),
    "agreement": (
        f"Agreement with {OURS}",
        "%.2f",
        "Adjusted Rand index between the two sets of clusters: 1 is the same, 0 is unrelated.",
    ),
    "seconds": ("Time", "%.2f s", "On this machine, with restarts and tuning. Other work slows it down."),
}


def draw_scores(summary: pd.DataFrame) -> None:
    st.dataframe(
        summary.reset_index(),
        hide_index=True,
        column_order=["Method", *(name for name in _COLUMNS if name in summary)],
        column_config={"Method": st.column_config.TextColumn(pinned=True, width=180)}
        | {
            name: st.column_config.NumberColumn(title, format=digits, help=about)
            for name, (title, digits, about) in _COLUMNS.items()
        },
        placeholder="",
        row_height=30,
    )
