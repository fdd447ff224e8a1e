"""The line that says which fit a page is about, once clusters have been split."""

import streamlit as st

from lwk_core.analysis.analysis import Analysis


def say_if_split(analysis: Analysis) -> None:
    if analysis.settings.steps:
        st.caption(
            f"This page is about the {analysis.fitted_k} clusters as they were before any split or merge."
        )
