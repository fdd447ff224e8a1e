"""One reading of one file: what the caller asked for, and what has been found and noted so far."""

import codecs
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from lwk_core.dataset import Layout
from lwk_core.errors import InputError
from lwk_core.wording import listing, quote


@dataclass
class Job:
    """The arguments of `read_table` (None asks for a guess), with the layout and notes that stages add to."""

    samples: str = "auto"
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: bool | None = None
    skip_rows: int | None = None
    row_names: str | Literal[False] | None = None
    annotation_columns: Sequence[str] = ()
    layout: Layout = field(default_factory=Layout)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.samples not in ("auto", "rows", "columns"):
            raise InputError(f'samples must be "auto", "rows" or "columns", not {self.samples!r}.')
        if self.decimal not in (None, ".", ","):
            raise InputError(f'The decimal mark must be "." or ",", not {self.decimal!r}.')
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise InputError("The separator must be one character, other than a quote or a line end.")
        if self.header is not None and not isinstance(self.header, bool):
            raise InputError(f"header must be True, False or None, not {self.header!r}.")
        if self.skip_rows is not None and self.skip_rows < 0:
            raise InputError("The number of rows to skip cannot be negative.")
        if isinstance(self.annotation_columns, str):
            self.annotation_columns = (self.annotation_columns,)
        if self.encoding is not None:
            try:
                "".encode(self.encoding)
                self.encoding = codecs.lookup(self.encoding).name
            except (LookupError, ValueError) as error:
                raise InputError(
                    f"{quote(self.encoding)} is not a known encoding. Try utf-8, utf-16 or cp1252."
                ) from error

    def found(self, **fields: Any) -> None:
        self.layout = replace(self.layout, **fields)

    def note(self, sentence: str) -> None:
        self.notes.append(sentence)

    def choose(self, kind: str, offered: Sequence[str], best: str) -> str:
        """Settle which sheet, archive member or variable to read."""
        chosen = best if self.sheet is None else self.sheet
        if chosen not in offered:
            raise InputError(f"There is no {kind} named {quote(chosen)}. Choose from {listing(offered)}.")
        self.found(sheet=chosen, sheets=tuple(offered))
        if others := [name for name in offered if name != chosen]:
            self.note(f"Read the {kind} {quote(chosen)}. Also on offer: {listing(others)}.")
        return chosen


@contextmanager
def opening(kind: str) -> Iterator[None]:
    """Report the failure of a third-party decoder as an `InputError`."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # Decoders fail on damaged bytes in every possible way, and a Rust panic is not even an Exception.
    except BaseException as error:
        raise InputError(
            f"This {kind} cannot be opened: it is damaged, cut short or protected by a password. "
            "Download or save it again, or export the table as CSV."
        ) from error
