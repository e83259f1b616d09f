import pytest

from linesim.scenario import load
from linesim.studies.advice.run import advise
from linesim.studies.execution.replications import run_replications
from tests.support.result_lines import CASES, exponential, one_machine, two_machines


def advice_on(scenario):
    return advise(run_replications(scenario))


def test_the_gain_of_a_second_machine_stops_at_the_next_bottleneck():
    # Doubling M2 would allow 120 an hour, but M1 makes 80.
    (advice,) = advice_on(two_machines("45 s", "60 s"))
    assert advice.settings == {"equipment.M2.count": 2}
    assert advice.change.mean == pytest.approx(20, abs=0.1)
    # The two counts may be off by one unit and by two, of 600.
    assert advice.text == 'With one more "M2", throughput rises by 33.3 ± 0.5 %, to 80 an hour.'


def test_the_monographs_two_stands_can_be_one():
    scenario = load(CASES / "two-stands.yaml", {"run.duration": "2 h"})
    advice = advice_on(scenario)[-1]
    assert advice.text == (
        'The loads of "B1" and "B2" sum to 83 %, so one stand may be enough. '
        'With "B1" doing the work of both, throughput stays the same.'
    )
    # The case one-stand.yaml is the same change, made by hand.
    merged = run_replications(scenario.with_settings(advice.settings))
    assert merged.equipment["B1"].load_factor.mean == pytest.approx(311 / 360, abs=0.001)


def test_a_stronger_heater_gains_in_proportion_while_it_stays_the_bottleneck():
    scenario = load(
        CASES / "ring.yaml", {"equipment.heater.power": "6 kW", "run.duration": "6 h", "run.replications": 2}
    )
    stronger = next(each for each in advice_on(scenario) if "equipment.heater.power" in each.settings)
    assert stronger.settings == {"equipment.heater.power": "9 kW"}
    assert stronger.change.mean == pytest.approx(3 * 0.7 / 668.2 * 3600, rel=0.01)


def test_a_line_that_keeps_up_is_judged_by_its_lead_time():
    # M/M/1 at half load takes 60 s, and M/M/2 at a quarter 32 s.
    runs = {"duration": "40 h", "warmup": "1 h", "replications": 4}
    faster, advice = advice_on(one_machine(exponential("30 s"), every=exponential("60 s"), run=runs))
    assert (faster.kind, faster.kpi) == ("supply", "throughput_per_h")
    assert advice.kpi == "lead_time_s"
    assert advice.change.low < 32 - 60 < advice.change.high


def test_a_run_of_so_many_units_is_judged_by_its_makespan():
    (advice,) = advice_on(one_machine(run={"units": 20, "replications": 1}))
    assert (advice.kpi, advice.change.mean) == ("makespan_s", -600)


def test_one_unit_more_at_the_end_of_a_short_run_is_no_gain():
    # A second M1 only starts the line a little sooner; M2 sets the pace.
    scenario = two_machines("60 s", "60 s", run={"duration": "1 h", "warmup": 0, "replications": 1})
    together, alone = advice_on(scenario)
    assert alone.text == 'With one more "M1", throughput stays the same.'
    assert together.settings == {"equipment.M1.count": 2, "equipment.M2.count": 2}
    assert together.change.mean == pytest.approx(59)


def test_removing_an_idle_machine_is_tried():
    scenario = two_machines("60 s", "20 s").with_settings({"equipment.M2.count": 3})
    advice = advice_on(scenario)[-1]
    assert advice.settings == {"equipment.M2.count": 2}
    assert advice.text.endswith("throughput stays the same.")


def test_no_advice_rests_on_no_units_or_on_one_random_run():
    assert advice_on(one_machine(exponential("60 s"))) == []
    assert advice_on(one_machine("100 h")) == []


def test_a_gain_of_less_than_one_round_of_parallel_machines_is_not_claimed():
    # Twenty machines finish five rounds in the hour, so the end of the run is worth a fifth of the units.
    scenario = one_machine("700 s", run={"duration": "1 h", "warmup": 0, "replications": 1})
    advice = advice_on(scenario.with_settings({"equipment.M.count": 20}))[0]
    assert advice.text.endswith("throughput shows no clear change in a run this short.")
