"""An override for every guess that the reader makes."""

from functools import partial
from typing import Any

import streamlit as st

from lwk_core.analysis.recipe import Recipe, overrides
from lwk_core.dataset import Layout
from lwk_core.reading import Reading
from lwk_ui.frame.visit import ask_to_read
from lwk_ui.widgets.controls import MOST_LISTED, choose, controlled, first_names

_NAMES: dict[str, dict[Any, str]] = {
    "samples": {"rows": "Rows", "columns": "Columns"},
    "header": {True: "Yes", False: "No"},
    "separator": {",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Spaces", "|": "Vertical bar"},
    "decimal": {".": "Point: 1,234.5", ",": "Comma: 1.234,5"},
    "skip_rows": {count: str(count) for count in range(101)},
    "encoding": {
        "utf-8": "UTF-8",
        "utf-16": "UTF-16",
        "cp1252": "Western European",
        "cp1250": "Central European",
        "cp1251": "Cyrillic",
        "cp1253": "Greek",
        "cp1254": "Turkish",
        "mac_roman": "Mac Roman",
        "cp932": "Japanese (Shift JIS)",
        "gb18030": "Chinese (GB)",
        "big5": "Chinese (Big5)",
        "cp949": "Korean",
    },
}
_QUESTIONS = {
    "sheet": ("Sheet", "Which sheet, variable or packed file holds the table."),
    "samples": ("Samples are", "Samples are the things to be grouped, such as customers or patients."),
    "header": ("First row holds names", "Whether the table starts with the names of its columns."),
    "row_names": ("Row names are in", "The column that names each row. It is never clustered on."),
    "skip_rows": ("Rows above the table", "How many rows of titles or comments to pass over."),
    "separator": ("Separator", "The character between cells. Type one that is not listed."),
    "decimal": ("Decimal mark", "How the file writes fractions."),
    "encoding": ("Encoding", "Change this if accented letters look wrong. Type one that is not listed."),
}


def reading_controls(recipe: Recipe, layout: Layout | None, place: str) -> None:
    """The questions that arise for this file. `layout` is None if it could not be read at all."""
    names = dict(_NAMES)
    if layout is not None:
        names = {name: choices for name, choices in names.items() if getattr(layout, name) is not None}
        if len(layout.sheets) > 1:
            names["sheet"] = first_names(layout.sheets)
        if layout.columns:
            names["row_names"] = {False: "No column", **first_names(layout.columns)}

    with st.container(horizontal=True):
        for name, (label, hint) in _QUESTIONS.items():
            if name in names:
                _question(recipe, layout, place, name, names[name], label=label, help=hint)
    if layout is not None and layout.samples == "columns" and layout.columns:
        controlled(
            st.multiselect,
            "Columns that are not samples",
            f"{place}_annotation_columns",
            list(recipe.reading.annotation_columns),
            lambda columns: ask_to_read(recipe, annotation_columns=tuple(columns)),
            options=list(first_names([*recipe.reading.annotation_columns, *layout.columns])),
            accept_new_options=len(layout.columns) > MOST_LISTED,
            help="Columns of numbers that describe each row, such as a gene's length, or a total.",
        )
    if changed := overrides(recipe.reading):
        st.button(
            "Guess everything again",
            key=f"{place}_reset",
            icon=":material/undo:",
            help="Forget your choices here, and read the file as at first.",
            on_click=partial(ask_to_read, recipe, **{name: getattr(Reading, name) for name in changed}),
        )


def _question(
    recipe: Recipe, layout: Layout | None, place: str, name: str, names: dict[Any, str], **text: str
) -> None:
    unset, value = getattr(Reading, name), getattr(recipe.reading, name)
    guess = getattr(layout, name, None) if value == unset else None
    automatic = "Guess" if guess is None else f"{names.get(guess, guess)} (guessed)"
    choose(
        key=f"{place}_{name}",
        value=value,
        change=lambda answer: ask_to_read(recipe, **{name: answer}),
        names={unset: automatic, **names},
        accept_new_options=name in ("separator", "encoding") or len(names) > MOST_LISTED,
        width=205,
        **text,
    )
