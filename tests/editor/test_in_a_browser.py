"""The editor as a planner uses it."""

import json
import shlex
import shutil
from pathlib import Path

import pytest

import linesim
from linesim.cli import main
from linesim.scenario.examples import examples
from tests.support.browser import chromium
from tests.support.editor import Planner, running_editor
from tests.support.result_lines import CASES

AWKWARD = Path(__file__).parents[1] / "report" / "awkward.yaml"
SIZES = {
    "joints.seat.fit": "H7/s6",
    "parts.ring.bore": "100 mm",
    "parts.ring.outer": "140 mm",
    "parts.ring.length": "100 mm",
    "parts.shaft.diameter": "100 mm",
    "parts.shaft.length": "400 mm",
}


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def editor(tmp_path_factory):
    folder = tmp_path_factory.mktemp("editor")
    with running_editor(folder) as (_, address):
        yield folder, address


@pytest.fixture
def opened(browser, editor, monkeypatch):
    """Opens a file, or a blank floor, from the first page."""
    folder, address = editor
    monkeypatch.chdir(folder)
    planners = []

    def open_(name=None, text=None):
        if text is not None:
            Path(name).write_text(text, "utf-8")
        planners.append(planner := Planner(browser, address.replace("?token=", "") + "/start"))
        planner.page.get_by_text(name or "Blank floor", exact=True).click()
        planner.sees(".editor")
        planner.wait_until_connected()
        return planner

    yield open_
    for planner in planners:
        planner.page.close()
        assert planner.errors == []
        assert {
            url
            for url in planner.requests
            if not url.startswith((address.partition("?")[0], "data:", "blob:"))
        } == set()


def ring(**changes):
    return linesim.load(CASES / "ring.yaml", {"run": {"duration": "2 h", "warmup": "10 min"}, **changes}).text


def readme_line():
    readme = (Path(__file__).parents[2] / "README.md").read_text("utf-8")
    return "# line.yaml" + readme.partition("# line.yaml")[2].partition("```")[0]


