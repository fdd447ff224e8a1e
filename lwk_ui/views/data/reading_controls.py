"""An override for every guess that the reader makes."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from lwk_core.analysis.spec import Recipe, overrides
from lwk_core.analysis.table import Table
from lwk_core.dataset import Layout, each_name
from lwk_core.reading import Reading
from lwk_ui.frame.session import ask_for, ask_to_read, session_state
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
    "layer": ("Layer", "Which of the file's matrices to cluster, such as raw counts or scaled values."),
    "block": ("Quantity", "The file has several kinds of measurement for each sample. Which one to cluster."),
    "samples": ("Samples are", "Samples are the things to be grouped, such as customers or patients."),
    "pivot": ("Table is", "A long table has one measurement a row, such as country, year and value."),
    "long_sample": ("Samples are named in", "The column that says which sample a row is about."),
    "long_feature": ("Features are named in", "The column that says what was measured, or when."),
    "long_value": ("Values are in", "The column that holds the measurements."),
    "header": ("First row holds names", "Whether the table starts with the names of its columns."),
    "row_names": ("Row names are in", "The column that names each row. It is never clustered on."),
    "skip_rows": ("Rows above the table", "How many rows of titles or comments to pass over."),
    "separator": ("Separator", "The character between cells. Type one that is not listed."),
    "decimal": ("Decimal mark", "How the file writes fractions."),
    "encoding": ("Encoding", "Change this if accented letters look wrong. Type one that is not listed."),
}
_COLUMN_LISTS = {
    "annotation_columns": (
        "Columns that are not samples",
        "Columns of numbers that describe each row, such as a gene's length, or a total.",
    ),
    "measurement_columns": ("Columns that are samples after all", "Columns that were wrongly left out."),
}
_USUAL_CODES = ("-999", "-99", "-9", "-1", "0", "99", "999")


def own_reading_controls(table: Table) -> None:
    """A long table whose columns could not be guessed keeps its questions, so that they can be answered."""
    recipe, layout, failure = table.recipe, table.dataset.layout, session_state().failure
    if failure and (asked := failure.recipe) and asked.source == recipe.source and asked.reading.pivot:
        recipe = asked
        st.caption("The guess did not work. Choose the columns of the samples, the features and the values.")
        layout = replace(layout, pivot=True, long_sample=None, long_feature=None, long_value=None)
    reading_controls(recipe, layout, "reading")


def reading_controls(recipe: Recipe, layout: Layout | None, place: str) -> None:
    """The questions that arise for this file. `layout` is None if it could not be read at all."""
    names = dict(_NAMES)
    if layout is not None:
        names = {name: choices for name, choices in names.items() if getattr(layout, name) is not None}
        names |= _choices_in(layout)

    with st.container(horizontal=True):
        for name, (label, hint) in _QUESTIONS.items():
            if name in names:
                _question(recipe, layout, place, name, names[name], label=label, help=hint)
        if layout and layout.pivot is False and layout.samples == "rows":
            choose(
                "One sample for each",
                f"{place}_per",
                recipe.per,
                lambda per: ask_for(replace(recipe, per=per)),
                {None: "Row of the file", **first_names(layout.columns)},
                help="Summarise the rows that share a value of this column, such as each customer's orders.",
                width=205,
            )
    if layout is not None:
        _corrections(recipe, layout, place)
    if changed := overrides(recipe.reading):
        st.button(
            "Guess everything again",
            key=f"{place}_reset",
            icon=":material/undo:",
            help="Forget your choices here, and read the file as at first.",
            on_click=partial(ask_to_read, recipe, **{name: getattr(Reading, name) for name in changed}),
        )


def _choices_in(layout: Layout) -> dict[str, dict[Any, str]]:
    offers = {"sheet": layout.sheets, "layer": layout.layers, "block": layout.blocks}
    names = {name: first_names(offered) for name, offered in offers.items() if len(offered) > 1}
    if "block" in names:
        names["block"][False] = "All together"
    columns = first_names(layout.columns)
    if layout.pivot is not None:
        names["pivot"] = {False: "Wide", True: "Long"}
    if layout.pivot:
        names |= dict.fromkeys(("long_sample", "long_feature", "long_value"), columns)
    elif columns:
        names["row_names"] = {False: "No column", **columns}
    return names


def _corrections(recipe: Recipe, layout: Layout, place: str) -> None:
    def several(
        name: str, label: str, chosen: tuple[str, ...], offered: tuple[str, ...], **more: Any
    ) -> None:
        controlled(
            st.multiselect,
            label,
            f"{place}_{name}",
            list(chosen),
            lambda answers: ask_to_read(recipe, **{name: tuple(answers)}),
            options=list(first_names(dict.fromkeys([*chosen, *offered]))),
            width=426,
            **more,
        )

    reading, is_long_list = recipe.reading, len(layout.columns) > MOST_LISTED
    with st.container(horizontal=True, vertical_alignment="bottom"):
        # `pivot` is None where the format holds a bare matrix, with no columns of other kinds.
        if layout.samples == "columns" and layout.pivot is False:
            for name, (label, hint) in _COLUMN_LISTS.items():
                several(
                    name,
                    label,
                    getattr(reading, name),
                    layout.columns,
                    help=hint,
                    accept_new_options=is_long_list,
                )
        if layout.missing_codes is not None:
            hint = "Numbers that stand for no answer. Once you change this list, it holds in every column."
            codes = layout.missing_codes
            several(
                "missing_codes", "Codes for missing", codes, _USUAL_CODES, help=hint, accept_new_options=True
            )
        if layout.summary_rows or layout.keep_summary_rows:
            controlled(
                st.checkbox,
                "Keep summary rows",
                f"{place}_keep_summary_rows",
                reading.keep_summary_rows,
                lambda keep: ask_to_read(recipe, keep_summary_rows=keep),
                help="Read totals, an aligner's summaries and flagged contaminants as data.",
            )


def _question(
    recipe: Recipe, layout: Layout | None, place: str, name: str, names: dict[Any, str], **text: str
) -> None:
    unset, value = getattr(Reading, name), getattr(recipe.reading, name)
    guess = getattr(layout, name, None) if value == unset else None
    automatic = (
        "Guess" if guess is None else f"{names.get(guess) or ' and '.join(each_name(guess))} (guessed)"
    )
    choose(
        key=f"{place}_{name}",
        value=value,
        change=lambda answer: ask_to_read(recipe, **{name: answer}),
        names={unset: automatic, **names},
        accept_new_options=name in ("separator", "encoding") or len(names) > MOST_LISTED,
        width=205,
        **text,
    )
