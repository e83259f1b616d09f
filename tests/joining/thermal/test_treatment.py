import math

import pytest

from linesim.joining.thermal.part_models import network
from linesim.physics.contact import Mass, TwoMasses
from linesim.physics.materials import STEEL
from tests.support.rings import (
    AIR,
    CAPACITY,
    COMBINED,
    COOLED,
    CRANE,
    DECAY,
    N_MAX,
    PER_KELVIN,
    PRESSED,
    PULLED,
    RISE,
    SHAFT_CAPACITY,
    WHEEL,
    WHEEL_VOLUME,
    furnace,
    seat,
    shaft_route,
)
from tests.support.shapes import LEVER_LINE

PRICES = {"costs": {"electricity_per_kwh": 0.36, "nitrogen_per_kg": 0.01}}


def test_a_yoke_is_slower_by_the_published_ratio():
    def seconds(inductor):
        heater = {"type": "heater", "power": "10 kW", "inductor": inductor}
        return seat({"equipment.heater": heater}).treatments["heater"].reach(0, RISE).seconds

    assert 1.5 < seconds("yoke") / seconds("encircling") < 1.8


def test_a_strong_heater_is_slowed_by_the_surface_limit_and_draws_less():
    heating = seat({"equipment.heater.power": "200 kW"}).treatments["heater"].reach(0, RISE)
    assert heating.seconds > 1.5 * CAPACITY * RISE / 140e3
    assert heating.energy == pytest.approx(CAPACITY * RISE / 0.7)


def test_the_least_loss_control_ends_at_full_power():
    recipe = seat(AIR, {"equipment.heater.power": "2 kW", "equipment.heater.control": "least_loss"})
    seconds = -math.log(1 - 2 * DECAY * CAPACITY * RISE / 1400) / (2 * DECAY)
    energy = 2000 * -math.expm1(-DECAY * seconds) / DECAY
    assert recipe.treatments["heater"].reach(0, RISE)[:2] == pytest.approx((seconds, energy), rel=0.003)


def test_heating_the_hub_saves_energy_and_the_best_pattern_saves_no_less():
    def energy(zones):
        recipe = seat(WHEEL, {"equipment.heater.zones": zones, "equipment.heater.power": "30 kW"})
        return recipe.treatments["heater"].reach(0, recipe.set_point("ring", 93e-6)).energy

    assert energy("whole") == pytest.approx(7800 * 470 * WHEEL_VOLUME * 123e-6 / PER_KELVIN / 0.7, rel=1e-5)
    assert energy("optimal") <= 1.001 * energy("hub") < energy("whole")


@pytest.mark.parametrize(("line", "needed", "spare"), [(LEVER_LINE, 120e-6, 0.002), (WHEEL, 123e-6, 0.25)])
def test_a_hot_hub_is_overheated_for_what_it_loses_to_the_rest_even_with_no_air(line, needed, spare):
    # This wheel's bore goes on opening for a while after the heater. The line does not count on that.
    recipe = seat(line, {"equipment.heater.zones": "hub", "routes.shaft.1.time": "60 s"})
    rise, heater = (
        recipe.set_point("ring", 60e-6 if line is LEVER_LINE else 93e-6),
        recipe.treatments["heater"],
    )
    part, (seconds, energy, _) = heater.workpiece, heater.reach(0, rise)
    in_air = network(part, part.solid.bands)
    at_exit = in_air.heated(energy * heater.efficiency / seconds * in_air.model.zones[0], seconds)
    at_contact = in_air.model.seat_rise(in_air.left(at_exit, 60)) * part.growth_per_kelvin
    assert rise * part.growth_per_kelvin > 1.02 * needed
    assert 0.995 * needed < at_contact < (1 + spare) * needed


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
    result = recipe.treatments["heater"].dismantle(interference, start)
    assert result == pytest.approx((seconds, 60e3 * seconds, inner + lead, inner, True), rel=0.002)
    assert recipe.dismantles


def test_a_ring_that_is_carried_to_its_puller_is_still_free_there():
    at_puller = {
        **shaft_route({"at": "heater"}, {"at": "stand", "via": "crane", "carry": "8 s", "split": "seat"}),
        "equipment.stand": {"type": "stand"},
        "routes.ring": [{"at": "stand"}, {"at": "rings"}],
    }
    result = seat(PULLED, CRANE, at_puller).treatments["heater"].dismantle(124e-6, 0)
    masses = TwoMasses(Mass(CAPACITY, 0, STEEL), Mass(SHAFT_CAPACITY / 4, 0, STEEL), 0.1, math.pi * 0.01)
    from_release = masses.grip_time(124e-6, 174e-6 / PER_KELVIN, 0)
    assert masses.grip_time(124e-6, result.outer, result.inner) == pytest.approx(8 + from_release, rel=0.01)


def test_the_cheaper_of_heating_and_cooling_is_judged_with_the_clearance_that_it_needs():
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
