"""The line that says which fit a page is about, once clusters have been split."""

import streamlit as st

from lwk_core.analysis.analysis import Analysis


def say_if_split(analysis: Analysis) -> None:
    if analysis.divisions:
        st.caption(
            f"This page is about the {analysis.fitted_k} clusters of all the samples, before any split."
        )
