"""The lessons in order, and the choice among them, which lives in the address."""

import streamlit as st

from lwk_ui.views.learn import consistency, motivation, plateau, steps, studies, threshold
from lwk_ui.views.learn.frame import Lesson

LESSONS = {
    module.LESSON.link: module.LESSON
    for module in (motivation, steps, threshold, plateau, studies, consistency)
}


def pick_lesson() -> Lesson:
    """Draws the row of lessons. Without one in the address, the last one seen comes back."""
    links = list(LESSONS)
    link = st.query_params.get("lesson") or st.session_state.get("last_lesson", links[0])
    if link not in LESSONS:
        st.toast("There is no lesson of that name, so here is the first.")
        link = links[0]
    if st.query_params.get("lesson") != link:
        st.query_params["lesson"] = link
    st.session_state["lesson_tabs"] = st.session_state["last_lesson"] = link
    st.segmented_control(
        "Lesson",
        links,
        key="lesson_tabs",
        required=True,
        wrap=True,
        format_func=lambda each: f"{links.index(each) + 1} · {LESSONS[each].tab}",
        on_change=lambda: st.query_params.update(lesson=st.session_state["lesson_tabs"]),
        label_visibility="collapsed",
    )
    return LESSONS[link]
