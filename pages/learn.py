"""How does the algorithm work?"""

import streamlit as st

from lwk_ui.learn.lessons import pick_lesson

lesson = pick_lesson()
st.header(lesson.title, anchor=False)
st.markdown(lesson.story)
with st.container(gap="xsmall", key=f"lesson-{lesson.link}"):
    lesson.draw()
with st.expander("The mathematics, and how this was run"):
    st.markdown(lesson.mathematics)
st.caption(
    "Lessons use data and controls of their own: the sidebar does not affect them, and your data and settings "
    "stay as they are. The address in the browser leads straight to this lesson."
)
