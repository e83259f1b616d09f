"""The monograph's four assembly schemes and three dismantling schemes, with physics, and the examples."""

import math
from pathlib import Path

import pytest

from linesim.engine import plan_line
from linesim.scenario import load
from tests.support.heated_lines import GRIP, HEAT, HEATING, RISE, exactly, make, run_closed
from tests.support.rings import (
    AIR,
    CAPACITY,
    PER_KELVIN,
    PULLED,
    SECOND_RING,
    SHAFT_CAPACITY,
    WHEEL,
    ring_line,
    shaft_route,
)

EXAMPLES = Path(__file__).parents[2] / "scenarios"
EXACT = exactly("124 um")
TWO_RINGS = SECOND_RING | EXACT | exactly("124 um", "second")
WARM_SHAFT = HEAT / (CAPACITY + SHAFT_CAPACITY)


def test_a_sleeve_joined_inside_the_heater_holds_it_until_it_grips():
    inside = {
        **shaft_route({"at": "heater", "join": "seat"}),
        "routes.ring": [{"at": "rings"}, {"at": "heater"}],
        "equipment.stand": None,
    }
    assert make(3, EXACT, inside).makespan == pytest.approx(3 * (HEATING + GRIP), abs=0.4)
    assert make(1, EXACT, AIR, inside).joints["seat"].temperature.mean == pytest.approx(20 + RISE)


@pytest.mark.parametrize(("base", "mate"), [("shaft", "ring"), ("ring", "shaft")])
def test_a_heater_is_off_while_the_parts_grip_in_it(base, mate):
    inside = {
        f"routes.{base}": [{"at": f"{base}s"}, {"at": "heater", "join": "seat"}, {"at": "done"}],
        f"routes.{mate}": [{"at": f"{mate}s"}, {"at": "heater"}],
        "equipment.stand": None,
    }
    assert make(3, EXACT, inside).equipment["heater"].energy == pytest.approx(3 * HEAT / 0.7)


def test_the_second_of_two_sleeves_in_turn_is_heated_for_the_warm_shaft():
    steps = (
        {"at": "stand", "join": "seat"},
        {"at": "stand", "time": "20 s"},
        {"at": "stand", "join": "second"},
    )
    joints = make(3, TWO_RINGS, shaft_route(*steps)).joints
    assert joints["seat"].temperature.mean == pytest.approx(20 + RISE)
    assert joints["second"].temperature.mean == pytest.approx(20 + RISE + WARM_SHAFT, abs=0.1)
    assert joints["second"].grip_time.mean == pytest.approx(GRIP, abs=0.15)


def test_two_sleeves_at_once_grip_together():
    at_once = shaft_route({"at": "stand", "join": ["seat", "second"], "time": "5 s"})
    assert make(1, TWO_RINGS, at_once).makespan == pytest.approx(2 * HEATING + 5 + GRIP, abs=0.15)


def test_the_first_of_two_sleeves_at_once_has_lost_just_its_overheat_when_the_second_is_there():
    changes = {
        **shaft_route({"at": "stand", "join": ["seat", "second"], "time": "5 s"}),
        "equipment.crane": {"type": "transporter", "loaded": "20 s", "empty": 0},
        **{f"routes.{part}.{step}.via": "crane" for part in ("ring", "collar") for step in (1, 2)},
    }
    first, second = make(1, TWO_RINGS, AIR, changes).joints.values()
    assert first.temperature.mean > second.temperature.mean + 10
    assert first.grip_time.mean == pytest.approx(second.grip_time.mean, rel=0.005)


TYRE = {
    "parts.tyre": {"shape": "ring", "bore": "140 mm", "outer": "160 mm", "length": "100 mm"},
    "joints.rim": {"outer": "tyre", "inner": "ring", "clearance": "61 um"},
    "joints.rim.interference": {"min": "100 um", "max": "100 um"},
    "equipment.tyres": {"type": "storage"},
    "equipment.bench": {"type": "stand"},
    "routes.tyre": [{"at": "tyres"}, {"at": "heater"}, {"at": "bench"}],
}
TYRE_CAPACITY = CAPACITY * 6000 / 9600
"""The tyre needs 100 K."""


def test_a_centre_that_has_its_tyre_on_is_heated_with_it_from_where_that_left_it():
    route = [{"at": "rings"}, {"at": "bench", "join": "rim"}, {"at": "heater"}, {"at": "stand"}]
    joints = make(2, EXACT, TYRE, {"routes.ring": route}).joints
    assert joints["rim"].temperature.mean == pytest.approx(120)
    assert joints["seat"].heating_time.mean == pytest.approx(HEATING + TYRE_CAPACITY * (RISE - 100) / 7000)


def test_a_wheel_that_comes_warm_to_a_hub_heater_leaves_with_the_heat_of_both_heatings():
    route = [{"at": "rings"}, {"at": "bench", "join": "rim"}, {"at": "heater"}, {"at": "stand"}]
    tyre = {"parts.tyre.bore": "400 mm", "parts.tyre.outer": "440 mm", "equipment.heater.zones": "hub"}
    record = make(1, WHEEL, TYRE, tyre, {"routes.ring": route})
    assert record.joints["seat"].heat.mean == pytest.approx(0.7 * record.equipment["heater"].energy)


