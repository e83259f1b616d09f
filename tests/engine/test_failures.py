import math

import pytest

from tests.support.small_lines import (
    HOUR,
    JOIN,
    KINDS,
    ONE,
    PHYSICS,
    RISE,
    TWO,
    cooled,
    exponential,
    finishes,
    heating_time,
    kinds,
    makespan,
    run,
    shares,
    shift,
)


@kinds()
def test_interrupted_work_resumes(kind):
    result = run(ONE, *kind, "equipment.M.failures={between: 25 min, repair: 5 min}", "run.units=6")
    assert finishes(result) == [10, 20, 35, 45, 55, 70]  # The fifth ends at the instant of a failure.
    assert shares(result, "M") == {"working": 60 / 70, "down": 10 / 70}
    assert (result.equipment["M"].failures, result.equipment["M"].operations) == (2, 6)


@kinds()
@pytest.mark.parametrize(("clock", "failures"), [("calendar", 10), ("working", 0)])
def test_idle_equipment_fails_only_on_the_calendar_clock(kind, clock, failures):
    mode = f"equipment.M.failures={{between: 55 min, repair: 5 min, clock: {clock}}}"
    result = run(ONE, *kind, mode, "release.part.every=1 d", "run.duration=10 h")
    assert result.equipment["M"].failures == failures
    assert result.equipment["M"].states.down == pytest.approx(failures * 5 / 600)


def test_the_working_clock_stands_while_the_machine_is_idle():
    # It works 10 min in each hour, so the 25th minute of work is 5 min into the third part.
    mode = "equipment.M.failures={between: 25 min, repair: 7 min}"
    assert finishes(run(ONE, mode, "release.part.every=1 h", "run.units=3")) == [10, 70, 137]


@kinds()
def test_stops_that_overlap_count_their_time_once(kind):
    modes = (f"{{between: {minutes} min, repair: 10 min, clock: calendar}}" for minutes in (15, 20))
    result = run(ONE, *kind, f"equipment.M.failures=[{', '.join(modes)}]", "run.units=2")
    assert finishes(result) == [10, 35]
    assert shares(result, "M") == {"working": 20 / 35, "down": 15 / 35}
    assert result.equipment["M"].failures == 2


@kinds(but=["crane", "program"])
@pytest.mark.parametrize(("repair", "end"), [(10, 70), (20, 75)])
def test_a_stop_while_blocked_holds_the_part_and_does_not_finish_it_twice(kind, repair, end):
    # The second part is done at 20, and N is free for it at 40. M fails at 25.
    mode = f"equipment.M.failures={{between: 25 min, repair: {repair} min, clock: calendar}}"
    result = run(TWO, *kind, mode, "run.units=2")
    assert finishes(result) == [40, end]
    assert result.equipment["M"].operations == 2
    assert result.equipment["M"].states.working == pytest.approx(20 / end)


def test_a_failure_during_a_break_is_counted_once():
    # It fails at 1:10 with 5 min of work left, and is repaired from the break's end until 1:50.
    result = run(
        ONE,
        "routes.part.1.time=65 min",
        "equipment.M.failures={between: 70 min, repair: 20 min, clock: calendar}",
        f"calendar={shift('00:00', '08:00', breaks=[('01:00', '01:30')])}",
        "run.units=1",
    )
    assert makespan(result) == 115
    assert result.equipment["M"].failures == 1
    assert shares(result, "M") == {"working": 65 / 85, "down": 20 / 85}


def test_a_repair_pauses_for_the_night():
    result = run(
        ONE,
        "routes.part.1.time=60 min",
        "equipment.M.failures={between: 50 min, repair: 30 min}",
        f"calendar={shift('00:00', '01:00')}",
        "run.units=1",
    )
    assert makespan(result) == 24 * 60 + 20 + 10


