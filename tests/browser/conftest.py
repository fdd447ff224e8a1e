"""A real server and a real Chromium. `app` is a new visitor; benchmarks/driver.py says what it can do."""

import pytest

pytest.importorskip("playwright", reason="Playwright is not installed")

from benchmarks.driver import APP, Visitor, chromium, find_chromium, serve


@pytest.fixture(scope="session")
def browser():
    if find_chromium() is None:
        pytest.skip("Chromium is not on PATH")
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def server(browser):
    with serve(APP) as started:
        yield started


@pytest.fixture
def app(browser, server):
    """Every test also checks that the page asked no outside host for anything and threw no error."""
    visitor = Visitor(browser, server.url)
    yield visitor
    visitor.close()
    assert visitor.outside_requests == []
    assert visitor.script_errors == []
