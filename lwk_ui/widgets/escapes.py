"""The escapes that keep users' text literal."""

import html
import re
import textwrap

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


def plotly_wrapped(text: str, width: int, most_lines: int = 3) -> str:
    """The same, in lines of `width` characters, since Plotly wraps nothing itself."""
    return "<br>".join(
        map(plotly_literal, textwrap.wrap(text, width, max_lines=most_lines, placeholder=" …"))
    )


def file_stem(*parts: str) -> str:
    """A safe file name without its extension, such as "wine-feature-weights"."""
    return "-".join(re.findall(r"[^\W_]+", " ".join(parts).lower()))[:100] or "chart"
