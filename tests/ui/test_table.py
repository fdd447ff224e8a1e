from dataclasses import replace

import numpy as np
import pytest

from lwk_core.analysis.table import DEMOS, Reading, Recipe, Source, build_table, demo_table
from lwk_core.preparation import Preparation

SMALL = Source("file", "small.csv", b"id,a,b,c\np,1.5,2,3\nq,4,5.5,6\nr,7,9,8.5\ns,2,1,0.5\n")


def test_every_name_that_links_use_still_opens():
    shapes = {name: (*demo_table(name).prepared.matrix.shape, demo_table(name).default_k) for name in DEMOS}
    assert shapes == {
        "Golub leukemia": (38, 3051, 2),
        "Wine": (178, 13, 3),
        "WDBC breast cancer": (569, 30, 2),
        "Iris": (150, 4, 3),
        "Example 1": (400, 2, 4),
        "Example 2": (300, 1000, 3),
        "Elongated cluster": (400, 2, 4),
        "Toy": (150, 10, 3),
        "Planted clusters": (150, 500, 3),
    }


def test_golub_has_the_values_names_and_classes_of_multtest():
    table = demo_table("Golub leukemia")
    assert table.prepared.matrix[:2, 0].tolist() == [-1.45769, -1.3942]
    assert table.prepared.feature_names[2123] == "Zyxin"
    assert len(set(table.prepared.feature_names)) == 3051
    assert table.classes.tolist() == ["ALL"] * 27 + ["AML"] * 11


def test_the_relevant_features_follow_the_columns_that_are_left():
    table = build_table(Recipe(Source("demo", "Toy"), preparation=Preparation(as_annotations=["x1", "x9"])))
    assert table.relevant.tolist() == [True] * 3 + [False] * 5


def test_one_cell_in_a_big_file_changes_both_keys():
    rows = [",".join(map(str, row)) for row in np.random.default_rng(0).integers(0, 99, (60_000, 10))]
    before = build_table(Recipe(Source("file", "x.csv", "\n".join(rows).encode())))
    rows[31_234] += "1"
    after = build_table(Recipe(Source("file", "x.csv", "\n".join(rows).encode())), before)
    assert before.key != after.key
    assert before.matrix_key != after.matrix_key


def test_labels_from_a_second_file_are_matched_by_name_and_leave_the_fit_alone():
    plain = build_table(Recipe(SMALL))
    labels = Source("file", "kinds.csv", b"id,kind\ns,x\nr,y\nq,y\np,x\n")
    labelled = build_table(Recipe(SMALL, labels=labels), plain)
    assert labelled.classes.to_dict() == {"p": "x", "q": "y", "r": "y", "s": "x"}
    assert labelled.dataset is plain.dataset
    assert labelled.matrix_key == plain.matrix_key
    assert labelled.key != plain.key


@pytest.mark.parametrize(("samples", "kept"), [("rows", True), ("columns", False)])
def test_reading_again_keeps_just_the_choices_that_still_apply(samples, kept):
    labels = Source("file", "kinds.txt", b"x\ny\ny\nx\n")
    first = build_table(Recipe(SMALL, Reading(), Preparation(as_annotations=["b"], log=True), labels))
    again = build_table(replace(first.recipe, reading=Reading(samples=samples)), first)
    assert again.recipe.preparation == Preparation(as_annotations=["b"] if kept else [], log=True)
    assert (again.classes is not None) == kept
