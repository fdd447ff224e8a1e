"""Where the automatic λ keeps a long list of features: the shortest one that gives nearly its clusters."""

import html
from dataclasses import replace

import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.trust.shortest_list import shortest_list
from lwk_core.wording import counted
from lwk_ui.frame import actions
from lwk_ui.frame.tasks import in_background
from lwk_ui.live.stops import is_big

_LONG_LIST, _MOST_NAMED = 100, 200


def has_long_list(analysis: Analysis) -> bool:
    return analysis.problem.n_features >= _LONG_LIST and _automatic(analysis).n_kept >= _LONG_LIST


def shortest_list_offer(analysis: Analysis) -> bool:
    """Whether the visitor has just changed λ. The list is that of the automatic λ, wherever λ is now."""
    automatic = _automatic(analysis)
    short = in_background(
        "shortest list",
        automatic.key,
        lambda progress: shortest_list(
            automatic.problem, automatic.fit, start=automatic.start, progress=progress
        ),
        "Looking for a shorter list of features",
        wait=0 if is_big(analysis.table) else 0.5,
    )
    if short is None:
        return False
    if len(short.features) >= automatic.n_kept:
        st.write(f"No list shorter than the automatic {automatic.n_kept:,} features gives these clusters.")
        return False
    lam = float(f"{short.lam:.8g}")
    samples = "every sample" if short.agreement == 1 else f"{int(100 * short.agreement)}% of the samples"
    st.markdown(
        f"**{counted(len(short.features), 'feature')}** of the automatic {automatic.n_kept:,} will do, "
        f"leaving {samples} in the same cluster."
    )
    names = ", ".join(analysis.feature_labels(short.features[:_MOST_NAMED]))
    more = f", and {len(short.features) - _MOST_NAMED:,} more" if len(short.features) > _MOST_NAMED else ""
    st.html(f'<div class="lwk-names">{html.escape(names)}{more}</div>')
    if is_used := analysis.settings.lam == lam:
        pressed = st.button(f"Back to all {automatic.n_kept:,}", help="Let the data choose λ again.")
    else:
        hint = "Set λ to keep just these, on every page and in the downloads."
        pressed = st.button("Use this list", type="primary", help=hint)
    if pressed:
        actions.set_value("lam", None if is_used else lam)
    return pressed


def _automatic(analysis: Analysis) -> Analysis:
    return Analysis.of(analysis.table, replace(analysis.settings.unedited, lam=None))
