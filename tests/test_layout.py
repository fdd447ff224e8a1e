"""Imports run one way, the public names stay, and the manual's links and example work."""

import ast
import re
from pathlib import Path

import pytest

import lwk_core

ROOT = Path(__file__).parents[1]


def imported_packages(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module.partition(".")[0]


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [("lwk_core", {"streamlit", "plotly", "lwk_ui", "pages"}), ("lwk_ui", {"pages"}), ("pages", {"pages"})],
)
def test_imports_run_one_way(folder, forbidden):
    packages = set(imported_packages(folder))
    assert packages
    assert not packages & (forbidden | {"benchmarks", "tests"})


def test_the_public_names_stay():
    estimators = {"LWKMeans", "WKMeans", "SparseKMeans", "IFPCA"}
    functions = {
        "regularization_path",
        "suggest_k",
        "structure_test",
        "stability",
        "read_table",
        "use_cluster",
    }
    assert set(lwk_core.__all__) >= estimators | functions | {
        "InputError",
        "ClusterError",
        "NoFeaturesWarning",
    }


def test_links_in_the_manual_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name} links to {name}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8").lower(), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]
                assert anchor in anchors, f"{page.name} links to {name}#{anchor}"


@pytest.mark.filterwarnings("error")
def test_the_python_example_does_what_it_says():
    names = {}
    exec((ROOT / "docs/python.md").read_text(encoding="utf-8").split("```")[1].removeprefix("python"), names)
    assert names["k"] == 3
    assert names["model"].get_support(indices=True).tolist() == list(range(8))
