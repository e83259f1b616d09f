import numpy as np
import pytest

from linesim.analysis.results.steady_state import mser5
from linesim.engine import plan_line
from linesim.studies.execution.replications import run_replications
from linesim.studies.execution.warmup import resolve_warmup
from tests.support.result_lines import one_machine, two_machines

HOUR, WEEK = 3600, 7 * 86400
WEEKDAYS = {"shifts": [{"days": "mon-fri", "from": "06:00", "to": "14:00"}]}


def test_mser_cuts_a_step_where_it_ends():
    ripple = np.resize([0.3, -0.2, 0.1], 200)
    assert mser5(ripple + np.repeat([0, 10], [35, 165])) == 35


def test_mser_keeps_a_series_that_never_changes():
    assert mser5([0.1] * 200) == 0
    assert mser5([]) == 0


def test_mser_never_cuts_more_than_half():
    assert mser5(np.arange(200)) == 100


def test_the_warm_up_outlasts_the_filling_of_a_buffer():
    # The buffer gains 72 - 60 parts an hour, so it is full after 5 h.
    scenario = two_machines("50 s", "60 s", capacity=60, run={"duration": "40 h", "replications": 1})
    result = run_replications(scenario)
    assert 5 * HOUR <= result.warmup_s <= 7 * HOUR
    assert result.kpis.wip.mean == pytest.approx(62)
    assert result.kpis.lead_time_s.mean == pytest.approx(62 * 60, rel=0.01)


def test_a_given_warm_up_is_kept():
    assert resolve_warmup(plan_line(one_machine(run={"duration": "8 h", "warmup": "25 min"}))) == 1500


def test_five_days_are_monday_to_friday_whatever_the_warm_up():
    result = run_replications(one_machine(calendar=WEEKDAYS, run={"duration": "5 d", "replications": 1}))
    assert result.warmup_s == WEEK
    assert result.kpis.units.mean == 5 * 8 * 60


def test_nights_and_weekends_do_not_pass_for_a_transient():
    scenario = one_machine(calendar=WEEKDAYS, run={"duration": "14 d", "replications": 1})
    assert resolve_warmup(plan_line(scenario)) < 24 * HOUR
