"""Draw the manual's pictures from real runs. `make pictures` calls this, and needs Chromium."""

import shutil
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from examples import with_output
from playwright.sync_api import Browser, Page

import linesim
from linesim.cli import main as run_command
from tests.support.browser import chromium
from tests.support.editor import Planner, running_editor

DOCS = Path(__file__).resolve().parents[1]
PICTURES = DOCS / "pictures"
SCENARIOS = DOCS.parent / "scenarios"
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
    with_output((DOCS / "tutorial-files.md").read_text(encoding="utf-8"))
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


def draw_editor(browser: Browser) -> None:
    with running_editor(".", shutil.copy(SCENARIOS / "gear-shaft.yaml", ".")) as (_, address):
        planner = Planner(browser, address)
        planner.figure("throughput_per_h")
        planner.select("gear-heater")
        planner.type("equipment.gear-heater.power", "12 kW")
        planner.sees(".change.better")
        planner.figure("throughput_per_h")
        planner.page.screenshot(path=PICTURES / "editor.png", animations="disabled")


def main() -> None:
    with chromium() as browser, TemporaryDirectory() as folder, chdir(folder):
        draw_editor(browser)
        draw_examples(browser)
        draw_tutorial(browser)
        draw_heating(browser)


if __name__ == "__main__":
    main()
