"""Adding a sample sheet, wherever the need for one shows."""

from lwk_core.analysis.table import Table
from lwk_ui.frame.uploads import upload_box
from lwk_ui.frame.visit import ask_for

_HINT = "A second table that describes the samples: by name, or one a line in the order of the samples."


def sheet_upload_box(table: Table, place: str) -> None:
    upload_box(
        "Sample sheet",
        f"sheet_{place}",
        _HINT,
        lambda sheet: ask_for(table.recipe.with_sheet(sheet, table.dataset)),
    )
