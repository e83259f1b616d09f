import pytest

from tests.engine.lines import MINUTE, finishes, makespan, run, shares, shift

BELT = """
equipment:
  raw: {type: storage}
  belt: {type: conveyor, length: 10 m, speed: 1 m/min, pitch: 2 m}
  M: {type: machine}
  done: {type: storage}
routes: {part: [{at: raw}, {at: belt}, {at: M, time: 5 min}, {at: done}]}
"""
ALONE = ["routes.part=[{at: raw}, {at: belt}, {at: done}]", "equipment.M=null"]
STEADY = ["run.warmup=2 h", "run.duration=10 h"]
both_kinds = pytest.mark.parametrize("kind", [f"equipment.belt.accumulating={v}" for v in ("true", "false")])


@both_kinds
def test_parts_ride_a_pitch_apart(kind):
    assert finishes(run(BELT, *ALONE, kind, "run.units=7")) == [10, 12, 14, 16, 18, 20, 22]


@both_kinds
def test_a_full_belt_before_a_slow_machine_holds_length_over_pitch(kind):
    result = run(BELT, kind, *STEADY)
    assert (result.kpis.cycle_time_s, result.kpis.wip) == pytest.approx((5 * MINUTE, 6))
    assert result.equipment["belt"].max_level == 5
    assert shares(result, "belt") == {"working": 2 / 5, "blocked": 3 / 5}


def test_a_part_of_a_pitch_is_a_place():
    assert run(BELT, "equipment.belt.length=11.9 m", *STEADY).equipment["belt"].max_level == 6


@pytest.mark.parametrize(("accumulating", "lead_time"), [("true", 15), ("false", 18)])
def test_a_blocked_part_stops_those_behind_it_only_if_the_belt_does_not_accumulate(accumulating, lead_time):
    # "part" comes in pairs, and the second waits 3 min at the end. "late" goes on at 8, well behind it.
    result = run(
        BELT,
        f"equipment.belt.accumulating={accumulating}",
        "equipment.N={type: machine}",
        "routes.late=[{at: raw}, {at: N, time: 8 min}, {at: belt}, {at: done}]",
        "release={part: {every: 1 d, lot: 2}, late: {every: 1 d}}",
        "run.duration=1 h",
    )
    assert result.products["late"].lead_time_s == pytest.approx((3 + lead_time) * MINUTE)


def test_parts_that_have_closed_up_leave_a_pitch_apart():
    result = run(BELT, *ALONE, f"equipment.done.calendar={shift('01:00', '08:00')}", "run.units=3")
    assert finishes(result) == [60, 62, 64]


def test_belts_side_by_side_carry_twice_as_much():
    assert finishes(run(BELT, *ALONE, "equipment.belt.count=2", "run.units=4")) == [10, 10, 12, 12]


@both_kinds
def test_a_failure_stops_every_part_on_the_belt(kind):
    mode = "equipment.belt.failures={between: 11 min, repair: 20 min}"
    assert finishes(run(BELT, *ALONE, kind, mode, "run.units=3")) == [10, 32, 34]


def test_a_belt_stops_with_the_shift_even_where_other_work_runs_to_its_end():
    calendar = shift("00:00", "08:00", breaks=[("00:05", "00:35")], at_stop="finish")
    assert makespan(run(BELT, *ALONE, f"calendar={calendar}", "run.units=1")) == 40


def test_a_slow_belt_hands_its_pace_to_a_fast_one():
    fast = "equipment.M={type: conveyor, length: 4 m, speed: 4 m/min, pitch: 1 m}"
    assert finishes(run(BELT, fast, "routes.part.2.time=null", "run.units=3")) == [11, 13, 15]


def test_a_crane_sets_off_for_a_belt_in_time_to_arrive_as_its_entry_comes_free():
    crane = ["equipment.crane={type: transporter, loaded: 1 min, empty: 0}", "routes.part.1.via=crane"]
    assert finishes(run(BELT, *ALONE, *crane, "run.units=3")) == [11, 13, 15]
