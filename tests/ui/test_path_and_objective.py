import numpy as np
import pandas as pd
import pytest

from lwk_core import analyze
from lwk_core.analysis.describe.lookup import distinct_labels
from lwk_core.analysis.result import relative_weights
from lwk_core.dataset import Dataset
from lwk_core.datasets import make_planted, make_toy
from lwk_core.fitting import history
from lwk_core.wording import percent
from lwk_ui.live.paths import Plateau, largest_jump, longest_plateau
from lwk_ui.views.objective.descent import descent_figure


@pytest.fixture(scope="module")
def toy():
    return analyze(pd.DataFrame(make_toy().X).add_prefix("x"), 3)


def test_weights_are_written_for_people():
    assert relative_weights(np.array([4e-4, 1e-4, 0])).tolist() == [1, 0.25, 0]
    assert not relative_weights(np.zeros(2)).any()
    assert [percent(each) for each in (0.934, 0.004, 1e-7, -0.0)] == ["93%", "0.4%", "under 0.1%", "0%"]


def test_alpha_moves_as_a_multiple_with_lambda_held_and_the_link_holds_the_value(visit):
    page = visit("objective", data="Wine", lam="0.25")
    automatic, position = page.result.alpha, page.panel["position"]
    assert position["multiple"] == 1
    page.move(multiple=2, threshold=position["threshold"] / 2)
    assert (page.result.lam, page.result.alpha) == (0.25, pytest.approx(2 * automatic))
    assert repr(page.result.alpha) in page.app.query_params["alpha"]
    assert position["threshold"] == pytest.approx(page.panel["furtherThresholds"][-1]), "the way back to ×1"


@pytest.mark.parametrize(("weights", "jump"), [([3, 2, 0], None), ([3, 2, 2.5], 4), ([3, 2, 2.01], None)])
def test_a_jump_is_a_visible_rise(weights, jump):
    assert largest_jump(np.array([1.0, 2, 4]), np.array(weights, dtype=float)[:, None]) == jump


def test_a_plateau_is_measured_in_ratios_of_lambda_and_not_in_stops():
    thresholds = np.array([1, 1.1, 1.11, 1.12, 1.13, 2, 4, 8, 16])
    n_kept = np.array([4, 3, 3, 3, 3, 2, 2, 2, 0])
    assert longest_plateau(thresholds, 1.0 * (np.arange(4) < n_kept[:, None])) == Plateau(2, 4, 8, 2)


def test_random_starts_lose_the_weights_that_this_fit_has(visit):
    page, is_empty = visit("path", data="Example 2", lam="0.05"), []
    for runs in ("This fit", "Random points"):
        page.set("segmented_control", "Runs start", runs)
        while not page.panel["paths"]:
            assert page.app.session_state["jobs"]["path"].wait(120)
            page.run()
        path = page.panel["paths"][0]
        is_empty.append(
            path["isEmpty"][np.searchsorted(path["thresholds"], page.panel["position"]["threshold"])]
        )
    assert page.result.n_kept and is_empty == [False, True]


def test_a_fit_that_never_moved_gets_no_chart_and_a_longer_one_ends_at_minus_100_percent(visit, toy):
    page = visit("objective", data="Toy")
    assert "settled from the start" in page.text and "objective is negative" in page.text
    assert not page.app.get("plotly_chart")
    start = np.where(np.arange(150) % 4, toy.labels, 0)
    values = descent_figure(history(toy.problem, start, 0.0)).data[0].y
    assert values[0] > values[-1] == -1


def test_features_that_share_a_readable_name_are_told_apart():
    features = pd.DataFrame(make_planted(30, 3, 2).X, columns=["e1", "e2", "e3"]).rename(index=str)
    info = pd.DataFrame({"symbol": ["TP53", "TP53", "MYC"]}, features.columns)
    found = analyze(Dataset(features, features[[]], feature_info=info, label_column="symbol"), 3)
    assert distinct_labels(found) == ["TP53 (e1)", "TP53 (e2)", "MYC"]


@pytest.mark.parametrize("route", ["path", "objective"])
def test_categories_and_a_split_leave_the_page_about_the_first_fit(visit, route):
    page = visit(route, data="Shop customers")
    page.finish_jobs()
    before = page.frame["dispersions"]
    page.work.analysis = page.result.split(1, 2)
    page.run()
    assert page.frame["dispersions"] == before
    assert "the 4 clusters as they were before any split" in page.text
