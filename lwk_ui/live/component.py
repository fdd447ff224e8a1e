"""Mounts the scripts in web/ as Streamlit components."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

_WEB = Path(__file__).with_name("web")


def mount(
    scripts: tuple[str, ...], key: str, data: dict[str, Any], on_pick: Callable[[Any], None] | None = None
) -> None:
    """Draws the component made of `scripts`; `on_pick` gets what its `pick` sends, before the rerun."""

    def picked() -> None:
        pick, heeded = st.session_state.get(key, {}).get("pick"), st.session_state.setdefault("picks", {})
        # A browser that is behind sends an old pick again.
        if on_pick and pick and pick != heeded.get(key):
            heeded[key] = pick
            on_pick(pick["value"])

    _component(scripts)(key=key, data=data, on_pick_change=picked)


@cache
def _component(scripts: tuple[str, ...]) -> Callable[..., Any]:
    # An inline component is a single module and cannot import, so its files are joined.
    code = "\n".join((_WEB / f"{name}.js").read_text(encoding="utf-8") for name in scripts)
    style = (_WEB / "style.css").read_text(encoding="utf-8")
    return st.components.v2.component(f"lwk_{scripts[-1]}", js=code, css=style)
