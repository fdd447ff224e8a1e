"""What else could it be?"""

import numpy as np
import streamlit as st

from lwk_core import metrics
from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.projections import drawn_rows
from lwk_core.analysis.spec import Start
from lwk_core.wording import counted, listed, shorten
from lwk_ui.frame.actions import adopt_start
from lwk_ui.frame.display import REMEMBERED_SECONDS, after_verdict, show_figure
from lwk_ui.frame.tasks import in_background
from lwk_ui.views.trust.cards import MAP_POINTS, Card, cards_of
from lwk_ui.views.trust.charts import grouping_figure
from lwk_ui.widgets.escapes import markdown_literal

_CARDS_A_ROW = 3


def show_alternatives(analysis: Analysis) -> None:
    cards = in_background(
        "alternatives",
        (analysis.table.key, analysis.fitted_k, analysis.settings.seed),
        after_verdict(analysis, cards_of),
        "Looking for other groupings",
        REMEMBERED_SECONDS,
    )
    if cards is None:
        return
    st.markdown(_answer(len(cards) - 1, analysis.fitted_k))
    for first in range(0, len(cards), _CARDS_A_ROW):
        for index, column in zip(range(first, len(cards)), st.columns(_CARDS_A_ROW), strict=False):
            with column.container(border=True, gap="xsmall", height="stretch"):
                _show_card(analysis, cards[index], index)
    n_samples = analysis.problem.n_samples
    subset = f", for a random {MAP_POINTS} of the {n_samples:,} samples" if n_samples > MAP_POINTS else ""
    st.caption(
        f"Each map is drawn from that grouping's own features{subset}, so even a chance split looks clear "
        "on it. Agreement is 1 for the same groups and about 0 for unrelated ones."
    )
    with st.expander("The mathematics"):
        st.markdown(_MATHEMATICS)


def _answer(n_others: int, k: int) -> str:
    if not n_others:
        return f"**The search found no clearly different way to make {k} clusters.**"
    return (
        f"**The search found {counted(n_others, 'other way')} to make {k} clusters.** Data can hold several "
        "real groupings, such as disease and batch. Use one to have it tested."
    )


def _show_card(analysis: Analysis, card: Card, index: int) -> None:
    name = f"grouping {index + 1}"
    st.markdown(f"**{name.capitalize()}**{'' if index else ' · the automatic one'}")
    rows = drawn_rows(len(card.labels), MAP_POINTS)
    samples = [analysis.table.prepared.sample_names[row] for row in rows]
    show_figure(grouping_figure(card.points, card.labels[rows], samples), name)
    leaders = listed(shorten(each, 32) for each in analysis.feature_labels(card.top_features))
    sizes = np.unique_counts(card.labels).counts
    lines = [
        f"Groups of {listed(f'{size:,}' for size in sizes)}.",
        f"**{counted(card.n_kept, 'feature')}**, led by {markdown_literal(leaders)}.",
    ]
    agreements = [
        f"{markdown_literal(shorten(with_, 30))} **{ari:z.2f}**" for with_, ari in card.agreements.items()
    ]
    likeness = analysis.remember(
        ("likeness", analysis.key, analysis.settings.seed, index),
        lambda: metrics.ari(analysis.labels, card.labels),
    )
    in_use = likeness == 1 or analysis.settings.start == Start.from_labels(card.start, name)
    if not in_use and analysis.n_kept:
        agreements.append(f"the clusters in use **{likeness:z.2f}**")
    if agreements:
        lines.append(f"Agreement with {listed(agreements)}.")
    st.markdown("  \n".join(lines))
    st.button(
        "In use" if in_use else f"Use {name}",
        key=f"adopt-{index}",
        disabled=in_use,
        on_click=adopt_start,
        args=(card.start, name),
        help="Use it on every page and in the downloads, with automatic λ and α. You can undo it.",
    )


_MATHEMATICS = """
The search tries many starts and ranks the groupings in which they end. Another grouping is shown when it is
unlike those before it, and its features support it well beyond anything found in a few shuffled copies of the
table. Each is fitted with automatic λ and α.

Agreement is the adjusted Rand index, over the samples that have a value. Annotations score a grouping and
never shape it. The label comes first, then those that agree most.
"""