def test_each_unit_of_a_count_fails_by_itself():
    # Parts take the unit that has been free the longest, so the first has the first and the third.
    mode = "equipment.M.failures={between: 15 min, repair: 5 min}"
    result = run(ONE, mode, "equipment.M.count=2", "release.part.every=20 min", "run.units=3")
    assert finishes(result) == [10, 30, 55]


def test_parts_go_to_the_alternative_while_the_first_choice_is_down():
    result = run(
        TWO,
        "routes.part=[{at: raw}, {at: [M, N], time: 10 min}, {at: done}]",
        "equipment.M.failures={between: 15 min, repair: 30 min, clock: calendar}",
        "release.part.every=20 min",
        "run.units=3",
    )
    assert finishes(result) == [10, 30, 50]
    assert (result.equipment["M"].operations, result.equipment["N"].operations) == (1, 2)


def test_availability_is_up_time_over_the_whole_cycle_for_several_modes():
    often = f"{{between: {exponential('100 min')}, repair: {exponential('10 min')}}}"
    seldom = "{between: {dist: weibull, shape: 2, scale: 300 min}, repair: 40 min}"
    result = run(
        ONE, "routes.part.1.time=10 h", f"equipment.M.failures=[{often}, {seldom}]", "run.duration=5000 h"
    )
    expected = 1 / (1 + 10 / 100 + 40 / (300 * math.gamma(1.5)))
    assert result.equipment["M"].utilization == pytest.approx(expected, abs=0.008)


def test_an_inductor_lives_by_wear_and_sudden_failure_together():
    # With shape 2 the area under exp(−(t/10)² − t/20) is 5·√π·exp(1/16)·erfc(1/4) hours.
    life = 5 * math.sqrt(math.pi) * math.exp(1 / 16) * math.erfc(1 / 4)
    law = "{dist: wear_out, shape: 2, scale: 10 h, sudden: 20 h}"
    mode = f"equipment.M.failures={{between: {law}, repair: 1 h}}"
    result = run(ONE, *KINDS["heater"], "routes.part.1.time=100 h", mode, "run.duration=20000 h")
    assert result.equipment["M"].failures == pytest.approx(20_000 / (life + 1), rel=0.04)


@kinds(but=["conveyor"])
def test_maintenance_waits_for_the_work_in_hand(kind):
    stop = "equipment.M.maintenance={every: 25 min, time: 5 min, clock: working}"
    result = run(ONE, *kind, stop, "run.units=5")
    assert finishes(result) == [10, 20, 30, 45, 55]
    assert shares(result, "M") == {"working": 50 / 55, "down": 5 / 55}
    assert result.equipment["M"].failures == 0


def test_maintenance_stops_a_conveyor_at_once():
    result = run(
        ONE, *KINDS["conveyor"], "equipment.M.maintenance={every: 25 min, time: 4 min}", "run.units=3"
    )
    assert finishes(result) == [10, 20, 34]


def test_maintenance_by_the_calendar_keeps_its_dates():
    stop = "equipment.M.maintenance={every: 1 h, time: 15 min}"
    result = run(ONE, "routes.part.1.time=7 min", stop, "run.warmup=30 min", "run.duration=24 h")
    assert shares(result, "M") == {"working": 0.75, "down": 0.25}


def test_maintenance_that_falls_due_during_the_last_one_is_skipped():
    stop = "equipment.M.maintenance={every: 25 min, time: 30 min}"
    assert finishes(run(ONE, stop, "run.units=6")) == [10, 20, 30, 70, 80, 120]


@pytest.mark.parametrize("storage", ["raw", "done"])
def test_a_failed_storage_lets_no_part_in_or_out(storage):
    mode = f"equipment.{storage}.failures={{between: 15 min, repair: 12 min}}"
    assert finishes(run(ONE, mode, "run.units=3")) == [10, 20 if storage == "raw" else 27, 37]


