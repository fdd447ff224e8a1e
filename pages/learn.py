"""How does the algorithm work?"""

import streamlit as st

from lwk_ui.views.learn.lessons import pick_lesson

with st.container(horizontal=True, vertical_alignment="center"):
    lesson = pick_lesson()
st.header(lesson.title, anchor=False)
st.markdown(lesson.story)
with st.container(gap="xsmall", key=f"lesson-{lesson.link}"):
    lesson.draw()
with st.expander("The mathematics, and how this was run"):
    st.markdown(lesson.mathematics)
st.caption("The address bar links straight to this lesson. Your data and settings stay as they are.")
