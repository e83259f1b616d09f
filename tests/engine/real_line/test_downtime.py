"""Failures given as MTBF, MTTR or availability; maintenance by count, and the time of its first stop."""

import numpy as np
import pytest

import linesim
from linesim.studies.design.amounts import on_one_scale
from tests.support.small_lines import HOUR, JOIN, MINUTE, ONE, finishes, kinds, makespan, run, scenario


def failure(text):
    return scenario(ONE, f"equipment.M.failures={text}").equipment["M"].failures[0]


@pytest.mark.parametrize(
    "text",
    [
        "{mtbf: 190 min, mttr: 10 min}",
        "{availability: 95%, mttr: 10 min}",
        "{mtbf: 190 min, availability: 0.95}",
    ],
)
def test_any_two_keys_give_random_failures_and_fixed_repairs(text):
    mode = failure(text)
    lives = mode.between.sample(np.random.default_rng(1), 40_000)
    assert (lives.mean(), lives.std()) == pytest.approx((190 * MINUTE, 190 * MINUTE), rel=0.02)
    assert mode.repair.fixed == pytest.approx(10 * MINUTE)


def test_a_distribution_is_kept_as_it_is_written():
    mode = failure("{mtbf: {dist: uniform, min: 8 h, max: 10 h}, availability: 90%}")
    assert (mode.between.min, mode.repair.fixed) == pytest.approx((8 * HOUR, HOUR))


def test_a_starved_machine_still_shows_the_availability_that_it_was_given():
    result = run(
        ONE,
        "equipment.M.failures={availability: 80%, mttr: 2 min}",
        "equipment.M.maintenance={every: 8 h, time: 1 h}",
        "release.part.every=30 min",
        "run={duration: 1000 h, warmup: 0, replications: 4}",
    )
    assert result.replications == 4
    assert result.equipment["M"].technical_availability == pytest.approx(0.8, abs=0.005)
    assert result.equipment["raw"].technical_availability is None


def test_a_setting_replaces_the_other_name_of_its_key():
    changed = scenario(ONE, "equipment.M.failures={between: 9 h, repair: 1 h}")
    changed = changed.with_settings(["equipment.M.failures.mttr=5 min"])
    assert changed.equipment["M"].failures[0].repair.fixed == 5 * MINUTE


@kinds()
def test_a_stop_comes_after_so_many_parts(kind):
    result = run(ONE, *kind, "equipment.M.maintenance={every: 2 parts, time: 5 min}", "run.units=5")
    assert finishes(result) == [10, 20, 35, 45, 60]


@kinds()
@pytest.mark.parametrize(("first", "minutes"), [("1 part", [10, 25, 35, 45, 60]), (0, [15, 25, 35, 50, 60])])
def test_the_first_count_may_differ(kind, first, minutes):
    stop = f"equipment.M.maintenance={{every: 3 parts, first: {first}, time: 5 min}}"
    assert finishes(run(ONE, *kind, stop, "run.units=5")) == minutes


def test_the_count_goes_on_through_the_end_of_the_warm_up():
    stop = "equipment.M.maintenance={every: 4 parts, time: 5 min}"
    assert finishes(run(ONE, stop, "run={warmup: 25 min, duration: 31 min}")) == [30, 40, 55]


def test_each_machine_counts_its_own_parts_and_finishes_its_batch():
    """Each furnace takes two batches of two, and stops after the second."""
    furnaces = "equipment.M={type: furnace, count: 2, batch: 2, maintenance: {every: 3 parts, time: 5 min}}"
    assert finishes(run(ONE, furnaces, "run.units=12")) == [10] * 4 + [20] * 4 + [35] * 4


def test_a_stand_counts_its_joins():
    stop = "equipment.stand.maintenance={every: 2 parts, time: 20 min}"
    assert finishes(run(JOIN, stop, "run.units=3")) == [15, 25, 50]


def test_a_tool_change_waits_for_its_crew():
    setter = "equipment.setter={type: crew, calendar: {shifts: {from: '01:00', to: '09:00'}}}"
    stop = "equipment.M.maintenance={every: 2 parts, time: 5 min, crew: setter}"
    assert makespan(run(ONE, setter, stop, "run.units=3")) == 75


@pytest.mark.parametrize(
    ("keys", "minutes"),
    [
        ("first: 10 min", [10, 25, 35, 45, 60]),  # Due at 10 and 40, when a part is in hand.
        ("first: 0", [15, 25, 35, 50, 60]),
        ("first: 20 min, clock: working", [10, 20, 35, 45, 55]),
    ],
)
def test_the_first_stop_sets_the_later_dates(keys, minutes):
    stop = f"equipment.M.maintenance={{every: 30 min, time: 5 min, {keys}}}"
    assert finishes(run(ONE, stop, "run.units=5")) == minutes


def test_counts_of_parts_lie_on_one_axis_of_a_sweep():
    assert on_one_scale(["50 parts", "100 parts"]) == ([50, 100], "parts")


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("M.failures={mtbf: 1 h}", "Give two of"),
        ("M.failures={mtbf: 1 h, mttr: 1 min, availability: 90%}", "give the third"),
        ("M.failures={mtbf: 1 h, between: 1 h}", "Keep one"),
        ("M.failures={availability: 90%, mttr: 0}", "take no time"),
        ("M.failures={availability: 100%, mttr: 1 min}", "less than 100%"),
        ("M.failures={mtbf: 0, mttr: 1 min}", "at once"),
        ("M.mtbf=1 h", "under `failures`"),
        ("M.maintenance={every: 100, time: 1 min}", "100 parts"),
        ("M.maintenance={every: 0 parts, time: 1 min}", "at once"),
        ("M.maintenance={every: 2.5 parts, time: 1 min}", "whole number"),
        ("M.maintenance={every: 9 parts, time: 1 min, clock: working}", "Remove `clock`"),
        ("M.maintenance={every: 9 parts, time: 1 min, first: 1 h}", "counts parts"),
        ("M.maintenance={every: 9 h, time: 1 min, first: 5 parts}", "counts time"),
        ("raw.maintenance={every: 9 parts, time: 1 min}", "no operations"),
    ],
)
def test_what_cannot_work_is_refused(setting, words):
    with pytest.raises(linesim.InputError, match=words):
        scenario(ONE, f"equipment.{setting}")
