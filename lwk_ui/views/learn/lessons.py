"""The lessons in order, and the choice among them, which lives in the address."""

import streamlit as st

from lwk_ui.views.learn import (
    chance,
    consistency,
    limits,
    motivation,
    noise,
    plateau,
    scale,
    steps,
    studies,
    threshold,
)
from lwk_ui.views.learn.lesson_parts import Lesson

LESSONS = {
    module.LESSON.link: module.LESSON
    for module in (motivation, steps, threshold, plateau, studies, consistency, noise, scale, chance, limits)
}
_LINKS = list(LESSONS)


def current_lesson() -> Lesson:
    """Without one in the address, the last one seen comes back."""
    link = st.query_params.get("lesson") or st.session_state.get("last_lesson", _LINKS[0])
    if link not in LESSONS:
        st.toast("There is no lesson of that name, so here is the first.")
        link = _LINKS[0]
    if st.query_params.get("lesson") != link:
        _open(link)
    st.session_state["last_lesson"] = link
    return LESSONS[link]


def draw_contents(lesson: Lesson) -> None:
    """The list of lessons, between buttons for the one before and the one after."""
    place = _LINKS.index(lesson.link)
    st.session_state["lesson_list"] = lesson.link
    with st.container(horizontal=True, gap="xsmall", width=390, wrap=False):
        _neighbour("Previous", place - 1)
        st.selectbox(
            "Lesson",
            _LINKS,
            key="lesson_list",
            format_func=lambda each: f"{_LINKS.index(each) + 1} · {LESSONS[each].name}",
            on_change=lambda: _open(st.session_state["lesson_list"]),
            label_visibility="collapsed",
        )
        _neighbour("Next", place + 1)


def _neighbour(label: str, place: int) -> None:
    exists = 0 <= place < len(_LINKS)
    st.button(label, disabled=not exists, on_click=lambda: _open(_LINKS[place % len(_LINKS)]))


def _open(link: str) -> None:
    st.query_params["lesson"] = link
