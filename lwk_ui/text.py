"""Wording helpers, and the escapes that keep users' text literal."""

import html
import re
from collections.abc import Iterable

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, emoji, icons and arrows after Markdown's escapes are gone, so those are split
# with an empty directive instead.
_FOUND_LATE = re.compile(r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[<>-])(?=[->=])|(?<=~)(?==)", re.IGNORECASE)
_SPLIT = ":red[]"


def markdown_literal(text: object) -> str:
    """`text` for anything that renders Markdown: st.write, captions, messages, labels, tabs, metrics."""
    pieces = _FOUND_LATE.split(" ".join(str(text).split()))
    return _SPLIT.join(_PUNCTUATION.sub(r"\\\g<0>", piece) for piece in pieces)


def plotly_literal(text: object) -> str:
    """`text` for a Plotly title, tick, legend entry or hover text."""
    return html.escape(str(text), quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def shorten(text: object, width: int = 28) -> str:
    """At most `width` characters. Long names often differ only at the end, so it stays. Escape after."""
    whole, end = str(text), width // 4
    if len(whole) <= width:
        return whole
    return f"{whole[: width - end - 1].rstrip('… ')}…{whole[-end:].lstrip('… ')}"


def listed(items: Iterable[str]) -> str:
    """ "a", "a and b", "a, b and c"."""
    *others, last = list(items) or [""]
    return f"{', '.join(others)} and {last}" if others else last


def number(value: float, digits: int = 3) -> str:
    """A few significant digits, with no exponent for everyday magnitudes."""
    return f"{value:,.0f}" if 10**digits <= abs(value) < 1e9 else f"{value:.{digits}g}"


def file_stem(*parts: str) -> str:
    """A safe file name without its extension, such as "wine-feature-weights"."""
    return "-".join(re.findall(r"[^\W_]+", " ".join(parts).lower()))[:100] or "chart"
