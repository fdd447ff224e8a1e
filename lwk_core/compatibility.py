"""Keeps the pickles of earlier releases loading. They name classes by the modules that held them then.

The fields of these classes are in those pickles too, so a new field needs a default and an old one keeps its
name. tests/test_released.py loads a pickle of each.
"""

import sys
from types import ModuleType

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.cautions import Caution, Remedy
from lwk_core.analysis.describe.summary import Verdict
from lwk_core.analysis.predicting.input_schema import InputSchema
from lwk_core.analysis.predicting.model import ModelNode
from lwk_core.analysis.solve import Solution, SplitFit
from lwk_core.analysis.spec import Omission, Recipe, Settings, Source, Split, Start
from lwk_core.analysis.table import Workspace
from lwk_core.preparation.prepared import Prepared
from lwk_core.preparation.stages import MeanCentring
from lwk_core.reading.cells.dates import DateFormat
from lwk_core.search.select_k import KSuggestion

_RELEASED: dict[str, dict[str, type]] = {
    "analysis.answer": {"Analysis": Analysis},
    "analysis.cautions": {"Caution": Caution, "Remedy": Remedy},
    "analysis.predicting.model": {"Fork": ModelNode},
    "analysis.predicting.precedent": {"DateFormat": DateFormat, "Precedent": InputSchema},
    "analysis.recipe": {"Omission": Omission, "Recipe": Recipe},
    "analysis.settings": {"Settings": Settings, "Split": Split, "Start": Start},
    "analysis.solving": {"Division": SplitFit, "Solution": Solution},
    "analysis.source": {"Source": Source},
    "analysis.verdict": {"Verdict": Verdict},
    "analysis.workspace": {"Workspace": Workspace},
    "preparation.choices": {"Prepared": Prepared},
    "preparation.stages": {"Level": MeanCentring},
    "trust.count": {"KSuggestion": KSuggestion},
}


def register_released_modules() -> None:
    """Unpickling imports `lwk_core` before any of its modules, and then finds these in `sys.modules`."""
    for path, classes in _RELEASED.items():
        name = f"lwk_core.{path}"
        vars(sys.modules.setdefault(name, ModuleType(name))).update(classes)
