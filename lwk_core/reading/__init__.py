"""Turns files, as people save them, into a `Dataset`.

The stages: `sources` fetches the bytes; `formats` makes a grid of cells from them; `cells` finds the numbers;
`header`, `orientation`, `body` and `columns` work out the layout; `assembly` builds the result.
"""

from lwk_core.reading.conversion import to_numbers
from lwk_core.reading.labels import read_labels
from lwk_core.reading.limits import MAX_BYTES
from lwk_core.reading.sources import TABLE_EXTENSIONS, Source
from lwk_core.reading.table import read_table

EXTENSIONS = (*TABLE_EXTENSIONS, "zip", "cls")

__all__ = ["EXTENSIONS", "MAX_BYTES", "Source", "read_labels", "read_table", "to_numbers"]
