"""Adding a sample sheet, wherever the need for one shows."""

import streamlit as st

from lwk_core.analysis.source import Source
from lwk_core.analysis.table import Table, with_sheet
from lwk_core.errors import InputError
from lwk_ui.frame.uploads import upload_box
from lwk_ui.frame.visit import ask_for

_HINT = "A second table that describes the samples: by name, or one a line in the order of the samples."
# A refused file is tried as a sheet at every rerun until its message goes.
_MOST_BYTES_TRIED = 500_000


def sheet_upload_box(table: Table, place: str) -> None:
    upload_box(
        "Sample sheet",
        f"sheet_{place}",
        _HINT,
        lambda sheet: ask_for(table.recipe.with_sheet(sheet, table.dataset)),
    )


def offer_as_sheet(table: Table, refused: Source) -> None:
    """A sample sheet is easily dropped into the box for tables, which finds nothing in it to cluster."""
    if table.is_demo or not isinstance(refused.content, bytes) or len(refused.content) > _MOST_BYTES_TRIED:
        return
    try:
        with_sheet(table.dataset, refused)
    except InputError:
        return
    st.button(
        "Use it as the sample sheet",
        type="primary",
        help="Its rows match these samples, so the clusters can be compared with its columns.",
        on_click=ask_for,
        args=(table.recipe.with_sheet(refused, table.dataset),),
    )
