"""What the clusters go with, and acting on an annotation."""

import numpy as np
import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.associations import association_details, is_associated
from lwk_core.analysis.describe.columns import Column, column_of
from lwk_core.arrays import Mask
from lwk_core.wording import counted, listing, p_text, quote, shorten
from lwk_ui.charts.spreads import spread_figure
from lwk_ui.frame.data_picker import sheet_upload_box
from lwk_ui.frame.display import show_figure
from lwk_ui.views.clusters.actions import adjust_button, sample_buttons
from lwk_ui.widgets.escapes import markdown_literal

_LISTED_UNFOLDED, _MOST_VALUES = 7, 10_000
_STRENGTH = (
    "Annotations are the columns that had no part in finding the clusters. Strength runs from 0, for what "
    "chance would give, to 1 for a perfect match. The p-values allow for the number of annotations."
)


def draw(analysis: Analysis) -> None:
    ranked = analysis.associations()
    if ranked.empty:
        st.markdown(
            "Nothing else is known about these samples, so there is nothing to compare the clusters with. "
            "A sample sheet can add it."
        )
        with st.container(width=480):
            sheet_upload_box(analysis.table, "clusters")
        return
    ranks, detail = st.columns((1, 3), gap="medium")
    with ranks, st.container(height=400 if len(ranked) > _LISTED_UNFOLDED else "content", border=False):
        name = st.radio(
            "Most telling first",
            ranked.index.tolist(),
            format_func=lambda name: markdown_literal(shorten(name)),
            captions=[
                markdown_literal(f"strength {strength:.2f} · {p_text(p)}")
                for strength, p in ranked.to_numpy()
            ],
            key=f"annotation-{analysis.table.key}",
            help=_STRENGTH,
        )
    column = column_of(analysis.table, name)
    with detail:
        with st.container(horizontal=True, vertical_alignment="center"):
            if not is_associated(ranked)[name]:
                st.markdown(
                    markdown_literal(f"{quote(name)} has no clear tie to the clusters."), width="content"
                )
            elif name != ranked.index[0] and (details := association_details(analysis, name)):
                st.markdown(markdown_literal(details), width="content")
        show_figure(spread_figure(analysis, column, name), "annotation by cluster")
        if gaps := int((~column.known).sum()):
            st.caption(f"Without the {counted(gaps, 'sample')} for which it is missing.")
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            chosen, what = _choose_values(column, f"values-{analysis.table.key}-{name}")
            sample_buttons(analysis, chosen, what, "values")
            adjust_button(analysis, name, "adjust")


def _choose_values(column: Column, key: str) -> tuple[Mask, str]:
    """The samples with the values that the visitor picks, and words for them."""
    if column.kind == "categories":
        levels = st.multiselect(
            "Samples with these values",
            column.levels[:_MOST_VALUES],
            key=key,
            placeholder="Samples with the values…",
            label_visibility="collapsed",
            width=260,
        )
        chosen = np.isin(column.values, [column.levels.index(level) for level in levels])
        return chosen, f"{listing(levels)} in {quote(column.name)}"
    # Stops at the percentiles, so that a long tail does not squeeze the bulk into one step.
    values = np.nanquantile(column.values, np.linspace(0, 1, 101), method="nearest").tolist()
    stops = {column.text(value): value for value in values} | {column.text(values[0]): values[0]}
    if len(stops) < 2:
        stops = {repr(value): value for value in values}
    texts = list(stops)
    low, high = st.select_slider(
        "Samples in this range",
        texts,
        (texts[0], texts[-1]),
        key=key,
        label_visibility="collapsed",
        width=260,
    )
    return (column.values >= stops[low]) & (
        column.values <= stops[high]
    ), f"{quote(column.name)} from {low} to {high}"
