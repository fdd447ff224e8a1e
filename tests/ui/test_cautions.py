import numpy as np
import pandas as pd
import pytest

from lwk_core.analysis import finding
from lwk_core.analysis.result import build_result
from lwk_core.analysis.table import demo_table
from lwk_core.metrics import cer
from lwk_ui.links import Settings


def read_counts(depths):
    """Forty genes are raised in each half of the samples."""
    rng = np.random.default_rng(0)
    means = np.tile(rng.lognormal(4, 2, 300), (len(depths), 1))
    means[:, :80] = 50
    means[:10, :40] = means[10:, 40:80] = 400
    return pd.DataFrame(rng.poisson(means * np.array(depths)[:, None])).add_prefix("gene")


@pytest.mark.parametrize(("depths", "warned"), [([1] * 10 + [3] * 10, True), ([1] * 20, False)])
def test_clusters_that_follow_sequencing_depth_get_a_warning(visit, depths, warned):
    visitor = visit(data="Iris")
    visitor.upload(read_counts(depths), k=2)
    assert ("sequencing depth" in visitor.text) == warned
    visitor.press("Take logarithms")
    assert ("sequencing depth" in visitor.text) == warned


@pytest.mark.parametrize("button", ["Equalise the totals", "Treat as read counts"])
def test_one_click_takes_sequencing_depth_out_of_the_clusters(visit, button):
    visitor = visit(data="Iris")
    visitor.upload(read_counts([1, 10] * 10), k=2)
    assert cer([0, 1] * 10, visitor.result.labels) == 0
    visitor.press(button)
    assert cer([0] * 10 + [1] * 10, visitor.result.labels) == 0
    assert "sequencing depth" not in visitor.text


@pytest.mark.parametrize("k", [2, 3, 5])
def test_errors_forced_by_the_number_of_clusters_are_explained(k):
    sentence = finding.agreement(build_result(demo_table("Iris"), Settings(k=k)))
    assert ("for 3 classes, some must count as wrong" in sentence) == (k != 3)


def test_the_sidebar_counts_the_columns_that_have_no_part(visit):
    visitor = visit(data="Iris")
    assert "Not clustered on" not in visitor.text
    numbers = pd.DataFrame(np.random.default_rng(0).normal(size=(20, 3)), columns=["a", "b", "c"])
    visitor.upload(numbers.assign(region=["north", "south"] * 10, constant=1), k=2)
    assert "Not clustered on: 2 columns" in visitor.text
