"""Operators who walk, on call or on a round. Each answer is worked out by hand, or is a closed form."""

import math
from itertools import pairwise

import pytest

from linesim.errors import InputError
from tests.support.small_lines import ONE, exponential, finishes, makespan, run, scenario, shares, shift

THREE = """
equipment:
  raw: {type: storage}
  A: {type: machine, position: [0, 0]}
  B: {type: machine, position: [30, 0]}
  C: {type: machine, position: [30, 40]}
  op: {type: crew, walk: 10 s}
  done: {type: storage}
routes:
  a: [{at: raw}, {at: A, time: 20 s, operator: op}, {at: A, time: 100 s}, {at: done}]
  b: [{at: raw}, {at: B, time: 20 s, operator: op}, {at: B, time: 100 s}, {at: done}]
  c: [{at: raw}, {at: C, time: 20 s, operator: op}, {at: C, time: 100 s}, {at: done}]
"""
IN_A_ROW = """
equipment:
  raw: {type: storage}
  A: {type: machine}
  B: {type: machine}
  C: {type: machine}
  op: {type: crew, walk: 10 s}
  done: {type: storage}
routes:
  part:
    - {at: raw}
    - {at: A, time: 20 s, operator: op}
    - {at: B, time: 20 s, operator: op}
    - {at: C, time: 20 s, operator: op}
    - {at: done}
"""
ATTENDED = ["equipment.op={type: crew, walk: 2 min}", "routes.part.1.operator=op"]
STEADY = ["run.warmup=1 h", "run.duration=13 h"]
ROUND = "equipment.op.round=[A, B, C]"


def test_on_call_a_machine_also_waits_out_the_walk():
    result = run(THREE, *STEADY)
    assert result.kpis.cycle_time_s == pytest.approx(130 / 3, rel=1e-3)
    assert result.equipment["op"].utilization == pytest.approx(90 / 130, rel=1e-3)
    assert result.equipment["op"].walking_share == pytest.approx(30 / 130, rel=1e-3)
    assert result.equipment["A"].walking_share is None


def test_a_person_who_is_there_does_not_walk():
    assert finishes(run(ONE, *ATTENDED, "run.units=3")) == [12, 22, 32]


def test_speed_goes_by_the_positions():
    """The operator is never idle, and walks the triangle of 30, 40 and 50 m."""
    result = run(THREE, *STEADY, "equipment.op={type: crew, speed: 1 m/s}")
    assert result.kpis.cycle_time_s == pytest.approx((120 + 60) / 3, rel=1e-3)
    assert result.equipment["op"].walking_share == pytest.approx(120 / 180, rel=1e-3)


@pytest.mark.parametrize(("start", "minutes"), [("[0, 0]", 15), ("null", 10)])
def test_a_crew_starts_from_its_position(start, minutes):
    crew = f"equipment.op={{type: crew, speed: 1 m/min, position: {start}}}"
    assert makespan(run(ONE, *ATTENDED, crew, "equipment.M.position=[3, 4]", "run.units=1")) == minutes


def test_the_nearest_free_person_goes():
    """Two people are left at A and at B. C is 50 m from the first and 40 m from the second."""
    route = "[{at: raw}, {at: B, time: 20 s, operator: op}, {at: C, time: 20 s, operator: op}, {at: done}]"
    settings = ["routes.c=null", f"routes.b={route}", "equipment.op={type: crew, count: 2, speed: 1 m/s}"]
    result = run(THREE, *settings, "release={a: {every: 1 h}, b: {every: 1 h}}", "run.duration=10 min")
    assert result.products["b"].lead_time_s == pytest.approx(20 + 40 + 20)


def test_a_step_for_two_starts_when_both_have_come():
    first = "routes.part=[{at: raw}, {at: M, time: 1 min, operator: op}, {at: M}, {at: done}]"
    both = "routes.part.2={at: M, time: 5 min, operator: op, operators: 2}"
    result = run(ONE, ATTENDED[0], first, both, "equipment.op.count=2", "run.units=1")
    assert makespan(result) == 2 + 1 + 2 + 5
    assert shares(result, "op") == {"working": 15 / 20, "waiting": 2 / 20, "idle": 3 / 20}


