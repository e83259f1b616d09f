"""Draw the README's pictures from the examples. Needs Playwright and Chromium.

python docs/pictures/make.py
"""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

import linesim
from linesim.report.run.page import run_page

HERE = Path(__file__).parent
SCENARIOS = HERE.parents[1] / "scenarios"
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
STYLE = "nav, .replay .note { display: none } .replay { width: 900px; padding: 10px }"


def report(browser: Browser, example: str) -> Page:
    page = browser.new_page(viewport={"width": 1200, "height": 900})
    page.set_default_timeout(120_000)
    page.set_content(run_page(linesim.simulate(SCENARIOS / example, jobs=1)).html())
    page.add_style_tag(content=STYLE)
    return page


def main() -> None:
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        sys.exit(f"None of {', '.join(BROWSERS)} is on PATH.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=["--disable-gpu"])
        report(browser, "two-stands.yaml").locator(".ring-diagram").screenshot(path=HERE / "ring.png")
        report(browser, "gear-shaft.yaml").locator(".replay").screenshot(path=HERE / "replay.png")


if __name__ == "__main__":
    main()
