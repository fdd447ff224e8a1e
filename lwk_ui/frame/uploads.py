"""The upload box."""

from collections.abc import Callable

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from lwk_core.analysis.recipe import Recipe
from lwk_core.analysis.source import Source
from lwk_ui.frame.visit import ask_for, visit

FORMATS = "CSV or other text (also zipped), Excel, ODS, Parquet, NumPy, MATLAB, GCT or a GEO series matrix"


def upload_box(label: str, place: str, hint: str, receive: Callable[[Source], None]) -> None:
    """Hands the file over and empties itself, so that it never shows a file that is not the one in use."""
    key = f"upload_{place}_{visit().attempts}"

    def hand_over() -> None:
        # A browser that is one rerun behind sends the box again, with its file already released.
        if isinstance(file := st.session_state.get(key), UploadedFile):
            receive(Source("file", file.name, file.getvalue()))
            _release(file.file_id)

    # No list of extensions: the reader goes by content, and explains what it cannot use.
    left_over = st.file_uploader(label, key=key, help=hint, on_change=hand_over)
    # A rerun that arrives during the callback cuts it short, and Streamlit does not call it again.
    if isinstance(left_over, UploadedFile):
        hand_over()
        visit().attempts += 1
        st.rerun()


def table_upload_box(label: str, place: str) -> None:
    hint = f"{FORMATS}. It goes only to the computer that runs this app, and no other visitor sees it."
    upload_box(label, place, hint, lambda source: ask_for(Recipe(source)))


def _release(file_id: str) -> None:
    """Streamlit would hold every file from a box that has left the screen until the session ends."""
    context = get_script_run_ctx()
    if context and (remove := getattr(context.uploaded_file_mgr, "remove_file", None)):
        remove(session_id=context.session_id, file_id=file_id)