def test_a_break_pauses_the_walk():
    hours = shift("00:00", "08:00", breaks=[("00:01", "00:31")])
    result = run(ONE, *ATTENDED, f"equipment.op.calendar={hours}", "run.units=1")
    assert makespan(result) == 30 + 2 + 10
    assert result.equipment["op"].walking_share == pytest.approx(2 / 12)


def test_another_person_is_called_if_the_first_goes_home_on_the_way():
    early = f"equipment.op.calendar={shift('00:00', '00:01', at_stop='finish')}"
    late = ["equipment.late={type: crew, walk: 3 min}", "routes.part.1.operator=[op, late]"]
    assert makespan(run(ONE, *ATTENDED, early, *late, "run.units=1")) == 1 + 3 + 10


def test_a_walk_goes_on_while_its_machine_is_down():
    failure = "equipment.M.failures={between: 1 min, repair: 5 min, clock: calendar}"
    result = run(ONE, *ATTENDED, failure, "run.duration=7 min")
    assert shares(result, "M") == {"waiting": 1 / 7, "down": 5 / 7, "working": 1 / 7}


def test_repairs_are_walked_to():
    failure = "equipment.M.failures={between: 6 min, repair: 5 min, crew: op}"
    assert makespan(run(ONE, ATTENDED[0], failure, "run.units=1")) == 10 + 2 + 5


def test_each_walk_is_drawn_from_its_distribution():
    """The walks are so long that the machines are nearly always ready. The bound is four standard errors."""
    result = run(THREE, f"equipment.op.walk={exponential('300 s')}", ROUND, "run.duration=1000 h")
    assert result.kpis.cycle_time_s == pytest.approx(320, rel=4 / math.sqrt(11_000))


def test_the_trace_says_where_each_person_is():
    trace = run(IN_A_ROW, "run.units=1").trace
    legs = [(each.origin[0], each.destination[0], each.end) for each in trace.whereabouts]
    places = [("op", "A"), ("A", "A"), ("A", "B"), ("B", "B"), ("B", "C"), ("C", "C")]
    assert legs == [(*leg, end) for leg, end in zip(places, [10, 30, 40, 60, 70, 90], strict=True)]
    assert all(one.end == other.start for one, other in pairwise(trace.whereabouts))


def test_on_a_round_the_walk_is_hidden_in_the_machine_time():
    result = run(THREE, *STEADY, ROUND)
    assert result.kpis.throughput_per_h == pytest.approx(90, rel=1e-3)
    assert shares(result, "op") == {"working": 0.75, "idle": 0.25}


def test_a_round_goes_at_the_pace_of_its_slowest_machine():
    result = run(THREE, *STEADY, ROUND, "routes.b.2.time=220 s")
    assert [result.products[name].throughput_per_h for name in "abc"] == pytest.approx([15] * 3)


def test_a_round_waits_for_an_arrival():
    result = run(THREE, *STEADY, ROUND, "release.b.every=5 min")
    assert [result.products[name].throughput_per_h for name in "abc"] == pytest.approx([12] * 3)


def test_a_round_waits_for_a_part_that_is_two_machines_away():
    before = ["equipment.P={type: machine}", "equipment.belt={type: conveyor, length: 9 m, speed: 0.1 m/s}"]
    route = "[{at: raw}, {at: P, time: 5 min}, {at: belt}, {at: B, time: 20 s, operator: op}, {at: done}]"
    result = run(THREE, *STEADY, ROUND, *before, "equipment.belt.pitch=1 m", f"routes.b={route}")
    assert [result.products[name].throughput_per_h for name in "abc"] == pytest.approx([12] * 3)


def test_a_machine_may_be_on_the_round_twice():
    result = run(THREE, *STEADY, "equipment.op.round=[A, B, A, C]")
    assert [result.products[name].throughput_per_h for name in "abc"] == pytest.approx([30, 15, 15])


def test_the_machines_of_a_count_are_walked_between():
    alike = ["routes.b=null", "routes.c=null", "equipment.A.count=3"]
    assert run(THREE, *STEADY, *alike).kpis.cycle_time_s == pytest.approx(130 / 3, rel=1e-3)
    assert run(THREE, *STEADY, *alike, "equipment.op.round=A").kpis.cycle_time_s == pytest.approx(40)


