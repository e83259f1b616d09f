import pytest

from linesim.studies.execution.replications import run_replications
from tests.support.result_lines import exponential, one_machine


def random_line(**run):
    return one_machine(exponential("60 s"), run={"duration": "5 h", "warmup": 0, **run})


def test_precision_adds_about_as_many_replications_as_theory_asks():
    # A Poisson count of 300 varies by 1/√300, so 2 % takes about (1.96 / √300 / 0.02)² = 32 replications.
    result = run_replications(random_line(precision="2%", replications=2))
    throughput = result.kpis.throughput_per_h
    assert throughput.half_width <= 0.02 * throughput.mean
    assert 16 <= result.replications <= 64
    assert result.warnings == []


def test_precision_stops_at_its_cap_and_says_so():
    result = run_replications(random_line(precision="0.1%", max_replications=12))
    assert result.replications == 12
    assert "short of the 0.1 % asked for" in result.warnings[0]


def test_one_replication_of_a_random_line_is_warned_of():
    assert "gives no intervals" in run_replications(random_line(replications=1)).warnings[0]


def test_more_replications_leave_the_first_ones_as_they_were():
    few, more = (run_replications(random_line(replications=count)).samples("units") for count in (2, 4))
    assert more[:2] == few
    assert len(set(more)) > 1


@pytest.mark.parametrize("run", [{"replications": 3}, {"precision": "3%"}])
def test_progress_counts_up_to_the_replications_made(run):
    calls = []
    result = run_replications(random_line(**run), progress=lambda *call: calls.append(call))
    assert calls == sorted(calls)
    assert calls[-1] == (result.replications, result.replications)
