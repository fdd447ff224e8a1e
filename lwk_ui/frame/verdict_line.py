"""The verdict and the cautions on a page."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import streamlit as st

from lwk_core.analysis.answer import Analysis
from lwk_core.analysis.verdict import Verdict
from lwk_core.arrays import Progress
from lwk_ui.frame import routes
from lwk_ui.frame.background import background_job, in_background
from lwk_ui.frame.sheet import sheet_upload_box
from lwk_ui.frame.state import act
from lwk_ui.widgets.escapes import markdown_literal

T = TypeVar("T")

_JOB, _POLL_SECONDS = "verdict", 0.2
# Long enough to fetch an answer that is already remembered.
REMEMBERED_SECONDS = 0.05
# Stands in place of the verdict.
FIRST_LOOK = ":gray[:material/hourglass: A first look, until the number of clusters is chosen…]"


def verdict_line(analysis: Analysis) -> Verdict | None:
    """Draws the verdict, or progress towards it."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False, key="verdict"):
        if verdict := verdict_in_background(analysis):
            st.markdown(marked(analysis, verdict), width="content")
            hint = "See the evidence on the Trust page."
            st.page_link(routes.page("trust"), label=":primary[Why?]", help=hint)
    return verdict


def verdict_in_background(analysis: Analysis) -> Verdict | None:
    """One job serves every page, so that it carries on when the visitor moves between them."""
    return analysis.known_verdict or in_background(
        _JOB, analysis.verdict_key, analysis.judge, "Testing whether the groups are real", REMEMBERED_SECONDS
    )


def after_verdict(analysis: Analysis, work: Callable[[Analysis, Progress], T]) -> Callable[[Progress], T]:
    """`work` for a background job that leaves the cores and the memory to the verdict until that is in."""
    verdict = background_job(_JOB, analysis.verdict_key, analysis.judge)

    def in_turn(progress: Progress) -> T:
        while not verdict.wait(_POLL_SECONDS):
            progress(0, 1)
        return work(analysis, progress)

    return in_turn


def marked(analysis: Analysis, verdict: Verdict) -> str:
    """The verdict as Markdown, with a sign and its opening words in bold. Only a plain pass gets a tick."""
    if verdict.kind == "clusters" and not analysis.cautions:
        sign = ":green[:material/check_circle:]"
    else:
        sign = ":orange[:material/warning:]" if verdict.dismissed else ":gray[:material/info:]"
    opening, colon, rest = map(markdown_literal, verdict.sentence.partition(": "))
    return f"{sign} **{opening}:** {rest}" if colon else f"{sign} {opening}"


def caution_lines(analysis: Analysis) -> None:
    for caution in analysis.cautions:
        key = f"caution-{caution.kind.replace(' ', '-')}"
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=key):
            st.markdown(f":orange[:material/warning:] {markdown_literal(caution.text)}", width="stretch")
            for remedy in caution.remedies:
                label = markdown_literal(remedy.label)
                if remedy.change is None:
                    with st.popover(label):
                        sheet_upload_box(analysis.table, "caution")
                else:
                    st.button(
                        label,
                        key=f"{key}-{remedy.label}",
                        help="It joins your steps at the top of the page, where you can undo it.",
                        on_click=act,
                        args=(partial(remedy.change, analysis.recipe),),
                    )
