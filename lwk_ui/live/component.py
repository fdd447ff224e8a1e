"""Mounts a view of the live panel as a Streamlit component."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import streamlit as st

from lwk_ui.live.panel import script, stylesheet

Handler = Callable[[Any], None]

_ADAPTER = Path(__file__).with_name("web") / "streamlit.js"


def mount(
    view: str,
    key: str,
    data: dict[str, Any],
    on_move: Handler | None = None,
    on_action: Handler | None = None,
) -> None:
    """Draws `view`. The handlers get what it sends as a "move" or an "action", before the rerun."""

    def receive(kind: str, handler: Handler | None) -> None:
        message, heeded = st.session_state.get(key, {}).get(kind), st.session_state.setdefault("heeded", {})
        # A browser that is behind sends an old message again.
        if message and message != heeded.get((key, kind)):
            heeded[key, kind] = message
            if handler:
                handler(message["value"])

    last_move = st.session_state.get("heeded", {}).get((key, "move"), {})
    _component(view)(
        key=key,
        data=data | {"answered": last_move.get("time", 0)},
        on_move_change=partial(receive, "move", on_move),
        on_action_change=partial(receive, "action", on_action),
    )


@cache
def _component(view: str) -> Callable[..., Any]:
    # An inline component is a single module and cannot import, so its files are joined.
    code = f"{script(view)}\n{_ADAPTER.read_text(encoding='utf-8')}"
    return st.components.v2.component(f"lwk_{view}", js=code, css=stylesheet())
