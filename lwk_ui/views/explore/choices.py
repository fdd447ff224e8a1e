"""The choices that most change the answer, each one click away: k, a batch, and the preparation."""

from dataclasses import replace

import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.associations import adjustment_warning, adjustment_warnings, strongest
from lwk_core.analysis.describe.summary import k_captions
from lwk_core.analysis.table import Table
from lwk_core.column_types import names_any_code
from lwk_core.preparation import AUTOMATIC_STEPS
from lwk_core.wording import shorten
from lwk_ui.frame import actions
from lwk_ui.frame.actions import suggestion_task
from lwk_ui.frame.session import ask_for, current_document
from lwk_ui.live.stops import is_big
from lwk_ui.widgets.escapes import markdown_literal

_WAIT_SECONDS = 1.0


def offer_levels(analysis: Analysis) -> None:
    table = analysis.table
    # On a big table, a k that the visitor has set is not second-guessed at such a cost.
    unwanted = is_big(table) and not table.workspace.knows_suggestion(analysis.settings.seed)
    if current_document().awaits_k or unwanted or not (suggestion := suggestion_task(_WAIT_SECONDS).value):
        return
    if suggestion.levels == (analysis.fitted_k,):
        return
    with st.container(
        horizontal=True, vertical_alignment="center", gap="xxsmall", width="content", key="levels"
    ):
        st.caption("Levels:", width="content")
        for k, name in zip(suggestion.levels, k_captions(suggestion.levels), strict=True):
            is_best = k == suggestion.best
            # A demo's link without a k opens on the demo's own, so there the suggested k is written out.
            chosen = None if is_best and not table.is_demo else k
            st.button(
                name,
                key=f"level-{k}",
                type="primary" if k == analysis.fitted_k else "secondary",
                help=f"Show {k} clusters{', as the data suggests' if is_best else ''}.",
                on_click=actions.change_settings,
                kwargs={"k": chosen, "lam": None, "alpha": None, "start": None},
            )


def offer_undoing_preparation(table: Table) -> None:
    recipe = table.recipe
    done = [
        step.label.lower()
        for step in AUTOMATIC_STEPS
        if getattr(table.preparation, step.field) != step.off and step.field not in recipe.given
    ]
    if not done:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False, key="prepared"):
        notes = "\n".join(f"- {markdown_literal(note)}" for note in table.prepared.notes)
        st.caption(f"Done for you: {'; '.join(done)}.", help=notes, width="content")
        st.button(
            "Undo",
            key="undo-preparation",
            help="Cluster the file's numbers as they are. The Data page has a switch for each step.",
            on_click=ask_for,
            args=(replace(recipe, automatic=False),),
        )


def offer_adjusting(analysis: Analysis) -> None:
    """Clusters that go with a batch or a site are bad news, so the remedy is at hand."""
    table, name = analysis.table, strongest(analysis)
    for warning in adjustment_warnings(table):
        st.markdown(f":orange[:material/warning:] {markdown_literal(warning)}")
    # What would need a warning is left to the Clusters page, which has room for one.
    is_batch = name and names_any_code(name) and name not in table.preparation.adjust_for
    if name and is_batch and not adjustment_warning(table, name):
        with st.container(width="content", key="adjusting"):
            st.button(
                f"Adjust for “{markdown_literal(shorten(name, 20))}”",
                help="Take its effect out and cluster again.",
                on_click=actions.act,
                args=(lambda: analysis.recipe.adjusting_for(name),),
            )
