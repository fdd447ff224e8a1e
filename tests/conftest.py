from functools import cache
from uuid import uuid4

import pytest
from hypothesis import settings

from benchmarks.paper_data import load_paper_set
from benchmarks.shared_data import data_folder

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("repeatable")


@pytest.fixture(autouse=True)
def data_dir(tmp_path_factory, monkeypatch):
    """Stands in for the user's data folder, which no test may touch."""
    folder = tmp_path_factory.getbasetemp() / f"data-{uuid4().hex}"
    monkeypatch.setenv("LWK_DATA_DIR", str(folder))
    monkeypatch.setenv("LWK_KEEP_RECENT", "")
    return folder


def or_skip(load, name):
    try:
        return load(name)
    except FileNotFoundError as missing:
        pytest.skip(str(missing))


@pytest.fixture(scope="session")
def paper_dir():
    return or_skip(data_folder, "LWK_PAPER_DATA")


@pytest.fixture(scope="session")
def corpus_dir():
    return or_skip(data_folder, "LWK_CORPUS")


@pytest.fixture(scope="session")
def tables_dir():
    return or_skip(data_folder, "LWK_TABLES")


@pytest.fixture(scope="session")
def paper_set():
    """Loads one of the paper's sets by name, or skips the test where its file is needed and absent."""
    return cache(lambda name: or_skip(load_paper_set, name))
