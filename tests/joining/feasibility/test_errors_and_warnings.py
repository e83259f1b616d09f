"""What cannot work is an error before the run, and the value that the hint suggests does work."""

import re

import pytest

from linesim.errors import InputError
from linesim.joining.recipe import prepare_recipes
from tests.support.rings import (
    AIR,
    COMBINED,
    COOLED,
    PRESSED,
    PULLED,
    SECOND_RING,
    WHEEL,
    furnace,
    ring_line,
    seat,
    shaft_route,
)

POWER, FIT = "equipment.heater.power", "joints.seat.fit"


def input_error(*changes):
    with pytest.raises(InputError) as caught:
        seat(*changes)
    (problem,) = caught.value.problems
    return problem


def suggested(text, after):
    """The number and the unit that follow these words."""
    number, unit = re.search(rf"{after} ([0-9.]+) (°?[\w/]*\w)", text).groups()
    return float(number), unit


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({**AIR, POWER: "0.3 kW"}, POWER),
        ({**AIR, POWER: "0.3 kW", "equipment.heater.control": "least_loss"}, POWER),
        ({**AIR, **WHEEL, POWER: "0.3 kW"}, POWER),
        (furnace(temperature="200 C", heat_transfer="30 W/m2K"), "equipment.heater.temperature"),
        ({**AIR, **furnace(specific_power="0.2 MW/m3")}, "equipment.heater.specific_power"),
        ({**AIR, **furnace(specific_power="2 MW/m3", power="1 kW", batch=5)}, POWER),
        ({**PRESSED, "equipment.stand.force": "300 kN"}, "equipment.stand.force"),
    ],
)
def test_weak_equipment_is_refused_with_the_least_value_that_works(changes, key):
    problem = input_error(changes)
    number, unit = suggested(problem.hint, "at least")
    assert problem.key == key
    seat(changes, {key: f"{number} {unit}"})
    input_error(changes, {key: f"{number * 0.96} {unit}"})


def test_a_weak_heater_says_where_it_levels_off():
    # 0.7 · 300 W against 15 W/(m²·K) on 0.0905 m² is 155 K over ambient.
    assert 'bring "ring" to 262 °C; it levels off at 175 °C' in input_error(AIR, {POWER: "0.3 kW"}).cause


def test_a_fit_that_is_too_hot_is_located_in_the_file():
    problem = input_error({FIT: "H8/z8"})
    assert (problem.key, problem.line) == ("joints.seat", 11)
    assert "378 °C" in problem.cause
    assert "350 °C" in problem.cause


@pytest.mark.parametrize(
    "changes",
    [
        {FIT: "H8/z8"},
        {**AIR, FIT: "H8/z8"},
        {**COOLED, FIT: "H8/u8"},
        {**COOLED, "equipment.bath": {"type": "cooler", "medium": "dry_ice"}},
        {**PRESSED, FIT: "H8/x8"},
        {**COMBINED, FIT: "H8/zc8"},
        {**AIR, **WHEEL, FIT: "H8/z8", "equipment.heater.zones": "hub"},
    ],
)
def test_a_joint_that_is_too_tight_is_refused_with_an_interference_that_works(changes):
    number, unit = suggested(input_error(changes).hint, "interference to at most")

    def up_to(most):
        return {FIT: None, "joints.seat.interference": {"min": "1 um", "max": f"{most} {unit}"}}

    seat(changes, up_to(number))
    input_error(changes, up_to(number * 1.05 + 1))


def test_a_transit_that_is_too_long_is_refused_with_one_that_works():
    number, unit = suggested(input_error(AIR, {"routes.shaft.1.time": "20 min"}).hint, "contact in at most")
    assert number == pytest.approx(634, rel=0.06)  # ln(330/241.7) over the ring's rate of cooling
    seat(AIR, {"routes.shaft.1.time": f"{number} {unit}"})


def test_a_heater_too_weak_to_dismantle_is_refused_with_a_power_that_frees_every_joint():
    number, unit = suggested(input_error(PULLED, {POWER: "10 kW"}).hint, "at least")
    assert seat(PULLED, {POWER: f"{number} {unit}"}).warnings == []
    (warning,) = seat(PULLED, {POWER: f"{number * 0.9} {unit}"}).warnings
    assert f"{number:g} kW would free them all" in warning


