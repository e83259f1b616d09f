"""Prices. One that is not given stays None, and is reported as not given."""

from collections.abc import Iterator
from statistics import fmean
from typing import Annotated

from pydantic import TypeAdapter, ValidationInfo

from linesim.scenario.field_errors import BadValueError, FieldError
from linesim.scenario.schema.base import Model, key, read_by
from linesim.scenario.schema.calendar import WEEKDAYS, Days, DaySpan, clock_time
from linesim.scenario.schema.values import Money, Name, Number, Positive, Share, Whole

QUARTER_HOUR = 900
QUARTERS_A_DAY = 96


class Band(DaySpan):
    """The price of electricity during a part of the day. The bands cover the week, on quarter hours."""

    price: Money = key("The price of a kWh.")
    days: Days = key("The days on which this price applies, each from midnight to midnight.", "mon-sun")

    def errors(self) -> Iterator[FieldError]:
        for name, seconds in (("from", self.start), ("to", self.to)):
            if seconds % QUARTER_HOUR:
                yield FieldError(
                    (name,), "energy is metered by the quarter hour.", "Use :00, :15, :30 or :45."
                )

    def quarters(self) -> Iterator[int]:
        """The quarter hours that the band covers, counted from Monday 00:00."""
        first = int(self.start // QUARTER_HOUR)
        for day in self.days:
            for quarter in range(first, first + int(self.seconds // QUARTER_HOUR)):
                yield day * QUARTERS_A_DAY + quarter % QUARTERS_A_DAY


_BANDS = TypeAdapter(list[Band])


def _read_tariff(value: object, info: ValidationInfo) -> float | list[Band]:
    if not isinstance(value, list):
        return Number().read(value)
    bands = _BANDS.validate_python(value, context=info.context)
    covered: set[int] = set()
    for index, band in enumerate(bands):
        if twice := covered.intersection(band.quarters()):
            cause = f"{_moment(min(twice))} already has a price."
            raise BadValueError.of([FieldError((index,), cause, "Let each band start where another ends.")])
        covered.update(band.quarters())
    if uncovered := set(range(7 * QUARTERS_A_DAY)) - covered:
        raise BadValueError(
            f"{_moment(min(uncovered))} has no price.", "Add bands until they cover every day."
        )
    return bands


def _moment(quarter: int) -> str:
    day, of_day = divmod(quarter, QUARTERS_A_DAY)
    return f"{WEEKDAYS[day]} {clock_time(of_day * QUARTER_HOUR)}"


class Weights(Model):
    """The weights in the functional F. They sum to 1."""

    energy: Annotated[float, Share()] = key("The weight of the cost of energy.")
    information: Annotated[float, Share()] = key("The weight of the cost of measuring and pairing.")

    def errors(self) -> Iterator[FieldError]:
        if abs((total := self.energy + self.information) - 1) > 1e-6:
            yield FieldError((), f"the weights sum to {total:g}.", "Let them sum to 1.")


class Costs(Model):
    """Prices, as plain numbers in one currency. The reports say which prices are not given."""

    currency: Name | None = key("The currency that the reports show beside amounts of money.", None)
    electricity_per_kwh: Annotated[float | list[Band], read_by(_read_tariff, Money | list[Band])] | None = (
        key("The price of a kWh, or bands by time of day.", None)
    )
    reactive_per_kvarh: Money | None = key("The price of reactive energy.", None)
    peak_per_kw: Money | None = key("The monthly charge for each kW of the highest quarter hour.", None)
    nitrogen_per_kg: Money | None = key("The price of liquid nitrogen.", None)
    dry_ice_per_kg: Money | None = key("The price of dry ice.", None)
    measurement: Money | None = key("The cost of measuring one size.", None)
    pair_calculation: Money | None = key("The cost of evaluating one candidate pair of parts.", None)
    margin_per_unit: Money | None = key("The contribution margin: what one more good unit earns.", None)
    holding_rate: Annotated[float, Share()] | None = key(
        "The yearly cost of the stock in the pools of selective assembly, as a share of the parts' `cost`.",
        None,
    )
    co2_kg_per_kwh: Money | None = key("The CO₂ emitted for each kWh from the grid.", None)
    hours_per_year: Annotated[float, Number(above=0, most=8784)] | None = key(
        "Scheduled hours in a year. Default: all those of the calendar.", None
    )
    units_per_year: Positive | None = key("The yearly demand. Default: all that the line can make.", None)
    discount_rate: Annotated[float, Share()] | None = key(
        "The yearly rate at which investments are discounted. Default: 0.", None
    )
    years: Annotated[int, Whole(least=1, most=100)] | None = key(
        "The service life of an investment, in years. Default: 10.", None
    )
    weights: Weights | None = key(
        "The weights in the functional F, which `linesim strategies` reports. Default: 0.5 each.", None
    )

    @property
    def mean_tariff(self) -> float | None:
        """The price of a kWh, as a mean over the week."""
        tariff = self.electricity_per_kwh
        return (
            fmean(band.price for band in tariff for _ in band.quarters())
            if isinstance(tariff, list)
            else tariff
        )
