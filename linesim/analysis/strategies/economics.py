"""The economics of one strategy against another, from paired replications."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from linesim.analysis.economics import costs
from linesim.analysis.economics.investment import annuity_factor, net_present_value, payback_years
from linesim.analysis.results.result import RunResult
from linesim.analysis.statistics.estimates import Estimate, difference
from linesim.analysis.strategies.capital_cost import capital_cost
from linesim.analysis.strategies.options import StrategyOption
from linesim.engine.records.record import RunRecord
from linesim.scenario import Scenario

SAVINGS = {**costs.ITEMS, "parts": "Parts"}
"""What a strategy can save on, with its label. A good unit's parts count only where their price differs."""

_RUNNING_ITEMS = tuple(item for item in SAVINGS if item != "investment")
_VARIABLE_ITEMS = tuple(item for item in SAVINGS if item not in costs.HOURLY_ITEMS + costs.YEARLY_ITEMS)
_ROUNDING = 1e-6
"""A yearly sum of money that is smaller than this is a rounding error."""


@dataclass(frozen=True)
class Economics:
    """An option against the baseline, in the scenario's currency. None stands for a price not given."""

    energy_saving_per_unit_kwh: Estimate
    saving_per_unit: Estimate
    """The saving in the whole cost per unit, investment included."""
    yearly_saving: Estimate
    """The saving in running costs, which are all items except the investment."""
    yearly_saving_by_item: Mapping[str, float]
    """The means that add up to `yearly_saving`, for the items that differ."""
    added_units_per_year: Estimate
    """The added units for which there is demand; negative for a slower line."""
    capacity_worth: Estimate
    extra_investment: float | None
    yearly_charge: float
    """The yearly annuity of that part of the extra investment which has a price."""
    yearly_gain: Estimate
    """The yearly saving plus the worth of the added capacity, minus the yearly charge."""
    payback_years: Estimate
    net_present_value: Estimate
    break_even_electricity_per_kwh: float | None
    break_even_units_per_year: float | None


@dataclass(frozen=True)
class _Year:
    """One replication, scaled to a year."""

    units: float
    capacity: float
    kwh: float
    """Per unit, as are the `items`."""
    items: Mapping[str, float | None]
    result: RunResult

    @classmethod
    def of(cls, result: RunResult, record: RunRecord, baseline: Scenario) -> "_Year":
        scenario = result.scenario
        prices = {name: part.cost for name, part in scenario.parts.items() if name in baseline.parts}
        dearer = sum(
            number * (ours - theirs)
            for name, number in costs.parts_per_unit(scenario, record).items()
            if (ours := prices.get(name)) is not None and (theirs := baseline.parts[name].cost) is not None
        )
        return cls(
            units=costs.yearly_units(scenario, record),
            capacity=costs.yearly_capacity(scenario, record),
            kwh=costs.kilowatt_hours(record) / costs.good_units(record),
            items={**costs.cost_items(scenario, record), "parts": dearer},
            result=result,
        )

    def cost(self, items: Iterable[str] = SAVINGS) -> float:
        return sum(self.items.get(item) or 0.0 for item in items)


_Years = list[_Year]
_Value = Callable[[_Year], float]


