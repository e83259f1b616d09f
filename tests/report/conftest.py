"""A real Chromium for the tests that open reports."""

from pathlib import Path

import pytest

from linesim import load, simulate
from tests.support.browser import chromium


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


@pytest.fixture(scope="module")
def tab():
    with chromium() as browser:
        yield Tab(browser.new_page())


@pytest.fixture(scope="session")
def awkward():
    """The result of a small random line with physics, whose names look like markup."""
    return simulate(load(Path(__file__).with_name("awkward.yaml")), jobs=1)
