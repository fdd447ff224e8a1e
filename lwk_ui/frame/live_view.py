"""A view of the live panel on a page: its frames are fitted in the background, and its moves are applied."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.arrays import Progress
from lwk_ui.frame import actions
from lwk_ui.frame.session import current_document
from lwk_ui.frame.tasks import in_background
from lwk_ui.live.component import mount
from lwk_ui.live.frames import Frames, Json
from lwk_ui.live.panel import panel_data, panel_key
from lwk_ui.live.paths import Paths
from lwk_ui.live.stops import Position, beta_stops, is_big

# The first picture waits this long for its path. A release waits this long for the other sliders' frames.
_PATH_SECONDS, _FRAMES_SECONDS = 1.0, 0.15
# Nobody waits longer than this behind another visitor's big table.
_QUEUE_SECONDS = 15
_TURN = threading.Lock()


def live_view(
    view: str,
    analysis: Analysis,
    place: AbstractContextManager[object],
    extras: Json,
    *,
    paths: Paths | None = None,
    chosen: Sequence[int] = (),
    on_action: Callable[[str, Any], None] | None = None,
) -> None:
    """Mounts `view` in `place`, with `extras` added to its data. Progress bars are drawn here."""
    document, big = current_document(), is_big(analysis.table)
    frames, betas, curves, fitted = Frames(analysis, document.edits), beta_stops(analysis), {}, {}
    is_sent = threading.Event()
    # A first look at a big table is about to be replaced, and its frames would hold that up.
    if not (big and document.awaits_k):
        if paths:
            wait = 0 if big else _PATH_SECONDS
            curves = _completed("path", paths, [analysis.beta], "Fitting along the path", wait)
        stops, label = frames.within_one_drag(), "Fitting ahead, so that the charts can follow a drag"
        is_quick = not big and len(stops) - len(frames.known(stops)) <= len(betas)
        fitted = _completed("frames", frames, stops, label, _FRAMES_SECONDS if is_quick else is_sent)
        if paths and curves:
            curves |= _completed("paths", paths, betas, "Fitting the path at each β", is_sent)
    data = panel_data(analysis, fitted, curves, chosen=chosen, with_samples=view == "explore")

    def is_current(message: Json) -> bool:
        """A browser that is behind may still show another table, or another k."""
        shown = current_document().analysis
        return shown is not None and message["key"] == panel_key(shown)

    def moved(message: Json) -> None:
        if is_current(message):
            actions.move_sliders(
                Position(*(float(message[part]) for part in ("threshold", "multiple", "beta")))
            )

    def acted(message: Json) -> None:
        if on_action and is_current(message):
            on_action(message["name"], message.get("value"))

    with place:
        mount(view, f"live-{view}", data | extras, moved, acted)
    is_sent.set()


def _completed(
    name: str, store: Frames | Paths, wanted: Sequence[Any], label: str, wait: float | threading.Event
) -> dict[Any, Any]:
    """What `store` has of the `wanted` stops. It fits the rest in the background.

    Either this run waits up to `wait` seconds for that, or the fitting waits for that event: its thread
    would slow this run down.
    """

    def work(progress: Progress) -> dict[Any, Any]:
        if not isinstance(wait, threading.Event):
            return store.compute(wanted, progress)
        wait.wait(_PATH_SECONDS)
        with _in_turn(progress):
            return store.compute(wanted, progress)

    with st.container():
        if len(known := store.known(wanted)) == len(wanted):
            return known
        seconds = 0 if isinstance(wait, threading.Event) else wait
        return in_background(name, (store.key, tuple(wanted)), work, label, seconds) or store.known(wanted)


@contextmanager
def _in_turn(progress: Progress) -> Iterator[None]:
    """Visitors fit ahead one at a time, which leaves the cores to those who wait for a first picture."""
    deadline = time.monotonic() + _QUEUE_SECONDS
    while not (has_turn := _TURN.acquire(timeout=_FRAMES_SECONDS)) and time.monotonic() < deadline:
        progress(0, 1)
    try:
        yield
    finally:
        if has_turn:
            _TURN.release()
