"""A real Chromium for the tests that open reports."""

import os
import shutil
from dataclasses import dataclass, field

import pytest

BROWSERS = ("chromium", "chromium-browser", "google-chrome")


@dataclass
class Visit:
    """An open report, and all that went wrong in it."""

    page: object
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
        from playwright.sync_api import sync_playwright
    except ImportError:
        _without_browser("no browser: playwright is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable)


@pytest.fixture(scope="module")
def visit(browser):
    def open_report(path):
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(120_000)
        opened = Visit(page)
        page.on("console", lambda message: message.type == "error" and opened.errors.append(message.text))
        page.on("pageerror", lambda error: opened.errors.append(str(error)))
        page.on(
            "request", lambda request: request.url == path.as_uri() or opened.requests.append(request.url)
        )
        page.goto(path.as_uri())
        if page.locator(".chart").count():
            page.wait_for_selector("body[data-charts=drawn]")
        return opened

    return open_report
