"""One visitor's data. It lives in their session alone, and changes only once a new table is built whole."""

import logging
import os
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from lwk_core.errors import InputError
from lwk_ui.data.demos import FIRST_DEMO
from lwk_ui.data.table import Reading, Recipe, Source, Table, build_table, demo_table
from lwk_ui.text import markdown_literal

CHOICE = "data"  # The key of the sidebar's list, and so the name of the setting in links.
OWN_DATA = "Your file"
# Set by `lwk open`: the file that a new session starts on, and which way round it is.
OPEN_FILE, OPEN_SAMPLES = "LWK_OPEN_FILE", "LWK_OPEN_SAMPLES"


@dataclass(frozen=True)
class Failure:
    recipe: Recipe | None
    message: str


@dataclass
class Visit:
    """A visitor holds at most their own table, one demo, and one recipe that is waiting or has failed."""

    own: Table | None = None
    demo: Table | None = None
    wanted: Recipe | None = None
    failure: Failure | None = None
    # Part of the keys of the boxes that take data in, which empties them after each attempt.
    attempts: int = 0
    log_answered: str | None = None  # the digest of the file


def visit() -> Visit:
    if "data_visit" not in st.session_state:
        st.session_state["data_visit"] = _first_visit()
    return st.session_state["data_visit"]


def _first_visit() -> Visit:
    if not (path := os.environ.get(OPEN_FILE)):
        return Visit()
    samples: Any = os.environ.get(OPEN_SAMPLES, "auto")
    try:
        return Visit(wanted=Recipe(Source.from_path(Path(path)), Reading(samples=samples)))
    except InputError as error:
        return Visit(failure=Failure(None, str(error)))


def ask_for(recipe: Recipe) -> None:
    """For callbacks. The work is left to `build_wanted`, which can show that it is busy."""
    visit().wanted = recipe


def ask_to_read(recipe: Recipe, **changes: Any) -> None:
    """Read the file another way, guessing afresh whatever hangs on the changed answer."""
    reading = replace(recipe.reading, **changes)
    if "sheet" in changes:
        reading = Reading(sheet=reading.sheet)
    elif changes.keys() & {"encoding", "separator", "header", "skip_rows"}:
        reading = replace(reading, row_names=None, annotation_columns=())
    ask_for(replace(recipe, reading=reading))


def ask_to_prepare(recipe: Recipe, **changes: Any) -> None:
    ask_for(replace(recipe, preparation=replace(recipe.preparation, **changes)))


def build_wanted() -> None:
    """Build the table that was asked for and switch to it, or record why not and leave all else as it was."""
    state, place = visit(), st.container()
    if (recipe := state.wanted) is None:
        return
    is_demo = recipe.source.kind == "demo"
    opened_by_command = state.attempts == 0 and not is_demo and OPEN_FILE in os.environ
    with place, st.spinner("Reading the data…", show_time=True):
        try:
            table = build_table(recipe, state.demo if is_demo else state.own)
        except InputError as error:
            state.failure = Failure(recipe, str(error))
            if recipe.source == current_table().recipe.source:
                # The controls are far down the Data page, out of sight of the message at its top.
                st.toast(f"Not changed. {markdown_literal(error)}", icon=":material/error:", duration="long")
        except MemoryError:
            state.failure = Failure(None, "There is not enough free memory for this table. Try a part of it.")
        except Exception:
            # Left to rise, it would come back at every rerun and lock the visitor out of their data.
            logging.getLogger(__name__).exception("Reading a table failed")
            state.failure = Failure(recipe, "The reader failed on it. Try saving it as a plain CSV file.")
        else:
            state.failure = None
            if is_demo:
                state.demo = table
            else:
                state.own = table
                # With `lwk open` the file is the default already, and a link may name a demo instead.
                if not opened_by_command:
                    st.session_state[CHOICE] = OWN_DATA
        state.wanted = None
        state.attempts += 1


def dismiss_failure() -> None:
    visit().failure = None


def awaits_file() -> bool:
    """Own data is chosen and there is none, as when a link made with an upload is opened afresh."""
    return st.session_state.get(CHOICE) == OWN_DATA and visit().own is None


def current_table() -> Table:
    state, choice = visit(), st.session_state.get(CHOICE, FIRST_DEMO)
    if choice == OWN_DATA and state.own:
        return state.own
    name = FIRST_DEMO if choice == OWN_DATA else choice
    if state.demo is None or state.demo.title != name:
        state.demo = _shared_demo(name)
    return state.demo


_shared_demo = cache(demo_table)