def test_from_a_blank_floor_to_a_choice_between_two_layouts(opened, tmp_path, capsys):
    planner = opened()
    planner.place("storage", 130, 200, "stores")
    planner.place("heater", 330, 320)
    planner.place("transporter", 330, 70, "robot")
    planner.type("equipment.robot.loaded", "12 s")
    planner.type("equipment.robot.empty", "8 s")
    planner.place("stand", 520, 200)
    planner.place("storage", 720, 200, "done")
    planner.draw_route("shaft", "stores", "robot", "stand", "done")
    planner.draw_route("ring", "stores", "heater", "robot", "stand")
    for key, text in SIZES.items():
        planner.type(key, text)
    planner.select("stand")
    planner.type("routes.shaft.1.time", "10 s")
    planner.open_entry("Run length")
    planner.type("run.duration", "8 h")
    planner.type("run.replications", "3")

    planner.select("heater")
    planner.type("equipment.heater.power", "10")
    planner.sees(".inspector .error", "10 has no unit. Write a power with its unit, as in 10 kW.")
    planner.type("equipment.heater.power", "10 kW")
    planner.page.locator(".problem").wait_for(state="detached")
    (tmp_path / "readme.yaml").write_text(readme_line(), "utf-8")
    expected = linesim.simulate(tmp_path / "readme.yaml").kpis.throughput_per_h.mean
    assert float(planner.figure("throughput_per_h")) == pytest.approx(expected, abs=0.05)
    planner.sees("[data-name=stand] .bottleneck")

    planner.click("Decide", "tab")
    planner.click("Keep a variant")
    planner.answer("one heater")
    planner.select("heater")
    planner.type("equipment.heater.count", "2")
    planner.sees("[data-kpi=energy_per_unit_kwh] .worse")  # The second ring is kept hot while it waits.
    shown = {kpi: planner.figure(kpi) for kpi in ("throughput_per_h", "cycle_time_s", "energy_per_unit_kwh")}
    planner.click("Decide", "tab")
    planner.click("Compare")
    verdict = planner.page.frame_locator("iframe").locator(".answer").inner_text()
    with planner.page.expect_download() as download:
        planner.page.get_by_role("link", name="Report").click()
    assert "one heater against line" in Path(download.value.path()).read_text("utf-8")
    command = planner.page.locator(".dialog .command > div").inner_text()
    planner.save()

    assert main(["run", "line.yaml", "--json"]) == 0
    kpis = json.loads(capsys.readouterr().out)["kpis"]
    assert shown == {
        kpi: f"{kpis[kpi]['mean']:.{len(text.partition('.')[2])}f}" for kpi, text in shown.items()
    }
    assert main([*shlex.split(command)[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["verdict"] == verdict


def test_the_floor_can_be_laid_out_from_the_keyboard(opened):
    planner = opened("keys.yaml", "format: 1\n")
    keyboard = planner.page.keyboard
    for kind in ("storage", "machine"):
        planner.page.get_by_role("button", name=f"Add a {kind}").press("Enter")
        planner.sees(".inspector .title", kind)
    planner.equipment("storage").press("Control+d")
    planner.page.get_by_role("button", name="Add a part", exact=True).press("Enter")
    planner.answer("pin")
    for stop in ("storage", "machine", "storage-2"):
        planner.equipment(stop).press("Enter")
        planner.sees(f"[data-name='{stop}'] .badge.stop")
    keyboard.press("Escape")
    planner.page.locator(".banner").wait_for(state="detached")
    planner.equipment("machine").press("F2")
    planner.answer("lathe")
    planner.equipment("lathe").press("Enter")
    planner.sees("input[data-key='routes.pin.1.time']:focus")
    keyboard.type("90 s")
    keyboard.press("Escape")
    for key in ("ArrowUp", "ArrowUp", "Shift+ArrowRight"):
        keyboard.press(key)
    keyboard.press("Delete")
    planner.equipment("lathe").wait_for(state="detached")
    keyboard.press("Control+z")
    planner.equipment("lathe").wait_for()
    assert float(planner.figure("throughput_per_h")) == 3600 / 90
    planner.save()
    saved = linesim.load("keys.yaml")
    assert [step.at for step in saved.routes["pin"]] == [["storage"], ["lathe"], ["storage-2"]]
    assert saved.equipment["lathe"].position == (4.5 + 2, 1)


def test_advice_is_applied_with_one_click_and_studies_can_be_cancelled(opened):
    planner = opened("decide.yaml", ring(**{"equipment.heater.power": "5 kW"}))
    before = float(planner.figure("throughput_per_h"))
    planner.click("Decide", "tab")
    planner.choose("Field to sweep", "heater › power")
    planner.page.get_by_label("Step", exact=True).fill("1 W")
    planner.click("Sweep")
    planner.sees(".study", "runs")
    planner.click("Cancel")
    planner.page.locator(".study").wait_for(state="detached")
    planner.page.get_by_label("Step", exact=True).fill("2.5 kW")
    planner.click("Sweep")
    planner.sees(".study .finding", "over 3 points. It is highest at heater.power = 7.5 kW")
    planner.click("Close")
    planner.click("Find advice")
    planner.click("Apply")
    planner.sees("[data-kpi=throughput_per_h] .better")
    assert float(planner.figure("throughput_per_h")) > 1.2 * before
    planner.sees(".out-of-date", "Out of date")
    planner.click("Undo")
    planner.sees("[data-kpi=throughput_per_h] .worse")
    planner.click("▶ Replay")
    planner.sees(".floor .part")


def test_data_is_shown_as_it_is_understood_before_it_is_used(opened, tmp_path):
    def drop(path, use):
        planner.click("Data", "tab")
        planner.page.locator("input[type=file]").set_input_files(path)
        planner.sees(".understood > *")
        planner.choose("Use it as", use)

    planner = opened("data.yaml", ring())
    (tmp_path / "bores.csv").write_text(
        "Gauge 4\nno;bore (mm)\n1;100,012\n2;100,031\n3;100,02\nAvg;100,021\n"
    )
    drop(tmp_path / "bores.csv", "Measured bores of ring")
    planner.sees(".understood", "3 rows are used, from lines 3 to 5")
    planner.sees(".dialog .error", "ambiguous which column")
    planner.choose("Column", "bore")
    planner.sees(".dialog", 'column "bore (mm)": 3 rows are used')
    assert not Path("bores.csv").exists()
    planner.click("Use this file")
    drop(shutil.copy(examples()["lever"].with_suffix(".dxf"), tmp_path), "The outline of ring")
    planner.sees(".understood img")
    planner.click("Cancel")
    planner.save()
    assert list(linesim.load("data.yaml").files.used) == ["bores.csv"]
    assert not Path("lever.dxf").exists()


def test_a_broken_file_opens_and_a_change_from_outside_is_taken_over_or_put_to_the_user(opened):
    planner = opened("outside.yaml", "equipment: {a: [\n")
    planner.sees(".problem", "not valid YAML")
    Path("outside.yaml").write_text(ring(), "utf-8")
    planner.select("heater")
    planner.type("equipment.heater.power", "7 kW")
    planner.sees(".state.unsaved")
    planner.page.reload()
    planner.wait_until_connected()
    planner.click("File", "tab")
    planner.sees(".cm-content", "power: 7 kW")
    Path("outside.yaml").write_text(ring(**{"equipment.heater.power": "9 kW"}), "utf-8")
    planner.sees(".differences .removed", "9 kW")
    planner.click("Keep my version")
    planner.page.locator(".q-dialog").wait_for(state="detached")
    planner.page.locator(".cm-content").press("Control+Home")
    planner.page.keyboard.type("# Typed here.\n")
    planner.save()
    assert Path("outside.yaml").read_text("utf-8") == "# Typed here.\n" + ring(
        **{"equipment.heater.power": "7 kW"}
    )


def test_names_stay_text(opened):
    planner = opened("awkward.yaml", AWKWARD.read_text("utf-8"))
    planner.figure("throughput_per_h")
    for name in linesim.load(AWKWARD).equipment:
        planner.equipment(name).press("Space")
        planner.page.locator(".inspector .title").get_by_text(name, exact=True).wait_for()
    assert planner.page.locator(".editor :is(script, b, i:not(.q-icon), img:not([alt]))").count() == 0
