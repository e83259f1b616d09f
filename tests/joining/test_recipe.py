import math
import pickle
import subprocess
import sys

import numpy as np
import pytest

from linesim.joining.recipe import design_joints, prepare_recipes
from tests.support.rings import (
    AIR,
    CAPACITY,
    COMBINED,
    COOLED,
    CRANE,
    DECAY,
    N_MAX,
    PER_KELVIN,
    RING_FILE,
    RISE,
    SECOND_RING,
    SHAFT_CAPACITY,
    SURFACE,
    WHEEL,
    furnace,
    ring_line,
    seat,
    shaft_route,
)


def test_the_reference_joint_has_its_closed_form_values():
    recipe = seat()
    rise, heater = recipe.set_point("ring", N_MAX), recipe.treatments["heater"]
    assert rise == pytest.approx(241.74, abs=0.01)
    assert heater.reach(0, rise) == pytest.approx((668.2e3 / 7000, 668.2e3 / 0.7, rise), rel=1e-4)
    assert (heater.heat(rise), heater.celsius(rise)) == pytest.approx((668.2e3, 261.74), rel=1e-4)
    assert recipe.useful_heat(N_MAX) == pytest.approx((668.2e3 * 178 / 278, 668.2e3 * 100 / 278), rel=1e-4)
    assert recipe.clearance(124e-6, rise, 0) == pytest.approx(154e-6)
    assert (recipe.min_clearance, recipe.warnings) == (pytest.approx(50e-6), [])
    assert recipe.axial_gap.largest(124e-6, 194.8) / 2 == pytest.approx(109.8e-6, abs=0.1e-6)


def test_a_warm_part_needs_only_the_rest_and_an_interrupted_one_keeps_what_it_has():
    heater = seat().treatments["heater"]
    assert heater.reach(100, 200).seconds == pytest.approx(100 * CAPACITY / 7000)
    assert heater.reach(210, 200) == (0, 0, 210)
    assert heater.rise_after(100, 200, 10) == pytest.approx(100 + 70e3 / CAPACITY)
    assert heater.rise_after(100, 200, 1000) == 200


def test_holding_costs_what_the_air_takes():
    heater = seat(AIR, {"equipment.heater.power": "2 kW"}).treatments["heater"]
    assert heater.holding_power(200) == pytest.approx(15 * SURFACE * 200 / 0.7, rel=0.005)
    assert heater.reach(0, RISE).seconds == pytest.approx(543.8, rel=0.002)


@pytest.mark.parametrize(("clearance", "metres"), [("din7190", 100e-6), ("40 um", 40e-6)])
def test_the_clearance_sets_the_rise(clearance, metres):
    rise = seat({"joints.seat.clearance": clearance}).set_point("ring", 124e-6)
    assert rise == pytest.approx((124e-6 + metres) / PER_KELVIN)


@pytest.mark.parametrize("design", [75e-6, 124e-6, 178e-6])
def test_a_clearance_by_grip_time_grips_in_that_time(design):
    recipe = seat(
        {"joints.seat.clearance": {"grip_time": "28.8 s"}, "joints.seat.strategy": "actual_fit"},
        {"materials.steel.max_temperature": "400 C"},
    )
    rise = recipe.set_point("ring", design)
    assert recipe.grip(design, rise, 0).seconds == pytest.approx(28.8, rel=0.005)
    assert recipe.set_point("ring", 124e-6) == pytest.approx(194.8, abs=0.3)


def test_the_overheat_covers_carries_conveyor_steps_and_mounting():
    way = [
        {"at": "belt", "via": "crane"},
        {"at": "brush", "time": {"dist": "uniform", "min": "10 s", "max": "20 s"}},
        {"at": "stand", "via": "crane", "carry": "7 s"},
    ]
    line = {
        "equipment.belt": {"type": "conveyor", "length": "6 m", "speed": "0.2 m/s", "pitch": "1 m"},
        "equipment.brush": {"type": "machine"},
        "routes.ring": [{"at": "rings"}, {"at": "heater", "via": "crane"}, *way],
    }
    rise = seat(AIR, CRANE, line).set_point("ring", N_MAX)
    assert rise == pytest.approx(RISE * math.exp(DECAY * (20 + 30 + 15 + 7 + 5)))


def test_the_first_of_two_rings_from_one_heater_is_overheated_for_its_wait():
    by_crane = {f"routes.{part}.{step}.via": "crane" for part in ("ring", "collar") for step in (1, 2)}
    at_once = shaft_route({"at": "stand", "join": ["seat", "second"], "time": "5 s"})
    recipes = prepare_recipes(ring_line(AIR, CRANE, SECOND_RING, by_crane, at_once))
    last = RISE * math.exp(DECAY * 25)
    wait = 30 - math.log(1 - DECAY * CAPACITY * last / 7000) / DECAY + 30
    assert recipes["second"].set_point("collar", N_MAX) == pytest.approx(last)
    assert recipes["seat"].set_point("ring", N_MAX) == pytest.approx(last * math.exp(DECAY * wait), rel=1e-4)


def test_a_warm_mate_raises_the_set_point_up_to_the_limit():
    recipe = seat()
    assert recipe.set_point("ring", N_MAX, 30) == pytest.approx(RISE + 30)
    assert recipe.set_point("ring", N_MAX, 200) == 330


