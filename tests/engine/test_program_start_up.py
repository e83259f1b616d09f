"""Programs whose cycle can begin only once some parts are in the line."""

import pytest

import linesim
from linesim.scenario import from_mapping
from tests.support.robot_cells import EMPTY, LOADED, RobotCell

THREE = RobotCell({"A": 20, "B": 31, "C": 47})
JOINED = RobotCell({"A": 13, "S": 20}, {"ring": ("S", {"H": 33})})


def simulate(cell, order, *settings, units=16):
    scenario = from_mapping(cell.scenario(order, units=units, warmup=0, replications=1), ".")
    return linesim.simulate(scenario.with_settings(settings), jobs=1)


def cycle_time(result):
    """Over six units, because a cycle of moves may repeat its times only every two or three rounds."""
    finishes = [time for time, _ in result.trace.finishes]
    return pytest.approx((finishes[11] - finishes[5]) / 6)


def rotations(order):
    return [order[turn:] + order[:turn] for turn in range(len(order))]


@pytest.mark.parametrize("cell", [THREE, JOINED], ids=["three machines", "a joint"])
def test_every_valid_cycle_runs_from_every_first_move_and_empties_the_cell(cell):
    for cycle in filter(cell.is_valid, cell.cycles()):
        for order in rotations(cycle):
            result = simulate(cell, order)
            assert cycle_time(result) == cell.cycle_time(order)
            assert len(result.trace.finishes) == 16


@pytest.mark.parametrize("longest", [10, 90])
def test_the_reverse_cycle_takes_the_time_of_the_robot_or_of_the_slowest_machine(longest):
    cell = RobotCell({"A": 7, "B": longest, "C": 9, "D": 8})
    robot, machine = 5 * (LOADED + EMPTY), longest + 2 * LOADED + EMPTY
    assert cycle_time(simulate(cell, cell.trips[::-1])) == max(robot, machine)


def test_a_cycle_that_no_start_up_helps_names_the_move_that_cannot_be_made():
    for cycle in JOINED.cycles():
        if not JOINED.is_valid(cycle):
            with pytest.raises(linesim.DeadlockError, match=r"move \d .* can never be made, because"):
                simulate(JOINED, cycle)
