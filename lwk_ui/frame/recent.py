"""Recent analyses in the user's data folder. Only the user can read them, and the oldest make room.

Each has a folder with the three parts of a .lwk file as zips of their own, so that moving a slider rewrites
only the smallest. Its card.json names them, and is written last, so it is true whenever writing stops.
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

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.saved import archive
from lwk_core.analysis.saved.fields import Field
from lwk_core.analysis.saved.file import open_parts, pack_answer
from lwk_core.analysis.saved.preparation_part import pack_preparation
from lwk_core.analysis.saved.table_part import pack_table
from lwk_core.errors import InputError, reason_of
from lwk_ui.launch import DATA_FOLDER

MOST_KEPT, MOST_BYTES = 12, 3_000_000_000
# The page is drawn first, and a run of quick changes is written once.
_PAUSE_SECONDS = 0.3
_TOKEN = re.compile(r"[0-9a-f]{16}")
_ENTRY_FILE, _LAST = "card.json", "last"


@dataclass(frozen=True)
class RecentEntry:
    token: str
    title: str
    summary: str
    opened_from: str  # tells the file of `lwk open`
    k_is_open: bool  # the analysis is a first look, made while k was being chosen
    parts: tuple[str, ...] = ()
    time: float = 0.0


def new_token() -> str:
    return uuid4().hex[:16]


def recent_analyses() -> "RecentAnalyses":
    root = os.environ.get(DATA_FOLDER) or platformdirs.user_data_dir("lwk-explorer", appauthor=False)
    return _recent_at(Path(root).expanduser() / "recent")


@cache
def _recent_at(folder: Path) -> "RecentAnalyses":
    return RecentAnalyses(folder)


class RecentAnalyses:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        # By token: why it is not being kept. Empty if the user had it forgotten.
        self.refusals: dict[str, str] = {}
        self._waiting: dict[str, tuple[RecentEntry, Analysis]] = {}
        self._written: WeakKeyDictionary[object, str] = WeakKeyDictionary()
        self._writing = threading.RLock()

    def keep(self, entry: RecentEntry, analysis: Analysis) -> None:
        """Returns at once. The thread is no daemon, so that a server that is stopping finishes the write."""
        self._waiting[entry.token] = entry, analysis
        writer = threading.Timer(_PAUSE_SECONDS, self.flush)
        writer.daemon = False
        writer.start()

    def flush(self) -> None:
        with self._writing:
            while self._waiting:
                token = next(iter(self._waiting.copy()))
                entry, analysis = self._waiting.pop(token)
                try:
                    if token not in self.refusals:
                        self._write(entry, analysis)
                except (OSError, InputError, MemoryError) as error:
                    self.refusals[token] = reason_of(error) or "No free memory"
                except Exception:
                    logging.getLogger(__name__).exception("Keeping an analysis failed")
                    self.refusals[token] = "Writing it failed"

    def entries(self) -> list[RecentEntry]:
        """The newest first."""
        self.flush()
        return self._readable_entries()

    def open(self, entry: RecentEntry) -> Analysis:
        with self._writing, ExitStack() as files:
            entry = self._entry(entry.token) or entry
            try:
                parts = [
                    files.enter_context((self.folder / entry.token / part).open("rb")) for part in entry.parts
                ]
            except OSError as error:
                raise InputError(f"{entry.title} is no longer among the recent analyses.") from error
            analysis = Analysis.restored(open_parts(parts, entry.title))
            if not isinstance(analysis, Analysis):
                raise InputError(f"{entry.title} is no longer among the recent analyses.")
            _, self._written[analysis.table], self._written[analysis.table.dataset] = entry.parts
            self.refusals.pop(entry.token, None)
        return analysis

    def forget(self, *tokens: str) -> None:
        self.refusals |= dict.fromkeys(tokens, "")
        with self._writing:
            for token in filter(_TOKEN.fullmatch, tokens):
                shutil.rmtree(self.folder / token, ignore_errors=True)

    def forget_all(self) -> None:
        with self._writing:
            self.forget(*self._waiting.copy(), *(folder.name for folder in self._folders()))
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

    def _write(self, entry: RecentEntry, analysis: Analysis) -> None:
        table, folder = analysis.table, self.folder / entry.token
        self._make(self.folder)
        self._make(folder)

        def part(name: str, pack: Callable[[], archive.Members]) -> str:
            if not (folder / name).exists():
                with archive.replacing(folder / name, 0o600) as file:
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
        with archive.replacing(folder / _ENTRY_FILE, 0o600) as file:
            file.write(json.dumps(asdict(replace(entry, parts=parts, time=time.time()))).encode())
        for path in folder.iterdir():
            if path.name not in (*parts, _ENTRY_FILE):
                path.unlink(missing_ok=True)
        if _size(folder) > MOST_BYTES:
            shutil.rmtree(folder)
            raise InputError(f"It takes more than {MOST_BYTES / 1e9:g} GB")
        self._make_room(folder)

    def _make_room(self, newest: Path) -> None:
        """Folders that were left without a card.json count too, and go in their turn."""
        folders = sorted(
            self._folders(), key=lambda folder: (folder == newest, folder.stat().st_mtime), reverse=True
        )
        total = 0
        for place, folder in enumerate(folders):
            total += _size(folder)
            if place >= MOST_KEPT or total > MOST_BYTES:
                shutil.rmtree(folder, ignore_errors=True)

    def _folders(self) -> list[Path]:
        with suppress(OSError):
            return [folder for folder in self.folder.iterdir() if _TOKEN.fullmatch(folder.name)]
        return []

    def _readable_entries(self) -> list[RecentEntry]:
        found = filter(None, (self._entry(folder.name) for folder in self._folders()))
        return sorted(found, key=lambda entry: -entry.time)

    def _entry(self, token: str) -> RecentEntry | None:
        with suppress(OSError, ValueError):
            about = Field(json.loads((self.folder / token / _ENTRY_FILE).read_bytes()), _ENTRY_FILE)
            about.require(len(parts := about["parts"].texts()) == 3)
            title, summary, opened_from = (about[name].text() for name in ("title", "summary", "opened_from"))
            return RecentEntry(
                token, title, summary, opened_from, about["k_is_open"].flag(), parts, about["time"].number()
            )
        return None

    @staticmethod
    def _make(folder: Path) -> None:
        folder.parent.mkdir(0o700, parents=True, exist_ok=True)
        folder.mkdir(0o700, exist_ok=True)
        folder.chmod(0o700)


def _size(folder: Path) -> int:
    with suppress(OSError):
        return sum(path.stat().st_size for path in folder.iterdir())
    return 0
