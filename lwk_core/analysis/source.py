"""Where a table comes from."""

import hashlib
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Literal, TypeAlias, cast
from uuid import uuid4

import pandas as pd

from lwk_core.dataset import Dataset
from lwk_core.errors import InputError, reason_of
from lwk_core.reading import MAX_BYTES
from lwk_core.reading.formats.sources import fetch, located

AnySource: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str] | pd.DataFrame | Dataset


@dataclass(frozen=True)
class Source:
    """A file's bytes, or a table that is in memory already. Files are equal only if every byte is."""

    kind: Literal["file", "pasted", "demo", "memory"]
    name: str
    content: bytes | pd.DataFrame | Dataset = field(repr=False, compare=False)
    digest: str = ""

    def __post_init__(self) -> None:
        if not self.digest:
            made = (
                hashlib.sha256(self.content).hexdigest() if isinstance(self.content, bytes) else uuid4().hex
            )
            object.__setattr__(self, "digest", made)

    @classmethod
    def of(cls, source: AnySource) -> "Source":
        if isinstance(source, pd.DataFrame):
            return cls("memory", "The table", source.copy(deep=False))
        if isinstance(source, Dataset):
            return cls("memory", "The table", source)
        if isinstance(source, str | os.PathLike):
            return cls.from_path(Path(source))
        if not (isinstance(source, bytes | bytearray | memoryview) or hasattr(source, "read")):
            raise InputError(
                f"A {type(source).__name__} is not a table. Give a path, bytes, a file or a DataFrame: "
                "pandas.DataFrame(X) makes one of an array."
            )
        content, name = fetch(cast(bytes, source)), getattr(source, "name", None)
        content = content.encode(errors="replace") if isinstance(content, str) else content
        return cls("file", printable(Path(name).name) if isinstance(name, str) else "The file", content)

    @classmethod
    def from_path(cls, path: Path) -> "Source":
        path, shown = located(path), printable(str(path))
        try:
            if path.stat().st_size > MAX_BYTES:
                raise InputError(
                    f"{shown} is over the limit of {MAX_BYTES / 1e6:,.0f} MB. Save a part of it."
                )
            return cls("file", path.name, path.read_bytes())
        except InputError:
            raise
        except (OSError, ValueError) as error:
            raise InputError(
                f"Cannot open {shown}: {reason_of(error)}. Check its name and folder."
            ) from error

    @property
    def title(self) -> str:
        """The name as it can be shown. It is the user's text: escape it."""
        return printable(self.name)


def printable(name: str) -> str:
    """A file's name with a mark in place of each byte that is not UTF-8."""
    return name.encode(errors="surrogateescape").decode(errors="replace")
