import math
import pickle
import subprocess
import sys

import numpy as np
import pytest

from linesim.joining.recipe import design_joints, prepare_recipes
from linesim.joining.thermal import courses
from linesim.physics.contact import Mass, TwoMasses
from linesim.physics.materials import STEEL
from tests.joining.rings import (
    AIR,
    CAPACITY,
    COMBINED,
    COOLED,
    DECAY,
    N_MAX,
    PER_KELVIN,
    PRESSED,
    PULLED,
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

CRANE = {"equipment.crane": {"type": "transporter", "loaded": "20 s", "empty": "10 s"}}
PRICES = {"costs": {"electricity_per_kwh": 0.36, "nitrogen_per_kg": 0.01}}


def test_the_reference_joint_has_its_closed_form_figures():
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


def test_a_yoke_is_slower_by_the_published_ratio():
    def seconds(inductor):
        heater = {"type": "heater", "power": "10 kW", "inductor": inductor}
        return seat({"equipment.heater": heater}).treatments["heater"].reach(0, RISE).seconds

    assert 1.5 < seconds("yoke") / seconds("encircling") < 1.8


def test_a_strong_heater_is_slowed_by_the_surface_limit_and_draws_less():
    heating = seat({"equipment.heater.power": "200 kW"}).treatments["heater"].reach(0, RISE)
    assert heating.seconds > 1.5 * CAPACITY * RISE / 140e3
    assert heating.energy == pytest.approx(CAPACITY * RISE / 0.7)


def test_the_least_loss_law_ends_at_full_power():
    recipe = seat(AIR, {"equipment.heater.power": "2 kW", "equipment.heater.control": "least_loss"})
    seconds = -math.log(1 - 2 * DECAY * CAPACITY * RISE / 1400) / (2 * DECAY)
    energy = 2000 * -math.expm1(-DECAY * seconds) / DECAY
    assert recipe.treatments["heater"].reach(0, RISE)[:2] == pytest.approx((seconds, energy), rel=0.003)


def test_heating_the_hub_saves_energy_and_the_best_pattern_saves_no_less():
    def energy(zones):
        recipe = seat(WHEEL, {"equipment.heater.zones": zones, "equipment.heater.power": "30 kW"})
        return recipe.treatments["heater"].reach(0, recipe.set_point("ring", 93e-6)).energy

    volume = math.pi / 4 * (0.0156 * 0.1 + 0.09 * 0.025 + 0.0444 * 0.08)
    assert energy("whole") == pytest.approx(7800 * 470 * volume * 123e-6 / PER_KELVIN / 0.7)
    assert energy("optimal") <= 1.001 * energy("hub") < 0.5 * energy("whole")


def test_a_hot_hub_loses_growth_to_its_web_even_with_no_air():
    recipe = seat(WHEEL, {"equipment.heater.zones": "hub", "routes.shaft.1.time": "60 s"})
    rise, heater = recipe.set_point("ring", 93e-6), recipe.treatments["heater"]
    network = courses.network(heater.workpiece)
    at_contact = network.left(network.heated(7000 * network.blocks.hub(), heater.reach(0, rise).seconds), 60)
    assert rise > 1.02 * 123e-6 / PER_KELVIN
    assert courses.limits(heater.workpiece).stress.growth @ at_contact == pytest.approx(123e-6, rel=0.002)


@pytest.mark.parametrize(
    ("keys", "load", "seconds"),
    [
        ({"temperature": "300 C", "heat_transfer": "30 W/m2K"}, 1, 2027),
        (
            {"temperature": "300 C", "heat_transfer": "300 W/m2K", "power": "2 kW", "batch": 4},
            4,
            668.2e3 / 500,
        ),
        ({"specific_power": "2 MW/m3"}, 1, 7800 * 470 * RISE / 2e6),
        ({"specific_power": "2 MW/m3", "power": "2 kW", "batch": 4}, 4, 668.2e3 / 500),
    ],
)
def test_furnaces_of_each_kind(keys, load, seconds):
    heating = seat(furnace(**keys)).treatments["heater"].reach(0, RISE, load)
    assert heating[:2] == pytest.approx((seconds, 668.2e3), rel=0.005)


def test_a_given_time_replaces_the_model_with_a_warning_if_it_is_too_short():
    recipe = seat({"routes.ring.1.time": "60 s"})
    assert recipe.treatments["heater"].reach(0, RISE)[:2] == pytest.approx((60, 600e3))
    assert "needs 95.5 s" in recipe.warnings[0]
    assert seat({"routes.ring.1.time": "100 s"}).warnings == []


def test_cooling_takes_its_time_and_its_nitrogen():
    recipe = seat(COOLED, {"materials.steel.conductivity": "1e6 W/mK"})
    rise, bath = recipe.set_point("shaft", 93e-6), recipe.treatments["bath"]
    seconds = -math.log(1 - 160 / 216) * SHAFT_CAPACITY / (150 * math.pi * 0.1 * 0.45)
    assert (rise, recipe.set_point("ring", 93e-6), bath.celsius(rise)) == pytest.approx((-160, 0, -140))
    assert bath.reach(0, rise) == pytest.approx((seconds, 0, -160), rel=1e-3)
    assert bath.rise_after(0, rise, seconds / 2) == pytest.approx(-216 * (1 - math.sqrt(56 / 216)), rel=1e-3)
    assert bath.coolant(0, rise) == pytest.approx(SHAFT_CAPACITY * 160 / 199e3)
    assert recipe.clearance(93e-6, 0, rise) == pytest.approx(43e-6)


def test_the_combined_method_makes_both_cost_the_same():
    recipe = seat(COMBINED, PRICES)
    hot, cold = recipe.set_point("ring", N_MAX), recipe.set_point("shaft", N_MAX)
    assert recipe.clearance(N_MAX, hot, cold) == pytest.approx(100e-6)
    assert CAPACITY * hot / 0.7 * 1e-7 == pytest.approx(SHAFT_CAPACITY * -cold / 199e3 * 0.01)
    assert sum(recipe.useful_heat(N_MAX)) == pytest.approx(CAPACITY * hot)


def test_the_cheapest_combination_cools_only_what_heating_cannot_give():
    recipe = seat(
        COMBINED, PRICES, {"joints.seat.balance": "cheapest", "materials.steel.max_temperature": "200 C"}
    )
    hot, cold = recipe.set_point("ring", N_MAX), recipe.set_point("shaft", N_MAX)
    assert 178 < hot <= 180
    assert recipe.clearance(N_MAX, hot, cold) == pytest.approx(100e-6)
    assert recipe.set_point("shaft", 70e-6) == 0


def test_pressing_takes_force_and_work_in_step_with_the_friction():
    assert seat(PRESSED).press(N_MAX) == pytest.approx((431e3, 431e3 * 0.05), rel=1e-3)
    assert seat(PRESSED, {"joints.seat.friction": 0.3}).press(N_MAX)[0] == pytest.approx(862e3, rel=1e-3)


@pytest.mark.parametrize(("interference", "start"), [(71e-6, 0), (124e-6, 33), (177e-6, 0)])
def test_dismantling_with_a_given_conductance_has_a_closed_form(interference, start):
    recipe = seat(
        PULLED, {"joints.seat.contact_conductance": "20 W/K", "joints.seat.release_clearance": "20 um"}
    )
    rate, lead = 20 / CAPACITY + 80 / SHAFT_CAPACITY, (interference + 20e-6) / PER_KELVIN
    seconds = -math.log(1 - lead * rate * CAPACITY / 42e3) / rate
    inner = start + (42e3 * seconds - CAPACITY * lead) / (CAPACITY + SHAFT_CAPACITY / 4)
    parting = recipe.treatments["heater"].part(interference, start)
    assert parting == pytest.approx((seconds, 60e3 * seconds, inner + lead, inner, True), rel=0.002)
    assert recipe.dismantles


def test_a_ring_that_is_carried_to_its_puller_is_still_free_there():
    at_puller = {
        **shaft_route({"at": "heater"}, {"at": "stand", "via": "crane", "carry": "8 s", "split": "seat"}),
        "equipment.stand": {"type": "stand"},
        "routes.ring": [{"at": "stand"}, {"at": "rings"}],
    }
    parting = seat(PULLED, CRANE, at_puller).treatments["heater"].part(124e-6, 0)
    masses = TwoMasses(Mass(CAPACITY, 0, STEEL), Mass(SHAFT_CAPACITY / 4, 0, STEEL), 0.1, math.pi * 0.01)
    from_release = masses.grip_time(124e-6, 174e-6 / PER_KELVIN, 0)
    assert masses.grip_time(124e-6, parting.outer, parting.inner) == pytest.approx(8 + from_release, rel=0.01)


def test_a_recipe_survives_pickling():
    oven = furnace(temperature="300 C", heat_transfer="300 W/m2K", power="2 kW", batch=4)
    recipe = seat(oven)
    copy = pickle.loads(pickle.dumps(recipe))
    assert copy.treatments["heater"].reach(0, 200, 3) == recipe.treatments["heater"].reach(0, 200, 3)
    assert copy.grip(1e-4, 200, 0) == recipe.grip(1e-4, 200, 0)


def test_points_of_a_sweep_share_what_has_been_solved():
    one, other = seat(AIR), seat(AIR, {"routes.shaft.1.time": "9 s"})
    assert one.treatments["heater"].course is other.treatments["heater"].course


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


def test_the_cheapest_means_is_judged_with_the_clearance_that_it_needs():
    # Cooling costs 5 % less a micrometre. But for the same gap the steel shaft must be twice as far from
    # ambient as the bronze ring, so the gap closes faster, and for one grip time it must be wider.
    heating = 8800 * 380 / (7800 * 470) * CAPACITY / 17e-6 / 0.7 * 1e-7
    price = 0.95 * heating / (SHAFT_CAPACITY / 8.5e-6 / 199e3)
    changes = {"parts.ring.material": "bronze", "joints.seat.fit": "H7/r6", "joints.seat.balance": "cheapest"}

    def cools(clearance):
        own = {"costs.nitrogen_per_kg": price, "joints.seat.clearance": clearance}
        return (
            seat(COMBINED, PRICES, changes, own, {"shop.heat_transfer": "1 W/m2K"}).set_point("shaft", 73e-6)
            < 0
        )

    assert cools("30 um")
    assert not cools({"grip_time": "10 s"})


def test_a_wheel_that_came_warm_holds_that_heat_and_what_its_hub_was_given():
    heater = seat(WHEEL, {"equipment.heater.zones": "hub"}).treatments["heater"]
    given = 0.7 * heater.reach(40, 100).energy
    assert heater.celsius(100, came_at=40) == pytest.approx(60 + given / heater.workpiece.solid.capacity)


def test_a_shaft_that_is_cooled_for_two_rings_at_once_does_not_wait_for_itself():
    changes = {
        **shaft_route({"at": "bath"}, {"at": "stand", "join": ["seat", "second"]}),
        "joints.second": {"outer": "collar", "inner": "shaft", "fit": "H7/r6", "method": "cool"},
        "routes.collar": [{"at": "collars"}, {"at": "stand"}],
        "joints.second.clearance": "43 um",
    }
    assert seat(AIR, SECOND_RING, COOLED, changes).set_point("shaft", 93e-6) == pytest.approx(-160)
