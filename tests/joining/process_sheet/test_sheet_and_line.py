"""A run of the line agrees with its process sheet."""

from pathlib import Path

import pytest

from linesim.engine import plan_line, run_line
from linesim.joining.process_sheet.line_conditions import read_line
from linesim.joining.process_sheet.options import SheetOptions
from linesim.joining.process_sheet.sheet import make_sheet
from linesim.report.joint.document import joint_document
from linesim.report.joint.wording import answer
from linesim.scenario import load
from tests.support.process_sheets import PRICES, WHEEL
from tests.support.rings import AIR

CASES = Path(__file__).parents[2] / "cases"
EXAMPLES = Path(__file__).parents[3] / "scenarios"
COMBINED = {
    "joints.seat.method": "combined",
    "equipment.bath": {"type": "cooler"},
    "routes.shaft": [
        {"at": "shafts"},
        {"at": "bath"},
        {"at": "stand", "join": "seat", "time": "5 s"},
        {"at": "done"},
    ],
}


def sheet(scenario, joint="seat", **options):
    return joint_document(make_sheet(read_line(scenario, joint), SheetOptions(**options)))


def run(scenario, hours=2):
    return run_line(plan_line(scenario), 0, warmup=3600, duration=hours * 3600)


@pytest.mark.parametrize(
    ("file", "settings", "method"),
    [
        ("ring.yaml", {}, "heat"),
        ("ring.yaml", AIR | {"equipment.heater.inductor": "yoke"}, "heat"),
        ("ring.yaml", AIR | {"joints.seat.strategy": "selective"}, "heat"),
        ("ring.yaml", AIR | {"routes.ring.1.time": "3 min"}, "heat"),
        ("ring.yaml", AIR | PRICES | COMBINED, "combined_equal_cost"),
        ("ring-slow-crane.yaml", {}, "heat"),
        ("ring-oven.yaml", {}, "heat"),
    ],
)
def test_the_sheets_heating_time_equals_the_lines(file, settings, method):
    scenario = load(CASES / file, settings)
    predicted, made = sheet(scenario)["methods"][method], run(scenario).joints["seat"]
    assert predicted["on_line"]
    assert made.heating_time.mean == pytest.approx(predicted["heating_time_s"], rel=1e-6)
    assert made.temperature.mean == pytest.approx(predicted["temperature_c"], rel=1e-6)


def test_a_method_that_the_line_does_not_use_takes_the_promised_time_once_it_does():
    predicted = sheet(load(CASES / "ring.yaml", AIR | PRICES))["methods"]["combined_equal_cost"]
    made = run(load(CASES / "ring.yaml", AIR | PRICES | COMBINED)).joints["seat"]
    assert made.heating_time.mean == pytest.approx(predicted["heating_time_s"], rel=1e-6)
    assert made.cooling_time.mean == pytest.approx(predicted["cooling_time_s"], rel=1e-6)


def test_the_line_heats_a_wheel_in_the_sheets_best_pattern():
    predicted = sheet(load(CASES / "ring.yaml", WHEEL))["patterns"]
    made = run(load(CASES / "ring.yaml", WHEEL | {"equipment.heater.zones": "optimal"})).joints["seat"]
    assert made.heating_time.mean == pytest.approx(predicted["optimal"]["heating_time_s"], rel=1e-6)
    assert made.heating_time.mean < predicted["whole"]["heating_time_s"]


@pytest.mark.parametrize(
    ("file", "settings", "takt"),
    [
        ("ring.yaml", {}, 70),
        ("ring-slow-crane.yaml", {}, 600),
        ("ring-slow-crane.yaml", {"routes.ring.1.via": "crane"}, 600),
    ],
)
def test_the_heater_to_buy_keeps_the_takt_on_the_line(file, settings, takt):
    heater = sheet(load(CASES / file, settings), takt=takt)["heater"]["equipment"]
    record = run(load(CASES / file, settings | {"equipment.heater": heater}), hours=takt / 20)
    assert record.scheduled / record.products["shaft"].units == pytest.approx(takt, rel=0.015)


def test_the_sheets_dismantling_time_equals_the_lines():
    scenario = load(EXAMPLES / "repair-shop.yaml", {"joints.left_bearing.interference.min": "80 um"})
    predicted = sheet(scenario, "left_bearing")["dismantling"]["tightest"]["heating_time_s"]
    assert run(scenario).joints["left_bearing"].heating_time.mean == pytest.approx(predicted, rel=1e-6)


def test_the_sheet_of_a_line_that_only_dismantles_leads_with_that():
    found = make_sheet(read_line(load(EXAMPLES / "repair-shop.yaml"), "left_bearing"), SheetOptions())
    assert answer(found).startswith('With 30 kW, a typical "ring" comes free in')
