"""The money in a verdict, worked out by hand on the reference joint.

With no heat lost, 10 kW at 70 % heats the ring for N_max in 95.46 s (0.26516 kWh), for the mean actual
fit in 76.91 s (0.21365 kWh) and for N_min in 58.37 s (0.16214 kWh).
"""

from functools import cache
from pathlib import Path

import pytest

from linesim.analysis.results.result import RunResult
from linesim.analysis.statistics.estimates import Estimate
from linesim.analysis.strategies.options import StrategyOption, StrategySetting
from linesim.analysis.strategies.summary import round_money
from linesim.analysis.strategies.verdict import reach_verdict
from linesim.scenario import load
from linesim.studies.execution.replications import run_replications
from tests.support.result_lines import GAUGED

RING = Path(__file__).parents[2] / "cases" / "ring.yaml"
PRICED = {"costs.electricity_per_kwh": 0.2, "costs.units_per_year": 100_000}


@cache
def records(strategy):
    settings = {"run.duration": "10 h", "run.warmup": "10 min", "run.replications": 3}
    return run_replications(load(RING, GAUGED | settings | {"joints.seat.strategy": strategy})).records


def study(settings):
    """Prices do not change a run, so the same runs serve for all."""
    scenario, options = load(RING, GAUGED | settings), {}
    for name in ("n_max", "actual_fit", "fitting"):
        setting = StrategySetting({"seat": name})
        changes = setting.changes(scenario)
        options[name] = StrategyOption(
            setting, changes, RunResult(scenario.with_settings(changes), records(name))
        )
    return reach_verdict(scenario, options, {}, list(options.values()))


def near(value, rel=0.01):
    return pytest.approx(value, rel=rel)


def test_payback_and_the_rest_agree_with_a_calculation_by_hand():
    # Fitting saves 0.10302 kWh, or 2060 a year on 100 000 units, for a capital cost of 1500 + 4000.
    # Interest tables: 1 a year for ten years at 8 % is worth 6.7101, so that capital costs 819.7 a year.
    verdict = study({**PRICED, "costs.discount_rate": 0.08})
    fitting = verdict.economics["fitting"]
    assert fitting.yearly_saving.mean == near(2060)
    assert fitting.extra_investment == 5500
    assert fitting.payback_years.mean == near(2.67)
    assert fitting.yearly_gain.mean == near(2060 - 819.7, rel=0.02)
    assert fitting.net_present_value.mean == near(6.7101 * 2060 - 5500, rel=0.02)
    assert fitting.break_even_electricity_per_kwh == near(819.7 / 10_302)
    assert fitting.break_even_units_per_year == near(819.7 / 0.020604)
    assert (verdict.best, verdict.cheapest, verdict.pays) == ("fitting", "fitting", True)
    assert "earns back its 5500 in 2.7 years" in verdict.answer


@pytest.mark.parametrize("key", ["electricity_per_kwh", "units_per_year"])
@pytest.mark.parametrize(
    "margin", [{}, {"costs.margin_per_unit": 0.5, "equipment.grinder.investment": 200_000}]
)
def test_at_a_break_even_value_the_gain_is_nil(key, margin):
    settings = {**PRICED, "costs.hours_per_year": 2000, "equipment.stand.cost_per_hour": 0.1, **margin}
    break_even = getattr(study(settings).economics["fitting"], f"break_even_{key}")
    again = study({**settings, f"costs.{key}": break_even})
    assert break_even > 0
    assert again.economics["fitting"].yearly_gain.mean == pytest.approx(0, abs=0.5)


def test_hours_that_a_faster_line_frees_count_once():
    # In 1000 h fitting makes 61 675 units against 37 712; it needs 611.5 h for the smaller number.
    # Its gauge and grinder cost 550 a year.
    settings = {"costs.hours_per_year": 1000, "equipment.stand.cost_per_hour": 10}
    saved = study(settings).economics["fitting"]
    sold = study({**settings, "costs.margin_per_unit": 2}).economics["fitting"]
    assert (saved.yearly_gain.mean, saved.capacity_worth.mean) == (near(3885 - 550), None)
    assert sold.yearly_saving.mean == pytest.approx(0, abs=1e-6)
    assert sold.yearly_gain.mean == near(2 * 23_963 - 550)


def test_added_capacity_is_worth_nothing_beyond_the_demand():
    settings = {"costs.hours_per_year": 1000, "costs.margin_per_unit": 2, "costs.units_per_year": 40_000}
    assert study(settings).economics["fitting"].capacity_worth.mean == near(2 * (40_000 - 37_712), rel=0.05)


def test_the_functional_weighs_energy_against_information():
    weights = {"energy": 0.8, "information": 0.2}
    settings = {"costs.electricity_per_kwh": 0.2, "costs.measurement": 0.05, "costs.weights": weights}
    assert study(settings).table()["functional"]["fitting"] == near(0.8 * 0.2 * 0.16214 + 0.2 * 0.1)


