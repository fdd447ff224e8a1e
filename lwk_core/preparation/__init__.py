"""From a table as it was read to the matrix that is clustered, with a note on every step."""

from lwk_core.preparation.automatic import choose_preparation
from lwk_core.preparation.choices import AUTOMATIC_STEPS, AutomaticStep, Preparation
from lwk_core.preparation.prepared import Prepared
from lwk_core.preparation.steps import prepare
from lwk_core.preparation.transform import Transform

__all__ = [
    "AUTOMATIC_STEPS",
    "AutomaticStep",
    "Preparation",
    "Prepared",
    "Transform",
    "choose_preparation",
    "prepare",
]
