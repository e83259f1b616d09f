import pytest

from linesim.analysis.results.result import RunResult
from linesim.analysis.statistics.estimates import Estimate
from linesim.scenario import load
from linesim.studies.execution.replications import run_replications as run
from tests.support.result_lines import CASES, exponential, one_machine, two_machines

RANDOM_RUNS = {"duration": "40 h", "warmup": "2 h", "replications": 5}
WEEKDAYS = {"shifts": [{"days": "mon-fri", "from": "06:00", "to": "22:00"}]}


def warnings_of(scenario):
    return " ".join(run(scenario).warnings)


def test_arrivals_faster_than_the_line_give_a_warning_and_no_confident_lead_time():
    result = run(one_machine(exponential("66 s"), every=exponential("60 s"), run=RANDOM_RUNS))
    assert not result.settled
    assert 'The queue in "raw" grows without bound' in result.warnings[0]
    for lead_time in (
        result.kpis.lead_time_s,
        result.kpis.lead_time_p95_s,
        result.products["part"].lead_time_s,
    ):
        assert lead_time == Estimate(lead_time.mean, None, None)
    assert result.kpis.throughput_per_h.half_width


def test_a_slight_overload_is_caught_though_noise_hides_its_growth():
    line = one_machine(
        exponential("61.5 s"), every=exponential("60 s"), run={**RANDOM_RUNS, "duration": "20 h"}
    )
    assert not any(run(line.with_settings({"run.seed": seed})).settled for seed in range(3))


def test_a_buffer_with_no_limit_before_a_slower_machine_is_named():
    assert 'The queue in "B" grows without bound' in warnings_of(two_machines("50 s", "60 s", capacity=None))


def test_a_large_buffer_that_is_still_filling_is_not_called_unbounded():
    assert "still filling" in warnings_of(two_machines("50 s", "60 s", capacity=1000))


def test_a_long_but_stable_queue_gives_no_warning():
    assert warnings_of(one_machine(exponential("54 s"), every=exponential("60 s"), run=RANDOM_RUNS)) == ""


@pytest.mark.parametrize(("time", "settled"), [("4 min", True), ("5 min", False)])
def test_a_queue_that_fills_each_weekend_grows_only_if_the_week_cannot_clear_it(time, settled):
    # 1008 parts arrive in a week, which has 4800 working minutes.
    runs = {"duration": "42 d", "warmup": "7 d", "replications": 1}
    assert run(one_machine(time, every="10 min", calendar=WEEKDAYS, run=runs)).settled is settled


def test_arrivals_turned_away_are_counted_and_reported():
    scenario = one_machine("60 s", every="30 s").with_settings({"equipment.raw.capacity": 2})
    result = run(scenario)
    assert result.kpis.turned_away.mean == pytest.approx(600, abs=1)
    assert result.settled
    assert 'Arrivals of "part" were turned away' in result.warnings[0]


def test_a_run_with_no_unit_says_why():
    assert "No good unit was finished in 10 h. Lengthen" in warnings_of(one_machine("100 h"))
    night = {"duration": "5 h", "warmup": 0, "replications": 1}
    assert "No shift falls within that time" in warnings_of(one_machine(calendar=WEEKDAYS, run=night))


def test_a_run_of_few_units_is_called_coarse():
    assert "Only 10 units" in warnings_of(one_machine("1 h"))


def test_seizures_from_a_poor_gauge_are_reported():
    poor = {"joints.seat.strategy": "actual_fit", "joints.seat.gauge_error": "50 µm", "run.duration": "4 h"}
    assert 'Joint "seat": some parts seized' in warnings_of(load(CASES / "ring.yaml", poor))


@pytest.mark.parametrize(
    ("count", "words"), [("reheats", "reheated"), ("stuck", "did not come free"), ("below_n_min", "may slip")]
)
def test_each_problem_of_a_joint_is_reported_with_its_rate(count, words):
    clean = run(load(CASES / "ring.yaml", {"run.duration": "2 h", "run.replications": 1}))
    seat = clean.records[0].joints["seat"]
    seat.made = 48 if count == "stuck" else 50
    setattr(seat, count, 2)
    (warning,) = RunResult(clean.scenario, clean.records).warnings
    assert words in warning
    assert "2 a run, 4 per 100 joints" in warning


def test_parts_set_aside_are_reported():
    clean = run(one_machine())
    clean.records[0].set_aside = 3
    assert "set aside (3 a run)" in RunResult(clean.scenario, clean.records).warnings[0]


def test_a_run_of_units_that_ends_within_its_warm_up_says_so():
    assert "ended within its warm-up" in warnings_of(one_machine(run={"units": 5, "warmup": "1 h"}))
    assert warnings_of(one_machine(run={"units": 100, "warmup": "1 h"})) == ""
