"""Quotation marks in delimited text."""

import re

import numpy as np

# UTF-8 never holds these bytes.
HIDDEN_SEPARATOR, _HIDDEN_QUOTE = 0xFF, 0xFE

_QUOTE, _LINE_END = b'"\n'
_CHUNK_BYTES = 1 << 18
_EDGE = rb"[,;\t|\n]"
_FIELD_START, _FIELD_END = rb"(?:^|(?<=" + _EDGE + rb"))", rb"(?=" + _EDGE + rb"|$)"
_SINGLE_QUOTED_HEADER = re.compile(rb"'[^'\n]*'(?:[,;\t]'[^'\n]*')+(?:\n|$)")


def standard_quotes(data: bytes) -> bytes:
    """Other programs' ways of quoting, as the standard one: double quotes, doubled when inside."""
    if b'"' not in data:
        if _SINGLE_QUOTED_HEADER.match(data):
            return re.sub(_FIELD_START + rb"'([^\n]*?)'" + _FIELD_END, rb'"\1"', data)
        return data
    if b"\\" in data and _escapes_with_backslash(data):
        data = data.replace(b'\\"', b'""')
    if b"=" in data and b'="' in data:
        # Exports meant for Excel write ="007" to keep the zeros.
        data = re.sub(_FIELD_START + rb'=("[^"\n]*")' + _FIELD_END, rb"\1", data)
    return data


def _escapes_with_backslash(data: bytes) -> bool:
    r"""As R's write.table does. A cell such as "C:\data\" merely ends in a backslash."""
    escaped = re.search(rb'\\"(?:[^\s,;|"]|"[\s,;|])', data)
    return bool(escaped) and not re.search(rb'\\""[^\s,;|]', data)


def without_quotes(data: bytes, separator: int) -> bytes | None:
    """The text with its quotes taken off, and `HIDDEN_SEPARATOR` for each separator that they enclosed.

    None if a quotation runs over a line end or does not enclose a whole field: that needs a real parser.
    """
    pieces, start = [], 0
    while start < len(data):
        end = data.find(b"\n", start + _CHUNK_BYTES) + 1 or len(data)
        lines = data[start:end].removesuffix(b"\n") + b"\n"
        if (piece := _unquote_lines(lines, separator) if b'"' in lines else lines) is None:
            return None
        pieces.append(piece)
        start = end
    return b"".join(pieces)


def _unquote_lines(lines: bytes, separator: int) -> bytes | None:
    text = np.frombuffer(lines, np.uint8)
    quotes = np.flatnonzero(text == _QUOTE)
    opens, closes = quotes[::2], quotes[1::2]
    # Before the first byte, -1 picks the final line end.
    before, after = text[opens - 1], text[closes + 1]
    if len(quotes) % 2 or not np.isin([before, after], [separator, _LINE_END, _QUOTE]).all():
        return None
    sizes = closes - opens
    inside = np.repeat(closes - sizes.cumsum(), sizes) + np.arange(sizes.sum())
    if (text[inside] == _LINE_END).any():
        return None
    text = text.copy()
    text[inside[text[inside] == separator]] = HIDDEN_SEPARATOR
    text[opens[before == _QUOTE]] = _HIDDEN_QUOTE
    return text.tobytes().replace(b'"', b"").replace(bytes([_HIDDEN_QUOTE]), b'"')
