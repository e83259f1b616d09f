import math

import pytest

import linesim
from linesim.cli import main
from tests.support.small_lines import (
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


QUEUE = [
    *SHARED,
    "equipment.N.count=2",
    "routes.a.1.time=30 min",
    "routes.b=[{at: raw-b}, {at: N, time: 1 min}, {at: N, time: 10 min, operator: crew}, {at: done}]",
    "release={a: {every: 1 d}, b: {every: 1 d, lot: 2}}",
    "run.duration=66 min",
]
"""For `APART`: the operator starts 30 min of "a" at 0, and two of "b" call for 10 min each at 1."""
PAUSE = shift("00:00", "08:00", breaks=[("00:25", "00:40")])
stations = pytest.mark.parametrize("station", ["machine", "stand", "heater", "furnace", "cooler"])
all_stop = pytest.mark.parametrize(
    "stop",
    [
        f"equipment.crew.calendar={PAUSE}",
        f"calendar={PAUSE}",
        "equipment.crew.failures={between: 25 min, repair: 15 min}",
    ],
    ids=["crew's break", "shop's break", "illness"],
)


def minutes_and_products(result):
    return [(time / 60, product) for time, product in result.trace.finishes]


@stations
@all_stop
def test_an_operator_goes_back_to_interrupted_work_before_older_calls(station, stop):
    result = run(APART, *QUEUE, f"equipment.M.type={station}", stop)
    assert minutes_and_products(result) == [(45, "a"), (55, "b"), (65, "b")]


@all_stop
def test_two_operators_go_back_to_interrupted_work_together(stop):
    result = run(APART, *QUEUE, "equipment.crew.count=2", "routes.a.1.operators=2", stop)
    assert minutes_and_products(result) == [(45, "a"), (55, "b"), (55, "b")]


@stations
@pytest.mark.parametrize(
    "stop",
    [
        "failures={between: 25 min, repair: 3 min}",
        f"calendar={shift('00:00', '08:00', breaks=[('00:25', '00:28')])}",
    ],
    ids=["failure", "break"],
)
def test_work_that_its_station_interrupted_is_next_once_the_operator_is_free(station, stop):
    # The operator makes one "b" from 25 to 35, and then the last 5 min of "a".
    result = run(APART, *QUEUE, f"equipment.M.type={station}", f"equipment.M.{stop}")
    assert minutes_and_products(result) == [(35, "b"), (40, "a"), (50, "b")]


def tended(unit=60, at="M"):
    """Loading and unloading take one `unit` of seconds each, and the machine runs alone for five."""
    by_hand = f"{{at: {at}, time: {unit} s, operator: crew}}"
    return f"[{{at: raw}}, {by_hand}, {{at: {at}, time: {5 * unit:g} s}}, {by_hand}, {{at: done}}]"


@pytest.mark.parametrize("station", ["machine", "stand", "heater"])
@pytest.mark.parametrize("unit", [60, 8.3, 0.1])
def test_an_operator_who_unloads_a_machine_loads_it_again_before_leaving(station, unit):
    # The second machine is ready at 7, but the first is loaded again from 7 to 8.
    machines = f"equipment.M={{type: {station}, count: 2}}"
    result = run(ONE, CREW, machines, f"routes.part={tended(unit)}", "run.units=6")
    assert finishes(result) == [k * unit / 60 for k in (7, 9, 14, 16, 21, 23)]


@pytest.mark.parametrize(
    ("machines", "people", "units"), [(2, 1, 160), (3, 1, 240), (4, 1, 280), (6, 2, 480)]
)
def test_tended_machines_lose_no_time_until_their_operators_are_fully_busy(machines, people, units):
    # A machine needs 7 min for a part, and an operator 2.
    counts = [f"equipment.M.count={machines}", f"equipment.crew.count={people}"]
    result = run(ONE, CREW, *counts, f"routes.part={tended()}", "run.warmup=56 min", "run.duration=560 min")
    assert result.kpis.units == units


def test_an_operator_stays_to_reload_where_two_machines_make_different_products():
    routes = [f"routes.part={tended()}", f"routes.other={tended(at='N')}"]
    assert finishes(run(TWO, CREW, *routes, "run.duration=23 min")) == [7, 9, 14, 16, 21, 23]


def test_an_operator_stays_to_reload_from_a_buffer():
    route = tended().replace("{at: raw}", "{at: raw}, {at: N, time: 0}, {at: B}")
    buffer = "equipment.B={type: storage, capacity: 2}"
    result = run(TWO, CREW, buffer, "equipment.M.count=2", f"routes.part={route}", "run.units=6")
    assert finishes(result) == [7, 9, 14, 16, 21, 23]


def test_an_operator_does_not_stay_for_a_call_that_comes_a_moment_later():
    # Parts take 6 s to come. The first machine is empty at 7.1, so the second is unloaded from then.
    crane = [
        "equipment.crane={type: transporter, loaded: 6 s, empty: 0, count: 2}",
        "routes.part.1.via=crane",
    ]
    result = run(ONE, CREW, "equipment.M.count=2", f"routes.part={tended()}", *crane, "run.duration=9 min")
    assert finishes(result) == [7.1, 8.1]


def test_an_operator_does_two_steps_in_a_row_and_then_gives_the_other_machine_its_turn():
    steps = "{at: M, time: 3 min, operator: crew}, {at: M, time: 4 min, operator: crew}"
    result = run(
        ONE, CREW, "equipment.M.count=2", f"routes.part=[{{at: raw}}, {steps}, {{at: done}}]", "run.units=4"
    )
    assert finishes(result) == [7, 14, 21, 28]


def test_machines_that_are_worked_wholly_by_hand_take_turns():
    result = run(APART, *SHARED, "routes.b.1.time=5 min", "run.duration=30 min")
    assert minutes_and_products(result) == [(10, "a"), (15, "b"), (25, "a"), (30, "b")]


LATE = shift("14:00", "22:00", days="mon-fri")
EITHER = [
    f"equipment.crew={{type: crew, calendar: {LATE}}}",
    f"equipment.N.calendar={LATE}",
    "routes.part=[{at: raw}, {at: [M, N], time: 1 h, operator: crew}, {at: done}]",
    "run.units=3",
]
"""For `TWO`: the operator and N work late on weekdays."""


@stations
@pytest.mark.parametrize(
    "hours",
    [shift("06:00", "14:00"), shift("22:00", "06:00"), shift("14:00", "22:00", days="sat-sun")],
    ids=["early", "nights", "weekends"],
)
def test_an_alternative_that_never_has_its_operator_is_passed_over(station, hours):
    result = run(TWO, *EITHER, f"equipment.M={{type: {station}, count: 2, calendar: {hours}}}")
    assert finishes(result) == [15 * 60, 16 * 60, 17 * 60]


def test_an_alternative_on_the_calendar_of_the_shop_is_passed_over_too():
    assert makespan(run(TWO, *EITHER, f"calendar={shift('06:00', '14:00')}")) == 17 * 60


def test_an_alternative_is_passed_over_if_its_operator_comes_only_in_its_break():
    hours = shift("06:00", "23:00", breaks=[("14:00", "22:00")])
    assert makespan(run(TWO, *EITHER, f"equipment.M.calendar={hours}")) == 17 * 60


@pytest.mark.parametrize("later", ["[M, N]", "[N, M]"])
def test_an_alternative_is_passed_over_if_the_next_step_there_would_have_no_operator(later):
    steps = f"{{at: [M, N], time: 30 min}}, {{at: {later}, time: 30 min, operator: crew}}"
    route = f"routes.part=[{{at: raw}}, {steps}, {{at: done}}]"
    result = run(TWO, *EITHER, f"equipment.M.calendar={shift('06:00', '14:00')}", route, "run.units=1")
    assert result.kpis.makespan_s <= 15 * 3600


def test_an_alternative_that_has_its_operator_for_one_hour_is_used():
    # M has the first part from 6:00, and the operator from 14:00 to 15:00.
    result = run(TWO, *EITHER, f"equipment.M.calendar={shift('06:00', '15:00')}", "run.units=2")
    assert finishes(result) == [15 * 60, 16 * 60]
    assert result.equipment["M"].operations == 1


@pytest.mark.parametrize("command", ["check", "run"])
@pytest.mark.parametrize("at", ["M", "[M, N]"])
def test_a_step_that_can_never_have_its_operator_is_refused_at_its_line(
    command, at, tmp_path, capsys, monkeypatch
):
    lines = [
        f"calendar: {shift('06:00', '14:00')}",
        "equipment: {raw: {type: storage}, M: {type: machine}, N: {type: machine}, done: {type: storage},",
        f"  crew: {{type: crew, calendar: {LATE}}}}}",
        "routes:",
        "  part:",
        "    - {at: raw}",
        f"    - {{at: {at}, time: 1 h, operator: crew}}",
        "    - {at: done}",
    ]
    monkeypatch.chdir(tmp_path)
    (tmp_path / "line.yaml").write_text("\n".join(lines))
    assert main([command, "line.yaml"]) == 2
    assert "line.yaml:7: routes.part.1.operator" in capsys.readouterr().err