def test_a_tyre_for_a_centre_that_is_on_its_axle_is_heated_for_the_warm_centre():
    route = shaft_route({"at": "stand", "join": "seat"}, {"at": "bench", "join": "rim"})
    assert make(2, EXACT, TYRE, route).joints["rim"].temperature.mean == pytest.approx(
        120 + WARM_SHAFT, abs=0.1
    )


def pulling(joint):
    keys = {"contact_conductance": "20 W/K", "release_clearance": "20 um"}
    return {f"joints.{joint}.{key}": value for key, value in keys.items()}


def seconds_to_free(watts):
    rate = 20 / CAPACITY + 80 / SHAFT_CAPACITY
    return -math.log(1 - 144e-6 / PER_KELVIN * rate * CAPACITY / watts) / rate


TWO_PULLED = TWO_RINGS | PULLED | pulling("seat") | pulling("second")
TWO_PULLED["routes.collar"] = [{"at": "heater"}, {"at": "collars"}]


def test_one_sleeve_is_pulled_off():
    record = make(3, EXACT, PULLED, pulling("seat"))
    assert record.makespan == pytest.approx(3 * seconds_to_free(42e3), rel=0.002)
    assert record.equipment["heater"].energy == pytest.approx(60e3 * record.makespan)
    assert (record.joints["seat"].made, record.products["shaft"].units) == (3, 3)


def test_the_second_sleeve_in_turn_starts_from_a_warm_shaft():
    in_turn = shaft_route({"at": "heater", "split": "seat"}, {"at": "heater", "split": "second"})
    record = make(2, TWO_PULLED, in_turn)
    assert record.makespan == pytest.approx(4 * seconds_to_free(42e3), rel=0.002)
    assert record.joints["second"].temperature.mean > record.joints["seat"].temperature.mean


def test_two_sleeves_pulled_at_once_share_the_heater():
    record = make(2, TWO_PULLED, shaft_route({"at": "heater", "split": ["seat", "second"]}))
    assert record.makespan == pytest.approx(2 * seconds_to_free(21e3), rel=0.002)
    assert record.equipment["heater"].energy == pytest.approx(60e3 * record.makespan)


def test_a_sleeve_is_pulled_off_at_a_stand_after_the_heater():
    at_puller = {
        **shaft_route({"at": "heater"}, {"at": "stand", "via": "crane", "split": "seat", "time": "4 s"}),
        "equipment.stand": {"type": "stand"},
        "equipment.crane": {"type": "transporter", "loaded": "10 s", "empty": 0},
        "routes.ring": [{"at": "stand"}, {"at": "rings"}],
    }
    record = make(1, EXACT, PULLED, pulling("seat"), at_puller)
    rate = 20 / CAPACITY + 80 / SHAFT_CAPACITY
    assert record.makespan == pytest.approx(seconds_to_free(42e3 * math.exp(-10 * rate)) + 14, rel=0.002)


@pytest.mark.parametrize(("power", "warned"), [("60 kW", False), ("200 kW", True)])
def test_a_coil_that_would_burn_the_skin_before_the_sleeve_comes_free_gets_a_warning(power, warned):
    # 140 kW for 3 s into a skin of 925 J/K, which passes on less than a third of that.
    warnings = plan_line(ring_line(PULLED, {"equipment.heater.power": power})).warnings
    assert any("surface" in warning for warning in warnings) == warned


def test_a_sleeve_is_pressed_off_with_no_heater():
    pressed = {
        **shaft_route({"at": "stand", "split": "seat", "time": "4 s"}),
        "joints.seat.method": "press",
        "equipment.heater": None,
        "routes.ring": [{"at": "stand"}, {"at": "rings"}],
    }
    assert make(2, exactly("178 um"), pressed).joints["seat"].press_force.mean == pytest.approx(
        431e3, rel=2e-3
    )


def test_joints_too_tight_to_open_within_the_limit_are_scrapped():
    # With no heat into the shaft, 141 K open 162 µm: N up to 142 µm, which is √2 σ over the mean.
    limited = {"materials.steel.max_temperature": "161 C", "joints.seat.contact_conductance": "0.001 W/K"}
    record = make(1500, PULLED, pulling("seat"), limited)
    stuck = record.joints["seat"].stuck
    assert stuck / (stuck + 1500) == pytest.approx(0.076, abs=0.02)
    assert record.products["shaft"].scrapped == stuck


@pytest.mark.parametrize("name", ["wheelset", "oven", "induction", "cooled-bush", "repair-shop"])
def test_the_examples_run_with_no_warning_and_no_lost_joint(name):
    scenario = load(EXAMPLES / f"{name}.yaml")
    record = run_closed(scenario, duration=12 * 3600.0)
    assert plan_line(scenario).warnings == []
    assert sum(product.units for product in record.products.values()) > 5
    assert [joint.reheats + joint.seized + joint.stuck for joint in record.joints.values()] == [0] * len(
        record.joints
    )