def test_with_no_prices_energy_decides_and_no_money_is_shown():
    verdict = study({"equipment.gauge.investment": None, "equipment.grinder.investment": None})
    assert (verdict.best, verdict.pays, verdict.cheapest) == ("fitting", None, None)
    assert "39 % less than assembly without measuring" in verdict.answer
    money = [
        "cost_per_unit",
        "yearly_saving",
        "yearly_gain",
        "payback_years",
        "net_present_value",
        "functional",
    ]
    assert verdict.table()[money].isna().all(axis=None)


def test_a_gauge_with_no_price_has_no_payback_and_gives_a_warning():
    verdict = study({**PRICED, "equipment.gauge": {"type": "machine"}, "equipment.heater.investment": 9000})
    actual_fit = verdict.economics["actual_fit"]
    assert (
        actual_fit.extra_investment
        is actual_fit.payback_years.mean
        is actual_fit.net_present_value.mean
        is None
    )
    assert verdict.answer.startswith("On the prices given")
    assert "investment (gauge)" in verdict.warnings[0]


def test_none_pays_when_measuring_costs_more_than_it_saves():
    verdict = study({**PRICED, "costs.measurement": 0.1})
    assert (verdict.best, verdict.pays) == ("n_max", False)
    assert "none of the strategies pays" in verdict.answer.lower()
    assert verdict.economics["fitting"].payback_years.mean is None


def test_added_units_bear_their_own_measurements():
    # In 1000 h N_max makes 37 712 units and fitting 61 675. Each sells for 2.0530 over its parts, which
    # leaves N_max the margin of 2 after electricity, and fitting 2.0530 - 0.0324 - 0.5.
    prices = {"costs.electricity_per_kwh": 0.2, "costs.measurement": 0.25, "costs.margin_per_unit": 2}
    verdict = study({**prices, "costs.hours_per_year": 1000})
    fitting = verdict.economics["fitting"]
    assert fitting.yearly_gain.mean == near(61_675 * 1.5206 - 37_712 * 2 - 550, rel=0.02)
    assert fitting.yearly_saving_by_item == near(
        {"electricity": 61_675 * 0.0206, "measurements": -61_675 * 0.5}
    )
    assert "mainly from selling 64 % more units" in verdict.answer


def test_a_grinder_that_is_on_no_route_is_not_free():
    # Fitting gains 2060 - 150 a year for ten years; actual fit saves 1030 a year for 1500.
    shaft = [step for step in GAUGED["routes.shaft"] if "grind" not in step]
    verdict = study({**PRICED, "routes.shaft": shaft, "equipment.grinder.investment": None})
    assert verdict.economics["fitting"].payback_years.mean is None
    assert "only if its grinder can be bought for under 19\u202f100" in verdict.answer
    assert "(actual fit) pays" in verdict.answer
    assert "earns back its 1500 in 17 months" in verdict.answer


def test_machines_that_a_strategy_passes_over_cost_it_nothing():
    results = study({"equipment.gauge.cost_per_hour": 2, "equipment.grinder.cost_per_hour": 7}).results
    paid = [
        each.samples("cost_items.equipment")[0] * each.samples("throughput_per_h")[0]
        for each in results.values()
    ]
    assert paid == pytest.approx([0, 2, 9])


def test_a_gain_that_rests_on_unpaid_hours_says_so():
    warnings = study({"costs.hours_per_year": 1000, "equipment.stand.cost_per_hour": 10}).warnings
    assert any("no longer paid for" in warning for warning in warnings)


def test_units_that_a_faster_option_would_add_are_mentioned_until_they_have_a_price():
    # Too expensive to pay by electricity, fitting would still make 95.46 / 58.37 times as many.
    cheap_energy = {"costs.electricity_per_kwh": 0.001, "costs.hours_per_year": 1000}
    (warning,) = (text for text in study(cheap_energy).warnings if "more units than N_max" in text)
    assert warning.startswith("Fitting makes")
    assert float(warning.split()[2]) == pytest.approx(63.5, abs=1)
    assert not any(
        "more units than" in text for text in study({**cheap_energy, "costs.margin_per_unit": 0}).warnings
    )


def test_a_run_that_misses_part_of_the_tariff_says_so():
    bands = [{"from": "07:00", "to": "22:00", "price": 0.3}, {"from": "22:00", "to": "07:00", "price": 0.1}]
    warnings = study({**PRICED, "costs.electricity_per_kwh": bands}).warnings
    assert any("whole days" in warning for warning in warnings)


def test_a_sum_is_told_to_the_digits_that_its_interval_supports():
    assert round_money(Estimate(148_440, 143_376, 153_504)) == Estimate(148_400, 143_300, 153_500)
    assert round_money(39_704.2) == Estimate(39_700)
