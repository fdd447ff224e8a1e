import gc
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

from lwk_core.cache import BoundedCache
from lwk_core.datasets import make_planted
from lwk_ui.data import demos
from lwk_ui.launch import OPEN_FILE
from lwk_ui.paths import PAGES


def planted(seed=0):
    return pd.DataFrame(make_planted(40, 6, 3, 2, random_state=seed).X).add_prefix("x")


def test_visitors_who_arrive_together_get_one_demo_table(monkeypatch):
    monkeypatch.setattr(demos, "_TABLES", BoundedCache(2**62, 1))
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(demos.demo_table, ["Wine"] * 4))) == 1


@pytest.mark.parametrize("opened", [False, True])
def test_the_second_visitor_has_the_opening_verdict_at_once(visit, opened, tmp_path, monkeypatch):
    if opened:
        planted().to_csv(tmp_path / "class.csv", index=False)
        monkeypatch.setenv(OPEN_FILE, str(tmp_path / "class.csv"))
    first = visit()
    first.finish_jobs()
    second = visit()
    assert second.work.table is first.work.table
    assert second.work.table.is_demo != opened
    assert second.result.known_verdict is first.result.known_verdict is not None
    assert "verdict" not in second.app.session_state["jobs"]


def test_a_replaced_file_is_freed_whatever_pages_have_seen_it(visit):
    earlier, session = set(threading.enumerate()), visit("data", data="Iris")
    session.upload(planted(), k=2)
    for page in sorted(PAGES.glob("*.py")):
        session.go(page.stem)
    session.go("data")
    table, jobs = session.work.table, session.jobs
    held = [table, table.recipe.source, table.dataset, table.workspace, table.workspace.problem]
    held = [weakref.ref(each) for each in held]
    session.upload(planted(1))
    assert all(job.wait(120) for job in jobs)
    # An abandoned job's workers finish the step that they are on.
    for worker in {each for each in threading.enumerate() if each.name.endswith("(worker)")} - earlier:
        worker.join(120)
    del table, jobs
    gc.collect()
    assert [type(each()).__name__ for each in held if each() is not None] == []
