"""What each release made public keeps working. The links are tried in tests/ui/test_released_links.py."""

import importlib
import inspect
import io
import pickle
import runpy
import shlex
from operator import attrgetter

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
from lwk_ui.export.own_table import own_table
from lwk_ui.export.tables import clusters_table, features_table, kept_data_table, own_csv
from lwk_ui.export.workbook import workbook
from tests.releases import FIRST, RELEASES, SECOND

NUMBERS = pd.read_csv(FIRST.folder / "numbers.csv")
pytestmark = pytest.mark.filterwarnings("ignore::lwk_core.NewRowsWarning")


def entries(part):
    """Each release with each entry of that part of its record."""
    return [
        pytest.param(release, name, entry, id=f"{release.commit}-{name}")
        for release in RELEASES
        for name, entry in release[part].items()
    ]


def unpickled(release, name):
    return pickle.loads((release.folder / f"{name}.pickle").read_bytes())


def digits(clusters):
    return "".join(map(str, clusters))


@pytest.mark.parametrize(("release", "name", "arguments"), entries("names"))
def test_a_public_name_takes_its_arguments_in_order_with_their_defaults(release, name, arguments):
    module, attribute = name.split(":")
    thing = attrgetter(attribute)(importlib.import_module(module))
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
    data = lwk_core.read_table(FIRST.folder / "table.csv")
    results = {
        "regularization_path": lwk_core.regularization_path(NUMBERS, 2),
        "suggest_k": lwk_core.suggest_k(NUMBERS, ks=range(2, 9)),
        "structure_test": lwk_core.structure_test(NUMBERS, 2),
        "stability": lwk_core.stability(NUMBERS, 2, 3),
        "read_table": data,
        "layout": data.layout,
        "prepare": prepare(data),
        "analyze": lwk_core.analyze(data),
        "caution": lwk_core.analyze(NUMBERS[:8], 2).cautions[-1],
        "model": lwk_core.open_analysis(SECOND.folder / "shop-model.lwk"),
    }
    for release in RELEASES:
        for name, attributes in release["results"].items():
            assert [each for each in attributes if not hasattr(results[name], each)] == [], name


@pytest.mark.parametrize("release", RELEASES, ids=attrgetter("commit"))
def test_pickled_results_load_with_their_attributes(release):
    results = unpickled(release, "results")
    for name, result in results.items():
        assert [each for each in release["results"].get(name, ()) if not hasattr(result, each)] == [], name
    assert (results["suggest_k"].best, results["structure_test"].p_value) == (2, 0.25)
    assert results["prepare"].matrix.shape[0] == len(results["read_table"].features) == 30
    again = pickle.loads(pickle.dumps(lwk_core.analyze(results["read_table"], 2)))
    assert again.clusters.value_counts().tolist() == [15, 15]


def assert_as_released(found, released):
    assert type(found) is lwk_core.Analysis
    assert digits(found.clusters) == released["clusters"]
    assert list(map(str, found.clusters.index[:3])) == released["samples"]
    assert found.weights[list(released["weights"])].to_dict() == pytest.approx(released["weights"], abs=1e-9)
    assert (found.verdict, list(found.notes)) == (released["verdict"], released["notes"])
    assert all(found.names[int(cluster)] == name for cluster, name in released["given"].items())
    if released["new"]:
        assert digits(found.predict(SECOND.folder / released["new"])["cluster"]) == released["placed"]
    for member in "associations", "markers", "rules", "members":
        assert set(SECOND["frames"][member]) <= set(getattr(found, member)().columns)
    assert found.split(2, 2).rename(1, "Mine").k == found.k + 1
    assert found.levels


@pytest.mark.parametrize(("name", "released"), SECOND["analyses"].items())
def test_a_saved_analysis_opens_whole(name, released):
    found = lwk_core.open_analysis(SECOND.folder / f"{name}.lwk")
    assert_as_released(found, released)
    assert found.names.tolist() == released["names"]
    assert [[caution.kind, caution.text] for caution in found.cautions] == released["cautions"]


@pytest.mark.parametrize(("name", "released"), SECOND["analyses"].items())
def test_a_pickled_analysis_loads_and_can_be_saved(name, released, tmp_path):
    found = unpickled(SECOND, name)
    assert_as_released(found, released)
    found.save(tmp_path / "again.lwk")
    assert_as_released(lwk_core.open_analysis(tmp_path / "again.lwk"), released)


