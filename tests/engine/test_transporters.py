import pytest

import linesim
from tests.support.small_lines import APART, JOIN, ONE, finishes, makespan, run, shares

CRANE = "equipment.crane={type: transporter, loaded: 3 min, empty: 2 min}"
CARRIED = [CRANE, "routes.part.1.via=crane", "routes.part.2.via=crane"]
PLACED = [
    "equipment.crane={type: transporter, speed: 1 m/min}",
    "equipment.raw.position=[0, 0]",
    "equipment.M.position=[3 m, 4 m]",
    "equipment.done.position=[3 m, 0]",
]
JOINED = [CRANE, *(f"routes.{part}.{step}.via=crane" for part in ("shaft", "ring") for step in (1, 2))]


def program(*moves):
    return f"equipment.crane.program=[{', '.join(f'{{part: {move}}}' for move in moves)}]"


def test_a_crane_runs_empty_only_when_it_is_not_at_the_part():
    # Empty 2, loaded 3, work 10 with the crane standing by, loaded 3.
    result = run(ONE, *CARRIED, "run.units=2")
    assert finishes(result) == [18, 36]
    assert shares(result, "crane") == {"working": 8 / 18, "idle": 10 / 18}
    assert shares(result, "M") == {"working": 10 / 18, "idle": 8 / 18}
    assert result.kpis.lead_time_s == pytest.approx(16 * 60)


def test_a_finished_part_blocks_its_place_until_the_crane_has_come():
    result = run(ONE, CRANE, "routes.part.2.via=crane", "run.units=1")
    assert shares(result, "M") == {"working": 10 / 15, "blocked": 2 / 15, "idle": 3 / 15}


def test_carry_replaces_the_loaded_time_of_one_move():
    assert makespan(run(ONE, *CARRIED, "routes.part.2.carry=7 min", "run.units=1")) == 22


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("name=Plain", [19, 41]),
        ("equipment.crane.position=[0, 6 m]", [25, 47]),
        ("equipment.crane.empty=1 min", [20, 40]),
        ("equipment.crane.loaded=1 min", [12, 27]),
    ],
)
def test_times_that_are_not_given_follow_from_positions_and_speed(setting, expected):
    assert finishes(run(ONE, *CARRIED, *PLACED, setting, "run.units=2")) == expected


def test_of_two_cranes_the_one_that_is_there_answers():
    assert finishes(run(ONE, *CARRIED, "equipment.crane.count=2", "run.units=2")) == [18, 33]


def test_of_two_cranes_that_are_elsewhere_the_nearer_answers():
    # The first stays at M, 5 m from the second part. The other has not left its place, 12 m away.
    cranes = ["equipment.crane.count=2", "equipment.crane.position=[0, 12 m]", "routes.part.2.via=null"]
    assert finishes(run(ONE, *CARRIED, *PLACED, *cranes, "run.units=2")) == [27, 47]


def test_a_crane_serves_the_oldest_unit_first():
    # At 15 the first part is done, and goes before the fourth, which has called since the start.
    result = run(ONE, *CARRIED, "equipment.M.count=4", "run.units=4")
    assert result.trace.finishes[0][0] == pytest.approx(18 * 60)


def test_a_crane_serves_a_hot_part_before_an_older_cold_one():
    # The crane is busy with the first "a" from 10 to 15. The ring has been hot since 11.
    result = run(
        JOIN,
        CRANE,
        "equipment.M={type: machine, count: 2}",
        "equipment.raw={type: storage}",
        "routes={a: [{at: raw}, {at: M, time: 10 min}, {at: done, via: crane}],"
        " shaft: [{at: shafts}, {at: stand, join: seat}, {at: done}],"
        " ring: [{at: rings}, {at: heater, time: 11 min}, {at: stand, via: crane}]}",
        "release={a: {every: 1 d, lot: 2}, shaft: {every: 1 d}}",
        "run.duration=1 h",
    )
    assert result.trace.finishes == [(15 * 60, "a"), (20 * 60, "shaft"), (25 * 60, "a")]


