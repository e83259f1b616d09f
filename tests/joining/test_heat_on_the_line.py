"""Each thermal key, followed through a running line."""

import math

import pytest

from tests.support.heated_lines import GRIP, HEAT, HEATING, RISE, exactly, make
from tests.support.rings import (
    AIR,
    CAPACITY,
    COMBINED,
    COOLED,
    DECAY,
    PER_KELVIN,
    PRESSED,
    SHAFT_CAPACITY,
    SURFACE,
    WHEEL,
    WHEEL_VOLUME,
    furnace,
    shaft_route,
)

EXACT = exactly("124 um")
ONE_BLOCK = {"materials.steel.conductivity": "1e6 W/mK"}
OVEN = {"temperature": "300 C", "heat_transfer": "30 W/m2K"}
IN_OVEN = -math.log(1 - RISE / 280) * CAPACITY / (30 * SURFACE)
GIVEN_GRIP = {"routes.shaft.1.grip": "100 s"}


def test_the_energy_of_a_joint_by_account():
    record = make(3, EXACT, {"equipment.heater.power_factor": 0.6, "equipment.stand.power": "1 kW"})
    accounts = {"interference": HEAT * 124 / 224, "clearance": HEAT * 100 / 224, "inefficiency": HEAT * 3 / 7}
    expected = {"losses": 0, "holding": 0, "reheats": 0} | {key: 3 * value for key, value in accounts.items()}
    assert record.joints["seat"].energy == pytest.approx(expected, abs=1)
    assert record.energy["other"] == pytest.approx(3000 * (5 + GRIP), rel=0.005)
    assert record.equipment["heater"].reactive_energy == pytest.approx(3 * HEAT / 0.7 * 4 / 3)
    assert record.makespan == pytest.approx(3 * HEATING + 5 + GRIP, abs=0.2)


def test_a_heater_draws_its_idle_power_when_it_does_not_work():
    record = make(1, EXACT, {"equipment.heater.idle_power": "100 W"})
    assert record.energy["idle"] == pytest.approx(100 * (5 + GRIP), rel=0.005)


def test_a_finished_ring_is_held_hot_at_a_cost():
    slow = shaft_route({"at": "stand", "join": "seat", "grip": 0}, {"at": "stand", "time": "500 s"})
    joint = make(2, EXACT, AIR, ONE_BLOCK, slow).joints["seat"]
    heating = -math.log(1 - 15 * SURFACE * RISE / 7000) / DECAY
    assert joint.energy["holding"] == pytest.approx(15 * SURFACE * RISE / 0.7 * (500 - heating), rel=1e-3)
    assert joint.energy["losses"] == pytest.approx(2 * (7000 * heating - HEAT), rel=1e-3)
    assert joint.temperature.mean == pytest.approx(20 + RISE)


@pytest.mark.parametrize(
    ("changes", "seconds"),
    [
        ({"equipment.heater": {"type": "heater", "power": "10 kW", "inductor": "yoke"}}, HEAT / 4200),
        ({"equipment.heater.efficiency": 0.5}, HEAT / 5000),
        ({"joints.seat.clearance": "20 um"}, HEATING * 144 / 224),
        ({"materials.steel.expansion": "23e-6 /K"}, HEATING / 2),
        ({"materials.steel.specific_heat": "940 J/kgK"}, HEATING * 2),
        ({"routes.ring.1.time": "200 s"}, 200),
        (
            {
                **AIR,
                "routes.shaft.1.time": 0,
                "equipment.heater.power": "2 kW",
                "equipment.heater.control": "least_loss",
            },
            -math.log(1 - 2 * DECAY * HEAT / 1400) / (2 * DECAY),
        ),
        (furnace(**OVEN), IN_OVEN),
        (furnace(temperature="220 C", heat_transfer="300 W/m2K", power="100 W"), HEAT / 100),
        (furnace(specific_power="2 MW/m3"), 7800 * 470 * RISE / 2e6),
    ],
)
def test_the_heating_time(changes, seconds):
    assert make(1, EXACT, changes).joints["seat"].heating_time.mean == pytest.approx(seconds, rel=0.005)


def test_the_ambient_moves_the_temperature_and_not_the_heat():
    joint = make(1, EXACT, {"shop.ambient": "5 C"}).joints["seat"]
    assert (joint.temperature.mean, joint.heat.mean) == pytest.approx((5 + RISE, HEAT))


def test_heating_only_the_hub_saves_energy_on_the_line():
    def energy(zones):
        record = make(1, WHEEL, {"equipment.heater.zones": zones, "equipment.heater.power": "30 kW"})
        assert record.products["shaft"].units == 1
        return record.equipment["heater"].energy

    assert energy("whole") == pytest.approx(7800 * 470 * WHEEL_VOLUME * 123e-6 / PER_KELVIN / 0.7, rel=1e-5)
    assert energy("optimal") <= 1.001 * energy("hub") < energy("whole")