def test_unloading_and_loading_are_one_visit():
    steps = "[{at: raw}, {at: A, time: 20 s, operator: op}, {at: A, time: 100 s}, {at: A}, {at: done}]"
    unload = "routes.a.3={at: A, time: 30 s, operator: op}"
    result = run(THREE, *STEADY, ROUND, f"routes.a={steps}", unload)
    assert result.products["a"].throughput_per_h == pytest.approx(3600 / 150)


def test_two_people_share_a_round():
    """Each visit takes 30 s with its walk, and the machines are always ready."""
    by_hand = [f"routes.{name}.2.time=0" for name in "abc"]
    result = run(THREE, *STEADY, ROUND, *by_hand, "equipment.op.count=2")
    assert result.kpis.cycle_time_s == pytest.approx(15, rel=1e-3)


@pytest.mark.parametrize("order", ["[A, B, C]", "[C, B, A]", "[B, A, C]"])
@pytest.mark.parametrize("walk", [0, 10])
def test_a_round_in_any_order_fills_an_empty_line(order, walk):
    result = run(IN_A_ROW, *STEADY, f"equipment.op.round={order}", f"equipment.op.walk={walk} s")
    assert result.kpis.cycle_time_s == pytest.approx(3 * (20 + walk), rel=1e-3)


def test_a_round_passes_a_machine_whose_part_was_scrapped():
    """Half of the rounds have 20 s of work, and the others 60 s. All have 30 s of walking."""
    result = run(IN_A_ROW, ROUND, "routes.part.1.scrap=50%", "run.duration=100 h")
    assert result.kpis.cycle_time_s == pytest.approx(2 * 70, rel=0.03)


def test_a_round_passes_a_machine_that_is_down():
    failure = "equipment.B.failures={between: 1 min, repair: 100 h}"
    assert run(THREE, *STEADY, ROUND, failure).kpis.cycle_time_s == pytest.approx(130 / 2)


def test_a_round_does_not_wait_for_arrivals_that_a_wip_limit_holds_back():
    release = "release.part={every: 1 min, wip_limit: 1}"
    result = run(IN_A_ROW, *STEADY, "equipment.op.round=[C, B, A]", release)
    assert result.kpis.cycle_time_s == pytest.approx(60 + 60, rel=1e-3)  # It takes two rounds for a part.


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["equipment.op.speed=1 m/s"], "Keep `walk` or `speed`"),
        (["equipment.op={type: crew, speed: 1 m/s}", "equipment.B.position=null"], "has no `position`"),
        (["equipment.op.round=[A, B]"], 'never comes to "C"'),
        (["equipment.op.round=[A, B, C, raw]"], 'never needed at "raw"'),
        (["equipment.op.round=[A, B, X]"], '"X" is not under `equipment`'),
        (["equipment.op.round=[]"], "the round is empty"),
        ([ROUND, "equipment.raw.failures={between: 1 h, repair: 1 h, crew: op}"], 'never comes to "raw"'),
        ([ROUND, "equipment.op.count=2", "routes.a.1.operators=2"], "walks the round alone"),
    ],
)
def test_what_cannot_work_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        scenario(THREE, *settings)


CARRIED = """
equipment:
  raw: {type: storage}
  M: {type: machine}
  done: {type: storage}
  porter: {type: crew, walk: 1 min}
routes: {part: [{at: raw}, {at: M, via: porter, time: 10 min}, {at: done, via: porter}]}
"""


def test_a_person_who_carries_walks_to_the_part_and_then_with_it():
    # To the store, to the machine, 10 min of work, and to the last storage.
    result = run(CARRIED, "run.units=2")
    assert [time / 60 for time, _ in result.trace.finishes] == [13, 26]
    assert result.equipment["porter"].walking_share == pytest.approx(6 / 26)
    assert [stay.equipment for stay in result.trace.stays if stay.job == 0] == [
        "raw",
        "porter",
        "M",
        "porter",
        "done",
    ]


def test_a_part_that_is_being_carried_waits_through_a_break():
    pause = f"equipment.porter.calendar={shift('00:00', '23:00', breaks=[('00:12', '00:32')])}"
    result = run(CARRIED, pause, "routes.part.1.time=9.5 min", "run.units=1")
    assert result.kpis.makespan_s == pytest.approx(32.5 * 60)


def test_a_round_includes_the_places_where_parts_are_picked_up():
    assert run(CARRIED, "equipment.porter.round=[raw, M]", "run.units=2").kpis.makespan_s == 26 * 60
