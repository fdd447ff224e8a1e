"""The example files, against the results recorded beside them."""

import json
from pathlib import Path

import numpy as np
import pytest

from lwk_core.errors import InputError
from lwk_core.reading import read_labels, read_table

INPUTS = Path(__file__).parents[2] / "data" / "inputs"
EXPECTED = json.loads((INPUTS / "expected.json").read_text("utf-8"))
GOOD = [name for name, expected in EXPECTED.items() if name != "_legend" and "values" in expected]
BAD = [name for name, expected in EXPECTED.items() if name != "_legend" and "error" in expected]


@pytest.mark.parametrize("name", GOOD)
def test_example_gives_the_recorded_table(name):
    expected, data = EXPECTED[name], read_table(INPUTS / name)
    np.testing.assert_array_equal(data.features, np.array(expected["values"], float))
    assert list(data.features.index) == expected.get("samples", list(data.features.index))
    assert list(data.features.columns) == expected.get("features", list(data.features.columns))
    assert set(expected.get("annotations", [])) <= set(data.annotations.columns)
    assert expected.get("note", "") in " ".join(data.notes)
    assert data.annotations.index.equals(data.features.index)
    assert not data.flip_suggested


@pytest.mark.parametrize("name", BAD)
def test_example_gives_the_recorded_error(name):
    with pytest.raises(InputError, match="(?i)" + "|".join(EXPECTED[name]["error"])):
        read_table(INPUTS / name)


@pytest.mark.parametrize("name", GOOD)
def test_giving_the_guesses_back_changes_nothing(name):
    first = read_table(INPUTS / name)
    guesses = ["samples", "sheet", "encoding", "separator", "decimal", "header", "skip_rows", "row_names"]
    second = read_table(INPUTS / name, **{guess: getattr(first.layout, guess) for guess in guesses})
    assert second.features.equals(first.features)
    assert second.annotations.equals(first.annotations)


@pytest.mark.parametrize("name", ["brain", "leukemia", "lymphoma"])
def test_microarrays_are_flagged_but_not_flipped(paper_dir, name):
    path = paper_dir / "microarray" / f"{name}_x.txt"
    data = read_table(path)
    np.testing.assert_array_equal(data.features, np.loadtxt(path))
    assert data.flip_suggested


def test_leukemia_with_its_labels(paper_dir):
    data = read_table(paper_dir / "microarray" / "leukemia_x.txt", samples="columns")
    labels, _ = read_labels(paper_dir / "microarray" / "leukemia_y.txt", data.features.index)
    assert data.features.shape == (72, 3571)
    assert not data.flip_suggested
    assert sorted(labels["label"].value_counts()) == [25, 47]


@pytest.mark.parametrize(("name", "shape"), [("GLIOMA", (50, 4434)), ("Yale", (165, 1024))])
def test_benchmark_mat_files(paper_dir, name, shape):
    data = read_table(paper_dir / "ASU" / f"{name}.mat")
    assert (data.features.shape, list(data.annotations), data.flip_suggested) == (shape, ["Y"], False)
