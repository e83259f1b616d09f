"""The prices and the volume at which the verdict changes. They need no more simulation."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeVar

from linesim.analysis.economics import costs
from linesim.analysis.strategies.economics import EconomicsCalculator
from linesim.analysis.strategies.evaluation import Sensitivity, StrategyEvaluation
from linesim.analysis.strategies.sensitivity import Gains, break_even
from linesim.formatting import number, percent, round_significant
from linesim.scenario import Scenario
from linesim.scenario.schema.base import Model

M = TypeVar("M", bound=Model)

GREATEST_FACTOR = 10.0
_LEAST_FACTOR = 1e-4
_TRIALS = 8


class _Price(NamedTuple):
    key: str
    label: str
    now: float
    scaled: Callable[[Scenario, float], Scenario]
    """Gives the scenario with this price so many times as high."""
    unit: str | None = None
    """None for a factor on several prices."""


def price_sensitivities(verdict: StrategyEvaluation) -> list[Sensitivity]:
    return [_sensitivity(verdict, price) for price in _prices(verdict) if price.now]


def _sensitivity(verdict: StrategyEvaluation, price: _Price) -> Sensitivity:
    def trial(factor: float, names: Collection[str]) -> Gains:
        results = {name: verdict.results[name] for name in (verdict.baseline, *names)}
        repriced = {
            name: replace(each, scenario=price.scaled(each.scenario, factor))
            for name, each in results.items()
        }
        calculator = EconomicsCalculator(repriced[verdict.baseline])
        return {name: calculator.mean_gain(repriced[name]) for name in names}

    both_ways = (break_even(verdict, trial, 1.0, far, _TRIALS) for far in (_LEAST_FACTOR, GREATEST_FACTOR))
    if (found := min(filter(None, both_ways), key=lambda each: abs(each.value - 1), default=None)) is None:
        return Sensitivity(price.key, price.label, price.now)
    value, change = found.value * price.now, found.value - 1
    how_far = f"by {percent(abs(change))}"
    if price.unit is not None:
        how_far = "from {} to {} {}".format(
            *(number(round_significant(each, 3)) for each in (price.now, value)), price.unit
        ).rstrip()
    condition = (
        f"the {price.label[0].lower()}{price.label[1:]} {'falls' if change < 0 else 'rises'} {how_far}"
    )
    return Sensitivity(price.key, price.label, price.now, value, found.winner, change, condition)


def _prices(verdict: StrategyEvaluation) -> Iterator[_Price]:
    given, scenarios = verdict.scenario.costs, [result.scenario for result in verdict.results.values()]
    currency = given.currency or ""
    most = max(
        costs.yearly_capacity(each.scenario, record)
        for each in verdict.results.values()
        for record in each.records
    )
    demand = given.units_per_year or (verdict.yearly_volume if given.margin_per_unit is None else most)
    yield _Price(
        "units_per_year",
        "Demand",
        demand,
        lambda each, factor: _with_costs(each, units_per_year=factor * demand),
        "units a year",
    )
    yield _Price("electricity_per_kwh", "Price of a kWh", given.mean_tariff or 0.0, _with_tariff, currency)
    labels = {
        "margin_per_unit": "Margin on a unit",
        "measurement": "Cost of a measurement",
        "pair_calculation": "Cost of a pair calculation",
        "nitrogen_per_kg": "Price of nitrogen",
        "dry_ice_per_kg": "Price of dry ice",
        "holding_rate": "Holding rate",
    }
    for key, label in labels.items():
        yield _Price(
            key, label, getattr(given, key) or 0.0, _cost_key(key), currency * (key != "holding_rate")
        )
    for key, label in (("investment", "Price of equipment"), ("cost_per_hour", "Cost of an hour")):
        is_given = any(getattr(each, key) for scenario in scenarios for each in scenario.equipment.values())
        yield _Price(f"{key}_factor", label, float(is_given), _equipment_key(key))
    usual = {name: part.cost for name, part in verdict.results[verdict.baseline].scenario.parts.items()}
    is_given = any(part.cost for scenario in scenarios for part in scenario.parts.values())
    yield _Price(
        "parts_cost_factor",
        "Price of parts",
        float(is_given),
        lambda each, factor: _with_parts(each, usual, factor, 1.0),
    )
    differs = any("parts" in each.yearly_saving_by_item for each in verdict.economics.values())
    yield _Price(
        "parts_saving_factor",
        "Saving on parts",
        float(differs),
        lambda each, factor: _with_parts(each, usual, 1.0, factor),
    )


def _with_parts(
    scenario: Scenario, usual: Mapping[str, float | None], price: float, difference: float
) -> Scenario:
    """One factor is on the baseline's price of each part, and one on what this strategy's differs by."""
    parts = dict(scenario.parts)
    for name, part in scenario.parts.items():
        if part.cost is not None:
            theirs = part.cost if (given := usual.get(name)) is None else given
            parts[name] = part.model_copy(update={"cost": price * theirs + difference * (part.cost - theirs)})
    return replace(scenario, parts=parts)


def _with_costs(scenario: Scenario, **changes: object) -> Scenario:
    return replace(scenario, costs=scenario.costs.model_copy(update=changes))


def _with_tariff(scenario: Scenario, factor: float) -> Scenario:
    tariff = scenario.costs.electricity_per_kwh
    if isinstance(tariff, list):
        return _with_costs(scenario, electricity_per_kwh=[_times(band, "price", factor) for band in tariff])
    return _cost_key("electricity_per_kwh")(scenario, factor)


def _cost_key(key: str) -> Callable[[Scenario, float], Scenario]:
    return lambda scenario, factor: replace(scenario, costs=_times(scenario.costs, key, factor))


def _equipment_key(key: str) -> Callable[[Scenario, float], Scenario]:
    return lambda scenario, factor: replace(scenario, equipment=_scaled(scenario.equipment, key, factor))


def _scaled(entries: Mapping[str, M], key: str, factor: float) -> dict[str, M]:
    return {name: _times(entry, key, factor) for name, entry in entries.items()}


def _times(model: M, key: str, factor: float) -> M:
    return model.model_copy(update={key: price * factor}) if (price := getattr(model, key)) else model