def test_a_ring_that_would_grip_again_on_its_way_to_the_puller_is_refused():
    slow = {
        **shaft_route({"at": "heater"}, {"at": "stand", "via": "crane", "split": "seat"}),
        "equipment.stand": {"type": "stand"},
        "equipment.crane": {"type": "transporter", "loaded": "3 min", "empty": 0},
        "routes.ring": [{"at": "stand"}, {"at": "rings"}],
    }
    assert "grips again in the 180 s" in input_error(PULLED, slow).cause


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({**PULLED, "equipment.heater.inductor": "yoke"}, "equipment.heater.inductor", "cannot dismantle"),
        ({**PULLED, "parts.ring.material": "bearing_steel"}, "joints.seat", "may reach 125 °C"),
        ({**PRESSED, "joints.seat.method": "heat"}, "routes.shaft.1.join", "no heater"),
        ({"joints.seat.method": "cool"}, "routes.shaft.1.join", "no cooler"),
        ({POWER: None}, "equipment.heater", "`power`"),
        (furnace(temperature="300 C"), "equipment.heater", "`heat_transfer`"),
        (
            {"equipment.heater.inductor": "yoke", "equipment.heater.zones": "optimal"},
            "equipment.heater.zones",
            "bore",
        ),
        ({"joints.seat.min_clearance": "120 um"}, "joints.seat.min_clearance", "at most 100 µm"),
        ({**COMBINED, "joints.seat.balance": "cheapest"}, "joints.seat.balance", "nitrogen_per_kg"),
        ({**AIR, "routes.shaft.1.cool_to": "15 C"}, "routes.shaft.1.cool_to", "at least 21 °C"),
        ({"routes.shaft.1.cool_to": "40 C"}, "routes.shaft.1.cool_to", "never cools"),
        (shaft_route({"at": "heater"}, {"at": "stand", "join": "seat"}), "routes.shaft.1", "`time`"),
        (
            {"parts.ring.material": "aluminium", "parts.ring.outer": "400 mm", FIT: "H7/p6"},
            "joints.seat",
            "never grip",
        ),
        (
            {"parts.ring.material": "bronze", FIT: "H7/m6", "joints.seat.clearance": "40 um"},
            "joints.seat",
            "never grip",
        ),
    ],
)
def test_what_cannot_work_is_refused_at_its_key(changes, key, words):
    problem = input_error(changes)
    assert problem.key == key
    assert words in str(problem)


def test_the_errors_of_all_joints_come_at_once():
    both = shaft_route({"at": "stand", "join": "seat"}, {"at": "stand", "join": "second"})
    with pytest.raises(InputError) as caught:
        seat(AIR, SECOND_RING, both, {FIT: "H8/z8", POWER: "0.3 kW"})
    assert {problem.key for problem in caught.value.problems} == {"joints.seat", POWER}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({FIT: "H8/x8"}, "past its yield strength of 350 MPa"),
        ({"joints.seat.method": "press"}, 'does not need "heater"'),
        ({POWER: "500 kW"}, "more power would gain little"),
        (COMBINED, "each do half"),
        (furnace(temperature="400 C", heat_transfer="30 W/m2K"), "will overheat"),
        ({"equipment.heater.zones": "hub"}, "is a plain ring"),
        ({"joints.seat.release_clearance": "5 um"}, "`release_clearance` has no effect"),
        ({**PULLED, POWER: "10 kW", "routes.shaft.1.time": "1 min"}, "never reaches it"),
    ],
)
def test_a_questionable_setting_gets_a_warning(changes, words):
    (warning,) = seat(changes).warnings
    assert words in warning


def test_a_shaft_too_warm_for_the_next_ring_gets_a_warning_with_a_temperature_that_ends_it():
    def warnings(**first_step):
        steps = shaft_route({"at": "stand", "join": "seat", **first_step}, {"at": "stand", "join": "second"})
        line = ring_line(AIR, SECOND_RING, steps, {"materials.steel.max_temperature": "290 C"})
        return prepare_recipes(line)["second"].warnings

    (warning,) = warnings()
    number, unit = suggested(warning, "cool_to:")
    assert warnings(cool_to=f"{number} {unit}") == []