def test_an_oven_heats_a_batch_in_the_time_of_one_and_loses_heat_all_the_while():
    record = make(4, EXACT, furnace(**OVEN, batch=4, efficiency=0.8, idle_power="500 W"), GIVEN_GRIP)
    assert record.makespan == pytest.approx(IN_OVEN + 4 * 105, rel=0.005)
    # Each ring goes on warming until its turn comes, and closes the gap to the oven exponentially.
    left = [(280 - HEAT / CAPACITY) * math.exp(-30 * SURFACE / CAPACITY * 105 * turn) for turn in range(4)]
    heat = sum(CAPACITY * (280 - each) for each in left)
    assert heat > 1.03 * 4 * HEAT
    assert record.equipment["heater"].energy == pytest.approx(heat / 0.8 + 500 * record.makespan, rel=0.002)


def test_a_shaft_that_waits_in_its_bath_gets_as_cold_as_the_bath_and_boils_off_more():
    record = make(2, COOLED, {"routes.shaft.2.grip": "10 h"})
    first, second = 136e-6 / (8.5e-6 * 0.1), 216
    boiled = SHAFT_CAPACITY * (first + second) / 199e3
    assert record.joints["seat"].coolant["liquid_nitrogen"] == pytest.approx(boiled, rel=0.002)


def test_all_parts_of_a_batch_get_as_hot_as_the_one_that_needs_the_most():
    oven = furnace(**OVEN, batch=20)
    temperatures = make(20, oven, {"joints.seat.strategy": "actual_fit"}).joints["seat"]
    assert temperatures.temperature.mean > 20 + (temperatures.interference.mean + 110e-6) / PER_KELVIN


def test_a_batch_shares_the_power_of_its_furnace():
    record = make(4, EXACT, furnace(specific_power="20 MW/m3", power="2 kW", batch=4))
    assert record.joints["seat"].heating_time.mean == pytest.approx(4 * HEAT / 2000)


def test_an_oven_draws_the_most_while_its_parts_are_cold():
    record = make(4, EXACT, ONE_BLOCK, furnace(**OVEN, batch=4))
    assert record.peak_power == pytest.approx(4 * 30 * SURFACE * 280, rel=0.025)


def test_a_heater_that_the_surface_limit_holds_back_has_drawn_its_full_power():
    record = make(1, {"equipment.heater.power": "150 kW"})
    assert record.equipment["heater"].energy < 0.8 * 150e3 * record.joints["seat"].heating_time.mean
    assert record.peak_power == pytest.approx(150e3)


@pytest.mark.parametrize(
    ("step", "rise"), [({}, 0.995 * 100), ({"time": "10 min"}, -100 * math.expm1(-600 * 2 * DECAY))]
)
def test_a_preheated_ring_needs_only_the_rest_from_its_heater(step, rise):
    preheated = {
        "equipment.oven": {"type": "furnace", "temperature": "120 C", "heat_transfer": "30 W/m2K"},
        "routes.ring": [{"at": "rings"}, {"at": "oven", **step}, {"at": "heater"}, {"at": "stand"}],
    }
    joint = make(1, EXACT, ONE_BLOCK, preheated).joints["seat"]
    assert joint.heating_time.mean == pytest.approx(CAPACITY * (RISE - rise) / 7000, rel=1e-3)
    assert (joint.temperature.mean, joint.heat.mean) == pytest.approx((20 + RISE, HEAT))


def test_an_oven_starts_part_full_after_its_longest_wait():
    scarce = {"release": {"ring": {"every": "10 h"}, "shaft": {"every": "10 h"}}}

    def lead_time(max_wait):
        return make(2, EXACT, scarce, furnace(**OVEN, batch=4, max_wait=max_wait)).products["shaft"].lead_time

    assert lead_time("15 min").total - lead_time("5 min").total in (pytest.approx(600), pytest.approx(1200))


def test_the_overheat_is_gone_by_the_time_of_contact():
    crane = {
        "equipment.crane": {"type": "transporter", "loaded": "3 min", "empty": 0},
        "routes.ring.2.via": "crane",
    }
    near, far = (make(1, EXACT, AIR, changes).joints["seat"] for changes in ({}, crane))
    assert far.temperature.mean == pytest.approx(20 + RISE * math.exp(DECAY * 185))
    assert far.grip_time.mean == pytest.approx(near.grip_time.mean)


@pytest.mark.parametrize(("min_clearance", "reheated"), [("50 um", True), ("10 um", False)])
def test_a_ring_that_waits_on_the_way_is_reheated_below_the_least_clearance(min_clearance, reheated):
    # The second ring waits some 720 s, and keeps 33 µm of its 100.
    line = {
        **shaft_route({"at": "stand", "join": "seat", "grip": 0}, {"at": "stand", "time": "800 s"}),
        "equipment.table": {"type": "storage", "capacity": 1},
        "routes.ring": [{"at": "rings"}, {"at": "heater"}, {"at": "table"}, {"at": "stand"}],
        "joints.seat.min_clearance": min_clearance,
    }
    record = make(2, EXACT, AIR, line)
    joint = record.joints["seat"]
    assert (joint.reheats, joint.seized, record.products["shaft"].units) == (reheated, 0, 2)
    lost = HEAT * -math.expm1(-DECAY * 721) / 0.7
    assert joint.energy["reheats"] == pytest.approx(lost * reheated, rel=0.05)


