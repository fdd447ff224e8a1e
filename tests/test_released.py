"""What commit a99b290 released keeps working. The links are tried in tests/ui/test_released_links.py."""

import importlib
import inspect
import io
import json
import pickle
import runpy
import shlex
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from sklearn.base import clone

import lwk_core
from lwk_core.metrics import ari
from lwk_core.preparation import Preparation, prepare
from lwk_ui.cli import main
from lwk_ui.cli.arguments import parse
from lwk_ui.data.demos import load_demo
from lwk_ui.export.tables import kept_data_table
from lwk_ui.export.workbook import workbook

FOLDER = Path(__file__).with_name("data") / "released"
RECORD = json.loads((FOLDER / "record.json").read_text(encoding="utf-8"))
NUMBERS = pd.read_csv(FOLDER / "numbers.csv")


@pytest.mark.parametrize(("name", "arguments"), RECORD["names"].items())
def test_a_public_name_takes_its_arguments_in_order_with_their_defaults(name, arguments):
    module, attribute = name.split(":")
    thing = getattr(importlib.import_module(module), attribute)
    if not arguments:
        assert issubclass(thing, Warning if attribute.endswith("Warning") else ValueError)
        return
    now = inspect.signature(thing).parameters
    released = {}
    for place, argument in enumerate(arguments):
        called, _, default = argument.lstrip("*").partition("=")
        released[called] = default
        assert argument.startswith("*") or list(now)[place] == called
    # read_table hands its keywords to Reading, which declares them.
    now = {
        **(inspect.signature(lwk_core.reading.Reading).parameters if attribute == "read_table" else {}),
        **now,
    }
    defaults = {
        called: "" if each.default is each.empty else repr(each.default) for called, each in now.items()
    }
    assert released.items() <= defaults.items()
    assert all(
        defaults[called] or now[called].kind is now[called].VAR_KEYWORD for called in now.keys() - released
    )


def test_results_keep_their_attributes():
    data = lwk_core.read_table(FOLDER / "table.csv")
    results = {
        "regularization_path": lwk_core.regularization_path(NUMBERS, 2),
        "suggest_k": lwk_core.suggest_k(NUMBERS, ks=range(2, 9)),
        "structure_test": lwk_core.structure_test(NUMBERS, 2),
        "stability": lwk_core.stability(NUMBERS, 2, 3),
        "read_table": data,
        "layout": data.layout,
        "prepare": prepare(data),
    }
    for name, attributes in RECORD["results"].items():
        assert [each for each in attributes if not hasattr(results[name], each)] == [], name


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("name", "released"), RECORD["estimators"].items())
def test_a_pickled_estimator_loads_predicts_and_refits(name, released):
    model = pickle.loads((FOLDER / f"{name}.pickle").read_bytes())
    assert type(model) is getattr(lwk_core, name)
    assert name in repr(model)
    assert "".join(map(str, model.predict(NUMBERS + 0.1))) == released["predicted"]
    assert model.get_support(indices=True).tolist() == released["kept"]
    for refitted in clone(model).fit(NUMBERS), model.fit(NUMBERS):
        assert set(released["attributes"]) <= set(vars(refitted))


@pytest.mark.parametrize(("name", "released"), RECORD["scripts"].items())
def test_an_exported_script_gives_its_clusters_and_weights(name, released, monkeypatch):
    monkeypatch.chdir(FOLDER)
    made = runpy.run_path(name)
    assert ari(made["clusters"], list(released["clusters"])) == 1
    # Where the script leaves the start to the search, the search may number the clusters as it likes.
    assert "start" not in made or "".join(map(str, made["clusters"])) == released["clusters"]
    np.testing.assert_allclose(made["weights"], released["weights"], atol=1e-9)


@pytest.mark.parametrize("command", RECORD["commands"])
def test_every_flag_is_still_taken(command):
    words = shlex.split(command)
    assert parse(words).command == next((word for word in words if word in ("open", "fit")), None)


def test_the_preparation_flags_and_the_exports_keep_their_meaning(tmp_path):
    flags = "-k 2 --separator ; --log --missing mean --exclude f --exclude site --no-verdict"
    flags += " --lam 0.3504315573930074 --alpha 0.006754110412284009"
    assert main(["fit", str(FOLDER / "table.csv"), *flags.split(), "--out", str(tmp_path)]) == 0
    clusters, features = (pd.read_csv(tmp_path / name) for name in ("clusters.csv", "features.csv"))
    assert clusters.columns.tolist() == RECORD["exports"]["clusters.csv"]
    assert features.columns.tolist() == RECORD["exports"]["features.csv"]
    weights = RECORD["scripts"]["repeat_file.py.txt"]["weights"]
    np.testing.assert_allclose(features.sort_values("feature")["weight"], weights, atol=1e-9)
    logged = np.log2(1 + NUMBERS["b"].abs()).groupby(clusters["cluster"]).mean()
    np.testing.assert_allclose(features.set_index("feature").filter(like="mean").loc["b"], logged)


def test_the_downloads_keep_their_columns():
    preparation = Preparation(as_annotations=("f",), missing="mean", log=True)
    found = lwk_core.analyze(FOLDER / "table.csv", 2, preparation=preparation)
    assert kept_data_table(found).columns.tolist() == RECORD["exports"]["kept_data.csv"]
    book = openpyxl.load_workbook(io.BytesIO(workbook(found)))
    assert (
        RECORD["sheets"].items() <= {sheet.title: [cell.value for cell in sheet[1]] for sheet in book}.items()
    )


@pytest.mark.parametrize("name", RECORD["demos"])
def test_a_demo_that_scripts_name_still_loads(name):
    assert prepare(load_demo(name)).label
