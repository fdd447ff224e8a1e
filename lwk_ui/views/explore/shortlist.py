"""Where the automatic λ keeps a long list of features: the shortest one that gives nearly its clusters."""

import html
from dataclasses import replace

import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.edits import without_edits
from lwk_core.trust.shortest_list import shortest_list
from lwk_core.wording import counted
from lwk_ui.frame import actions
from lwk_ui.frame.tasks import in_background
from lwk_ui.live.stops import is_big

_LONG_LIST, _MOST_NAMED = 100, 200


def offer_shortest_list(analysis: Analysis) -> None:
    """It is always that of the automatic λ, so it holds still while λ moves."""
    automatic = Analysis.of(analysis.table, replace(without_edits(analysis.settings), lam=None))
    if automatic.n_kept < _LONG_LIST:
        return
    short = in_background(
        "shortest list",
        automatic.key,
        lambda progress: shortest_list(
            automatic.problem, automatic.fit, start=automatic.start, progress=progress
        ),
        "Looking for a shorter list of features",
        wait=0 if is_big(analysis.table) else 0.5,
    )
    if short is None or len(short.features) >= automatic.n_kept:
        return
    lam = float(f"{short.lam:.8g}")
    samples = "every sample" if short.agreement == 1 else f"{int(100 * short.agreement)}% of the samples"
    with st.container(border=True, horizontal=True, vertical_alignment="center", key="shortest-list"):
        with st.container(gap=None):
            st.markdown(
                f"**Shortest list: {counted(len(short.features), 'feature')}** of the automatic "
                f"{automatic.n_kept:,} will do, leaving {samples} in the same cluster."
            )
            names = ", ".join(analysis.feature_labels(short.features[:_MOST_NAMED]))
            more = (
                f", and {len(short.features) - _MOST_NAMED:,} more"
                if len(short.features) > _MOST_NAMED
                else ""
            )
            st.html(f'<div class="lwk-names">{html.escape(names)}{more}</div>')
        if analysis.settings.lam == lam:
            hint = "Let the data choose λ again."
            st.button(
                f"Back to all {automatic.n_kept:,}", on_click=actions.move, args=("lam", None), help=hint
            )
        else:
            hint = "Set λ to keep just these, on every page and in the downloads."
            st.button("Use this list", type="primary", on_click=actions.move, args=("lam", lam), help=hint)
