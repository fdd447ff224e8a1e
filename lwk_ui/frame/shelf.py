"""Recent analyses in the user's data folder. Only the user can read them, and the oldest make room.

Each has a folder with the three parts of a .lwk file as zips of their own, so that moving a slider rewrites
only the smallest. Its card names them, and is written last: whenever the writing stops, the card is true.
"""

import json
import logging
import os
import re
import shutil
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from uuid import uuid4
from weakref import WeakKeyDictionary

import platformdirs

from lwk_core.analysis.answer import Analysis
from lwk_core.analysis.saved import archive
from lwk_core.analysis.saved.fields import Field
from lwk_core.analysis.saved.preparation_part import pack_preparation
from lwk_core.analysis.saved.table_part import pack_table
from lwk_core.analysis.saved.whole import open_parts, pack_answer
from lwk_core.errors import InputError, reason_of
from lwk_ui.launch import DATA_FOLDER

MOST_KEPT, MOST_BYTES = 12, 3_000_000_000
# The page is drawn first, and a run of quick changes is written once.
_PAUSE_SECONDS = 0.3
_TOKEN = re.compile(r"[0-9a-f]{16}")
_CARD, _LAST = "card.json", "last"


@dataclass(frozen=True)
class Card:
    token: str
    title: str
    summary: str
    opened_from: str  # tells the file of `lwk open`
    k_is_open: bool  # the analysis is a first look, made while k was being chosen
    parts: tuple[str, ...] = ()
    time: float = 0.0


def new_token() -> str:
    return uuid4().hex[:16]


def shelf() -> "Shelf":
    root = os.environ.get(DATA_FOLDER) or platformdirs.user_data_dir("lwk-explorer", appauthor=False)
    return _shelf_at(Path(root).expanduser() / "recent")


@cache
def _shelf_at(folder: Path) -> "Shelf":
    return Shelf(folder)


class Shelf:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        # By token: why it is not being kept. Empty if the user had it forgotten.
        self.refusals: dict[str, str] = {}
        self._waiting: dict[str, tuple[Card, Analysis]] = {}
        self._written: WeakKeyDictionary[object, str] = WeakKeyDictionary()
        self._writing = threading.RLock()

    def keep(self, card: Card, analysis: Analysis) -> None:
        """Returns at once. The thread is no daemon, so that a server that is stopping finishes the write."""
        self._waiting[card.token] = card, analysis
        writer = threading.Timer(_PAUSE_SECONDS, self.flush)
        writer.daemon = False
        writer.start()

    def flush(self) -> None:
        with self._writing:
            while self._waiting:
                token = next(iter(self._waiting.copy()))
                card, analysis = self._waiting.pop(token)
                try:
                    if token not in self.refusals:
                        self._write(card, analysis)
                except (OSError, InputError, MemoryError) as error:
                    self.refusals[token] = reason_of(error) or "No free memory"
                except Exception:
                    logging.getLogger(__name__).exception("Keeping an analysis failed")
                    self.refusals[token] = "Writing it failed"

    def cards(self) -> list[Card]:
        """The newest first."""
        self.flush()
        return self._cards()

    def open(self, card: Card) -> Analysis:
        with self._writing, ExitStack() as files:
            card = self._card(card.token) or card
            try:
                parts = [
                    files.enter_context((self.folder / card.token / part).open("rb")) for part in card.parts
                ]
            except OSError as error:
                raise InputError(f"{card.title} is no longer among the recent analyses.") from error
            analysis = open_parts(parts, card.title)
            if not isinstance(analysis, Analysis):
                raise InputError(f"{card.title} is no longer among the recent analyses.")
            _, self._written[analysis.table], self._written[analysis.table.dataset] = card.parts
            self.refusals.pop(card.token, None)
        return analysis

    def forget(self, *tokens: str) -> None:
        self.refusals |= dict.fromkeys(tokens, "")
        with self._writing:
            for token in filter(_TOKEN.fullmatch, tokens):
                shutil.rmtree(self.folder / token, ignore_errors=True)

    def forget_all(self) -> None:
        with self._writing:
            self.forget(*self._waiting.copy(), *(entry.name for entry in self._entries()))
            self.mark_last(None)

    def last(self) -> str | None:
        """The token of what was last on screen, if that was kept."""
        with suppress(OSError, ValueError):
            return (self.folder / _LAST).read_text()
        return None

    def mark_last(self, token: str | None) -> None:
        with suppress(OSError):
            if token is None:
                (self.folder / _LAST).unlink()
            else:
                self._make(self.folder)
                with open(
                    self.folder / _LAST, "w", opener=lambda name, flags: os.open(name, flags, 0o600)
                ) as file:
                    file.write(token)

    def _write(self, card: Card, analysis: Analysis) -> None:
        table, entry = analysis.table, self.folder / card.token
        self._make(self.folder)
        self._make(entry)

        def part(name: str, pack: Callable[[], archive.Members]) -> str:
            if not (entry / name).exists():
                with archive.replacing(entry / name, 0o600) as file:
                    archive.write(file, pack())
            return name

        prepared, read = (
            self._written.setdefault(each, f"{new_token()}.zip") for each in (table, table.dataset)
        )
        parts = (
            part(f"{new_token()}.zip", lambda: pack_answer(analysis)),
            part(prepared, lambda: pack_preparation(table)),
            part(read, lambda: pack_table(table.recipe.source, table.dataset)),
        )
        with archive.replacing(entry / _CARD, 0o600) as file:
            file.write(json.dumps(asdict(replace(card, parts=parts, time=time.time()))).encode())
        for path in entry.iterdir():
            if path.name not in (*parts, _CARD):
                path.unlink(missing_ok=True)
        if _size(entry) > MOST_BYTES:
            shutil.rmtree(entry)
            raise InputError(f"It takes more than {MOST_BYTES / 1e9:g} GB")
        self._make_room(entry)

    def _make_room(self, newest: Path) -> None:
        """Folders that were left without a card count too, and go in their turn."""
        entries = sorted(
            self._entries(), key=lambda entry: (entry == newest, entry.stat().st_mtime), reverse=True
        )
        total = 0
        for place, entry in enumerate(entries):
            total += _size(entry)
            if place >= MOST_KEPT or total > MOST_BYTES:
                shutil.rmtree(entry, ignore_errors=True)

    def _entries(self) -> list[Path]:
        with suppress(OSError):
            return [entry for entry in self.folder.iterdir() if _TOKEN.fullmatch(entry.name)]
        return []

    def _cards(self) -> list[Card]:
        found = filter(None, (self._card(entry.name) for entry in self._entries()))
        return sorted(found, key=lambda card: -card.time)

    def _card(self, token: str) -> Card | None:
        with suppress(OSError, ValueError):
            about = Field(json.loads((self.folder / token / _CARD).read_bytes()), _CARD)
            about.require(len(parts := about["parts"].texts()) == 3)
            title, summary, opened_from = (about[name].text() for name in ("title", "summary", "opened_from"))
            return Card(
                token, title, summary, opened_from, about["k_is_open"].flag(), parts, about["time"].number()
            )
        return None

    @staticmethod
    def _make(folder: Path) -> None:
        folder.parent.mkdir(0o700, parents=True, exist_ok=True)
        folder.mkdir(0o700, exist_ok=True)
        folder.chmod(0o700)


def _size(entry: Path) -> int:
    with suppress(OSError):
        return sum(path.stat().st_size for path in entry.iterdir())
    return 0
