"""A short Python script that repeats an analysis from the original file."""

from dataclasses import replace
from typing import Any

import numpy as np

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.solve import Solution
from lwk_core.analysis.spec import Merge, overrides
from lwk_core.analysis.table import Table
from lwk_core.version import __version__

_DIGITS = np.array(list("0123456789abcdefghijklmnopqrstuvwxyz"))
_SETTLED = (
    "samples",
    "sheet",
    "layer",
    "block",
    "decimal",
    "pivot",
    "long_sample",
    "long_feature",
    "long_value",
)
# The user's text goes in only through repr(), so no name can become code.
_SCRIPT = '''\
"""Repeats a clustering made in LWK Explorer {version}.{where}

The preparation and each start are written out, so that a later release gives the same clusters.
"""

{imports}


def start(digits):
    """One character a sample."""
    return [int(digit, 36) for digit in digits]


{steps}

clusters, weights = found.clusters, found.weights
print(clusters, weights[weights > 0].sort_values(ascending=False), sep="\\n\\n")
'''


def script(analysis: Analysis) -> str:
    table, imports = analysis.table, ["from lwk_core.preparation import Preparation"]
    per: dict[str, str] = {}
    if table.is_demo:
        imports = ["from lwk_core import analyze", *imports, "from lwk_ui.data.demos import load_demo"]
        steps = [f"data = load_demo({table.title!r})"]
    elif any(each and each.kind == "memory" for each in (table.recipe.source, table.recipe.sheet)):
        # It came from Python, so only the saved analysis has it.
        table = replace(table, dataset=table.prepared.dataset)
        imports = ["from lwk_core import analyze, open_analysis", *imports]
        steps = [
            'FILE = "analysis.lwk"  # the saved analysis\n',
            "data = open_analysis(FILE).table.prepared.dataset",
        ]
    else:
        imports = ["from lwk_core import analyze, read_table", *imports]
        reading = _reading(table)
        steps = [f"FILE = {table.recipe.source.name!r}\n", f"data = {_call('read_table', 'FILE', **reading)}"]
        per = {"per": table.recipe.per} if table.recipe.per else {}
    choices, sheet = _preparation(table)
    fixed = per | sheet | {"beta": float(analysis.fit.beta), "random_state": int(analysis.settings.seed)}
    steps.append(f"preparation = {_call('Preparation', **choices)}")
    steps.append(
        f"found = {_call('analyze', 'data', 'preparation=preparation', *_fit(analysis.solution), **fixed)}"
    )
    for step, _, division in analysis.history():
        if isinstance(step, Merge):
            steps.append(f"found = {_call('found.merge', *(str(label + 1) for label in step.labels))}")
        elif division:
            steps.append(f"found = {_call('found.split', str(step.label + 1), *_fit(division.solution))}")
    steps += [f"found = found.rename({label + 1}, {name!r})" for label, name in analysis.settings.names]
    return _SCRIPT.format(
        version=__version__,
        where="" if table.is_demo else " Run it in the folder that holds FILE.",
        imports="\n".join(imports),
        steps="\n".join(steps),
    )


def _reading(table: Table) -> dict[str, Any]:
    """The user's options, and the guesses that decide which numbers are read."""
    layout = table.dataset.layout
    settled = {name: value for name in _SETTLED if (value := getattr(layout, name)) is not None}
    return overrides(table.recipe.reading) | settled | ({"row_names": False} if table.recipe.per else {})


def _fit(solution: Solution) -> list[str]:
    fit = solution.fit
    settings = [f"k={len(fit.centres)}", f"lam={float(fit.lam)!r}", f"alpha={float(fit.alpha)!r}"]
    if len(fit.centres) > len(_DIGITS):
        return [*settings, f"init={solution.start.tolist()}"]
    return [*settings, f"init=start({''.join(_DIGITS[solution.start])!r})"]


def _preparation(table: Table) -> tuple[dict[str, Any], dict[str, str]]:
    """The arguments of `Preparation`, and the sample sheet if the clusters depend on it."""
    preparation, dataset, sheet = table.preparation, table.dataset, table.recipe.sheet
    choices = overrides(preparation)

    if sheet and not all(map(dataset.has_column, (*preparation.adjust_for, *preparation.demanded))):
        return choices, {"annotations": sheet.name}
    if preparation.label and not dataset.has_column(preparation.label):
        del choices["label"]
    for option in "as_annotations", "ignored", "categorical", "numerical":
        if option in choices:
            choices[option] = tuple(filter(dataset.has_column, choices[option]))
    return choices, {}


def _call(function: str, /, *code: str, **values: Any) -> str:
    arguments = [*code, *(f"{name}={value!r}" for name, value in values.items())]
    if len(one_line := ", ".join(arguments)) <= 60:
        return f"{function}({one_line})"
    return f"{function}(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")"
