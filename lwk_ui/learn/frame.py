"""What every lesson has: a link, a few sentences, one thing to move and one thing to notice."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TypeVar

import streamlit as st

from lwk_core.arrays import Progress
from lwk_ui.background import in_background
from lwk_ui.cache import ANSWERS

T = TypeVar("T")

# With the text and the controls above it, a chart of this height ends within a 720-pixel screen.
CHART_HEIGHT = 300


@dataclass(frozen=True)
class Lesson:
    link: str  # its name in the address, which people store
    tab: str
    title: str
    story: str
    draw: Callable[[], None]
    mathematics: str


def notice(text: str) -> None:
    st.markdown(f":primary[**Notice**] {text}")


def simulated(key: Hashable, work: Callable[[Progress], T], label: str) -> T | None:
    """The answer of a slow simulation, which a whole class shares, or None while a progress bar shows."""
    if (ready := ANSWERS.get(key)) is not None:
        return ready
    return in_background(
        "lesson", key, lambda progress: ANSWERS.remember(key, lambda: work(progress)), label, wait=0.5
    )
