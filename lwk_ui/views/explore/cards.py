"""What the clusters are, at a glance. Each card leads to its cluster on the Clusters page."""

import html

import numpy as np
import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.names import Trait, profile_of
from lwk_core.analysis.describe.summary import Verdict
from lwk_core.wording import counted, shorten
from lwk_ui.charts.style import cluster_mark
from lwk_ui.frame import routes
from lwk_ui.widgets.escapes import markdown_literal

# More clusters than fit in one row get a line each, so that the charts stay in view.
_ONE_ROW, _TRAITS = 4, 2


def cluster_cards(analysis: Analysis, verdict: Verdict | None) -> None:
    present = np.flatnonzero(analysis.sizes).tolist()
    with st.container(key="cards"):
        for label, name in zip(present, analysis.names.iloc[present], strict=True):
            with st.container(key=f"card-{label}", gap=None):
                _card(analysis, label, name, with_traits=len(present) <= _ONE_ROW)
    if present and verdict and verdict.dismissed:
        st.caption("Even a split of noise shows some differences, so these are no evidence of clusters.")


def _card(analysis: Analysis, label: int, name: str, with_traits: bool) -> None:
    traits, size = profile_of(analysis, label).traits, analysis.sizes[label]
    about = [f"**{markdown_literal(name)}**: {counted(size, 'sample')}. Click to see them."]
    about += ["- " + markdown_literal(f"{_what(t)}: {t.here}, elsewhere {t.elsewhere}") for t in traits]
    st.page_link(
        routes.page("clusters"),
        label=f"{cluster_mark(label)} **{label + 1}** :primary[{markdown_literal(name)}] :gray[({size:,})]",
        help="\n".join(about),
        query_params={"cluster": str(label + 1)},
    )
    if with_traits and traits:
        rows = "".join(
            f"<div><span>{html.escape(_what(trait))}</span>"
            f"<span><b>{html.escape(trait.here)}</b> vs {html.escape(trait.elsewhere)}</span></div>"
            for trait in traits[:_TRAITS]
        )
        st.html(f'<div class="lwk-traits">{rows}</div>')


def _what(trait: Trait) -> str:
    return shorten(f"{trait.name} = {trait.word}" if trait.is_level else trait.name, 60)
