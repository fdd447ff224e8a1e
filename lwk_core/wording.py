"""Pieces of notes and messages, kept short however large the file."""

from collections.abc import Sequence

_LONGEST_QUOTE = 50
_MOST_LISTED = 5


def quote(text: object) -> str:
    line = " ".join(str(text)[: 4 * _LONGEST_QUOTE].split())
    return f"“{line}”" if len(line) <= _LONGEST_QUOTE else f"“{line[:_LONGEST_QUOTE]}…”"


def listing(items: Sequence[object], *, quoted: bool = True) -> str:
    """The first few items, and how many more there are."""
    shown = [quote(item) if quoted else str(item) for item in items[:_MOST_LISTED]]
    if len(items) > _MOST_LISTED:
        shown.append(f"{len(items) - _MOST_LISTED:,} more")
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