def test_a_program_goes_to_its_pick_up_at_once_and_waits_there():
    moves = program("part, to: done")
    assert makespan(run(ONE, CRANE, "routes.part.2.via=crane", moves, "run.units=1")) == 13


def test_a_moves_own_empty_run_is_spent_though_the_crane_is_there():
    moves = program("part, to: M", "part, to: done, empty: 14 min")
    assert finishes(run(ONE, *CARRIED, moves, "run.units=2")) == [22, 44]


def test_a_program_passes_over_the_moves_that_nothing_has_fed_yet():
    moves = program("part, to: done", "part, to: M")
    assert finishes(run(ONE, *CARRIED, moves, "run.units=2")) == [18, 36]


def test_a_program_holds_a_fast_product_to_the_pace_of_a_slow_one():
    carried = [CRANE, "routes.a.2.via=crane", "routes.b.2.via=crane", "routes.b.1.time=30 min"]
    moves = program("a, to: done", "b, to: done")
    result = run(APART, *carried, moves, "run.warmup=1 h", "run.duration=10 h")
    assert (result.products["a"].units, result.products["b"].units) == (20, 20)


def test_from_tells_two_moves_to_one_place_apart():
    result = run(
        ONE,
        CRANE,
        "equipment.N={type: machine}",
        "routes.part=[{at: raw}, {at: M, via: crane, time: 10 min}, {at: N, via: crane, time: 5 min},"
        " {at: M, via: crane, time: 1 min}, {at: done}]",
        program("part, to: M, from: N", "part, to: M, from: raw", "part, to: N"),
        "run.units=2",
    )
    assert finishes(result) == [27, 53]


def test_a_program_that_sticks_says_who_waits_for_whom():
    moves = program(
        "ring, to: heater", "ring, to: heater", "shaft, to: stand", "ring, to: stand", "shaft, to: done"
    )
    with pytest.raises((linesim.DeadlockError, linesim.InputError), match="heater"):
        run(JOIN, *JOINED, moves, "run.units=3")


def test_a_move_that_has_been_called_is_made_though_the_station_then_fails():
    mode = "equipment.M.failures={between: 11 min, repair: 9 min, clock: calendar}"
    assert makespan(run(ONE, CRANE, "routes.part.2.via=crane", mode, "run.units=1")) == 15


def test_a_crane_paces_an_endless_supply_into_a_storage_with_no_limit():
    route = "routes.part=[{at: raw}, {at: B, via: crane}, {at: M, time: 1 min}, {at: done}]"
    assert finishes(run(ONE, CRANE, "equipment.B={type: storage}", route, "run.duration=17 min")) == [
        6,
        11,
        16,
    ]


def test_a_program_sets_the_order_in_which_products_start():
    moves = [{"part": part, "to": to} for part in "qqp" for to in ("M", "done")]
    crane = {"type": "transporter", "loaded": "5 s", "empty": "5 s", "program": moves}
    line = {
        "equipment": {
            "raw": {"type": "storage"},
            "M": {"type": "machine"},
            "T": crane,
            "done": {"type": "storage"},
        },
        "routes": {
            part: [{"at": "raw"}, {"at": "M", "via": "T", "time": time}, {"at": "done", "via": "T"}]
            for part, time in (("p", "50 s"), ("q", "30 s"))
        },
        "run": {"units": 6},
    }
    assert linesim.simulate(line).kpis.makespan_s.mean == 2 * (45 + 45 + 65)


def test_a_plain_joint_reports_the_grip_that_it_was_given():
    assert run(JOIN, "routes.shaft.1.grip=70 s", "run.units=2").joints["seat"].grip_time_s == 70
    assert run(JOIN, "run.units=2").joints["seat"].grip_time_s == 0
