"""Links that were handed out at commit a99b290."""

import json
from pathlib import Path

import pytest

RECORD = json.loads((Path(__file__).parents[1] / "data/released/record.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("route", RECORD["routes"])
def test_every_route_takes_the_settings_of_a_link(visit, route):
    work = visit(route, **RECORD["links"][0]).work
    settings = work.settings
    assert work.table.title == "Iris"
    assert (settings.k, settings.lam, settings.alpha, settings.beta, settings.seed) == (2, 0.05, 0.002, 3, 7)


def test_what_a_link_leaves_out_is_the_demos_own(visit):
    found = visit(**RECORD["links"][1]).result
    assert (found.k, found.settings.lam, found.fit.beta, found.n_kept) == (3, None, 2.5, 4)


def test_every_lesson_keeps_its_link(visit):
    from lwk_ui.views.learn.lessons import LESSONS

    assert set(RECORD["lessons"]) <= set(LESSONS)
    assert visit("learn", lesson="threshold").headline == LESSONS["threshold"].title
