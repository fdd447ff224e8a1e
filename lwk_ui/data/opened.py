"""The file of `lwk open`. All visitors share its table, and so its fits and verdicts, as they do a demo's."""

from pathlib import Path

from lwk_core.analysis.spec import Recipe, Source
from lwk_core.analysis.table import Table, build_table
from lwk_core.cache import BoundedCache

_SOURCE = BoundedCache(max_bytes=2**62, max_entries=1)
# As it opens, and the other way round.
_TABLES = BoundedCache(max_bytes=2**62, max_entries=2)
_OPENED = "opened"


def opened_source(path: Path) -> Source:
    """The file as it is now. Visitors hold one copy of its bytes between them until it changes."""
    source = Source.from_path(path)
    if source != _SOURCE.get(_OPENED):
        _SOURCE.put(_OPENED, source)
    return _SOURCE.get(_OPENED)


def shared_or_own_table(recipe: Recipe, previous: Table | None) -> Table:
    """A table with any choice beyond how to read the opened file is its visitor's alone."""
    if recipe.source != _SOURCE.get(_OPENED) or recipe.for_table != Recipe(recipe.source, recipe.reading):
        return build_table(recipe, previous)
    return _TABLES.remember(repr(recipe.for_table), lambda: build_table(recipe, previous))
