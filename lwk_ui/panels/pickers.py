"""Choosing features by name, among as many as 60,000."""

import numpy as np
import streamlit as st

from lwk_core.arrays import Labels
from lwk_core.engine.partitions import dispersions_of
from lwk_ui.cache import ANSWERS
from lwk_ui.result import Result
from lwk_ui.text import markdown_literal

_MOST_LISTED = 1000


def steady_ranking(result: Result) -> Labels:
    """The features, best separated by the start first. Unlike `Result.ranking`, no slider reorders it."""
    problem = result.problem

    def rank() -> Labels:
        dispersions = dispersions_of(problem.features, problem.variance, result.start)
        return np.argsort(-problem.explained(dispersions), kind="stable")

    return ANSWERS.remember(("ranking", result.start_key), rank)


def pick_feature(result: Result, label: str, hint: str, rank: int) -> int:
    """One feature, at first that of `rank` in `steady_ranking`."""
    names, hint, open_ended = _on_offer(result, hint)
    default = min(rank, len(names) - 1)
    chosen = st.selectbox(
        label,
        names,
        default,
        key=f"{label}-{result.table.key}",
        help=hint,
        accept_new_options=open_ended,
        persist_state="session",
    )
    return (_positions(result, [str(chosen)]) or [int(steady_ranking(result)[default])])[0]


def pick_features(result: Result, label: str, hint: str, most: int) -> list[int]:
    names, hint, open_ended = _on_offer(result, hint)
    chosen = st.multiselect(
        label,
        names,
        names[:4],
        key=f"{label}-{result.table.key}",
        help=hint,
        max_selections=most,
        accept_new_options=open_ended,
        persist_state="session",
    )
    return _positions(result, chosen)


def _on_offer(result: Result, hint: str) -> tuple[list[str], str, bool]:
    open_ended = result.problem.n_features > _MOST_LISTED
    if open_ended:
        hint += f" The list has the {_MOST_LISTED:,} strongest; for any other, type its full name."
    return result.names(steady_ranking(result)[:_MOST_LISTED]), hint, open_ended


def _positions(result: Result, chosen: list[str]) -> list[int]:
    names = result.table.prepared.feature_names
    for unknown in (name for name in chosen if name not in names):
        st.caption(f"No feature is called “{markdown_literal(unknown)}”.")
    return [names.index(name) for name in chosen if name in names]
