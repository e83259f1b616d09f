"""What every kind of report promises, checked in a real Chromium."""

import json
import re
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest

from linesim.cli import main

AWKWARD = str(Path(__file__).with_name("awkward.yaml"))
NAME = "</script><b>line</b> & [red]"
SHORT_RUN = ("--jobs", "1", "--set", "run.duration=1 h", "--set", "run.warmup=10 min")
RACK = "equipment.rack.capacity"

COMMANDS = {
    "run": ["run", AWKWARD, *SHORT_RUN],
    "strategies": ["strategies", AWKWARD, "--quick", *SHORT_RUN],
    "compare": ["compare", AWKWARD, "small.yaml", *SHORT_RUN],
    "sweep": ["sweep", AWKWARD, "--vary", f"{RACK}=1,2", "--vary", "shop.ambient=10 C,30 C", *SHORT_RUN],
    "optimize": ["optimize", AWKWARD, "--vary", f"{RACK}=0,3", "--maximize", "throughput_per_h", *SHORT_RUN],
    "joint": ["joint", AWKWARD],
    "heat": ["heat", AWKWARD],
    "calibrate": ["calibrate", AWKWARD, "curve.csv", "--grip", "1min"],
    "life": ["life", "failures.csv"],
}

QUANTITIES = """() => [...document.querySelectorAll(".quantity[data-path]")].map((each) => ({
  path: JSON.parse(each.dataset.path),
  unit: each.dataset.unit,
  mean: each.querySelector(".mean").textContent,
  margin: each.querySelector(".margin")?.textContent.slice(2),
}))"""


@pytest.fixture(scope="module", params=COMMANDS)
def report(request, tab, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    (folder / "small.yaml").write_text(
        f"extends: '{AWKWARD}'\nname: <u>small\nequipment: {{rack: {{capacity: 0}}}}"
    )
    (folder / "failures.csv").write_text("hours\n" + "\n".join(str(300 + 7 * k * k) for k in range(15)))
    rows = (f"{time},{20 + 2 * min(time, 60) - 0.05 * max(time - 60, 0)}" for time in range(400))
    (folder / "curve.csv").write_text("\n".join(["time (s),temperature (C)", *rows]))
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        assert main([*COMMANDS[request.param], "--out", "out"]) == 0
    (path,) = (folder / "out").glob("*.html")
    tab.kind = request.param
    return tab.open(path)


def test_it_opens_with_no_error_and_no_request(report):
    assert report.errors == []
    assert report.requests == []
    assert report.page.locator(".chart").count() == report.page.locator(".chart > .plot-container").count()
    assert report.path.stat().st_size < 8e6


def test_no_button_uploads_anything(report):
    buttons = report.page.locator(".modebar-btn").evaluate_all("all => all.map((each) => each.dataset.title)")
    assert all(re.match("Reset|Download plot", title) for title in buttons)
    assert report.page.locator("form, a[href]:not([href^='#'])").count() == 0


def test_the_first_screen_has_the_answer_and_the_last_the_assumptions(report):
    for part in (".answer", ".headlines"):
        box = report.page.locator(part).bounding_box()
        assert box["y"] + box["height"] < 768
    assert "linesim 0." in report.page.locator("section").last.inner_text()


def test_the_numbers_on_the_page_equal_the_json(report):
    document = json.loads(report.path.with_suffix(".json").read_text(encoding="utf-8"))
    quantities = report.page.evaluate(QUANTITIES)
    assert quantities
    for shown in quantities:
        value = reduce(getitem, shown["path"], document)
        estimate = value if isinstance(value, dict) else {"mean": value}
        in_seconds = str(shown["path"][-1]).endswith("_s")
        scale = {"%": 100, **({"min": 1 / 60, "h": 1 / 3600} if in_seconds else {})}.get(shown["unit"], 1)
        assert reads_as(shown["mean"], estimate["mean"], scale), shown
        if shown["margin"]:
            assert reads_as(shown["margin"], (estimate["high"] - estimate["low"]) / 2, scale), shown


def reads_as(text, value, scale):
    """Whether `text` is `value` rounded at its last digit."""
    if value is None:
        return text == "–"
    last_digit = 10.0 ** -len(text.partition(".")[2])
    return abs(float(text.replace("\u202f", "")) - scale * value) <= 0.5001 * last_digit


def test_names_stay_text(report):
    page = report.page
    assert report.kind == "life" or NAME in "".join(page.locator("header, main").all_text_contents())
    assert page.locator("body b, body u, body i:not(.key i)").count() == 0
    assert page.locator(".chart tspan[style*='bold'], .chart tspan[style*='italic']").count() == 0
    assert not any("&lt;" in text for text in page.locator("svg text").all_text_contents())


def test_it_fits_a_phone(report):
    report.page.set_viewport_size({"width": 390, "height": 800})
    report.page.wait_for_function("() => document.documentElement.scrollWidth <= 390")


def test_the_slider_of_a_heating_shows_the_section_at_its_time(report):
    if report.kind != "heat":
        pytest.skip("Only a heating has a section.")
    document = json.loads(report.path.with_suffix(".json").read_text(encoding="utf-8"))
    reading, canvas = report.page.locator(".field output").first, report.page.locator(".field canvas").first
    assert reading.inner_text() == f"at most {document['peak_temperature_c']:.0f} °C"
    hot = canvas.evaluate("canvas => canvas.toDataURL()")
    report.page.locator(".coloured-section input").fill("0")
    assert reading.inner_text() == "at most 20 °C"
    assert canvas.evaluate("canvas => canvas.toDataURL()") != hot
