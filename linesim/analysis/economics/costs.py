"""What one good unit costs, by item. A price that the scenario does not give is None, never zero."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from linesim.analysis.economics.investment import annuity_factor
from linesim.analysis.wording import listing
from linesim.engine.records.record import RunRecord
from linesim.joining.selection.matching import pair_calculations, pool_stock
from linesim.scenario import Scenario
from linesim.scenario.model.routing import unused_equipment
from linesim.scenario.parsing.units import HOUR, JOULES_PER_KWH

ITEMS = {
    "electricity": "Electricity",
    "reactive_energy": "Reactive energy",
    "peak_demand": "Peak demand",
    "nitrogen": "Liquid nitrogen",
    "dry_ice": "Dry ice",
    "measurements": "Measurements",
    "pair_calculations": "Pair calculations",
    "labour": "Labour",
    "equipment": "Equipment hours",
    "investment": "Investment",
    "scrap": "Scrap",
    "surplus": "Surplus parts",
    "stock": "Stock in the pools",
}
"""Each cost item's name in results, and its label."""

ENERGY_ITEMS = ("electricity", "nitrogen", "dry_ice")
"""The items that pay for heating and cooling."""

YEARLY_ITEMS = ("peak_demand", "investment", "stock")
"""Items that cost the same each year, however many units are made."""

HOURLY_ITEMS = ("labour", "equipment")
"""Items that cost the same each hour. All others grow with the units made."""

DEFAULT_YEARS = 10.0

_MOST_NAMED = 4
_WEEKS_PER_YEAR = 365 / 7
_COOLANTS = {"liquid_nitrogen": ("nitrogen", "nitrogen_per_kg"), "dry_ice": ("dry_ice", "dry_ice_per_kg")}


class _Charge(NamedTuple):
    """A quantity used per good unit, at the price that the scenario gives under `key`."""

    item: str
    key: str
    quantity: float
    price: float | None


def cost_items(scenario: Scenario, record: RunRecord) -> dict[str, float | None]:
    """Money per good unit for each of ITEMS that this line can incur; None where no price is given."""
    units = good_units(record)
    items: dict[str, float | None] = {}
    for charge in _charges(scenario, record):
        items.setdefault(charge.item, None)
        if units and charge.price is not None:
            items[charge.item] = (items[charge.item] or 0.0) + charge.quantity * charge.price
    return {item: items[item] for item in ITEMS if item in items}


def cost_per_unit(scenario: Scenario, record: RunRecord) -> float | None:
    """The sum of the items that have a price; None if none has."""
    priced = [cost for cost in cost_items(scenario, record).values() if cost is not None]
    return sum(priced) if priced else None


def co2_per_unit(scenario: Scenario, record: RunRecord) -> float | None:
    """Kilograms, from the electricity drawn."""
    factor, units = scenario.costs.co2_kg_per_kwh, good_units(record)
    return None if factor is None or not units else factor * kilowatt_hours(record) / units


def missing_prices(scenario: Scenario, records: Iterable[RunRecord]) -> dict[str, str]:
    """Map each missing price key that these runs would need to its cost item."""
    charges = (charge for record in records for charge in _charges(scenario, record))
    return {charge.key: charge.item for charge in charges if charge.price is None and charge.quantity}


def describe_missing_prices(missing: Mapping[str, str]) -> str:
    """Missing prices in a few words, as in "measurements and investment (gauge, grinder)"."""
    gaps = []
    for item, label in ITEMS.items():
        keys = [key for key in missing if missing[key] == item]
        owners = [key.partition(".")[2].rpartition(".")[0] for key in keys if not key.startswith("costs.")]
        if len(owners) > _MOST_NAMED:
            owners[_MOST_NAMED - 1 :] = [f"{len(owners) - _MOST_NAMED + 1} more"]
        if keys:
            gaps.append(label.lower() + (f" ({', '.join(owners)})" if owners else ""))
    return listing(gaps)


def write_off(scenario: Scenario) -> tuple[float, float]:
    """The discount rate and the years over which investments are written off."""
    return scenario.costs.discount_rate or 0.0, scenario.costs.years or DEFAULT_YEARS


def weights(scenario: Scenario) -> tuple[float, float]:
    """The weights of energy and of information in the functional F."""
    given = scenario.costs.weights
    return (0.5, 0.5) if given is None else (given.energy, given.information)


def hours_per_year(scenario: Scenario) -> float:
    """The working hours of a year: as the scenario gives them, or else all scheduled hours."""
    if scenario.costs.hours_per_year is not None:
        return scenario.costs.hours_per_year
    weekly_hours = scenario.calendar.weekly_seconds / HOUR if scenario.calendar else 7 * 24
    return weekly_hours * _WEEKS_PER_YEAR


def yearly_capacity(scenario: Scenario, record: RunRecord) -> float:
    """The good units that a year gives at this run's throughput."""
    hourly = good_units(record) * HOUR / record.scheduled if record.scheduled else 0.0
    return hourly * hours_per_year(scenario)


def yearly_units(scenario: Scenario, record: RunRecord) -> float:
    """The yearly capacity, limited to the yearly demand if the scenario gives one."""
    capacity, demand = yearly_capacity(scenario, record), scenario.costs.units_per_year
    return capacity if demand is None else min(capacity, demand)


