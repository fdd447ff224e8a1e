"""Files of invented data in version 1 of the format, and what they showed when saved. Never remake them."""

import json
from pathlib import Path

import pytest

from lwk_core import open_analysis
from lwk_ui.export.own_table import own_table
from lwk_ui.export.tables import own_csv

pytestmark = pytest.mark.filterwarnings("ignore::lwk_core.NewRowsWarning")

SAVED = Path(__file__).parents[2] / "data" / "saved"
EXPECTED = json.loads((SAVED / "expected.json").read_text(encoding="utf-8"))


def assert_places_as_then(opened, name):
    placed, then = opened.predict(SAVED / f"{name}-new.csv").to_dict("list"), EXPECTED[name]
    assert placed == then["placed"] | {"firmness": pytest.approx(then["placed"]["firmness"])}
    assert opened.names.tolist() == then["names"]
    assert opened.weights[opened.weights > 0].to_dict() == then["weights"]


@pytest.mark.parametrize("name", EXPECTED)
def test_it_shows_what_it_showed(name):
    opened, then = open_analysis(SAVED / f"{name}.lwk"), EXPECTED[name]
    assert opened.clusters.rename(index=str).to_dict() == then["clusters"]
    assert (opened.verdict, opened.judge().sentence) == (then["verdict"], then["sentence"])
    assert (list(opened.levels), list(opened.notes)) == (then["levels"], then["notes"])
    assert [caution.text for caution in opened.cautions] == then["cautions"]
    assert own_csv(own_table(opened)).decode().splitlines()[:3] == then["own_table"]
    assert_places_as_then(opened, name)
    assert opened.following(opened.recipe.with_settings(lam=0.0, splits=())).n_kept == len(opened.weights)


def test_the_model_alone_places_rows_as_it_did():
    assert_places_as_then(open_analysis(SAVED / "customers-model.lwk"), "customers")
