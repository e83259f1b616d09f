"""Steps that only some parts visit, alternatives by chance, and rework beside the line."""

import pytest

import linesim
from tests.support.small_lines import ONE, TWO, exponential, finishes, run, scenario

LONG = ["run.duration=150 h", "run.warmup=1 h", "run.replications=8"]
POISSON = f"release.part.every={exponential('60 s')}"


def lead_time(line, *settings):
    return linesim.simulate(scenario(line, POISSON, *LONG, *settings), jobs=1).kpis.lead_time_s


def test_every_third_part_visits_the_step():
    result = run(TWO, "routes.part.2={at: N, time: 5 min, every: 3 parts}", "run.units=6")
    assert finishes(result) == [10, 20, 35, 40, 50, 65]


def test_a_share_of_poisson_arrivals_makes_a_queue_of_its_own():
    # 40 % of 60 an hour come to an M/M/1 queue that serves 48 an hour, and stay 1 / (48 - 24) hours.
    found = lead_time(ONE, f"routes.part.1={{at: M, share: 40%, time: {exponential('75 s')}}}")
    assert found.low < 0.4 * 3600 / 24 < found.high


def test_alternatives_by_chance_are_a_jackson_network():
    step = f"{{at: {{M: 70%, N: 30%}}, time: {exponential('50 s')}}}"
    found = lead_time(TWO, f"routes.part=[{{at: raw}}, {step}, {{at: done}}]")
    assert found.low < 3600 * (0.7 / (72 - 42) + 0.3 / (72 - 18)) < found.high


def test_the_bench_has_a_visit_for_each_failed_test():
    # With a fifth sent back, a part is tested 1 / 0.8 times, and repaired a quarter of a time.
    bench = "routes.part.1={at: M, time: 1 min, rework: {share: 20%, to: 1, through: {at: N, time: 1 min}}}"
    settings = ["routes.part=[{at: raw}, {at: M}, {at: done}]", bench, "run.units=4000"]
    equipment = run(TWO, *settings).equipment
    assert equipment["M"].operations == 4000 + equipment["N"].operations
    assert equipment["N"].operations == pytest.approx(1000, abs=3 * 35)  # σ² = n · 0.2 / 0.8².


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ("{at: {M: 70%, N: 20%}, time: 1 min}", "add up to 90%"),
        ("{at: M, time: 1 min, share: 10%, every: 2 parts}", "has a `share` as well"),
        (
            "{at: M, rework: {share: 5%, to: 1, through: {at: N, cool_to: 40 C}}}",
            "beside the line cannot have",
        ),
    ],
)
def test_refusals(step, message):
    with pytest.raises(linesim.InputError, match=message):
        scenario(TWO, f"routes.part.1={step}")
