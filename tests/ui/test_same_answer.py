"""Python, the app and the command give one answer on real files."""

import pandas as pd
import pytest

from lwk_core import analyze
from lwk_ui.cli import main

FILES = ["mall", "penguins", "telco", "titanic", "gapminder", "bfi", "wholesale", "airway", "hoxa1", "p53"]
FILES = [f"{name}.csv" for name in (*FILES, "proteins", "cachexia", "stemcells")] + [
    "pbmc700.h5ad",
    "tenx.h5",
]


@pytest.mark.parametrize("name", FILES)
def test_python_the_app_and_the_command_agree(name, tables_dir, visit, tmp_path):
    path = tables_dir / name
    expected = analyze(path).clusters
    assert main(["fit", str(path), "--no-verdict", "--out", str(tmp_path)]) == 0
    written = pd.read_csv(tmp_path / "clusters.csv", dtype={"sample": str}, index_col="sample")
    assert written["cluster"].dropna().to_dict() == expected.to_dict()

    page = visit("data", data="Iris")
    page.set("file_uploader", "Upload a table", (name, path.read_bytes(), "text/plain"))
    page.finish_jobs()
    assert page.result.clusters.equals(expected)
