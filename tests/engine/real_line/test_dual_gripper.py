"""A transporter that exchanges a finished part for a new one."""

import pytest

import linesim
from linesim.analysis.results.capacity import estimate_capacity
from linesim.engine import plan_line
from tests.support.small_lines import run, scenario

CELL = """
equipment:
  raw: {type: storage}
  robot: {type: transporter, loaded: 5 s, empty: 3 s, grippers: 2, swap: 2 s}
  M: {type: machine}
  N: {type: machine}
  done: {type: storage}
routes: {part: [{at: raw}, {at: M, via: robot, time: 30 s}, {at: done, via: robot}]}
"""
STEADY = ["run.duration=5 h", "run.warmup=0.5 h"]


def in_series(first, second):
    steps = f"{{at: M, via: robot, time: {first} s}}, {{at: N, via: robot, time: {second} s}}"
    return f"routes.part=[{{at: raw}}, {steps}, {{at: done, via: robot}}]"


@pytest.mark.parametrize(
    ("settings", "cycle"),
    [
        ([], 30 + 2),
        (["equipment.robot.grippers=1"], 30 + 5 + 3 + 5),
        (["routes.part.1.time=1 s"], 3 + 5 + 2 + 5),  # The robot's own round.
        (["equipment.M.count=2", "routes.part.1.time=60 s"], (60 + 2) / 2),
        ([in_series(30, 30)], 30 + 2),
        ([in_series(60, 30)], 60 + 2),
        ([in_series(30, 60)], 60 + 2),
        ([in_series(1, 1)], 3 + 5 + 2 + 5 + 2 + 5),
    ],
)
def test_the_cycle_is_the_slowest_machine_with_its_swap_or_the_robots_round(settings, cycle):
    assert run(CELL, *STEADY, *settings).kpis.cycle_time_s == pytest.approx(cycle, rel=0.003)
    assert estimate_capacity(plan_line(scenario(CELL, *settings))).capacity_per_h == pytest.approx(
        3600 / cycle, rel=0.25 if cycle < 25 else 1e-6
    )


def test_it_answers_other_calls_while_it_holds_a_part():
    other = "routes.other=[{at: raw}, {at: N, via: robot, time: 20 s}, {at: done}]"
    paced = ["release={part: {every: 5 min}, other: {every: 1 min}}", "routes.part.1.time=1 h"]
    assert run(CELL, *STEADY, other, *paced).products["other"].units == 300


def test_grippers_that_never_exchange_are_warned_of():
    assert "grippers: this has no effect" in scenario(CELL, "routes.part.2.via=null").warnings[0]


def test_a_program_is_refused():
    with pytest.raises(linesim.InputError, match="two grippers cannot have a `program`"):
        scenario(CELL, "equipment.robot.program=[{part: part, to: M}, {part: part, to: done}]")
