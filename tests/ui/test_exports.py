import csv
import io
import runpy

import numpy as np
import openpyxl
import pandas as pd
import pytest

from lwk_core import analyze
from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.spec import Recipe, Settings, Source, Start
from lwk_core.analysis.table import build_table
from lwk_core.reading import Reading
from lwk_ui.data.demos import demo_table
from lwk_ui.export import workbook as workbook_module
from lwk_ui.export.script import script
from lwk_ui.export.tables import clusters_table, features_table, kept_data_table, to_csv
from lwk_ui.export.workbook import workbook

# Size makes two groups, with means 2 and 12. Of its sum of squares, 154, they leave 4. Row g has no numbers.
BY_HAND = """sample,size,noise,cluster
a,1,5.5,u
b,2,1.5,u
g,NA,NA,w
c,3,,u
d,11,1.5,v
e,12,5.5,v
f,13,3.5,v
"""
FORMULAS = [
    "=1+1",
    "+A1",
    "-A1",
    "@SUM(A1)",
    "{=A1}",
    " =A1",
    "\t=A1",
    "＝A1",
    "<r>&</r>",
    "http://x.invalid",
]


def fitted(text, **settings):
    return Analysis.of(
        build_table(Recipe(Source("file", "t.csv", text.encode()), automatic=False)), Settings(2, **settings)
    )


def rows(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def sheets(content):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(content))}


@pytest.fixture(scope="module")
def by_hand():
    return fitted(BY_HAND, lam=8, alpha=1, start=Start.from_labels(np.array([0, 0, 0, 1, 1, 1]), "halves"))


def test_clusters_lists_every_row_of_the_file_in_order(by_hand):
    assert rows(to_csv(clusters_table(by_hand))) == [
        ["sample", "cluster_original", "cluster"],
        *(["a", "u", "1"], ["b", "u", "1"], ["g", "w", ""], ["c", "u", "1"]),
        *(["d", "v", "2"], ["e", "v", "2"], ["f", "v", "2"]),
    ]


def test_features_match_the_case_worked_by_hand(by_hand):
    size, noise = pd.read_csv(io.BytesIO(to_csv(features_table(by_hand)))).to_dict("records")
    dispersion = 4 / 6 / (154 / 5)
    assert size == {
        "feature": "size",
        "weight": pytest.approx(((1 / dispersion - 8 / 2**2) / 4) ** (1 / 3)),
        "variance_explained": pytest.approx(150 / 154),
        "kept": True,
        "mean_cluster_1": pytest.approx(2),
        "mean_cluster_2": pytest.approx(12),
    }
    assert (noise["weight"], noise["kept"]) == (0, False)


def test_kept_data_holds_the_files_own_values(by_hand):
    assert rows(to_csv(kept_data_table(by_hand))) == [
        line.split(",")[:2] for line in BY_HAND.replace("NA", "").split()
    ]


def test_the_workbook_holds_the_same_tables(by_hand):
    book = sheets(workbook(by_hand))
    assert list(book) == ["Clusters", "Features", "Kept data", "About", "Side by side", "Members"]
    assert book["Clusters"][2:4] == [("b", "u", 1), ("g", "w", None)]
    assert book["Members"][2:4] == [("b", 1, "Low size"), ("g", None, None)]
    assert [row[3] for row in book["Features"]] == ["kept", True, False]
    assert book["Kept data"][-1] == ("f", 13)
    assert ("Start", "halves") in book["About"]


def test_with_no_feature_left_the_exports_are_empty_where_they_should_be():
    book = sheets(workbook(fitted(BY_HAND, lam=1e9)))
    assert {row[-1] for row in book["Clusters"][1:]} == {None}
    assert [row[3:] for row in book["Features"][1:]] == [(False, None, None)] * 2
    assert book["Kept data"][:2] == [("sample",), ("a",)]


@pytest.mark.parametrize("text", [text for text in FORMULAS if text[0] not in "{<h"] + ["=\n1"])
def test_a_formula_in_a_csv_cell_or_header_gets_an_apostrophe(text):
    assert rows(to_csv(pd.DataFrame({text: [text]}))) == [["'" + text]] * 2


def test_numbers_and_plain_text_in_a_csv_are_untouched():
    texts = ["-1.5", "+2", "-", "a=b", 'say "hi",\nthen go', "Größe"]
    content = to_csv(pd.DataFrame({"text": texts, "number": -1 / 3}))
    assert rows(content)[1:] == [[text, "-0.3333333333333333"] for text in texts]
    assert content.startswith(b"\xef\xbb\xbf")


def test_a_formula_in_a_workbook_cell_or_header_is_stored_as_text():
    names = [text for text in FORMULAS if text == text.strip()]
    values = np.random.default_rng(0).normal(size=(len(names), len(names)))
    frame = pd.DataFrame(values, pd.Index(names, name="sample"), names)
    book = openpyxl.load_workbook(io.BytesIO(workbook(fitted(frame.to_csv(), lam=0))))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    header, *body = book["Kept data"].values
    assert sorted(header[1:]) == sorted(row[0] for row in body) == sorted(names)


def test_tables_beyond_the_limits_of_a_sheet_run_on_in_others(monkeypatch):
    monkeypatch.setattr(workbook_module, "MAX_ROWS", 101)
    monkeypatch.setattr(workbook_module, "MAX_COLUMNS", 3)
    result = Analysis.of(demo_table("Iris"), Settings(k=3, lam=0))
    book = sheets(workbook(result))
    assert max(map(len, book.values())) == 101
    parts = [part for name, part in book.items() if name.startswith("Kept data")]
    assert {len(part[0]) for part in parts} == {3}
    cells = {
        (row[0], name): cell
        for top, *body in parts
        for row in body
        for name, cell in zip(top[1:], row[1:], strict=True)
    }
    assert cells == result.table.dataset.features.stack().to_dict()


