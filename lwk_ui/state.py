"""One visitor's settings and result. Pages read them here, and change them from widget callbacks."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from lwk_core.errors import InputError
from lwk_ui.data.session import awaits_file
from lwk_ui.data.table import Table
from lwk_ui.result import Result, build_result
from lwk_ui.settings import URL_NAMES, Settings, Start, from_query, to_query
from lwk_ui.stops import moved
from lwk_ui.text import markdown_literal


@dataclass
class Choices:
    """The settings for one demo or file."""

    settings: Settings
    # Until the user sets something, an upload's k follows the suggestion.
    k_is_open: bool = False
    awaits_k: bool = False
    before_adoption: Settings | None = None
    adopted: str = ""
    matrix_key: str = ""


@dataclass
class Session:
    # By the demo's name, or by "" for the user's own data, with the digest of its file.
    choices: dict[str, tuple[str, Choices]] = field(default_factory=dict)
    current: Choices = field(default_factory=lambda: Choices(Settings()))
    result: Result | None = None
    # The settings of an opening link that was made with an upload. They wait for the file.
    linked: dict[str, Any] = field(default_factory=dict)
    # Shown until the settings or the table change, so that a background job's rerun does not wipe them.
    notices: list[str] = field(default_factory=list)


def session() -> Session:
    return st.session_state.setdefault("shell", Session())


def current_table() -> Table:
    return st.session_state["table"]


def current_settings() -> Settings:
    return session().current.settings


def current_result() -> Result:
    """The result for the sidebar's table and settings. If there is none, says why and ends the page."""
    try:
        return compute_result()
    except InputError as error:
        st.error(f"**Nothing could be fitted.** {markdown_literal(error)}", icon=":material/error:")
        st.stop()


def compute_result() -> Result:
    state, table, settings = session(), current_table(), current_settings()
    if state.result is None or state.result.table is not table or state.result.settings != settings:
        try:
            state.result = build_result(table, settings)
        except MemoryError as error:
            raise InputError("There is not enough free memory. Try fewer rows or columns.") from error
    return state.result


def change_settings(**changes: Any) -> None:
    """Sets fields of `Settings`. A new k lets go of an adopted grouping."""
    settings = current_settings()
    if changes.get("k", settings.k) != settings.k:
        changes.setdefault("start", None)
        session().current.before_adoption = None
    _set(replace(settings, **changes))


def move(name: str, value: float | None) -> None:
    """Sets "lam", "alpha" or "beta" as its slider does. None is automatic."""
    try:
        _set(moved(compute_result(), name, value))
    except InputError as error:
        session().notices = [str(error)]


def adopt_k(k: int) -> None:
    """Uses `k` on every page, with automatic λ and α. The sidebar offers to undo it."""
    _adopt(f"k = {k}", k=int(k), start=None)


def adopt_start(labels: np.ndarray, name: str) -> None:
    """Starts every fit from `labels`, with automatic λ and α. `name` reads after "Using"."""
    start = Start.from_labels(labels, name)
    _adopt(name, k=int(start.labels.max()) + 1, start=start)


def undo_adoption() -> None:
    choices = session().current
    _set(choices.before_adoption or replace(choices.settings, start=None))
    choices.before_adoption = None


def _adopt(name: str, **changes: Any) -> None:
    choices = session().current
    choices.before_adoption, choices.adopted = choices.before_adoption or choices.settings, name
    _set(replace(choices.settings, lam=None, alpha=None, **changes))


def _set(settings: Settings) -> None:
    state = session()
    state.current.settings, state.current.k_is_open = settings, False
    state.linked, state.notices = {}, []


def enter_table(table: Table) -> None:
    """Begins a run: makes `table` current, with its own settings or the link's."""
    state = session()
    st.session_state["table"] = table
    first_run = not state.choices
    slot, digest = table.title if table.is_demo else "", table.recipe.source.digest
    if slot not in state.choices or state.choices[slot][0] != digest:
        state.choices[slot] = (digest, Choices(Settings(k=table.default_k or 2), not table.is_demo))
    choices = state.choices[slot][1]
    same_source, state.current = choices is state.current, choices

    query = {name: st.query_params[name] for name in URL_NAMES if name in st.query_params}
    # At other times the browser's query may lag behind the settings.
    if first_run or getattr(get_script_run_ctx(), "is_history_navigation", False):
        values, state.notices = from_query(query)
        _apply_link(values, table)
        state.linked = values if first_run and awaits_file() else {}
    elif not same_source:
        state.notices = []
        if state.linked and not table.is_demo:
            _apply_link(state.linked, table)
            applied = ", ".join(f"{name}={value}" for name, value in state.linked.items())
            state.notices.append(f"The link's settings ({applied}) now apply to your file.")
        state.linked = {}

    if choices.matrix_key != table.matrix_key:
        # A grouping belongs to the matrix that it was found in.
        choices.settings, choices.before_adoption = replace(choices.settings, start=None), None
        choices.matrix_key = table.matrix_key


def _apply_link(values: dict[str, Any], table: Table) -> None:
    choices = session().current
    linked = Settings(**{"k": table.default_k or choices.settings.k, **values})
    choices.settings = replace(
        linked, start=choices.settings.start if linked.k == choices.settings.k else None
    )
    choices.k_is_open = choices.k_is_open and "k" not in values


def write_link() -> None:
    """Puts the settings in the address bar, from which Streamlit drops them at every change of page."""
    state = session()
    query = to_query(state.current.settings)
    choices, table = state.current, current_table()
    undecided = choices.awaits_k or (choices.k_is_open and table.flip_suggested)
    if undecided or choices.settings.k == table.default_k:
        del query["k"]
    for name in URL_NAMES:
        if name not in query and name in st.query_params:
            del st.query_params[name]
    if any(st.query_params.get(name) != value for name, value in query.items()):
        st.query_params.update(query)
