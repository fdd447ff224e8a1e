"""The verdict on a page."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import streamlit as st

from lwk_core.arrays import Progress
from lwk_ui import routes
from lwk_ui.background import background_job, in_background
from lwk_ui.result import Result
from lwk_ui.text import markdown_literal
from lwk_ui.trust.answers import search_key
from lwk_ui.trust.verdict import Evidence, Verdict, evidence_for, judge

T = TypeVar("T")

_JOB, _POLL_SECONDS = "verdict", 0.2
# Long enough to fetch an answer that is already remembered.
REMEMBERED_SECONDS = 0.05
_MARKS = {
    True: ":green[:material/check_circle:]",
    False: ":orange[:material/warning:]",
    None: ":gray[:material/help:]",
}


def verdict_line(result: Result) -> bool | None:
    """Draws the verdict, or progress towards it. Returns whether the clusters are believed, if known."""
    # As tall as the progress bar, so that the charts below hold still when the verdict arrives.
    st.html("<style>.st-key-verdict { min-height: 32px; }</style>")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="verdict"):
        evidence = evidence_in_background(result)
        if evidence is None:
            return None
        verdict = judge(result, evidence)
        st.markdown(marked(verdict), width="content")
        st.page_link(routes.page("trust"), label=":primary[Why?]", help="See the evidence on the Trust page.")
    return verdict.believed


def evidence_in_background(result: Result) -> Evidence | None:
    """One job serves every page, so that it carries on when the visitor moves between them."""
    return in_background(
        _JOB,
        search_key(result),
        partial(evidence_for, result),
        "Testing whether this is more than chance",
        REMEMBERED_SECONDS,
    )


def after_verdict(result: Result, work: Callable[[Result, Progress], T]) -> Callable[[Progress], T]:
    """`work` for a background job that leaves the cores and the memory to the verdict until that is in."""
    verdict = background_job(_JOB, search_key(result), partial(evidence_for, result))

    def in_turn(progress: Progress) -> T:
        while not verdict.wait(_POLL_SECONDS):
            progress(0, 1)
        return work(result, progress)

    return in_turn


def marked(verdict: Verdict) -> str:
    """The verdict as Markdown, with a sign and its opening words in bold."""
    opening, colon, rest = verdict.sentence.partition(": ")
    text = f"**{opening}:** {markdown_literal(rest)}" if colon else opening
    return f"{_MARKS[verdict.believed]} {text}"
