"""What one way of running a line is worth against another, paired replication by replication."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from statistics import fmean

from linesim.analysis import costs
from linesim.analysis.intervals import Figure, difference
from linesim.analysis.investment import annuity_factor, net_present_value, payback_years
from linesim.analysis.result import Result
from linesim.engine.record import RunRecord
from linesim.scenario import Scenario


@dataclass(frozen=True)
class Appraisal:
    """An option against the baseline, in the scenario's currency. None stands for a price not given."""

    energy_saving_per_unit_kwh: Figure
    saving_per_unit: Figure
    """In the whole cost per unit, investment included."""
    yearly_saving: Figure
    """In running costs: every item but the investment."""
    added_units_per_year: Figure
    """As far as there is demand for them; negative for a slower line."""
    capacity_worth: Figure
    extra_investment: float | None
    yearly_gain: Figure
    """The saving and the capacity's worth, less the yearly charge for the extra investment."""
    payback_years: Figure
    net_present_value: Figure
    break_even_electricity_per_kwh: float | None
    break_even_units_per_year: float | None


@dataclass(frozen=True)
class _Year:
    """One replication drawn out to a year. Costs are per unit, but for `peak`, which is the year's."""

    units: float
    capacity: float
    kwh: float
    total: float
    electricity: float
    variable: float
    hourly: float
    peak: float

    @classmethod
    def of(cls, scenario: Scenario, record: RunRecord) -> "_Year":
        items = costs.cost_items(scenario, record)

        def cost(names: Iterable[str]) -> float:
            return sum(items.get(name) or 0.0 for name in names)

        units = costs.yearly_units(scenario, record)
        return cls(
            units=units,
            capacity=costs.yearly_capacity(scenario, record),
            kwh=costs.kilowatt_hours(record) / costs.good_units(record),
            total=cost(items),
            electricity=cost(["electricity"]),
            variable=cost(name for name in items if name not in costs.HOURLY_ITEMS + costs.YEARLY_ITEMS),
            hourly=cost(costs.HOURLY_ITEMS),
            peak=cost(["peak_demand"]) * units,
        )


