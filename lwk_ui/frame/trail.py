"""The steps that the visitor has taken, each with a way back."""

from collections.abc import Iterable

import streamlit as st

from lwk_core.analysis.trail import TrailStep
from lwk_core.wording import shorten
from lwk_ui.frame.state import act
from lwk_ui.frame.visit import current_work
from lwk_ui.widgets.escapes import markdown_literal


def draw_trail(steps: Iterable[TrailStep]) -> None:
    work = current_work()
    if work.analysis and len(work.analysis.divisions) < len(work.marks.splits):
        st.caption("A cluster that you split is not among these. The split comes back when the cluster does.")
    if not (steps := list(steps)):
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="trail"):
        st.caption("Your steps:", width="content")
        for place, step in enumerate(steps):
            st.button(
                markdown_literal(shorten(step.description, 60)),
                key=f"undo-{place}-{step.description}",
                icon=":material/close:",
                icon_position="right",
                help=f"Undo: {markdown_literal(step.description)}",
                on_click=act,
                args=(step.undone,),
            )
