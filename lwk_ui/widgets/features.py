"""Choosing features by name, among as many as 60,000."""

import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.lookup import distinct_labels, steady_ranking
from lwk_ui.widgets.escapes import markdown_literal

_MOST_LISTED = 1000


def pick_feature(analysis: Analysis, label: str, hint: str, rank: int) -> int:
    """One feature, at first that of `rank` in `steady_ranking`."""
    names, hint, open_ended = _on_offer(analysis, hint)
    default = min(rank, len(names) - 1)
    chosen = st.selectbox(
        label,
        names,
        default,
        key=f"{label}-{analysis.table.key}",
        help=hint,
        width=300,
        accept_new_options=open_ended,
        persist_state="session",
    )
    return (_positions(analysis, [str(chosen)]) or [int(steady_ranking(analysis)[default])])[0]


def pick_features(analysis: Analysis, label: str, hint: str, most: int) -> list[int]:
    names, hint, open_ended = _on_offer(analysis, hint)
    chosen = st.multiselect(
        label,
        names,
        names[:4],
        key=f"{label}-{analysis.table.key}",
        help=hint,
        max_selections=most,
        accept_new_options=open_ended,
        persist_state="session",
    )
    return _positions(analysis, chosen)


def _on_offer(analysis: Analysis, hint: str) -> tuple[list[str], str, bool]:
    open_ended = analysis.problem.n_features > _MOST_LISTED
    if open_ended:
        hint += f" The list has the {_MOST_LISTED:,} strongest; for any other, type its full name."
    labels = distinct_labels(analysis)
    return [labels[feature] for feature in steady_ranking(analysis)[:_MOST_LISTED]], hint, open_ended


def _positions(analysis: Analysis, chosen: list[str]) -> list[int]:
    """A typed name may be the readable one or the identifier."""
    spellings = (
        distinct_labels(analysis),
        analysis.table.prepared.feature_names,
        analysis.table.feature_labels,
    )
    positions = []
    for name in chosen:
        if known := next((names for names in spellings if name in names), None):
            positions.append(known.index(name))
        else:
            st.caption(f"No feature is called “{markdown_literal(name)}”.")
    return list(dict.fromkeys(positions))
