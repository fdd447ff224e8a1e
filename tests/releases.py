"""The record of each release, in tests/data/released."""

import json
from pathlib import Path


class Release(dict):
    def __init__(self, commit):
        self.commit, self.folder = commit, Path(__file__).with_name("data") / "released" / commit
        super().__init__(json.loads((self.folder / "record.json").read_text(encoding="utf-8")))


RELEASES = FIRST, SECOND = Release("a99b290"), Release("8f06ff2")
