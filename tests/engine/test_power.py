import pytest

import linesim
from tests.support.small_lines import (
    AIR_LOSS,
    APART,
    HOUR,
    JOIN,
    ONE,
    PHYSICS,
    RISE,
    finishes,
    kinds,
    run,
    shares,
)

HEATERS = ["equipment.M={type: heater, power: 10 kW}", "equipment.N={type: heater, power: 10 kW}"]


@kinds(but=["furnace"])
def test_energy_is_power_at_work_and_idle_power_otherwise(kind):
    power = ["equipment.M.power=6 kW", "equipment.M.idle_power=1.2 kW", "equipment.M.power_factor=0.8"]
    result = run(ONE, *kind, *power, "release.part.every=1 h", "run.duration=10 h")
    assert (result.kpis.energy_per_unit_kwh, result.kpis.reactive_per_unit_kvarh) == pytest.approx((2, 1.5))
    assert result.kpis.peak_power_kw == pytest.approx(6)
    assert result.kpis.peak_demand_kw == pytest.approx((10 * 6 + 5 * 1.2) / 15)


def test_equipment_with_only_idle_power_draws_it_at_work_too():
    assert run(ONE, "equipment.M.idle_power=3 kW", "run.units=2").equipment["M"].energy_kwh == pytest.approx(
        1
    )


def test_a_machine_that_is_down_draws_its_idle_power():
    machine = "{type: machine, power: 6 kW, idle_power: 1 kW, failures: {between: 6 min, repair: 1 h}}"
    assert run(ONE, f"equipment.M={machine}", "run.units=1").equipment["M"].energy_kwh == pytest.approx(2)


def test_a_stand_draws_its_power_through_the_grip():
    result = run(JOIN, "equipment.stand.power=6 kW", "routes.shaft.1.grip=15 min", "run.units=1")
    assert result.equipment["stand"].energy_kwh == pytest.approx(2)


def test_the_load_curve_steps_as_equipment_starts_and_stops():
    result = run(JOIN, "equipment.stand.power=2 kW", "run.units=2")
    curve = [(time / 60, watts / 1000) for time, watts in result.trace.power]
    assert curve[:4] == [(0, 6), (10, 8), (15, 6), (20, 2)]
    assert (result.kpis.peak_power_kw, result.kpis.peak_demand_kw) == pytest.approx((8, 6 + 2 / 3))


def test_the_rounding_of_times_makes_no_peak():
    # Three times 0.1 s and once 0.3 s differ in the last digit, where M hands over to N.
    steps = ", ".join(["{at: M, time: 0.1 s}"] * 3)
    result = run(
        APART,
        *HEATERS,
        "equipment.M.type=machine",
        "equipment.B={type: storage}",
        f"routes.a=[{{at: raw-a}}, {steps}, {{at: done}}]",
        "routes.b=[{at: raw-b}, {at: B, time: 0.3 s}, {at: N, time: 1 s}, {at: done}]",
        "release={a: {every: 1 h}, b: {every: 1 h}}",
        "run.duration=1 min",
    )
    assert result.kpis.peak_power_kw == pytest.approx(10)


@kinds(but=["conveyor", "program"])
@pytest.mark.parametrize(("limit", "at_once"), [(11, 1), (12, 2)])
def test_equipment_takes_turns_under_the_limit(kind, limit, at_once):
    three = ["equipment.M.count=3", "equipment.M.power=6 kW", f"shop.power_limit={limit} kW"]
    result = run(ONE, *kind, *three, "run.duration=10 h")
    assert (result.kpis.units, result.kpis.peak_power_kw) == pytest.approx((60 * at_once, 6 * at_once))
    assert shares(result, "M") == {"working": at_once / 3, "waiting": 1 - at_once / 3}


@pytest.mark.parametrize(("limit", "units"), [(20, 60), (21, 120)])
def test_idle_power_counts_against_the_limit(limit, units):
    lamp = "equipment.done.idle_power=1 kW"
    result = run(APART, *HEATERS, lamp, f"shop.power_limit={limit} kW", "run.duration=10 h")
    assert result.kpis.units == units


def test_a_small_load_runs_beside_heaters_that_take_turns():
    drill = ["equipment.M.count=2", "equipment.N={type: machine, power: 2 kW}", "routes.b.1.time=1 min"]
    result = run(APART, *HEATERS, *drill, "shop.power_limit=12 kW", "run.duration=10 h")
    assert (result.products["a"].units, result.products["b"].units) == (60, 600)
    assert result.kpis.peak_power_kw == pytest.approx(12)


def test_small_loads_do_not_starve_a_large_one():
    # The three drills would never all stop at once by themselves.
    drills = "equipment.N={type: machine, count: 3, power: 3 kW}"
    uneven = "routes.b.1.time={dist: uniform, min: 1 min, max: 3 min}"
    result = run(APART, *HEATERS, drills, uneven, "shop.power_limit=10 kW", "run.duration=13 h")
    assert 60 <= result.products["a"].units <= 780 / 11
    assert result.kpis.peak_power_kw == pytest.approx(10)


def test_a_failed_heater_gives_up_its_power():
    mode = "equipment.M.failures={between: 5 min, repair: 60 min}"
    result = run(APART, *HEATERS, mode, "shop.power_limit=10 kW", "run.duration=26 min")
    assert finishes(result) == [15, 25]


def test_a_station_that_waits_for_power_holds_no_operator():
    crew = ["equipment.crew={type: crew}", "routes.b.1.operator=crew"]
    result = run(APART, *HEATERS, *crew, "shop.power_limit=10 kW", "run.duration=10 h")
    assert shares(result, "crew") == {"working": 0.5, "idle": 0.5}


def test_equipment_that_could_never_run_under_the_limit_is_refused_by_name():
    with pytest.raises(linesim.InputError, match=r"equipment\.M\.power"):
        run(APART, *HEATERS, "shop.power_limit=9 kW")


@pytest.mark.parametrize(("limit", "holds"), [(11, True), (10, False)])
def test_keeping_a_part_hot_gives_way_to_work(limit, holds):
    # The ring is hot after 80 s, when the lathe gets its turn, and the shaft is there 100 s later.
    result = run(
        JOIN,
        *PHYSICS,
        "equipment.saw={type: machine}",
        "equipment.lathe={type: machine, power: 10 kW}",
        "routes.shaft=[{at: shafts}, {at: saw, time: 1 s}, {at: lathe, time: 100 s},"
        " {at: stand, join: seat, grip: 0}, {at: done}]",
        f"shop.power_limit={limit} kW",
        "run.units=1",
    )
    assert result.kpis.peak_power_kw <= limit + 1e-9
    assert result.energy_accounts_kwh["holding"] == pytest.approx(
        holds * AIR_LOSS * RISE / 700 * 100 / HOUR, rel=0.02
    )


def test_an_oven_with_no_rated_power_is_refused_under_a_limit():
    oven = "equipment.heater={type: furnace, batch: 20, temperature: 300 °C, heat_transfer: 100 W/m2K}"
    with pytest.raises(linesim.InputError, match="heater"):
        run(JOIN, *PHYSICS, oven, "run.units=20", "shop.power_limit=50 kW")


def test_a_limit_that_holds_work_back_is_named_in_a_warning():
    # Two heaters with power for one: whichever works, the other waits.
    limited = run(APART, *HEATERS, "shop.power_limit=15 kW", "run.duration=10 h")
    assert any("waiting for 100 % of the time" in warning for warning in limited.warnings)
    assert run(APART, *HEATERS, "shop.power_limit=20 kW", "run.duration=10 h").warnings == []