def test_rings_that_take_too_long_to_mount_seize():
    # Planned for a mean of 400 s, a ring has lost its clearance after 400 + ln(224/124)/DECAY = 1604 s.
    slow = {"routes.shaft.1.time": {"dist": "empirical", "values": ["0 s"] * 4 + ["2000 s"]}}
    joint = make(400, EXACT, AIR, slow).joints["seat"]
    assert joint.seized / (joint.seized + 400) == pytest.approx(0.2, abs=0.05)


@pytest.mark.parametrize(
    ("changes", "seconds"),
    [
        ({}, GRIP),
        (
            {"joints.seat.contact_conductance": "5 W/K"},
            math.log(224 / 124) / (5 / CAPACITY + 20 / SHAFT_CAPACITY),
        ),
        ({"joints.seat.clearance": {"grip_time": "12 s"}}, 12),
        ({"routes.shaft.1.grip": "7 s"}, 7),
    ],
)
def test_the_grip_time_holds_the_stand(changes, seconds):
    record = make(1, EXACT, changes)
    assert record.joints["seat"].grip_time.mean == pytest.approx(seconds, rel=0.005)
    assert record.equipment["stand"].seconds["working"] == pytest.approx(5 + seconds, rel=0.005)


def test_a_unit_waits_until_it_has_cooled():
    hot, cooled = (make(1, EXACT, AIR, changes) for changes in ({}, {"routes.shaft.1.cool_to": "30 C"}))
    decay = 15 * (math.pi * 0.1 * 0.45 + SURFACE - 2 * math.pi * 0.01) / (CAPACITY + SHAFT_CAPACITY)
    wait = math.log(HEAT / (CAPACITY + SHAFT_CAPACITY) / 10) / decay - hot.joints["seat"].grip_time.mean
    assert cooled.makespan - hot.makespan == pytest.approx(wait, rel=1e-3)


@pytest.mark.parametrize(
    ("bath", "fall", "latent_heat", "heat_transfer"),
    [
        ({}, 216, 199e3, 150),
        ({"medium": "dry_ice"}, 98.5, 571e3, 60),
        ({"heat_transfer": "30 W/m2K", "boil_off": "3.6 kg/h"}, 216, 199e3, 30),
    ],
)
def test_a_cooler_takes_time_and_coolant(bath, fall, latent_heat, heat_transfer):
    changes = {"equipment.bath": {"type": "cooler", **bath}, **ONE_BLOCK}
    record = make(1, COOLED, exactly("25 um"), changes)
    joint, boiled_off = record.joints["seat"], record.makespan / 1000 * ("boil_off" in bath)
    seconds = -math.log(1 - 80 / fall) * SHAFT_CAPACITY / (heat_transfer * math.pi * 0.1 * 0.45)
    assert (joint.cooled_to.mean, joint.cooling_time.mean) == pytest.approx((-60, seconds), rel=1e-3)
    medium = bath.get("medium", "liquid_nitrogen")
    assert joint.coolant == pytest.approx({medium: SHAFT_CAPACITY * 80 / latent_heat + boiled_off})


@pytest.mark.parametrize(("balance", "cooled"), [("equal_cost", 3.4337 / (3.4337 + 6.8088)), ("cheapest", 0)])
def test_the_combined_method_shares_the_growth(balance, cooled):
    # A micrometre costs 3.4337e-4 by heating and 6.8088e-4 by cooling.
    prices = {"costs": {"electricity_per_kwh": 0.36, "nitrogen_per_kg": 0.01}, "joints.seat.balance": balance}
    joint = make(2, COMBINED, EXACT, prices).joints["seat"]
    assert joint.temperature.mean == pytest.approx(20 + RISE * (1 - cooled), rel=1e-3)
    assert joint.cooled_to.mean == pytest.approx(20 - cooled * 224 / 0.85, abs=0.1)
    assert joint.seized == 0


def test_a_press_reports_its_force_and_work_and_needs_no_grip():
    record = make(2, PRESSED, exactly("178 um"), {"equipment.stand.force": "500 kN"})
    joint = record.joints["seat"]
    assert (joint.press_force.mean, joint.press_work.mean) == pytest.approx((431e3, 21.55e3), rel=2e-3)
    assert record.makespan == pytest.approx(10)


def test_a_heater_that_the_method_does_not_need_draws_nothing():
    record = make(2, EXACT, {"joints.seat.method": "press"})
    assert (record.makespan, record.equipment["heater"].energy) == (10, 0)
