from functools import cache

import pytest
from hypothesis import settings

from benchmarks.paper_data import MISSING, load_paper_set, paper_folder

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("repeatable")


@pytest.fixture(scope="session")
def paper_dir():
    return paper_folder() or pytest.skip(MISSING)


@pytest.fixture(scope="session")
def paper_set():
    """Loads one of the paper's sets by name, or skips the test where its file is needed and absent."""

    @cache
    def load(name):
        try:
            return load_paper_set(name)
        except FileNotFoundError:
            pytest.skip(MISSING)

    return load
