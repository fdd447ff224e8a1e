"""Stop, and freeing a visit, on a server that marks each file it lets go of and never finishes some work."""

import sys
import time

import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.driver import APP, PATIENCE_SECONDS, Visitor, free_port, listening
from lwk_core.datasets import make_planted

WATCHED = """
import pathlib, sys, time, weakref
from lwk_core.analysis import analysis
from lwk_core.interruption import checkpoint
from lwk_ui.data import opened
from lwk_ui.internals import run_streamlit

marks, build, solve = pathlib.Path(sys.argv[1]), opened.build_table, analysis.solve

def endless(mark):
    try:
        while True:
            time.sleep(0.05)
            checkpoint()
    finally:
        (marks / f"ended {mark}").touch()

def watched_build(recipe, previous):
    if recipe.source.name == "endless.csv":
        endless("reading")
    table = build(recipe, previous)
    weakref.finalize(table.workspace, (marks / f"freed {recipe.source.name}").touch)
    return table

opened.build_table = watched_build
analysis.solve = lambda workspace, settings, *more: (
    endless("fit") if settings.k == 7 else solve(workspace, settings, *more)
)
analysis.verdict_of = lambda *_: endless("verdict")
run_streamlit(sys.argv[2:])
"""


@pytest.fixture
def watched(browser, tmp_path):
    for seed, name in enumerate(("first", "second", "endless")):
        table = pd.DataFrame(make_planted(40, 6, 3, 2, random_state=seed).X).add_prefix(name)
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    port = free_port()
    options = [f"--server.port={port}", "--server.headless=true", "--server.disconnectedSessionTTL=1"]
    with listening([sys.executable, "-c", WATCHED, str(tmp_path), "run", str(APP), *options], port) as server:
        visitor = Visitor(browser, server.url)
        yield visitor
        visitor.close()


def appears(mark):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not mark.exists() and time.monotonic() < deadline:
        time.sleep(0.1)
    return mark.exists()


def test_stop_ends_the_work_and_files_are_freed_with_nobody_else_arriving(watched, tmp_path):
    def stop(key):
        watched.main.locator(f"[class*='st-key-{key}']").get_by_role("button").first.click()

    watched.open("/?data=Your+file&k=2")
    watched.see("Testing whether the groups are real")
    expect(watched.main.get_by_test_id("stProgress")).to_have_count(1)
    watched.upload(tmp_path / "first.csv")
    watched.see("first.csv: 40 samples")
    watched.see("Testing whether the groups are real")
    watched.settle()
    (tmp_path / "ended verdict").unlink(missing_ok=True)
    watched.main.locator("[class*='st-key-stop-'][class*='Testing']").get_by_role("button").first.click()
    watched.see("Stopped: testing whether the groups are real.")
    assert appears(tmp_path / "ended verdict")

    watched.type("Clusters k", "7")
    watched.see("Finding the clusters…")
    stop("stop-Finding")
    watched.see("Stopped. Everything is as it was.")
    watched.settle()
    expect(watched.toolbar.get_by_label("Clusters k", exact=True).first).to_have_value("2")
    assert appears(tmp_path / "ended fit")

    watched.upload(tmp_path / "endless.csv")
    stop("stop-Reading")
    watched.see("You stopped it. You are still looking at first.csv")
    assert appears(tmp_path / "ended reading")
    watched.settle()
    assert not (tmp_path / "freed first.csv").exists()

    watched.upload(tmp_path / "second.csv")
    watched.see("second.csv: 40 samples")
    watched.see("Testing whether the groups are real")
    assert appears(tmp_path / "freed first.csv")
    assert not (tmp_path / "freed second.csv").exists()
    watched.close()
    assert appears(tmp_path / "freed second.csv")