class EconomicsCalculator:
    """Works out the economics of options against a baseline. Every replication must have made a good unit.

    The hours that a faster line frees are counted once. If the scenario gives no margin, both lines make
    the baseline's volume, and the freed hours are a saving. If it gives a margin, all hours are paid
    for as before, and the freed ones make added units as far as there is demand.
    """

    def __init__(self, baseline: RunResult, comparisons: int = 1) -> None:
        """Intervals hold for all `comparisons` together."""
        self._baseline = baseline
        self._comparisons = comparisons
        self._years = self._years_of(baseline)
        self._margin = baseline.scenario.costs.margin_per_unit
        self._terms = costs.write_off(baseline.scenario)
        self._priced = costs.cost_per_unit(baseline.scenario, baseline.records[0]) is not None
        self.volume = fmean(year.units for year in self._years)

    @property
    def has_prices(self) -> bool:
        return self._priced or self._margin is not None

    def economics_of(self, option: RunResult) -> Economics:
        ours, theirs, unknown = self._years_of(option), self._years, Estimate()
        invested, charge = capital_cost(option.scenario, self._baseline.scenario).total, self._charge(option)
        added = self._difference(ours, theirs, lambda year: year.units, _uncertain_units)
        cash = self._cash_flow(ours, theirs)
        gain = _mapped(cash, lambda yearly: yearly - charge)
        by_item = {item: self._saved(ours, self._yearly_cost([item])) for item in _RUNNING_ITEMS}
        return Economics(
            energy_saving_per_unit_kwh=self._difference(theirs, ours, lambda year: year.kwh),
            saving_per_unit=self._difference(theirs, ours, _Year.cost) if self._priced else unknown,
            yearly_saving=self._difference(theirs, ours, self._yearly_cost(_RUNNING_ITEMS))
            if self._priced
            else unknown,
            yearly_saving_by_item={item: sum_ for item, sum_ in by_item.items() if abs(sum_) > _ROUNDING},
            added_units_per_year=added,
            capacity_worth=unknown if self._margin is None else added.scaled(self._margin),
            extra_investment=invested,
            yearly_charge=charge,
            yearly_gain=gain,
            payback_years=unknown if invested is None else _payback(invested, cash),
            net_present_value=unknown if invested is None else self._present_value(invested, cash),
            break_even_electricity_per_kwh=self._break_even_price(ours, gain),
            break_even_units_per_year=None if invested is None else self._break_even_volume(ours, charge),
        )

    def lead(self, option: RunResult, other: RunResult) -> Estimate:
        """By how much `option` is better: in yearly gain, or with no prices in kWh per unit."""
        ours, theirs = self._years_of(option), self._years_of(other)
        if not self.has_prices:
            return self._difference(theirs, ours, lambda year: year.kwh)
        charge = self._charge(option) - self._charge(other)
        return _mapped(self._cash_flow(ours, theirs), lambda yearly: yearly - charge)

    def score(self, option: RunResult) -> float:
        """The mean lead over the baseline. Options are ranked by this score."""
        return self.lead(option, self._baseline).mean or 0.0

    def mean_gain(self, option: RunResult) -> float:
        """The gain a year with no interval, which is much quicker to work out."""
        margin, yearly_cost = self._margin or 0.0, self._yearly_cost(_RUNNING_ITEMS)
        ours, theirs = (
            fmean(margin * year.units - yearly_cost(year) for year in years)
            for years in (self._years_of(option), self._years)
        )
        return ours - theirs - self._charge(option)

    def best_of(self, options: Iterable[StrategyOption]) -> StrategyOption | None:
        """The feasible option with the highest score; the first of them if several are equal."""
        scores = [(self.score(option.result), option) for option in options if option.result]
        return max(scores, key=lambda entry: entry[0])[1] if scores else None

    def _years_of(self, result: RunResult) -> _Years:
        baseline = self._baseline.scenario
        return [_Year.of(result, record, baseline) for record in result.records]

    def _made(self, year: _Year) -> float:
        return self.volume if self._margin is None else year.units

    def _used(self, each: _Value) -> _Value:
        """The yearly amount of something that is used per unit.

        An added unit is charged only for what it uses above the baseline, because the margin covers the
        rest.
        """
        usual = fmean(map(each, self._years))
        return lambda year: self.volume * usual + self._made(year) * (each(year) - usual)

    def _yearly_cost(self, items: Collection[str]) -> _Value:
        """A year's cost of these running items."""
        variable, hourly, yearly = (
            [item for item in kind if item in items]
            for kind in (_VARIABLE_ITEMS, costs.HOURLY_ITEMS, costs.YEARLY_ITEMS)
        )
        used = self._used(lambda year: year.cost(variable))
        return lambda year: (
            used(year) + self._paid_for(year) * year.cost(hourly) + year.units * year.cost(yearly)
        )

    def _paid_for(self, year: _Year) -> float:
        """The hours that are paid for, as the units that could be made in them."""
        return self.volume if self._margin is None else year.capacity

    def _cash_flow(self, ours: _Years, theirs: _Years) -> Estimate:
        if not self.has_prices:
            return Estimate()
        margin, yearly_cost = self._margin or 0.0, self._yearly_cost(_RUNNING_ITEMS)
        return self._difference(
            ours,
            theirs,
            lambda year: margin * year.units - yearly_cost(year),
            lambda year: margin * _uncertain_units(year) + yearly_cost(year),
        )

    def _charge(self, option: RunResult) -> float:
        return capital_cost(option.scenario, self._baseline.scenario).priced / annuity_factor(*self._terms)

    def _present_value(self, invested: float, cash: Estimate) -> Estimate:
        return _mapped(cash, lambda yearly: net_present_value(invested, yearly, *self._terms))

    def _difference(
        self, first: _Years, second: _Years, value: _Value, scale: _Value | None = None
    ) -> Estimate:
        """A paired difference, widened by the cut-off error in the count of units (see `cut_off`)."""
        gap = difference(list(map(value, first)), list(map(value, second)), self._comparisons)
        errors = (
            ours[0].result.cut_off.against(theirs[0].result.cut_off).share
            * abs(fmean(map(scale or value, ours)))
            for ours, theirs in ((first, second), (second, first))
        )
        return gap.widened(sum(errors))

    def _saved(self, ours: _Years, value: _Value) -> float:
        return self._difference(self._years, ours, value).mean or 0.0

    def _break_even_price(self, ours: _Years, gain: Estimate) -> float | None:
        """The flat price at which the option neither gains nor loses; None if there is no such price."""
        kwh = self._difference(self._years, ours, self._used(lambda year: year.kwh))
        if gain.mean is None or kwh.mean is None or abs(kwh.mean) <= (kwh.half_width or 0):
            return None
        shortfall = self._saved(ours, self._yearly_cost(["electricity"])) - gain.mean
        return shortfall / kwh.mean if abs(shortfall) > _ROUNDING and shortfall * kwh.mean > 0 else None

    def _break_even_volume(self, ours: _Years, charge: float) -> float | None:
        """The least yearly demand at which the option gains; None if there is none."""
        if not self.has_prices:
            return None
        fixed = self._saved(ours, self._yearly_cost(["peak_demand", "stock"])) - charge
        each = self._saved(ours, lambda year: year.cost(_VARIABLE_ITEMS))
        before, after = (fmean(year.capacity for year in years) for years in (self._years, ours))
        if self._margin is None:
            each += self._saved(ours, lambda year: year.cost(costs.HOURLY_ITEMS))
            gains = {0.0: fixed, before: fixed + each * before}
        else:
            fixed += self._saved(ours, self._yearly_cost(costs.HOURLY_ITEMS))
            gains = {
                demand: fixed
                + each * min(demand, after)
                + self._margin * (min(demand, after) - min(demand, before))
                for demand in sorted((0.0, before, after))
            }
        # The gain is a straight line between these demands, and level beyond the last.
        for (low, at_low), (high, at_high) in pairwise(gains.items()):
            if at_high > _ROUNDING:
                return low if at_low >= 0 else low + (high - low) * at_low / (at_low - at_high)
        return None


def is_ahead(lead: Estimate) -> bool:
    """Whether a lead is statistically significant. One replication has no interval, so its mean decides."""
    return ((lead.mean if lead.low is None else lead.low) or 0.0) > 0


def _uncertain_units(year: _Year) -> float:
    """The yearly units that the cut-off error affects: none if the line meets its demand anyway."""
    return year.units if year.units == year.capacity else 0.0


def _mapped(estimate: Estimate, rising: Callable[[float], float]) -> Estimate:
    return Estimate(
        *(None if value is None else rising(value) for value in (estimate.mean, estimate.low, estimate.high))
    )


def _payback(invested: float, cash: Estimate) -> Estimate:
    """The payback time. The interval's upper end is None if the capital cost might never be earned back."""
    years = [
        None if yearly is None else payback_years(invested, yearly)
        for yearly in (cash.mean, cash.high, cash.low)
    ]
    return Estimate() if years[0] is None else Estimate(*years)