class Appraiser:
    """Appraises options on the baseline's yearly volume. Every replication must have made a good unit.

    Hours that a faster line frees count once. With no margin they are saved; with a margin they make
    the added units, and are paid for as before.
    """

    def __init__(self, baseline: Result, comparisons: int = 1) -> None:
        """Intervals hold for all `comparisons` together."""
        self._baseline = baseline
        self._comparisons = comparisons
        self._years = _years(baseline)
        self._margin = baseline.scenario.costs.margin_per_unit
        self._terms = costs.write_off(baseline.scenario)
        self._priced = baseline.kpis.cost_per_unit.mean is not None
        self._resolution = _resolution(baseline)
        self.volume = fmean(year.units for year in self._years)

    @property
    def has_prices(self) -> bool:
        return self._priced or self._margin is not None

    def appraise(self, option: Result) -> Appraisal:
        ours, theirs, unknown = _years(option), self._years, Figure()
        outlay = costs.extra_investment(option.scenario, self._baseline.scenario)
        energy = self._less(theirs, ours, lambda year: year.kwh)
        added = self._less(ours, theirs, lambda year: year.units, self._units_at_stake)
        cash = self._cash(ours, theirs)
        gain = _mapped(cash, lambda yearly: yearly - self._charge(option))
        return Appraisal(
            energy_saving_per_unit_kwh=energy,
            saving_per_unit=self._less(theirs, ours, lambda year: year.total) if self._priced else unknown,
            yearly_saving=self._less(theirs, ours, self._bills) if self._priced else unknown,
            added_units_per_year=added,
            capacity_worth=unknown if self._margin is None else added.scaled(self._margin),
            extra_investment=outlay,
            yearly_gain=gain,
            payback_years=unknown if outlay is None else _payback(outlay, cash),
            net_present_value=unknown if outlay is None else self._present_value(outlay, cash),
            break_even_electricity_per_kwh=self._break_even_price(ours, gain, energy),
            break_even_units_per_year=None if outlay is None else self._break_even_volume(ours, option),
        )

    def lead(self, option: Result, other: Result) -> Figure:
        """By how much `option` is better: in yearly gain, or with no prices in kWh per unit."""
        ours, theirs = _years(option), _years(other)
        if not self.has_prices:
            return self._less(theirs, ours, lambda year: year.kwh)
        charge = self._charge(option) - self._charge(other)
        return _mapped(self._cash(ours, theirs), lambda yearly: yearly - charge)

    def merit(self, option: Result) -> float:
        """The mean lead over the baseline, by which options are ranked."""
        return self.lead(option, self._baseline).mean or 0.0

    def _bills(self, year: _Year) -> float:
        made = self.volume if self._margin is None else year.units
        return self.volume * year.variable + made * year.hourly + year.peak

    def _cash(self, ours: list[_Year], theirs: list[_Year]) -> Figure:
        if not self.has_prices:
            return Figure()
        margin = self._margin or 0.0
        return self._less(
            ours,
            theirs,
            lambda year: margin * year.units - self._bills(year),
            lambda year: margin * self._units_at_stake(year) + self._bills(year),
        )

    def _charge(self, option: Result) -> float:
        outlay = costs.extra_investment(option.scenario, self._baseline.scenario)
        return (outlay or 0.0) / annuity_factor(*self._terms)

    def _present_value(self, outlay: float, cash: Figure) -> Figure:
        return _mapped(cash, lambda yearly: net_present_value(outlay, yearly, *self._terms))

    @staticmethod
    def _units_at_stake(year: _Year) -> float:
        """A line that meets its demand makes just that, however its units are counted."""
        return year.units if year.units == year.capacity else 0.0

    def _less(
        self,
        first: list[_Year],
        second: list[_Year],
        value: Callable[[_Year], float],
        scale: Callable[[_Year], float] | None = None,
    ) -> Figure:
        """A paired difference, never surer than the count of units behind it (see `_resolution`)."""
        gap = difference(list(map(value, first)), list(map(value, second)), self._comparisons)
        if gap.mean is None or gap.half_width is None:
            return gap
        half_width = max(gap.half_width, self._resolution * fmean(map(scale or value, second)))
        return Figure(gap.mean, gap.mean - half_width, gap.mean + half_width)

    def _saved(self, ours: list[_Year], value: Callable[[_Year], float]) -> float:
        return self._less(self._years, ours, value).mean or 0.0

    def _break_even_price(self, ours: list[_Year], gain: Figure, energy: Figure) -> float | None:
        """The flat price above which the option gains: 0 if it always does, None if it saves no energy."""
        if gain.mean is None or energy.mean is None or energy.mean <= (energy.half_width or 0):
            return None
        shortfall = self._saved(ours, lambda year: year.electricity) * self.volume - gain.mean
        return max(shortfall, 0.0) / (energy.mean * self.volume)

    def _break_even_volume(self, ours: list[_Year], option: Result) -> float | None:
        """The least yearly demand at which the option gains; None if there is none."""
        if not self.has_prices:
            return None
        to_cover = max(self._charge(option) - self._saved(ours, lambda year: year.peak), 0.0)
        each = self._saved(ours, lambda year: year.variable + year.hourly)
        before, after = (fmean(year.capacity for year in years) for years in (self._years, ours))
        if each > 0 and (self._margin is None or to_cover <= each * min(before, after)):
            return to_cover / each
        # Demand that the baseline cannot meet earns the margin, less the hours that it takes.
        beyond = (self._margin or 0.0) - fmean(year.hourly for year in ours)
        if beyond <= 0 or after <= before:
            return None
        volume = before + (to_cover - each * before) / beyond
        return volume if volume <= after else None


def functional(result: Result) -> float | None:
    """F = Σ mₖ·cₖ·Rₖ per unit, over energy and information (Reznichenko §1.1).

    None without the price of electricity, or of the measurements that are made.
    """
    items = ("electricity", "measurements", "pair_calculations")
    electricity, measurements, calculations = (result.cost_items[item].mean for item in items)
    if electricity is None or (measurements is None and measurements_per_unit(result)):
        return None
    energy, information = costs.weights(result.scenario)
    return energy * electricity + information * ((measurements or 0) + (calculations or 0))


def measurements_per_unit(result: Result) -> float:
    made = sum(joint.measurements for record in result.records for joint in record.joints.values())
    return made / sum(map(costs.good_units, result.records))


def _years(result: Result) -> list[_Year]:
    return [_Year.of(result.scenario, record) for record in result.records]


def _resolution(result: Result) -> float:
    """The share by which a timed run's count of units may be off, since it ends in mid-cycle.

    A line with fixed times repeats that error in every replication, so no interval would show it, and
    one unit more in a week would pass for a sure gain in capacity.
    """
    if result.records[0].makespan is not None:
        return 0.0
    at_once = max(getattr(equipment, "batch", 1) for equipment in result.scenario.equipment.values())
    return at_once / fmean(map(costs.good_units, result.records))


def _mapped(figure: Figure, rising: Callable[[float], float]) -> Figure:
    return Figure(
        *(None if value is None else rising(value) for value in (figure.mean, figure.low, figure.high))
    )


def _payback(outlay: float, cash: Figure) -> Figure:
    """The interval's upper end is None where the outlay might never come back."""
    years = [
        None if yearly is None else payback_years(outlay, yearly)
        for yearly in (cash.mean, cash.high, cash.low)
    ]
    return Figure() if years[0] is None else Figure(*years)
