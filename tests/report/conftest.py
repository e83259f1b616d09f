"""A real Chromium for the tests that open reports."""

import os
import shutil
from pathlib import Path

import pytest

from linesim import load, simulate

BROWSERS = ("chromium", "chromium-browser", "google-chrome")


class Tab:
    """The browser's one tab, and all that went wrong in its report. A new tab costs more than a report."""

    def __init__(self, page):
        self.page, self.path, self.errors, self.requests = page, None, [], []
        page.set_default_timeout(120_000)
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("request", lambda sent: sent.url == self.path.as_uri() or self.requests.append(sent.url))

    def open(self, path):
        if path != self.path:
            self.path, self.errors, self.requests = path, [], []
            self.page.goto("about:blank")
            self.page.set_viewport_size({"width": 1366, "height": 768})
            self.page.goto(path.as_uri())
            self.page.wait_for_function(
                "() => document.body.dataset.charts || !document.querySelector('.chart')"
            )
        return self


def _without_browser(reason):
    if os.environ.get("LINESIM_REQUIRE_BROWSER") == "1":
        pytest.fail(f"LINESIM_REQUIRE_BROWSER=1, but {reason}")
    pytest.skip(reason)


@pytest.fixture(scope="module")
def tab():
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
        yield Tab(launched.new_page())
        launched.close()


@pytest.fixture(scope="session")
def awkward():
    """The result of a small random line with physics, whose names look like markup."""
    return simulate(load(Path(__file__).with_name("awkward.yaml")), jobs=1)
