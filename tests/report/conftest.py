"""A real Chromium for the tests that open reports."""

import os
import shutil
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from linesim import load, simulate

BROWSERS = ("chromium", "chromium-browser", "google-chrome")


@dataclass
class Visit:
    """An open report, and all that went wrong in it."""

    page: object
    path: Path
    errors: list = field(default_factory=list)
    requests: list = field(default_factory=list)


def _without_browser(reason):
    if os.environ.get("LINESIM_REQUIRE_BROWSER") == "1":
        pytest.fail(f"LINESIM_REQUIRE_BROWSER=1, but {reason}")
    pytest.skip(reason)


@pytest.fixture(scope="module")
def browser():
    """For one module only: while Playwright runs, its event loop is in the way of Dask's."""
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        _without_browser(f"no browser: none of {', '.join(BROWSERS)} is on PATH")
    try:
        from playwright.sync_api import Error, sync_playwright
    except ImportError:
        _without_browser("no browser: playwright is not installed")
    with sync_playwright() as playwright:
        try:
            # With no graphics card Chromium would emulate one, at several times the cost.
            launched = playwright.chromium.launch(executable_path=executable, args=["--disable-gpu"])
        except Error as error:
            _without_browser(f"no browser: {executable} does not start: {error.message.splitlines()[0]}")
        yield launched
        launched.close()


@pytest.fixture(scope="module")
def visit(browser):
    def open_report(path):
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(120_000)
        opened = Visit(page, path)
        page.on("console", lambda message: message.type == "error" and opened.errors.append(message.text))
        page.on("pageerror", lambda error: opened.errors.append(str(error)))
        page.on(
            "request", lambda request: request.url == path.as_uri() or opened.requests.append(request.url)
        )
        page.goto(path.as_uri())
        page.wait_for_function("() => document.body.dataset.charts || !document.querySelector('.chart')")
        return opened

    return open_report


@pytest.fixture(scope="session")
def awkward():
    """The result of a small random line with physics, whose names look like markup."""
    return simulate(load(Path(__file__).with_name("awkward.yaml")), jobs=1)