def test_a_heater_that_fails_makes_up_the_heat_that_its_part_lost():
    first, stop = 50, 600
    reached = cooled(RISE * first / heating_time(), stop)
    mode = f"equipment.heater.failures={{between: {first} s, repair: {stop} s}}"
    result = run(JOIN, *PHYSICS, mode, "run.units=1")
    heating = first + heating_time(reached)
    assert result.kpis.makespan_s - stop == pytest.approx(heating, rel=0.01)
    assert result.kpis.energy_per_unit_kwh == pytest.approx(10 * heating / HOUR, rel=0.01)
    assert result.energy_accounts_kwh["reheats"] == pytest.approx(
        10 * (heating - heating_time()) / HOUR, rel=0.05
    )


def test_a_part_that_was_kept_hot_is_heated_again_after_a_failure():
    # The shaft comes at 400 s. The heater is down from 300 to 900 s.
    result = run(
        JOIN,
        *PHYSICS,
        "equipment.lathe={type: machine}",
        "routes.shaft=[{at: shafts}, {at: lathe, time: 400 s}, {at: stand, join: seat, grip: 0}, {at: done}]",
        "equipment.heater.failures={between: 300 s, repair: 600 s, clock: calendar}",
        "run.units=1",
    )
    assert result.kpis.makespan_s - 900 == pytest.approx(heating_time(cooled(RISE, 600)), rel=0.02)


def test_a_stand_that_fails_while_mounting_goes_on_after_the_repair():
    result = run(JOIN, "equipment.stand.failures={between: 3 min, repair: 4 min}", "run.units=1")
    assert makespan(result) == 19
    assert shares(result, "stand") == {"waiting": 10 / 19, "working": 5 / 19, "down": 4 / 19}


@kinds(but=["conveyor"])
@pytest.mark.parametrize("clock", ["calendar", "working"])
@pytest.mark.parametrize(
    ("failure", "repair", "lost"),
    [(110, 10, 0), (110, 20, 0), (110, 40, 20), (100, 40, 10), (90, 20, 10)],
    ids=["within", "ends with it", "outlasts it", "starts with it", "starts before it"],
)
def test_a_failure_costs_availability_only_outside_planned_maintenance(kind, clock, failure, repair, lost):
    if clock == "working" and failure < 100:
        lost = repair  # The working clock stands during the repair, so the two do not overlap.
    # The planned stop takes 30 min from 100, which leaves 160 of 190 as planned busy time.
    stop = f"equipment.M.maintenance={{every: 100 min, time: 30 min, clock: {clock}}}"
    mode = f"equipment.M.failures={{between: {failure} min, repair: {repair} min, clock: calendar}}"
    result = run(ONE, *kind, stop, mode, "run.duration=190 min")
    assert result.equipment["M"].availability == pytest.approx((160 - lost) / 160)
    assert result.equipment["M"].states.down == pytest.approx((30 + lost) / 190)
    assert (result.kpis.units, result.equipment["M"].failures) == ((160 - lost) / 10, 1)


@pytest.mark.parametrize(
    ("settings", "availability"),
    [
        (["equipment.M.count=3", "equipment.crew.count=3"], 140 / 160),
        (["equipment.M.failures.crew=crew"], 120 / 160),
        ([f"calendar={shift('00:00', '08:00', breaks=[('02:00', '02:10')])}"], 130 / 150),
        (["run.warmup=115 min", "run.duration=75 min"], 40 / 60),
    ],
    ids=["three units", "one fitter for both", "a break in both", "warm-up ends in both"],
)
def test_planned_time_is_kept_apart_from_a_failure_within_it(settings, availability):
    # Maintenance is from 100 to 130 and the repair from 110 to 150, or to 170 if it must wait for the fitter.
    result = run(
        ONE,
        "equipment.crew={type: crew}",
        "equipment.M.maintenance={every: 100 min, time: 30 min, crew: crew}",
        "equipment.M.failures={between: 110 min, repair: 40 min, clock: calendar}",
        "run.duration=190 min",
        *settings,
    )
    assert result.equipment["M"].availability == pytest.approx(availability)
