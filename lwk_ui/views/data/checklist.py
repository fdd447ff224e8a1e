"""The checklist of columns: each one's kind and role, why it has that role, and how to change them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pandas as pd
import streamlit as st

from lwk_core.analysis.describe.columns import column_of
from lwk_core.analysis.spec import COLUMN_LISTS, Recipe
from lwk_core.analysis.table import Table
from lwk_core.preparation.roles import CHOSEN, DESCRIPTIVE, IGNORED, SET_ASIDE
from lwk_core.wording import counted, listing
from lwk_ui.frame.session import ask_for, current_table
from lwk_ui.widgets.controls import controlled
from lwk_ui.widgets.escapes import markdown_literal

_PAGE = 25
_CLUSTER, _DESCRIBE, _IGNORE = "Cluster on", "Describe with", "Ignore"
_ROLES: dict[str, Callable[..., Recipe]] = {
    _CLUSTER: Recipe.clustering_on,
    _DESCRIBE: Recipe.setting_aside,
    _IGNORE: Recipe.ignoring,
}
_NUMBER, _CATEGORY = "Number", "Category"
_TICKED = "ticked_columns"


@dataclass(frozen=True)
class _Entry:
    kind: str
    role: str
    why: str
    # A column that a step of the preparation dropped comes back through that step.
    is_movable: bool = True


def draw_checklist(table: Table) -> None:
    """One page of rows at a time, so that the widest table costs no more than the narrowest."""
    bar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="checklist-bar")
    search = bar.text_input(
        "Find columns",
        key="column_search",
        placeholder="Part of a name, or a list of names",
        icon=":material/search:",
        label_visibility="collapsed",
        width=290,
    )
    found, unmatched = _matching(_titles(table), search)
    ticked = _ticked(table)
    with bar:
        _bulk_actions(
            table.recipe, list(ticked) or (found.index.tolist() if search.strip() else []), bool(ticked)
        )
    if unmatched:
        st.caption(markdown_literal(f"No column matches {listing(unmatched)}."))
    rows, n_pages, page = st.container(gap=None, key="checklist"), -(-len(found) // _PAGE), 1
    if n_pages > 1:
        with st.container(horizontal=True, vertical_alignment="center"):
            page = st.number_input(
                "Page",
                1,
                n_pages,
                key=f"column_page-{search}-{n_pages}",
                width=150,
                label_visibility="collapsed",
            )
            st.caption(f"Page {page:,} of {n_pages:,}, for {counted(len(found), 'column')}.")
    with rows:
        for name, title in found[(page - 1) * _PAGE : page * _PAGE].items():
            _draw_row(table, str(name), title, ticked)


def _titles(table: Table) -> pd.Series:
    """Readable names by identifier, in the file's order. In a wide table, its few annotations come first."""

    def titles() -> pd.Series:
        dataset = table.prepared.dataset
        names = dataset.annotations.columns.append(dataset.features.columns).unique()
        if len(names) <= 4 * _PAGE and not table.aggregation:
            names = pd.Index([*(name for name in dataset.layout.columns if name in names), *names]).unique()
        names = (
            names[names != dataset.layout.row_names] if isinstance(dataset.layout.row_names, str) else names
        )
        readable = pd.Series(dataset.feature_labels, dataset.features.columns, dtype=str).reindex(names)
        return readable.fillna(names.to_series())

    return table.workspace.remember(("column titles", table.key), titles)


def _matching(titles: pd.Series, search: str) -> tuple[pd.Series, list[str]]:
    """By any part of one name, or else by whole names from a pasted list; and what matched nothing."""
    if not (wanted := search.strip().lower()):
        return titles, []
    names = [titles.str.lower(), titles.index.to_series().str.lower()]
    found = titles[names[0].str.contains(wanted, regex=False) | names[1].str.contains(wanted, regex=False)]
    if len(found):
        return found, []
    parts = re.split(r"\s*[,;\t]\s*" if re.search(r"[,;\t]", wanted) else r"\s+", search.strip())
    listed = {part.lower(): part for part in parts if part}
    known = {*names[0].tolist(), *names[1].tolist()}
    return titles[names[0].isin(listed) | names[1].isin(listed)], [
        listed[each] for each in listed if each not in known
    ]


def _ticked(table: Table) -> dict[str, None]:
    """In the order of ticking. They outlast a search and a change of page, but not a change of the table."""
    key, ticked = st.session_state.get(_TICKED, ("", {}))
    if key != table.key:
        st.session_state[_TICKED] = _, ticked = table.key, {}
    return ticked


def _bulk_actions(recipe: Recipe, names: list[str], are_ticked: bool) -> None:
    if names:
        st.markdown(f"{len(names):,} {'ticked' if are_ticked else 'found'}:", width="content")
        hint = "Cluster on these, and on no other column."
        st.button(
            "Only these",
            type="primary",
            help=hint,
            on_click=_change,
            args=(Recipe.clustering_only_on, *names),
        )
        for role, change in _ROLES.items():
            st.button(f"{role} these", on_click=_change, args=(change, *names))
    else:
        st.caption("Tick or find some columns to cluster on only those.", width="content")
    lists = [option for option in COLUMN_LISTS if option != "adjust_for"]
    if any(map(recipe.given.get, lists)):
        hint = "Give every column the kind and the role that it started with."
        st.button(
            "Undo all",
            icon=":material/undo:",
            help=hint,
            on_click=_change,
            args=(Recipe.leaving_open, *lists),
        )


def _change(change: Callable[..., Recipe], *arguments: str) -> None:
    ask_for(change(current_table().recipe, *arguments))


def _entry(table: Table, name: str) -> _Entry:
    prepared, told = table.prepared, table.preparation
    is_number = column_of(table, name).kind in ("numbers", "dates")
    kind = _NUMBER if is_number else _CATEGORY
    if name in prepared.feature_names:
        why = (
            "chosen by you"
            if name in told.demanded
            else "a measurement"
            if is_number
            else "a few values that repeat"
        )
        return _Entry(kind, _CLUSTER, why)
    if name in told.ignored:
        return _Entry(kind, _IGNORE, IGNORED)
    why = CHOSEN if name in told.as_annotations else table.unused_columns.get(name, DESCRIPTIVE)
    return _Entry(kind, _DESCRIBE if name in prepared.annotations else _IGNORE, why, why in SET_ASIDE)


def _draw_row(table: Table, name: str, title: str, ticked: dict[str, None]) -> None:
    def tick(is_ticked: bool) -> None:
        ticked.pop(name, None)
        if is_ticked:
            ticked[name] = None

    entry, key = _entry(table, name), f"column-{name.encode(errors='replace').hex()}"
    shown = markdown_literal(title if title == name else f"{title} ({name})")
    choice = partial(controlled, st.segmented_control, required=True, label_visibility="collapsed")
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key=f"row-{key}"):
        controlled(st.checkbox, shown, f"tick-{key}", name in ticked, tick, width=330)
        choice(
            f"Kind of {shown}",
            f"kind-{key}",
            entry.kind,
            lambda kind: _change(Recipe.taking_as, "numerical" if kind == _NUMBER else "categorical", name),
            options=(_NUMBER, _CATEGORY),
        )
        choice(
            f"Role of {shown}",
            f"role-{key}",
            entry.role,
            lambda role: _change(_ROLES[role], name),
            options=tuple(_ROLES),
            disabled=not entry.is_movable,
        )
        st.caption(
            markdown_literal(entry.why + ("" if entry.is_movable else "; see Preparation")), width="stretch"
        )
