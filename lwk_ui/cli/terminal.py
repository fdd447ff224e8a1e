"""Writing to a terminal."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

_CLEAR_LINE = "\r" + " " * 60 + "\r"
_SPELT = {
    "λ": "lambda",
    "α": "alpha",
    "β": "beta",
    "−": "-",
    "×": "x",
    "·": "/",
    "…": "...",
    "“": '"',
    "”": '"',
}


def one_line(text: str) -> str:
    """Without line breaks or control codes, with which a name in a file could command the terminal."""
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", text).strip()


def say(text: str, stream: TextIO | None = None) -> None:
    """Prints one line, spelling out the signs that the stream's encoding lacks."""
    stream = stream or sys.stdout
    encoding = stream.encoding or "utf-8"
    lacking = {ord(sign): spelt for sign, spelt in _SPELT.items() if not sign.encode(encoding, "ignore")}
    print(
        one_line(text).translate(lacking).encode(encoding, "replace").decode(encoding),
        file=stream,
        flush=True,
    )


@contextmanager
def stage(label: str) -> Iterator[Callable[[int, int], None]]:
    """Shows what is going on, if someone is watching, and gives a callback for how far it has come."""

    def show(text: str) -> None:
        if sys.stderr.isatty():
            print(_CLEAR_LINE + text, end="", file=sys.stderr, flush=True)

    show(f"{label}...")
    try:
        yield lambda done, total: show(f"{label}... {done / max(total, 1):.0%}")
    finally:
        show("")
