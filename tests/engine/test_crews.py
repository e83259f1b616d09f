import math

import pytest

import linesim
from tests.engine.lines import (
    APART,
    JOIN,
    ONE,
    TWO,
    exponential,
    finishes,
    kinds,
    makespan,
    run,
    shares,
    shift,
)

CREW = "equipment.crew={type: crew}"
MANNED = [CREW, "routes.part.1.operator=crew"]
SHARED = [CREW, "routes.a.1.operator=crew", "routes.b.1.operator=crew"]


@kinds(but=["conveyor", "crane", "program"])
def test_two_stations_with_one_operator_take_turns(kind):
    result = run(ONE, *kind, *MANNED, "equipment.M.count=2", "run.duration=10 h")
    assert result.kpis.units == 60
    assert shares(result, "M") == {"working": 0.5, "waiting": 0.5}
    assert shares(result, "crew") == {"working": 1}


def test_a_blocked_station_holds_no_operator():
    result = run(TWO, *MANNED, "routes.part.2.operator=crew", "run.warmup=50 min", "run.duration=400 min")
    assert result.kpis.units == 10


def test_a_failed_station_lets_its_operator_go():
    # M works 0–5 and is down until 65, while the operator makes "b" from 5 on.
    mode = "equipment.M.failures={between: 5 min, repair: 60 min}"
    result = run(APART, *SHARED, mode, "run.duration=65 min")
    assert (result.products["a"].units, result.products["b"].units) == (0, 6)


def test_a_stand_calls_its_operator_only_once_the_parts_are_there_and_not_for_the_grip():
    result = run(JOIN, CREW, "routes.shaft.1.operator=crew", "routes.shaft.1.grip=3 min", "run.units=1")
    assert shares(result, "crew") == {"working": 5 / 18, "idle": 13 / 18}


def test_one_operator_for_heater_and_stand_does_their_work_in_turn():
    both = ["routes.shaft.1.operator=crew", "routes.ring.1.operator=crew"]
    assert makespan(run(JOIN, CREW, *both, "run.units=4")) == 60


def test_a_step_for_two_is_not_starved_by_steps_for_one():
    # Each round, M has both people for 10 min, and then the two units of N have one each.
    counts = ["equipment.crew.count=2", "routes.a.1.operators=2", "equipment.N.count=2"]
    result = run(APART, *SHARED, *counts, "run.duration=10 h")
    assert (result.products["a"].units, result.products["b"].units) == (30, 60)


def test_a_step_that_needs_more_operators_than_exist_is_refused_by_name():
    with pytest.raises(linesim.InputError, match=r'needs 2 operators at once, but "crew" has 1'):
        run(ONE, *MANNED, "routes.part.1.operators=2")


@pytest.mark.parametrize(("at_stop", "expected"), [("pause", [70, 110]), ("finish", [70, 80])])
def test_a_station_waits_while_its_crew_is_off_duty(at_stop, expected):
    calendar = shift("01:00", "08:00", breaks=[("01:15", "01:45")], at_stop=at_stop)
    result = run(ONE, *MANNED, f"equipment.crew.calendar={calendar}", "run.units=2")
    assert finishes(result) == expected
    assert shares(result, "M") == {"working": 20 / expected[1], "waiting": 1 - 20 / expected[1]}


def test_an_operator_who_falls_ill_leaves_the_work_where_it_is():
    result = run(ONE, *MANNED, "equipment.crew.failures={between: 15 min, repair: 30 min}", "run.units=2")
    assert finishes(result) == [10, 50]
    assert shares(result, "crew") == {"working": 0.4, "down": 0.6}


def test_an_operator_does_the_changeover_too():
    mix = ["routes.b.1.at=M", "equipment.N=null", "equipment.M.setup=5 min"]
    assert shares(run(APART, *SHARED, *mix, "run.units=2"), "crew") == {"working": 1}


@kinds(but=["program"])
def test_the_wait_for_a_repair_crew_counts_as_down(kind):
    # Both units fail at 6. One is repaired by 16, the other by 26.
    mode = "equipment.M.failures={between: 6 min, repair: 10 min, crew: crew}"
    result = run(ONE, *kind, CREW, mode, "equipment.M.count=2", "run.units=2")
    assert finishes(result) == [20, 30]
    assert result.equipment["M"].states.down == pytest.approx(30 / 60)
    assert result.equipment["crew"].utilization == pytest.approx(20 / 30)


def test_a_crew_repairs_in_its_own_hours_though_the_shop_is_closed():
    result = run(
        ONE,
        f"calendar={shift('00:00', '01:00')}",
        f"equipment.crew={{type: crew, calendar: {shift('20:00', '22:00')}}}",
        "equipment.M.failures={between: 6 min, repair: 90 min, crew: crew}",
        "run.units=1",
    )
    assert makespan(result) == 24 * 60 + 4


def test_maintenance_waits_for_its_crew():
    crew = f"equipment.crew={{type: crew, calendar: {shift('01:00', '08:00')}}}"
    stop = "equipment.M.maintenance={every: 15 min, time: 5 min, clock: working, crew: crew}"
    assert finishes(run(ONE, crew, stop, "run.units=3")) == [10, 20, 75]


def test_a_repair_has_first_call_on_a_crew_but_takes_nobody_from_work():
    # M fails at 6. The operator ends the part in hand at 10 and repairs until 15, though N waits.
    mode = "equipment.M.failures={between: 6 min, repair: 5 min, crew: crew}"
    result = run(APART, CREW, "routes.b.1.operator=crew", "equipment.N.count=2", mode, "run.duration=25 min")
    assert result.trace.finishes == [(600, "b"), (19 * 60, "a"), (25 * 60, "b")]


def test_five_machines_and_two_fitters_match_the_machine_repairman_model():
    weights = [
        math.perm(5, down) * 0.4**down / math.prod(min(k, 2) for k in range(1, down + 1)) for down in range(6)
    ]
    mode = f"{{between: {exponential('50 min')}, repair: {exponential('20 min')}, crew: crew}}"
    result = run(
        ONE,
        "equipment.crew={type: crew, count: 2}",
        f"equipment.M={{type: machine, count: 5, failures: {mode}}}",
        "routes.part.1.time=50 h",
        "run.duration=2000 h",
    )
    down = sum(number * weight for number, weight in enumerate(weights)) / sum(weights) / 5
    assert result.equipment["M"].states.down == pytest.approx(down, abs=0.015)
    assert result.equipment["crew"].utilization == pytest.approx((1 - down) * 5 * 0.4 / 2, abs=0.02)