def test_a_workbook_says_when_it_holds_only_the_top_features(monkeypatch):
    monkeypatch.setattr(workbook_module, "MAX_KEPT_CELLS", 300)
    book = sheets(workbook(Analysis.of(demo_table("Iris"), Settings(k=3, lam=0))))
    assert np.shape(book["Kept data (top 2)"]) == (151, 3)
    assert "2 largest weights of 4" in book["About"][1][1]


def assert_script_repeats(result, folder):
    (folder / "repeat.py").write_text(script(result), encoding="utf-8")
    made = runpy.run_path(str(folder / "repeat.py"))
    assert result.n_kept
    assert (
        made["clusters"].to_dict() == clusters_table(result).set_index("sample")["cluster"].dropna().to_dict()
    )
    np.testing.assert_allclose(made["weights"], result.fit.weights, rtol=1e-12)


@pytest.mark.parametrize("settings", [Settings(k=3), Settings(k=4, beta=2.5, seed=7)])
def test_the_script_repeats_a_demo(settings, tmp_path):
    assert_script_repeats(Analysis.of(demo_table("Wine"), settings), tmp_path)


@pytest.mark.parametrize("adopted", [False, True])
def test_the_script_repeats_reading_preparation_and_an_adopted_start(adopted, tmp_path, monkeypatch):
    rng = np.random.default_rng(0)
    counts = (
        pd.DataFrame(rng.lognormal(4, 1, (30, 40)).round(1)).add_prefix("s").add_prefix("it's {g}\\", axis=0)
    )
    counts = counts.mask(rng.random(counts.shape) < 0.05)
    path = tmp_path / "a '''file{0}.csv"
    counts.to_csv(path, sep=";", decimal=",")
    preparation = {
        "label": "kind",
        "as_annotations": [counts.index[3]],
        "missing": "mean",
        "log": True,
        "standardize": False,
    }
    labels = Source("file", "absent.csv", b"kind\n" + b"a\nb\n" * 20)
    table = build_table(
        Recipe(Source.from_path(path), Reading(samples="columns"), labels).prepared_with(**preparation)
    )
    start = Start.from_labels(np.arange(40) % 12, "another") if adopted else None
    monkeypatch.chdir(tmp_path)
    assert_script_repeats(Analysis.of(table, Settings(k=12 if adopted else 3, lam=0, start=start)), tmp_path)


def test_the_script_repeats_every_step_without_searching(tmp_path, monkeypatch):
    rng, kind = np.random.default_rng(0), np.arange(60) % 3
    frame = pd.DataFrame(rng.normal(size=(60, 4)) + 5 * kind[:, None]).add_prefix("x")
    frame = frame.assign(plan=np.array(list("uvw"))[kind]).add_prefix("s", axis=0).rename_axis("sample")
    monkeypatch.chdir(tmp_path)
    frame.to_csv("~t.csv")
    pd.DataFrame({"batch": ["old", "new"] * 30}, frame.index).to_csv("sheet.csv")
    found = analyze(
        "~t.csv", 2, annotations="sheet.csv", adjust_for="batch", exclude="x3", exclude_samples="s5"
    )
    found = found.split(int(found.sizes.argmax()) + 1).rename(1, "it's {mine}")
    monkeypatch.setattr("lwk_core.search.search.Search.start", None)
    monkeypatch.setattr("lwk_core.analysis.table.choose_preparation", None)
    assert_script_repeats(found, tmp_path)


def test_means_are_in_the_files_units_whatever_was_done_automatically():
    rng, kind = np.random.default_rng(0), np.arange(90) % 2
    frame = pd.DataFrame(np.exp(rng.normal(5, 1, (90, 3)) + 3 * kind[:, None])).add_prefix("x")
    found = analyze(frame.assign(plan=np.array(["basic", "full"])[kind]), 2)
    table = features_table(found).set_index("feature")
    assert found.table.prepared.logged[0]
    np.testing.assert_allclose(
        table.filter(like="mean").loc["x0"], frame["x0"].groupby(found.clusters).mean()
    )
    assert set(table.filter(like="commonest").loc["plan"]) == {"basic", "full"}


def test_a_workbook_says_where_it_has_cut_a_text():
    notes = [f"{number} " + "long " * 8000 for number in range(7)]
    frame = pd.read_csv(io.StringIO(BY_HAND)).assign(note=notes)
    cell = sheets(workbook(fitted(frame.to_csv(index=False))))["Clusters"][1][-2]
    assert len(cell) == 32_767
    assert cell.endswith("the CSV has it all]")


def test_the_script_repeats_aggregation_chosen_columns_and_merges(tmp_path, monkeypatch):
    rng, who = np.random.default_rng(0), np.arange(400) % 80
    lines = pd.DataFrame(
        {"client id": who + 100, "paid": rng.normal(50 + 20 * (who % 4)), "items": rng.poisson(4, 400)}
    )
    monkeypatch.chdir(tmp_path)
    lines.to_csv("lines.csv", index=False)
    found = analyze("lines.csv", 4, per="client id", features="paid").merge(1, 3).split(1, 2).merge(2, 4)
    assert found.weights.index.tolist() == ["total paid", "mean paid"]
    assert_script_repeats(found.rename(2, "Joined"), tmp_path)
