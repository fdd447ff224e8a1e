"""Rewrites other programs' ways of quoting as the standard one: double quotes, doubled when inside."""

import re

_EDGE = rb"[,;\t|\n]"
_FIELD_START, _FIELD_END = rb"(?:^|(?<=" + _EDGE + rb"))", rb"(?=" + _EDGE + rb"|$)"
_SINGLE_QUOTED_HEADER = re.compile(rb"'[^'\n]*'(?:[,;\t]'[^'\n]*')+(?:\n|$)")


def standard_quotes(data: bytes) -> bytes:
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
