"""A real Chromium, for the tests of the reports and of the editor."""

import os
import shutil
from contextlib import contextmanager

import pytest

BROWSERS = ("chromium", "chromium-browser", "google-chrome")


def _without_browser(reason):
    if os.environ.get("LINESIM_REQUIRE_BROWSER") == "1":
        pytest.fail(f"LINESIM_REQUIRE_BROWSER=1, but {reason}")
    pytest.skip(reason)


@contextmanager
def chromium():
    """Keep it for one module only: while Playwright runs, its event loop is in the way of Dask's."""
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
