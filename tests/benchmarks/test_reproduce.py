import pytest

from benchmarks import reproduce
from benchmarks.paper_data import REAL_SETS
from benchmarks.reproduce_published import CER, KEPT, LAMS, LW
from benchmarks.reproduce_tables import rewrite, tables
from lwk_core import LWKMeans
from lwk_core.metrics import cer


@pytest.mark.parametrize("name", [name for name in REAL_SETS if name != "coil5"])
def test_the_corrected_lambda_gives_the_published_result(name, paper_set):
    data = paper_set(name)
    model = LWKMeans(data.n_clusters, lam=LAMS[name], init="k-means").fit(data.X)
    assert round(cer(data.labels, model.labels_), 4) == CER[name][LW]
    assert model.get_support().sum() == KEPT[name][LW]


def test_every_table_has_a_place_on_the_page_and_the_prose_stays():
    blocks = tables(reproduce.measure(["wine"], n_runs=1, n_jobs=1)) | {"machine": "A machine."}
    assert "| Wine | 13 (13) | 4 (4) | 13 (13) |" in blocks["features kept"]
    page = reproduce.PAGE.read_text(encoding="utf-8")
    rewritten = rewrite(page, blocks)
    assert all(block in rewritten for block in blocks.values())
    assert rewritten.count("<!-- begin") == len(blocks) and "| Leukemia |" not in rewritten
    emptied = dict.fromkeys(blocks, "")
    assert rewrite(rewritten, emptied) == rewrite(page, emptied)


def test_missing_data_is_named(monkeypatch, capsys):
    monkeypatch.delenv("LWK_PAPER_DATA", raising=False)
    with pytest.raises(SystemExit):
        reproduce.main([])
    assert "set LWK_PAPER_DATA" in capsys.readouterr().err