def test_the_second_joint_counts_the_first_ring_as_part_of_the_shaft():
    in_turn = shaft_route({"at": "stand", "join": "seat"}, {"at": "stand", "join": "second"})
    second = prepare_recipes(ring_line(AIR, SECOND_RING, in_turn))["second"]
    assert second.inner.capacity == pytest.approx(SHAFT_CAPACITY + CAPACITY)
    bare = math.pi * 0.1 * 0.45 + 2 * SURFACE - 4 * math.pi * 0.1 * 0.1
    assert second.joined.decay == pytest.approx(15 * bare / (SHAFT_CAPACITY + 2 * CAPACITY))


def test_grip_takes_the_published_time_and_keeps_the_heat():
    evened = 194.8 * CAPACITY / (CAPACITY + SHAFT_CAPACITY)
    assert seat().grip(124e-6, 194.8, 0) == pytest.approx((28.8, evened), rel=0.004)
    assert seat().grip(-5e-6, 194.8, 0).seconds == 0


@pytest.mark.parametrize("conductance", ["5 W/K", f"{5 / (math.pi * 0.01)} W/m2K"])
def test_the_users_own_conductance_sets_the_grip_time(conductance):
    exact = math.log(230 / 124) / (5 / CAPACITY + 20 / SHAFT_CAPACITY)
    recipe = seat({"joints.seat.contact_conductance": conductance})
    assert recipe.grip(124e-6, 200, 0).seconds == pytest.approx(exact, rel=0.004)


@pytest.mark.parametrize("changes", [{}, {"parts.ring.material": "bronze"}, COOLED, COMBINED])
def test_the_grip_table_follows_the_contact_model(changes):
    scenario = ring_line(AIR, changes)
    recipe, masses = prepare_recipes(scenario)["seat"], design_joints(scenario)["seat"].set_points.masses
    for share, kept, mate in np.random.default_rng(1).uniform((0.4, 0.9, 0), (1, 1, 30), (40, 3)).tolist():
        design = scenario.limits("seat").n_max
        rises = [kept * recipe.set_point(part, design) or mate for part in ("ring", "shaft")]
        exact = masses.grip_time(share * design, *rises)
        assert recipe.grip(share * design, *rises).seconds == pytest.approx(exact, rel=0.01)


def test_a_recipe_survives_pickling():
    oven = furnace(temperature="300 C", heat_transfer="300 W/m2K", power="2 kW", batch=4)
    recipe = seat(oven)
    copy = pickle.loads(pickle.dumps(recipe))
    assert copy.treatments["heater"].reach(0, 200, 3) == recipe.treatments["heater"].reach(0, 200, 3)
    assert copy.grip(1e-4, 200, 0) == recipe.grip(1e-4, 200, 0)


def test_points_of_a_sweep_share_what_has_been_solved():
    one, other = seat(AIR), seat(AIR, {"routes.shaft.1.time": "9 s"})
    assert one.treatments["heater"].curve is other.treatments["heater"].curve


def test_preparing_does_not_import_scipy():
    script = (
        "import sys; from linesim.scenario import load; from linesim.joining.recipe import prepare_recipes;"
        "prepare_recipes(load(sys.argv[1])); sys.exit('scipy' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, RING_FILE], check=True)


@pytest.mark.parametrize(("conductance", "low", "high"), [("60 W/m2K", 0.9, 1.0), (None, 0.1, 0.13)])
def test_the_measured_bronze_liner_needs_its_own_conductance(conductance, low, high):
    liner = {
        "shop.heat_transfer": "40 W/m2K",
        "parts.ring": {"shape": "ring", "bore": "182 mm", "outer": "210 mm", "length": "1520 mm"},
        "parts.ring.material": "bronze",
        "parts.shaft": {"shape": "shaft", "diameter": "182 mm", "length": "2300 mm"},
        "joints.seat": {
            "outer": "ring",
            "inner": "shaft",
            "interference": {"min": "0.1 mm", "max": "0.2 mm"},
        },
        "equipment.heater.power": "100 kW",
    }
    own = {"joints.seat.contact_conductance": conductance} if conductance else {}
    # The measured time is 288 s. The manual reports both ratios; the second is a miss.
    assert low < seat(liner, own).grip(180e-6, 112, 0).seconds / 288 < high


def test_a_wheel_that_came_warm_holds_that_heat_and_what_its_hub_was_given():
    heater = seat(WHEEL, {"equipment.heater.zones": "hub"}).treatments["heater"]
    given = 0.7 * heater.reach(40, 100, even=40).energy
    assert heater.celsius(100, even=40) == pytest.approx(60 + given / heater.workpiece.solid.capacity)


def test_a_shaft_that_is_cooled_for_two_rings_at_once_does_not_wait_for_itself():
    changes = {
        **shaft_route({"at": "bath"}, {"at": "stand", "join": ["seat", "second"]}),
        "joints.second": {"outer": "collar", "inner": "shaft", "fit": "H7/r6", "method": "cool"},
        "routes.collar": [{"at": "collars"}, {"at": "stand"}],
        "joints.second.clearance": "43 um",
    }
    assert seat(AIR, SECOND_RING, COOLED, changes).set_point("shaft", 93e-6) == pytest.approx(-160)
