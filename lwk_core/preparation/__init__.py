"""From a table as it was read to the matrix that is clustered, with a note on every step."""

from lwk_core.preparation.choices import Preparation, Prepared
from lwk_core.preparation.steps import prepare

__all__ = ["Preparation", "Prepared", "prepare"]
