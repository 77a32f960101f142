import shutil

import pytest
from helpers import Dotwork
from playwright.sync_api import sync_playwright


@pytest.fixture
def dotwork(tmp_path):
    return Dotwork(tmp_path)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))
