"""Turns files, as people save them, into a `Dataset`.

Each line imports only from those below it: `read` and `labels`; `layout` (grid → `Dataset`); `formats`
(bytes → grid); `cells` (text → values); `grid` and `job`; `limits`.
"""

from lwk_core.dataset import Reading
from lwk_core.reading.cells.conversion import to_numbers
from lwk_core.reading.formats.sources import TABLE_EXTENSIONS, Source
from lwk_core.reading.labels import read_labels
from lwk_core.reading.limits import MAX_BYTES
from lwk_core.reading.read import read_table

EXTENSIONS = (*TABLE_EXTENSIONS, "zip", "cls")

__all__ = ["EXTENSIONS", "MAX_BYTES", "Reading", "Source", "read_labels", "read_table", "to_numbers"]
