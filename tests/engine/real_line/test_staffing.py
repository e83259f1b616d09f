"""Staffing by shift, steps that any of several crews can do, and setters."""

import pytest

import linesim
from linesim.errors import InputError
from tests.support.small_lines import APART, ONE, makespan, run, scenario, shares, shift

MANUAL = ["equipment.M.count=5", "equipment.op={type: crew}", "routes.part.1.operator=op"]


def staffed(*shifts):
    """Each is its first hour, its last hour, and any other keys."""
    listed = ", ".join(f"{{from: '{start:02}:00', to: '{end:02}:00', {keys}}}" for start, end, keys in shifts)
    return f"equipment.op.calendar.shifts=[{listed}]"


@pytest.mark.parametrize(
    ("settings", "hours"),
    [
        ([staffed((6, 14, "count: 2"), (14, 22, "count: 1"))], 24),
        ([staffed((6, 14, "count: 2"), (10, 18, "count: 3"))], 40),
        ([staffed((6, 14, ""), (22, 6, "count: 1")), "equipment.op.count=3"], 32),
        ([staffed((6, 14, "count: 2"), (14, 22, "count: 0"))], 16),
        ([staffed((0, 0, "count: 1"), (8, 16, "count: 1, breaks: {from: '12:00', to: '13:00'}"))], 31),
        ([staffed((6, 14, ""), (10, 18, "")), "equipment.op.count=2"], 24),
    ],
    ids=["two shifts", "overlap", "the crew's count", "nobody", "all day and a break", "no counts"],
)
def test_output_and_wages_follow_the_hours_of_the_people_on_duty(settings, hours):
    result = run(ONE, *MANUAL, *settings, "equipment.op.cost_per_hour=30", "run.duration=2 d")
    assert result.kpis.units == 2 * 6 * hours
    assert result.equipment["op"].utilization == pytest.approx(1)
    assert result.kpis.cost_per_unit == pytest.approx(30 / 6)


def test_whoever_stays_takes_over_the_work_of_one_who_goes_home():
    """Both parts lack 30 min at 01:00, and the one person who is left finishes first one, then the other."""
    shifts = staffed((0, 1, "count: 2"), (1, 8, "count: 1"))
    assert makespan(run(ONE, *MANUAL, shifts, "routes.part.1.time=90 min", "run.units=2")) == 120


def test_a_step_for_two_is_done_while_two_are_on_duty():
    shifts = staffed((6, 14, "count: 1"), (12, 20, "count: 1"))
    assert run(ONE, *MANUAL, shifts, "routes.part.1.operators=2", "run.duration=1 d").kpis.units == 12


def test_a_step_for_two_is_refused_if_its_machine_is_off_whenever_two_are_there():
    shifts = staffed((6, 14, "count: 2"), (14, 22, "count: 1"))
    late = f"equipment.M.calendar={shift('14:00', '22:00')}"
    with pytest.raises(InputError, match='2 people of "op" are never on duty at the same time as "M"'):
        linesim.simulate(scenario(ONE, *MANUAL, shifts, late, "routes.part.1.operators=2"), jobs=1)


def test_any_crew_of_a_list_will_do():
    crews = ["equipment.other={type: crew, count: 2}", "routes.part.1.operator=[op, other]"]
    assert run(ONE, *MANUAL, *crews, "run.duration=1 h").kpis.units == 18


def test_the_crew_that_is_listed_first_is_asked_first():
    crews = ["equipment.other={type: crew}", "routes.part.1.operator=[other, op]", "equipment.M.count=1"]
    result = run(ONE, *MANUAL, *crews, "run.duration=1 h")
    assert (result.equipment["other"].utilization, result.equipment["op"].utilization) == (1, 0)


def test_people_of_two_crews_work_together():
    crews = ["equipment.other={type: crew}", "routes.part.1.operator=[op, other]"]
    assert run(ONE, *MANUAL, *crews, "routes.part.1.operators=2", "run.duration=1 h").kpis.units == 6


def test_a_setter_does_the_changeover_in_place_of_the_operator():
    """The setter walks 2 min to the first of two changeovers, and is still there for the second."""
    crews = ["equipment.op={type: crew}", "equipment.setter={type: crew, walk: 2 min}"]
    steps = [f"routes.{part}.1={{at: M, time: 10 min, operator: op}}" for part in "ab"]
    setup = "equipment.M={type: machine, setup: 4 min, setup_crew: setter}"
    result = run(APART, *crews, *steps, setup, "run.units=3")
    assert makespan(result) == 30 + 2 + 8
    assert shares(result, "op") == {"working": 30 / 40, "idle": 10 / 40}
    assert shares(result, "setter") == {"working": 10 / 40, "idle": 30 / 40}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["calendar.shifts={from: '06:00', to: '14:00', count: 2}"], "only a crew's own shifts"),
        (["equipment.M.calendar.shifts={from: '06:00', to: '14:00', count: 2}"], "only a crew's own shifts"),
        ([staffed((6, 14, "count: 2")), "equipment.op.count=3"], "every shift has its own `count`"),
        ([staffed((6, 14, "count: 0"))], "there is no working time"),
        ([staffed((6, 14, "count: 2")), "routes.part.1.operators=3"], '"op" has 2'),
        (["routes.part.1.operator=[op, op]"], "listed twice"),
        (["routes.part.1.operator=[op, M]"], "not a crew"),
        (["equipment.M.setup_crew=op"], "no effect without `setup`"),
        (["equipment.M.setup=1 min", "equipment.M.setup_crew=opp"], 'Did you mean "op"'),
    ],
)
def test_what_cannot_work_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        scenario(ONE, *MANUAL, *settings)
