"""Whether the work on screen would outlast a reload: keeping it where that is allowed, and saying so."""

import time
from functools import partial

import streamlit as st

from lwk_core.analysis.answer import Analysis
from lwk_core.wording import counted, shorten
from lwk_ui.frame.downloads import SAVE_HINT, saved_bytes, stem_of
from lwk_ui.frame.opening import ask_to_reopen, keeps_recent
from lwk_ui.frame.shelf import MOST_BYTES, MOST_KEPT, Card, new_token, shelf
from lwk_ui.frame.visit import Work, current_work
from lwk_ui.widgets.escapes import markdown_literal

_LAST = "last_kept"
_WARNING = "A reload will lose this work."


def is_kept(work: Work) -> bool:
    return work.exceeds_link and keeps_recent() and work.token not in shelf().refusals


def keep(analysis: Analysis) -> None:
    """Hands the analysis on screen to the shelf, if it has changed. The writing is done elsewhere."""
    work = current_work()
    if not keeps_recent():
        return
    token = work.token if is_kept(work) else None
    if st.session_state.get(_LAST, "") != token:
        st.session_state[_LAST] = token
        shelf().mark_last(token)
    known = analysis.known_verdict is not None, work.table.workspace.knows_suggestion(analysis.settings.seed)
    now = (token, analysis.table.key, analysis.settings, work.awaits_k, known)
    if token and work.kept_as != now:
        work.kept_as, table = now, analysis.table
        summary = f"{counted(analysis.k, 'cluster')} of {len(analysis.labels):,} samples"
        shelf().keep(Card(token, table.title, summary, work.opened_from, work.awaits_k), analysis)


def draw_keeping() -> None:
    """One line of the sidebar."""
    work = current_work()
    with st.container(gap=None, key="keeping"):
        if work.exceeds_link and not is_kept(work):
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
                st.caption(_WARNING)
                _offer_save(work)
        if keeps_recent():
            label = "Kept on this computer · Recent" if is_kept(work) else "Recent analyses"
            menu = st.popover(
                label, type="tertiary", icon=":material/history:", key="recent", on_change="rerun"
            )
            if menu.open:
                with menu:
                    _draw_recent(work)


@st.fragment(run_every="24h")
def notice_restarts() -> None:
    """Draws nothing. Only a page with a timer asks for a run on reconnecting, and so learns of a restart."""


def _offer_save(work: Work) -> None:
    def content() -> bytes:
        return saved_bytes(work.analysis or work.marks.applied_to(Analysis.of(work.table, work.settings)))

    st.download_button(
        ":primary[Save]",
        content,
        f"{stem_of(work.table.title)}.lwk",
        "application/octet-stream",
        key="save",
        help=SAVE_HINT,
        on_click="ignore",
        type="tertiary",
    )


def _draw_recent(work: Work) -> None:
    cards = shelf().cards()
    if (reason := shelf().refusals.get(work.token)) is not None and work.exceeds_link:
        st.markdown(f"This analysis is not being kept. {markdown_literal(reason)}")
        hint = "Write it to the folder below."
        st.button("Keep it", on_click=setattr, args=(work, "token", new_token()), help=hint)
    with st.container(gap="xxsmall"):
        for card in cards:
            _draw_card(card, is_open=card.token == work.token)
    st.caption(
        f"{'' if cards else 'None yet. '}Analyses are kept with their data, so that a reload or a restart "
        f"loses nothing. They are in {markdown_literal(shelf().folder)}, which only you can read: the latest "
        f"{MOST_KEPT}, up to {MOST_BYTES / 1e9:g} GB. `lwk --no-keep` keeps none.",
        width=440,
    )
    if cards:
        hint = "Delete all of these copies. Your own files, and what is on screen, stay."
        st.button("Forget all", icon=":material/delete:", on_click=shelf().forget_all, help=hint)


def _draw_card(card: Card, is_open: bool) -> None:
    when = "on screen" if is_open else time.strftime("%d %b, %H:%M", time.localtime(card.time))
    with st.container(
        horizontal=True, vertical_alignment="center", horizontal_alignment="distribute", wrap=False
    ):
        st.button(
            f"{markdown_literal(shorten(card.title))} :gray[{markdown_literal(card.summary)}, {when}]",
            key=f"reopen-{card.token}",
            type="tertiary",
            disabled=is_open,
            on_click=_reopen,
            args=(card,),
        )
        st.button(
            ":primary[Forget]",
            key=f"forget-{card.token}",
            type="tertiary",
            on_click=partial(shelf().forget, card.token),
            help="Delete this copy. Your own file stays.",
        )


def _reopen(card: Card) -> None:
    st.session_state["recent"] = False
    ask_to_reopen(card)