def parts_per_unit(scenario: Scenario, record: RunRecord) -> dict[str, float]:
    """How many of each part go into the mean good unit."""

    def add(part: str, number: float) -> None:
        counts[part] += number
        for (base, _, joint), component in scenario.flow.incoming.items():
            if base == part:
                add(component, number * scenario.joints[joint].quantity)

    counts: defaultdict[str, float] = defaultdict(float)
    for product, totals in record.products.items():
        add(product, totals.units / (good_units(record) or 1))
    return dict(counts)


def good_units(record: RunRecord) -> int:
    return sum(product.units for product in record.products.values())


def kilowatt_hours(record: RunRecord) -> float:
    return sum(equipment.energy for equipment in record.equipment.values()) / JOULES_PER_KWH


def kilovar_hours(record: RunRecord) -> float:
    return sum(equipment.reactive_energy for equipment in record.equipment.values()) / JOULES_PER_KWH


def _charges(scenario: Scenario, record: RunRecord) -> Iterator[_Charge]:
    units, per_year = good_units(record) or 1, yearly_units(scenario, record) or 1
    for source in (_utilities, _information, _hours, _lost_parts):
        for charge in source(scenario, record):
            yield charge._replace(quantity=charge.quantity / units)
    for charge in _yearly(scenario, record):
        yield charge._replace(quantity=charge.quantity / per_year)


def _utilities(scenario: Scenario, record: RunRecord) -> Iterator[_Charge]:
    costs = scenario.costs
    yield _Charge(
        "electricity", "costs.electricity_per_kwh", kilowatt_hours(record), _mean_tariff(scenario, record)
    )
    yield _Charge(
        "reactive_energy", "costs.reactive_per_kvarh", kilovar_hours(record), costs.reactive_per_kvarh
    )
    media = {getattr(equipment, "medium", None) for equipment in scenario.equipment.values()}
    for medium, (item, key) in _COOLANTS.items():
        if medium in media:
            kilograms = sum(joint.coolant.get(medium, 0.0) for joint in record.joints.values())
            yield _Charge(item, f"costs.{key}", kilograms, getattr(costs, key))


def _mean_tariff(scenario: Scenario, record: RunRecord) -> float | None:
    """The price of a kilowatt-hour, with each band weighted by the energy drawn in it."""
    tariff, energy = scenario.costs.electricity_per_kwh, record.weekly_energy
    if not isinstance(tariff, list):
        return tariff
    if not (drawn := sum(energy)):
        return tariff[0].price
    return sum(band.price * energy[quarter] for band in tariff for quarter in band.quarters()) / drawn


def _information(scenario: Scenario, record: RunRecord) -> Iterator[_Charge]:
    costs = scenario.costs
    for name, joint in record.joints.items():
        if scenario.joints[name].has_physics:
            calculations = pair_calculations(scenario, name) * (joint.made + joint.seized)
            yield _Charge("measurements", "costs.measurement", joint.measurements, costs.measurement)
            yield _Charge("pair_calculations", "costs.pair_calculation", calculations, costs.pair_calculation)


def _hours(scenario: Scenario, record: RunRecord) -> Iterator[_Charge]:
    """Crews and equipment are paid for every scheduled hour, busy or not."""
    unused = unused_equipment(scenario)
    for name, equipment in scenario.equipment.items():
        if equipment.type == "storage" and equipment.cost_per_hour is None:
            continue
        totals = record.equipment.get(name)
        seconds = sum(totals.seconds.values()) + totals.overtime if totals else 0.0
        hours = (seconds or record.scheduled * equipment.count) / HOUR if name not in unused else 0.0
        item = "labour" if equipment.type == "crew" else "equipment"
        yield _Charge(item, f"equipment.{name}.cost_per_hour", hours, equipment.cost_per_hour)


def _lost_parts(scenario: Scenario, record: RunRecord) -> Iterator[_Charge]:
    def lost(item: str, part: str, number: float) -> _Charge:
        price = scenario.parts[part].cost if part in scenario.parts else None
        return _Charge(item, f"parts.{part}.cost", number, price)

    for part in scenario.routes:
        yield lost("scrap", part, record.scrapped_parts.get(part, 0))
    for name, made in record.joints.items():
        if (joint := scenario.joints[name]).has_physics:
            yield lost("surplus", joint.outer, made.surplus_outer)
            yield lost("surplus", joint.inner, made.surplus_inner)


def _yearly(scenario: Scenario, record: RunRecord) -> Iterator[_Charge]:
    """The peak is billed every month; an investment is spread over its life as an annuity."""
    kilowatt_months = 12 * record.peak_demand / 1000
    yield _Charge("peak_demand", "costs.peak_per_kw", kilowatt_months, scenario.costs.peak_per_kw)
    unused, factor = unused_equipment(scenario), annuity_factor(*write_off(scenario))
    for name, equipment in scenario.equipment.items():
        if equipment.type not in ("storage", "crew") or equipment.investment is not None:
            share = equipment.count / factor if name not in unused else 0.0
            yield _Charge("investment", f"equipment.{name}.investment", share, equipment.investment)
    if (rate := scenario.costs.holding_rate) is not None:
        for joint in (name for name in record.joints if scenario.joints[name].has_physics):
            for part, number in pool_stock(scenario, joint).items():
                yield _Charge("stock", f"parts.{part}.cost", rate * number, scenario.parts[part].cost)