def test_a_model_without_its_data_places_rows_from_its_file_and_from_a_pickle():
    for model in lwk_core.open_analysis(SECOND.folder / "shop-model.lwk"), unpickled(SECOND, "shop-model"):
        placed = model.predict(SECOND.folder / "shop-new.csv")
        assert digits(placed["cluster"]) == SECOND["analyses"]["shop"]["placed"]
        assert placed.columns.tolist() == SECOND["frames"]["predict"]
        assert model.names.tolist() == SECOND["analyses"]["shop"]["names"]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("release", "name", "released"), entries("estimators"))
def test_a_pickled_estimator_loads_predicts_and_refits(release, name, released):
    model = unpickled(release, name)
    assert type(model) is getattr(lwk_core, name)
    assert name in repr(model)
    assert digits(model.predict(NUMBERS + 0.1)) == released["predicted"]
    assert model.get_support(indices=True).tolist() == released["kept"]
    for refitted in clone(model).fit(NUMBERS), model.fit(NUMBERS):
        assert set(released["attributes"]) <= set(vars(refitted))


@pytest.mark.parametrize(("release", "name", "released"), entries("scripts"))
def test_an_exported_script_gives_its_clusters_and_weights(release, name, released, monkeypatch):
    monkeypatch.chdir(release.folder)
    made = runpy.run_path(name)
    assert ari(made["clusters"], list(released["clusters"])) == 1
    # Where the script leaves the start to the search, the search may number the clusters as it likes.
    assert "start" not in made or digits(made["clusters"]) == released["clusters"]
    np.testing.assert_allclose(made["weights"], released["weights"], atol=1e-9)


@pytest.mark.parametrize("command", FIRST["commands"] + SECOND["commands"])
def test_every_flag_is_still_taken(command):
    words = shlex.split(command)
    assert parse(words).command == next((word for word in words if word in ("open", "fit", "predict")), None)


def test_the_preparation_flags_and_the_exports_keep_their_meaning(tmp_path):
    flags = "-k 2 --separator ; --log --missing mean --exclude f --exclude site --no-verdict"
    flags += " --lam 0.3504315573930074 --alpha 0.006754110412284009"
    assert main(["fit", str(FIRST.folder / "table.csv"), *flags.split(), "--out", str(tmp_path)]) == 0
    clusters, features = (pd.read_csv(tmp_path / name) for name in ("clusters.csv", "features.csv"))
    assert clusters.columns.tolist() == FIRST["exports"]["clusters.csv"]
    assert features.columns.tolist() == FIRST["exports"]["features.csv"]
    weights = FIRST["scripts"]["repeat_file.py.txt"]["weights"]
    np.testing.assert_allclose(features.sort_values("feature")["weight"], weights, atol=1e-9)
    logged = np.log2(1 + NUMBERS["b"].abs()).groupby(clusters["cluster"]).mean()
    np.testing.assert_allclose(features.set_index("feature").filter(like="mean").loc["b"], logged)


def test_the_downloads_keep_their_columns():
    preparation = Preparation(as_annotations=("f",), missing="mean", log=True)
    found = lwk_core.analyze(FIRST.folder / "table.csv", 2, preparation=preparation)
    assert kept_data_table(found).columns.tolist() == FIRST["exports"]["kept_data.csv"]
    book = openpyxl.load_workbook(io.BytesIO(workbook(found)))
    assert (
        FIRST["sheets"].items() <= {sheet.title: [cell.value for cell in sheet[1]] for sheet in book}.items()
    )


@pytest.mark.parametrize("name", SECOND["demos"])
def test_a_demo_that_scripts_name_still_loads(name):
    assert len(prepare(load_demo(name)).matrix) >= 24
    assert name not in FIRST["demos"] or prepare(load_demo(name)).label


def test_the_exports_of_a_stepped_analysis_keep_their_columns(tmp_path):
    saved, exports = SECOND.folder / "shop.lwk", SECOND["exports"]
    found = lwk_core.open_analysis(saved)
    assert clusters_table(found).columns.tolist() == exports["clusters.csv"]
    assert features_table(found).columns.tolist() == exports["features.csv"]
    assert own_csv(own_table(found)).decode().splitlines()[0].split(",") == exports["own.csv"]
    book = openpyxl.load_workbook(io.BytesIO(workbook(found)))
    assert (
        SECOND["sheets"].items() <= {sheet.title: [cell.value for cell in sheet[1]] for sheet in book}.items()
    )
    assert (
        main(["predict", str(saved), str(SECOND.folder / "shop-new.csv"), "--out", str(tmp_path / "a.csv")])
        == 0
    )
    assert pd.read_csv(tmp_path / "a.csv").columns.tolist() == exports["placed.csv"]
