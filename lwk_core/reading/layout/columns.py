"""The rows of data seen column by column, and the roles that a column can have."""

from dataclasses import dataclass

import numpy as np

from lwk_core.errors import InputError
from lwk_core.reading.cells.kinds import Cells
from lwk_core.wording import listing, quote

MEASUREMENT, WORDS, MIXED = "measurement", "text or dates", "a mixture of numbers and text"
IDENTIFIER, COUNTER, DATE = "identifiers", "a row counter", "dates"
DESCRIPTION, ASKED, NOTHING = "describing the features", "you asked", "nothing"
OWN, UNNAMED, OTHER_BLOCK = "the records of {}", "values that no heading names", "another quantity"


@dataclass(frozen=True)
class Columns:
    """The rows of data, seen column by column."""

    cells: Cells
    rows: np.ndarray
    # As the file gives them, so possibly empty or repeated. None where it has no header.
    given_names: list[str] | None
    # Unique and never empty.
    names: list[str]
    # How many columns the header reaches over.
    n_headed: int

    def given_name(self, column: int | np.integer) -> str:
        return "" if self.given_names is None else self.given_names[column]

    def place_of(self, name: str) -> int:
        if name not in self.names:
            raise InputError(f"There is no column named {quote(name)}. The file has {listing(self.names)}.")
        return self.names.index(name)

    def values(self, column: int) -> np.ndarray:
        """The column's finite numbers."""
        values = self.cells.numbers[self.rows, column]
        return values[np.isfinite(values)]
