"""Tuned dispatch, against the work of the busiest equipment, which no order can beat."""

import gc

import pytest

import linesim
from linesim.studies.dispatch.tuning import tune
from tests.support.result_lines import CASES
from tests.support.shared_heaters import shared_heaters
from tests.support.small_lines import ONE, exponential, scenario

# The heater has 20 + 30 s of work for a unit, and so has the first stand.
ONE_HEATER = """
joints: {first: {outer: gear, inner: shaft}, second: {outer: bush, inner: shaft}}
equipment:
  stores: {type: storage}
  heater: {type: heater}
  A: {type: stand}
  B: {type: stand}
  done: {type: storage}
routes:
  shaft: [{at: stores}, {at: A, join: first, time: 50 s}, {at: B, join: second, time: 10 s}, {at: done}]
  gear: [{at: stores}, {at: heater, time: 20 s}, {at: A}]
  bush: [{at: stores}, {at: heater, time: 30 s}, {at: B}]
"""
STEADY = ["run.duration=10 h", "run.warmup=1 h"]


def cycle(line):
    return linesim.simulate(line, jobs=1).kpis.cycle_time_s.mean


def test_tuning_reaches_the_bound_and_its_settings_repeat_the_run(tmp_path):
    line = scenario(ONE_HEATER, *STEADY)
    result = linesim.simulate(line.with_settings(["run.dispatch=tuned"]), jobs=1)
    assert cycle(line) > 60
    assert result.kpis.cycle_time_s.mean == pytest.approx(50, abs=0.1)
    assert cycle(line.with_settings(result.dispatch.settings)) == result.kpis.cycle_time_s.mean
    result.save_report(tmp_path / "run.html")
    page = (tmp_path / "run.html").read_text(encoding="utf-8")
    assert "In all other cases, the oldest unit goes first." in page
    assert "run.dispatch=" in page


@pytest.mark.parametrize("seed", range(20_000, 20_008))
def test_a_generated_line_is_never_slower_when_tuned(seed):
    document, bound = shared_heaters(seed)
    line = linesim.load(document)
    tuned = cycle(line.with_settings(["run.dispatch=tuned"]))
    assert 0.99 * bound <= tuned <= min(1.25 * bound, 1.01 * cycle(line))


def test_the_choice_on_a_random_line_is_the_same_on_any_number_of_workers():
    settings = [f"routes.shaft.2.time={exponential('10 s')}", "run.dispatch=tuned", "run.replications=2"]
    one, two = (linesim.simulate(scenario(ONE_HEATER, *STEADY, *settings), jobs=jobs) for jobs in (1, 2))
    assert one.dispatch.settings == two.dispatch.settings != {"run.dispatch": "oldest_first"}
    assert one.kpis.units == two.kpis.units


def test_a_line_with_nothing_to_choose_gets_no_rules():
    assert tune(scenario(ONE)).typed() == {}


def test_progress_is_reported():
    shares = []
    tune(scenario(ONE_HEATER), shares.append)
    assert 0 < shares[-1] <= 1
    assert len(shares) > 5


def test_advice_names_the_free_gain_first():
    advice = linesim.simulate(scenario(ONE_HEATER, *STEADY), jobs=1, advice=True).advice
    assert advice[0].kind == "dispatch"
    assert advice[0].text.endswith("to 72 an hour.")


def test_compare_says_when_tuning_would_change_the_ranking():
    line = scenario(ONE_HEATER, *STEADY, "name=one heater")
    second = line.with_settings(["equipment.heater.count=2", "name=two heaters"])
    (warning,) = linesim.compare(line, second, jobs=1).warnings
    assert '"one heater" would make 72 units an hour' in warning
    assert "no layout would clearly be the best" in warning
    slow = line.with_settings(["routes.shaft.2.time=5 min", "name=slow"])
    assert linesim.compare(line, slow, jobs=1).warnings == []


def test_the_monographs_cell_on_call_reaches_the_bound_of_its_heater():
    scenario = linesim.load(CASES / "two-stands-on-call.yaml", {"run.dispatch": "tuned"})
    assert linesim.simulate(scenario, jobs=1).kpis.cycle_time_s.mean == pytest.approx(316, abs=1)


def test_tuning_leaves_the_garbage_collector_as_it_was():
    before = gc.get_threshold()
    assert tune(linesim.load(shared_heaters(60160)[0])).call_off["seat0"] == "early"
    assert gc.get_threshold() == before
