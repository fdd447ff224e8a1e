"""How does the algorithm work?"""

import streamlit as st

from lwk_ui.views.learn.lessons import current_lesson, draw_contents

lesson = current_lesson()
with st.container(horizontal=True, vertical_alignment="center", key="lesson-top"):
    st.header(lesson.title, anchor=False)
    draw_contents(lesson)
with st.container(gap="xsmall", key=f"lesson-{lesson.link}"):
    st.markdown(lesson.story)
    lesson.draw()
with st.expander("The mathematics, and how this was run"):
    st.markdown(lesson.mathematics)
