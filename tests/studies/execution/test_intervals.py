"""The promise of a 95 % interval, checked over 200 seeded trials."""

import pytest

from linesim.studies.compare.comparison import ComparisonResult, Layout
from linesim.studies.execution.replications import run_replications
from tests.support.study_lines import line, two_machine_rate

TRIALS = 200


@pytest.fixture(scope="module")
def results():
    scenario = line(60, 60)
    return [run_replications(scenario.with_settings({"run.seed": seed})) for seed in range(TRIALS + 1)]


def test_the_intervals_cover_the_exact_throughput_95_times_in_100(results):
    values = [result.kpis.throughput_per_h for result in results[:TRIALS]]
    covered = sum(estimate.low <= two_machine_rate(60, 60, 0) <= estimate.high for estimate in values)
    assert 0.91 <= covered / TRIALS <= 0.99


def test_equal_lines_on_different_seeds_differ_no_more_often_than_they_should(results):
    layouts = [Layout(str(result.seed), result, is_random=True) for result in results]
    verdicts = [ComparisonResult(layouts[trial : trial + 2]).verdict for trial in range(TRIALS)]
    alarms = sum(not verdict.startswith("There is no clear difference between") for verdict in verdicts)
    assert alarms <= 0.05 * TRIALS
