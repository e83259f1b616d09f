"""What a line could make if nothing ever waited: an estimate from mean times, without a run."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from linesim.analysis.json_text import FORMAT
from linesim.engine import Plan, run_line
from linesim.formatting import number
from linesim.joining.recipe import Recipe
from linesim.joining.selection.matching import design_range
from linesim.scenario import Scenario
from linesim.scenario.model.routing import release_of, uses_thermal_model
from linesim.scenario.parsing.units import HOUR, JOULES_PER_KWH
from linesim.scenario.schema.calendar import WEEK, Calendar
from linesim.scenario.schema.equipment import Equipment
from linesim.scenario.schema.stops import Failure

_ROUNDS_TRIED = 20


@dataclass(frozen=True)
class EquipmentCapacity:
    busy_per_unit_s: float
    """For a unit of the product mix, over all `count` of the equipment together."""
    availability: float
    """The share of its time that is not downtime at full load. For one failure mode, MTBF / (MTBF + MTTR)."""
    capacity_per_h: float
    """Per scheduled hour of the shop."""


@dataclass(frozen=True)
class TreatmentEstimate:
    """A typical part in a heater, furnace or cooler, from ambient, with a mate at ambient."""

    joint: str
    equipment: str
    temperature_c: float
    time_s: float
    energy_kwh: float


@dataclass(frozen=True)
class Capacity:
    scenario: str
    warnings: list[str]
    bottleneck: str | None
    capacity_per_h: float | None
    arrivals_per_h: float | None
    equipment: dict[str, EquipmentCapacity]
    """Sorted by capacity, so the bottleneck is first."""
    treatments: list[TreatmentEstimate]

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, **asdict(self)}


def estimate_capacity(plan: Plan) -> Capacity:
    scenario = plan.scenario
    mix = _mix(scenario, list(plan.workload))
    busy = {
        name: sum(share * plan.workload[product].get(name, 0.0) for product, share in mix.items())
        for name in scenario.equipment
    }
    each = {name: _equipment(scenario, name, seconds) for name, seconds in busy.items() if seconds}
    equipment = dict(sorted(each.items(), key=lambda item: item[1].capacity_per_h))
    bottleneck = next(iter(equipment), None)
    capacity = None if bottleneck is None else equipment[bottleneck].capacity_per_h
    rates = _arrival_rates(scenario, list(plan.workload))
    arrivals = HOUR * sum(rates.values()) / _share_on_duty(scenario.calendar) if rates else None
    warnings = list(plan.warnings)
    if arrivals and capacity and arrivals > capacity * (1 + 1e-9):
        warnings.append(
            f'{number(arrivals, 3)} units arrive for each scheduled hour, and "{bottleneck}" can take '
            f"{number(capacity, 3)}. The queue will grow until its storage is full."
        )
    treatments = [found for recipe in plan.recipes.values() for found in _treatments(scenario, recipe)]
    return Capacity(scenario.name, warnings, bottleneck, capacity, arrivals, equipment, treatments)


def try_programs(plan: Plan) -> None:
    """Raise DeadlockError if a fixed order of moves deadlocks. That shows within its first few rounds."""
    scenario = plan.scenario
    if any(getattr(equipment, "program", None) for equipment in scenario.equipment.values()):
        unit_by_unit = sum(seconds for work in plan.workload.values() for seconds in work.values())
        first_shift = next(scenario.calendar.windows())[0] if scenario.calendar else 0.0
        run_line(plan, 0, warmup=0.0, duration=first_shift + _ROUNDS_TRIED * max(unit_by_unit, 1.0))


def _arrival_rates(scenario: Scenario, products: list[str]) -> dict[str, float]:
    """Units a second by product; empty unless they all come at intervals."""
    releases = {name: release_of(scenario, name) for name in products}
    rates = {name: each.lot / each.every.mean for name, each in releases.items() if each.every}
    return rates if len(rates) == len(products) else {}


def _mix(scenario: Scenario, products: list[str]) -> dict[str, float]:
    """Each product's share of the units."""
    weights: dict[str, float]
    if scenario.orders:
        weights = {
            p: sum(order.quantity for order in scenario.orders if order.product == p) for p in products
        }
    else:
        lots = {name: float(release_of(scenario, name).lot) for name in products}
        weights = _arrival_rates(scenario, products) or lots
    return {name: weight / sum(weights.values()) for name, weight in weights.items()}


def _equipment(scenario: Scenario, name: str, busy: float) -> EquipmentCapacity:
    equipment = scenario.equipment[name]
    availability = _availability(equipment)
    hours = _share_on_duty(scenario.calendar_of(name)) / _share_on_duty(scenario.calendar)
    return EquipmentCapacity(busy, availability, HOUR * equipment.count * availability * hours / busy)


def _availability(equipment: Equipment) -> float:
    """Stops on the working clock never overlap. Stops on the calendar clock overlap others at random."""
    lost_to_wear, share = 0.0, 1.0
    for stop in equipment.stops:
        up, down = (stop.between, stop.repair) if isinstance(stop, Failure) else (stop.every, stop.time)
        if isinstance(up, int):
            continue
        if stop.clock == "working":
            lost_to_wear += down.mean / up.mean
        elif isinstance(stop, Failure):
            share *= up.mean / (up.mean + down.mean)
        else:
            share *= 1 - down.mean / (up.mean * (1 + down.mean // up.mean))
    return share / (1 + lost_to_wear)


def _share_on_duty(calendar: Calendar | None) -> float:
    return 1.0 if calendar is None else calendar.weekly_seconds / WEEK


def _treatments(scenario: Scenario, recipe: Recipe) -> Iterator[TreatmentEstimate]:
    joint = scenario.joints[recipe.name]
    _, typical, _ = design_range(scenario, recipe.name)
    for name, treatment in recipe.treatments.items():
        equipment = scenario.equipment[name]
        part = joint.inner if equipment.type == "cooler" else joint.outer
        if not uses_thermal_model(scenario, name):
            continue
        if recipe.dismantles:
            seconds, energy, rise, *_ = treatment.dismantle(typical, 0.0)
        else:
            target = recipe.set_point(part, typical)
            seconds, energy, rise = treatment.reach(0.0, target, equipment.at_once)
        yield TreatmentEstimate(recipe.name, name, treatment.celsius(rise), seconds, energy / JOULES_PER_KWH)
