"""Draw the manual's pictures from real runs. `make pictures` calls this, and needs Chromium."""

import shutil
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from examples import with_output
from playwright.sync_api import Browser, Page, sync_playwright

import linesim
from linesim.cli import main as run_command

DOCS = Path(__file__).resolve().parents[1]
PICTURES = DOCS / "pictures"
SCENARIOS = DOCS.parent / "scenarios"
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
STYLE = "nav, .replay .note { display: none } .replay { width: 900px; padding: 10px }"


def report(browser: Browser, file: str) -> Page:
    page = browser.new_page(viewport={"width": 1200, "height": 900})
    page.set_default_timeout(120_000)
    page.set_content(Path(file).read_text(encoding="utf-8"))
    page.add_style_tag(content=STYLE)
    return page


def draw_examples(browser: Browser) -> None:
    for example, selector, picture in (
        ("two-stands", ".ring-diagram", "ring"),
        ("gear-shaft", ".replay", "replay"),
    ):
        linesim.simulate(SCENARIOS / f"{example}.yaml", jobs=1).save_report("example.html")
        report(browser, "example.html").locator(selector).screenshot(path=PICTURES / f"{picture}.png")


def draw_tutorial(browser: Browser) -> None:
    with_output((DOCS / "tutorial.md").read_text(encoding="utf-8"))
    linesim.simulate("line.yaml", jobs=1).save_report("line.html")
    page = report(browser, "line.html")
    page.locator(".ring-diagram").first.screenshot(path=PICTURES / "tutorial-ring.png")
    page.locator(".replay").screenshot(path=PICTURES / "tutorial-replay.png")
    comparison = report(browser, str(next(Path("reports").glob("*-vs-*.html"))))
    comparison.locator("section:has(.ring-diagram)").screenshot(path=PICTURES / "tutorial-compare.png")


def draw_heating(browser: Browser) -> None:
    with_output((DOCS / "how-to" / "heat" / "heat-my-part.md").read_text(encoding="utf-8"))
    run_command(["heat", "hub.yaml", "--time", "90s"])
    page = report(browser, "reports/hub-heat-seat.html")
    page.locator(".coloured-section").screenshot(path=PICTURES / "heat.png")


def main() -> None:
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        sys.exit(f"None of {', '.join(BROWSERS)} is on PATH.")
    with sync_playwright() as playwright, TemporaryDirectory() as folder, chdir(folder):
        browser = playwright.chromium.launch(executable_path=executable, args=["--disable-gpu"])
        draw_examples(browser)
        draw_tutorial(browser)
        draw_heating(browser)


if __name__ == "__main__":
    main()
