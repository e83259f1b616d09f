import numpy as np
import pytest

from linesim.studies.design.formulas import Variable, read_constraint, read_objective
from linesim.studies.design.goal import Goal, Rules
from linesim.studies.execution.runner import Variant
from linesim.studies.optimize.screening import rank_with_screening
from tests.support.study_lines import BUFFER, line, optimize

HOUR = 3600
LONG = line(60, duration="1000 h")
NAMES = {name: Variable(name, is_result=True) for name in ("throughput_per_h", "wip", "units")}


class FakeRunner:
    """In place of a Runner: the line makes its `rate`, and only a full run shows its true `wip`."""

    def __init__(self):
        self.random, self.hours = np.random.default_rng(1), []

    def extend(self, wanted):
        for variant, count in wanted.items():
            hours = variant.scenario.run.duration / HOUR
            for _ in range(len(variant.samples), count):
                rate = variant.settings["rate"] + self.random.normal(0, 0.5 / hours**0.5)
                wip = variant.settings["wip"] if hours == 1000 else 1
                variant.samples.append({"throughput_per_h": rate, "wip": wip, "units": rate * hours})
                self.hours.append(hours)


def searched(objective="throughput_per_h", *constraints, settings=None):
    scenario, runner = LONG.with_settings(settings or {}), FakeRunner()
    variants = [Variant({"rate": rate, "wip": rate}, scenario) for rate in range(40, 61)]
    rules = Rules([read_constraint(text, NAMES) for text in constraints], {})
    rankings = rank_with_screening(
        variants, Goal(read_objective(objective, NAMES), True, rules), runner, most=5
    )
    return rankings.final[0].variant.settings["rate"], runner.hours


def test_screening_finds_the_best_for_less_than_one_full_run_of_each():
    winner, hours = searched()
    assert winner == 60
    assert sum(hours) < 21 * 1000 / 3


def test_those_dropped_behind_a_leader_that_fails_at_full_length_come_back():
    assert searched("throughput_per_h", "wip <= 57")[0] == 57


def test_a_total_is_never_judged_on_a_short_run():
    assert set(searched("units")[1]) == {1000}


@pytest.mark.parametrize(
    ("settings", "hours"),
    [
        ({}, 24),
        ({"equipment.M1.failures": {"between": "12 h", "repair": "1 h"}}, 120),
        ({"equipment.M1.maintenance": {"every": "100 h", "time": "1 h"}}, 1000),
        ({"calendar": {"shifts": [{"days": "mon-fri", "from": "06:00", "to": "14:00"}]}}, 168),
    ],
)
def test_a_screening_run_spans_ten_stops_and_whole_weeks_of_shifts(settings, hours):
    assert min(searched(settings=settings)[1]) == hours


def test_the_winner_of_screening_on_a_real_line_runs_in_full():
    vary = {"routes.part.1.time.mean": "100..200 s step 5 s"}
    scenario = line(100, 20, duration="100 h", replications=2).with_settings({BUFFER: 5})
    winner, *_, last = optimize(scenario, vary, maximize="throughput_per_h").candidates
    assert (list(winner.settings.values()), winner.screened_out) == (["100 s"], False)
    assert (last.screened_out, last.status) == (True, "behind")
    assert last.objective.mean == pytest.approx(3600 / 200, rel=0.15)
