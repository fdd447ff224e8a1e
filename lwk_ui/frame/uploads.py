"""The upload box."""

from collections.abc import Callable

import streamlit as st

from lwk_core.analysis.recipe import Recipe
from lwk_core.analysis.source import Source
from lwk_ui.frame.visit import ask_for, visit
from lwk_ui.internals import UploadedFile, release_upload

FORMATS = (
    "CSV or other text (also zipped), Excel, ODS, JSON, Parquet, Feather, SPSS, Stata, SAS, R, ARFF, NumPy, "
    "MATLAB, h5ad, 10x, GCT or a GEO series matrix"
)


def upload_box(label: str, place: str, hint: str, receive: Callable[[Source], None]) -> None:
    """Hands the file over and empties itself, so that it never shows a file that is not the one in use."""
    key = f"upload_{place}_{visit().attempts}"

    def hand_over() -> None:
        # A browser that is one rerun behind sends the box again, with its file already released.
        if isinstance(file := st.session_state.get(key), UploadedFile):
            receive(Source("file", file.name, file.getvalue()))
            release_upload(file)

    # No list of extensions: the reader goes by content, and explains what it cannot use.
    left_over = st.file_uploader(label, key=key, help=hint, on_change=hand_over)
    # A rerun that arrives during the callback cuts it short, and Streamlit does not call it again.
    if isinstance(left_over, UploadedFile):
        hand_over()
        visit().attempts += 1
        st.rerun()


def table_upload_box(label: str, place: str) -> None:
    kinds = f"{FORMATS}; or a saved .lwk analysis"
    hint = f"{kinds}. It goes only to the computer that runs this app, and no other visitor sees it."
    upload_box(label, place, hint, lambda source: ask_for(Recipe(source)))
