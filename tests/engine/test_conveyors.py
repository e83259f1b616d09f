import pytest

from tests.support.small_lines import MINUTE, finishes, makespan, run, shares, shift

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


def belt_of(length, pitch=1):
    """It still runs at 1 m/min."""
    return [f"equipment.belt.length={length} m", f"equipment.belt.pitch={pitch} m"]


def robot(loaded, empty, more=""):
    return f"equipment.robot={{type: transporter, loaded: {loaded} s, empty: {empty} s, {more}}}"


FED = [*ALONE, "routes.part.1.via=robot"]
on_call_or_program = pytest.mark.parametrize(
    "control", ["", "program: [{part: part, to: belt}]"], ids=["on call", "program"]
)


@both_kinds
@pytest.mark.parametrize(("length", "pitch"), [(0.4, 1), (1, 1), (1.01, 1), (2.5, 1), (2.99, 1), (1, 0.3)])
@pytest.mark.parametrize("count", [1, 2])
def test_a_belt_with_a_free_exit_passes_a_part_each_pitch_whatever_its_length(kind, length, pitch, count):
    result = run(BELT, *ALONE, kind, *belt_of(length, pitch), f"equipment.belt.count={count}", "run.units=12")
    assert finishes(result) == [length + k // count * pitch for k in range(12)]


@both_kinds
@pytest.mark.parametrize(
    ("length", "pitch", "places"), [(0.4, 1, 1), (2.01, 1, 3), (2.5, 1, 3), (2.1, 0.7, 3), (0.3, 0.1, 3)]
)
def test_a_blocked_belt_holds_length_over_pitch_rounded_up(kind, length, pitch, places):
    result = run(BELT, kind, *belt_of(length, pitch), *STEADY)
    assert (result.equipment["belt"].max_level, result.kpis.units) == (places, 120)


@both_kinds
@pytest.mark.parametrize("length", [0.4, 2.5])
@pytest.mark.parametrize("minutes", [1, 3])
def test_a_belt_of_odd_length_never_starves_a_machine_that_is_no_faster(kind, length, minutes):
    result = run(BELT, kind, *belt_of(length), f"routes.part.2.time={minutes} min", "run.units=8")
    assert finishes(result) == [length + minutes * k for k in range(1, 9)]


@both_kinds
@pytest.mark.parametrize(
    "stop",
    [
        "equipment.belt.failures={between: 5 min, repair: 10 min}",
        "equipment.belt.maintenance={every: 5 min, time: 10 min, clock: working}",
        f"calendar={shift('00:00', '08:00', breaks=[('00:05', '00:15')])}",
    ],
    ids=["failure", "maintenance", "break"],
)
def test_a_belt_of_odd_length_keeps_its_pitch_across_a_stop(kind, stop):
    result = run(BELT, *ALONE, kind, *belt_of(2.5), stop, "run.units=7")
    assert finishes(result) == [2.5, 3.5, 4.5, 15.5, 16.5, 17.5, 18.5]


@both_kinds
def test_two_belts_of_odd_lengths_in_a_row_keep_the_pace(kind):
    second = "equipment.M={type: conveyor, length: 0.7 m, speed: 1 m/min, pitch: 1 m}"
    result = run(BELT, kind, *belt_of(2.5), second, "routes.part.2.time=null", "run.units=6")
    assert finishes(result) == [3.2 + k for k in range(6)]


@both_kinds
@on_call_or_program
@pytest.mark.parametrize("length", [0.4, 2.5, 10])
@pytest.mark.parametrize(("loaded", "empty"), [(30, 20), (8.3, 51.7), (50, 25)])
def test_a_robot_feeds_a_belt_at_the_pace_of_the_slower_of_the_two(kind, control, length, loaded, empty):
    result = run(BELT, *FED, kind, *belt_of(length), robot(loaded, empty, control), "run.units=14")
    trip = (loaded + empty) / MINUTE
    assert finishes(result) == [trip + length + k * max(trip, 1) for k in range(14)]


@both_kinds
@pytest.mark.parametrize("length", [2.5, 10])
@pytest.mark.parametrize(("count", "loaded", "empty"), [(2, 50, 50), (2, 80, 30), (3, 100, 70)])
def test_robots_that_are_each_too_slow_fill_a_belt_together(kind, length, count, loaded, empty):
    robots = robot(loaded, empty, f"count: {count}")
    assert run(BELT, *FED, kind, *belt_of(length), robots, *STEADY).kpis.units == 600


@both_kinds
def test_two_products_with_a_robot_each_fill_one_belt(kind):
    result = run(
        BELT,
        *FED,
        kind,
        *belt_of(10),
        robot(50, 50),
        "equipment.arm={type: transporter, loaded: 50 s, empty: 50 s}",
        "routes.other=[{at: raw}, {at: belt, via: arm}, {at: done}]",
        *STEADY,
    )
    assert (result.products["part"].units, result.products["other"].units) == (300, 300)


@both_kinds
@pytest.mark.parametrize("length", [2.5, 10, 10.5])
def test_a_robot_that_loads_and_unloads_a_belt_keeps_it_full(kind, length):
    # It stands at the belt whenever a part reaches the end, and has 45 s to spare in each minute.
    result = run(BELT, *FED, "routes.part.2.via=robot", kind, *belt_of(length), robot(5, 5), *STEADY)
    assert result.kpis.units == 600


@on_call_or_program
def test_a_robot_takes_parts_from_a_machine_to_a_belt_at_the_pace_of_the_belt(control):
    route = "routes.part=[{at: raw}, {at: M, time: 35 s}, {at: belt, via: robot}, {at: done}]"
    assert run(BELT, route, *belt_of(2.5), robot(30, 20, control), *STEADY).kpis.units == 600


def test_a_robot_that_goes_by_speed_sets_off_in_time_too():
    places = ["equipment.raw.position=[0, 0]", "equipment.belt.position=[3, 4]"]
    arm = "equipment.robot={type: transporter, speed: 0.2 m/s}"
    assert run(BELT, *FED, *belt_of(10), arm, *places, *STEADY).kpis.units == 600


@both_kinds
@on_call_or_program
def test_a_robot_does_not_overfill_a_blocked_belt(kind, control):
    result = run(BELT, "routes.part.1.via=robot", kind, *belt_of(2.5), robot(30, 20, control), *STEADY)
    assert (result.kpis.units, result.equipment["belt"].max_level) == (120, 3)
    assert result.equipment["robot"].utilization == pytest.approx(50 / 300)


@both_kinds
@on_call_or_program
def test_a_part_that_is_brought_early_waits_at_the_entry_and_its_robot_leaves(kind, control):
    # The second part sets off at 2 for an entry that should be free at 3.5, but the belt stands from 3 to 13.
    pause = f"equipment.belt.calendar={shift('00:00', '08:00', breaks=[('00:03', '00:13')])}"
    result = run(BELT, *FED, kind, robot(90, 0, control), pause, "run.units=2")
    assert finishes(result) == [21.5, 23.5]
    assert shares(result, "robot") == {"working": 3 / 23.5, "idle": 20.5 / 23.5}
