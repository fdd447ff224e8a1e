"""A short Python script that repeats a result from the original file."""

from typing import Any

import numpy as np

from lwk_ui.data.table import Table, overrides
from lwk_ui.result import Result
from lwk_ui.version import app_version

_PREPARATION = "from lwk_core.preparation import Preparation, prepare"
# The user's text goes in only through repr(), so no name can become code.
_SCRIPT = '''\
"""Repeats a clustering made in LWK Explorer {version}.{where}"""

import pandas as pd

{imports}

{load}
prepared = prepare(data, {preparation})
{start}
model = {model}.fit(prepared.matrix)

# The app counts clusters from 1, and labels_ from 0.
clusters = pd.Series(model.labels_ + 1, index=prepared.sample_names, name="cluster")
weights = pd.Series(model.feature_weights_, index=prepared.feature_names, name="weight")
print(clusters, weights[weights > 0].sort_values(ascending=False), sep="\\n\\n")
'''


def script(result: Result) -> str:
    table, settings, fit = result.table, result.settings, result.fit
    if table.is_demo:
        imports = f"from lwk_core import LWKMeans\n{_PREPARATION}\nfrom lwk_ui.data.demos import load_demo"
        load = f"data = load_demo({table.title!r})"
    else:
        imports = f"from lwk_core import LWKMeans, read_table\n{_PREPARATION}"
        reading = _call("read_table", "FILE", *_keywords(overrides(table.recipe.reading)))
        load = f"FILE = {table.title!r}\n\ndata = {reading}"

    arguments = _keywords(
        {
            "n_clusters": int(settings.k),
            "lam": float(fit.lam),
            "alpha": float(fit.alpha),
            "beta": float(fit.beta),
        }
    )
    arguments += ["standardize=prepared.standardize", f"random_state={int(settings.seed)}"]
    start = ""
    if settings.start:
        digits = "".join(np.array(list("0123456789abcdefghijklmnopqrstuvwxyz"))[result.start])
        start = "\n# The grouping that was adopted in the app, one character a sample.\n"
        start += f"start = [int(digit, 36) for digit in {digits!r}]\n"
        arguments.append("init=start")

    return _SCRIPT.format(
        version=app_version(),
        where="" if table.is_demo else " Run it in the folder that holds FILE.",
        imports=imports,
        load=load,
        preparation=_call("Preparation", *_keywords(_preparation_choices(table))),
        start=start,
        model=_call("LWKMeans", *arguments),
    )


def _preparation_choices(table: Table) -> dict[str, Any]:
    choices, dataset = overrides(table.recipe.preparation), table.dataset
    label = choices.get("label")
    # A label from a second file changes nothing in the fit, so the script does without that file.
    if label and label not in dataset.features.columns and label not in dataset.annotations.columns:
        del choices["label"]
    return choices


def _keywords(values: dict[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in values.items()]


def _call(function: str, *arguments: str) -> str:
    if len(one_line := ", ".join(arguments)) <= 60:
        return f"{function}({one_line})"
    return f"{function}(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")"
