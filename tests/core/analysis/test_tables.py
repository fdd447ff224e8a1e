from dataclasses import replace

import numpy as np
import pytest

from lwk_core.analysis.spec import Recipe, Source
from lwk_core.analysis.table import build_table
from lwk_core.reading import Reading

SMALL = Source("file", "small.csv", b"id,a,b,c\np,1.5,2,3\nq,4,5.5,6\nr,7,9,8.5\ns,2,1,0.5\n")


def test_one_cell_in_a_big_file_changes_both_keys():
    rows = [",".join(map(str, row)) for row in np.random.default_rng(0).integers(0, 99, (60_000, 10))]
    before = build_table(Recipe(Source("file", "x.csv", "\n".join(rows).encode())))
    rows[31_234] += "1"
    after = build_table(Recipe(Source("file", "x.csv", "\n".join(rows).encode())), before)
    assert before.key != after.key
    assert before.workspace.key != after.workspace.key


def test_labels_from_a_second_file_are_matched_by_name_and_leave_the_fit_alone():
    plain = build_table(Recipe(SMALL))
    labels = Source("file", "kinds.csv", b"id,kind\ns,x\nr,y\nq,y\np,x\n")
    labelled = build_table(Recipe(SMALL, sheet=labels, sheet_has_label=True), plain)
    assert labelled.classes.to_dict() == {"p": "x", "q": "y", "r": "y", "s": "x"}
    assert labelled.dataset is plain.dataset
    assert labelled.workspace.key == plain.workspace.key
    assert labelled.key != plain.key


@pytest.mark.parametrize(("samples", "kept"), [("rows", True), ("columns", False)])
def test_reading_again_keeps_just_the_choices_that_still_apply(samples, kept):
    labels = Source("file", "kinds.txt", b"x\ny\ny\nx\n")
    first = build_table(Recipe(SMALL, Reading(), labels, True).prepared_with(as_annotations=["b"], log=True))
    again = build_table(replace(first.recipe, reading=Reading(samples=samples)), first)
    assert again.recipe.given == {"log": True} | ({"as_annotations": ("b",)} if kept else {})
    assert (again.classes is not None) == kept
