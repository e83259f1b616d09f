"""Standby: what it saves, and what it costs in time."""

import math

import pytest

import linesim
from linesim.report.run.tables import standby_table
from tests.support.small_lines import APART, JOIN, ONE, exponential, finishes, kinds, run, scenario, shift

SLEEPY = [
    "equipment.M.power=6 kW",
    "equipment.M.idle_power=3 kW",
    "equipment.M.standby={after: 5 min, power: 0.6 kW, wake: 2 min}",
]
HOURLY = ["release.part.every=1 h", "run={warmup: 61 min, duration: 3 h}"]
"""The measured time begins and ends in the middle of a wake-up."""


@kinds()
def test_an_hour_of_waking_working_idling_and_sleeping(kind):
    """These take 2, 10, 5 and 43 minutes. A furnace loses its 3 kW while it wakes and works, too."""
    result = run(ONE, *kind, *SLEEPY, *HOURLY)
    machine, watts = result.equipment["M"], 9 if "equipment.M.type=furnace" in kind else 6
    assert result.kpis.lead_time_s == pytest.approx(12 * 60)
    assert (machine.states.setup, machine.waking_share) == pytest.approx((2 / 60, 2 / 60))
    assert (machine.standby_share, machine.wake_ups) == pytest.approx((43 / 60, 3))
    assert machine.energy_kwh == pytest.approx(3 * (12 * watts + 5 * 3 + 43 * 0.6) / 60)
    awake = run(ONE, *kind, *SLEEPY[:2], *HOURLY).equipment["M"]
    assert machine.standby_saving_kwh == pytest.approx(awake.energy_kwh - machine.energy_kwh)
    assert awake.standby_share is None


def test_the_wait_is_that_of_a_queue_with_a_setup_time():
    """M/D/1 with a setup S before each busy period: (2 S + λ S²) / (2 (1 + λ S)) more (Welch, 1964)."""
    rate, service, wake = 1 / 1800, 600, 300
    result = run(
        ONE,
        "equipment.M.standby={after: 0, wake: 5 min}",
        f"release.part.every={exponential('30 min')}",
        "run={warmup: 0, duration: 5000 h, replications: 2}",
    )
    queueing = rate * service**2 / (2 * (1 - rate * service))
    waking = (2 * wake + rate * wake**2) / (2 * (1 + rate * wake))
    assert result.kpis.lead_time_s == pytest.approx(service + queueing + waking, rel=0.01)
    assert result.equipment["M"].standby_share == pytest.approx(
        (1 - rate * service) / (1 + rate * wake), rel=0.02
    )


def test_a_part_that_comes_just_in_time_finds_it_awake():
    assert finishes(run(ONE, *SLEEPY, "release.part.every=15 min", "run.units=3")) == [10, 25, 40]


def test_work_that_takes_no_time_waits_for_it():
    result = run(ONE, *SLEEPY, "routes.part.1.time=0", "release.part.every=1 h", "run.units=2")
    assert finishes(result) == [0, 62]


def test_a_machine_that_is_awake_is_chosen_first():
    """In turns, each of the two would be idle for 14 minutes and fall asleep."""
    result = run(ONE, *SLEEPY, "equipment.M.count=2", "release.part.every=12 min", "run.units=5")
    assert finishes(result) == [10, 22, 34, 46, 58]


def test_a_furnace_goes_on_loading_while_it_wakes():
    furnaces = ["equipment.M={type: furnace, count: 2, batch: 2}", *SLEEPY]
    result = run(ONE, *furnaces, "release.part={every: 1 h, lot: 2}", "run.units=4")
    assert finishes(result) == [10, 10, 72, 72]
    assert result.equipment["M"].wake_ups == 1


def test_a_stand_that_holds_a_part_is_not_idle():
    result = run(JOIN, "equipment.stand.standby={after: 1 min, wake: 2 min}", "run.units=3")
    assert result.equipment["stand"].wake_ups == 0


def test_a_failure_interrupts_the_waking():
    failure = "equipment.M.failures={between: 61 min, repair: 7 min, clock: calendar}"
    result = run(ONE, *SLEEPY, failure, "release.part.every=1 h", "run.units=2")
    assert finishes(result) == [10, 79]
    assert result.equipment["M"].waking_share == pytest.approx(2 / 79)


def test_it_wakes_after_a_night_and_saves_nothing_by_it():
    result = run(ONE, *SLEEPY, f"calendar={shift('08:00', '09:00')}", "run.units=1")
    assert finishes(result) == [8 * 60 + 12]
    assert result.equipment["M"].standby_saving_kwh == pytest.approx(-3 * 2 / 60)


def test_waking_waits_for_power():
    """N works from minute 55 to 65, and M gets its part at 60."""
    result = run(
        APART,
        *SLEEPY,
        "equipment.N.power=6 kW",
        "shop.power_limit=10 kW",
        "release={a: {every: 1 h}, b: {every: 55 min}}",
        "run.duration=80 min",
    )
    assert finishes(result) == [10, 20, 65, 77]
    assert result.kpis.peak_power_kw <= 10


def test_the_report_has_the_saving():
    result = linesim.simulate(scenario(ONE, *SLEEPY, *HOURLY), jobs=1)
    table = standby_table(result)
    saved = table.rows[0][table.columns.index("Energy saved")]
    assert math.isclose(saved.value.mean, 3 * (43 * 2.4 - 2 * 3) / 60)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("raw.standby={after: 1 min}", "a storage cannot go to sleep"),
        ("men={type: crew, standby: {after: 1 min}}", "a crew cannot go to sleep"),
        ("M={type: furnace, warm_up: 1 h, standby: {after: 1 min}}", "as `wake`"),
        ("M.standby={after: 1 min, power: 1 kW}", "`idle_power`"),
        ("M.standby={power: 0}", "after"),
        ("M.sleep={after: 1 min}", '"standby"'),
    ],
)
def test_what_cannot_work_is_refused(setting, words):
    with pytest.raises(linesim.InputError, match=words):
        scenario(ONE, f"equipment.{setting}")
