"""What a line could make if nothing ever waited: an estimate from mean times, without a run."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from linesim.analysis.constraint.demand import Demand, availability
from linesim.analysis.constraint.equipment_limits import EquipmentLimit
from linesim.analysis.constraint.flow_limits import SupplyLimit
from linesim.analysis.constraint.limit import Limit
from linesim.analysis.constraint.limits import limits_of
from linesim.analysis.constraint.product_mix import ProductMix, arrival_rate
from linesim.analysis.json_text import FORMAT
from linesim.engine import Plan, run_line
from linesim.formatting import number
from linesim.joining.recipe import Recipe
from linesim.joining.selection.matching import design_range
from linesim.scenario import Scenario
from linesim.scenario.model.routing import uses_thermal_model
from linesim.scenario.parsing.units import HOUR, JOULES_PER_KWH

_ROUNDS_TRIED = 20
_BEYOND_ROUNDING = 1 + 1e-9


@dataclass(frozen=True)
class EquipmentCapacity:
    busy_per_unit_s: float
    """For a unit of the product mix, over all `count` of the equipment together."""
    handling_per_unit_s: float
    """The time in which it waits to be loaded by a transporter. For a transporter, its empty runs."""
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
class LimitCapacity:
    name: str
    kind: str
    label: str
    capacity_per_h: float


@dataclass(frozen=True)
class Capacity:
    scenario: str
    warnings: list[str]
    bottleneck: str | None
    capacity_per_h: float | None
    """What the line could make if its products never ran short."""
    arrivals_per_h: float | None
    constraints: list[LimitCapacity]
    """All that could limit the line: the bottleneck first, and then by capacity."""
    equipment: dict[str, EquipmentCapacity]
    """Sorted by capacity."""
    treatments: list[TreatmentEstimate]

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, **asdict(self)}


def estimate_capacity(plan: Plan) -> Capacity:
    scenario, mix = plan.scenario, ProductMix(plan)
    demand, capacities = mix.demand, mix.capacities
    equipment = {
        limit.name: EquipmentCapacity(
            demand.work[limit.name],
            demand.handling[limit.name],
            availability(scenario.equipment[limit.name]),
            capacity,
        )
        for limit, capacity in capacities.items()
        if isinstance(limit, EquipmentLimit)
    }
    arrivals = _all_arrivals(scenario, plan.workload)
    of_the_line = (x for limit, x in capacities.items() if not getattr(limit, "is_of_a_product", False))
    constraints = [LimitCapacity(each.name, each.kind, each.label, x) for each, x in capacities.items()]
    return Capacity(
        scenario.name,
        [*plan.warnings, *_warnings(capacities, arrivals, mix.pace)],
        constraints[0].name if constraints else None,
        min(of_the_line, default=None),
        arrivals,
        constraints,
        equipment,
        [found for recipe in plan.recipes.values() for found in _treatments(scenario, recipe)],
    )


def shortest_cycle(plan: Plan) -> float:
    """A bound in seconds that no dispatch can beat, as it counts the work and no handling or changeover."""
    demand = ProductMix(plan).demand
    work = Demand(work=demand.work, operations=demand.operations)
    return max((limit.seconds(work) for limit in limits_of(plan)), default=0.0)


def oversupplied_storages(plan: Plan) -> set[str]:
    """Those at which more components arrive than the line could use, even if nothing ever waited."""
    mix = ProductMix(plan)
    return {limit.name for limit in _surplus_supplies(mix.capacities, mix.pace)}


def try_programs(plan: Plan) -> None:
    """Raise DeadlockError if a fixed order of moves deadlocks. That shows within its first few rounds."""
    scenario = plan.scenario
    if any(getattr(equipment, "program", None) for equipment in scenario.equipment.values()):
        unit_by_unit = sum(seconds for work in plan.workload.values() for seconds in work.values())
        first_shift = next(scenario.calendar.windows())[0] if scenario.calendar else 0.0
        run_line(plan, 0, warmup=0.0, duration=first_shift + _ROUNDS_TRIED * max(unit_by_unit, 1.0))


def _all_arrivals(scenario: Scenario, products: Iterable[str]) -> float | None:
    """Units for each scheduled hour; None unless all products come at intervals."""
    rates = [arrival_rate(scenario, name) for name in products]
    return HOUR * sum(rates) if all(rates) else None


def _warnings(capacities: Mapping[Limit, float], arrivals: float | None, pace: float) -> Iterator[str]:
    """`capacities` has the least first, and `pace` is what the line will make."""
    of_products = [x for limit, x in capacities.items() if getattr(limit, "is_of_a_product", False)]
    if arrivals and min(of_products) > pace * _BEYOND_ROUNDING:
        tightest = next(iter(capacities))
        can = "allows" if isinstance(tightest, SupplyLimit) else "can take"
        yield (
            f"{number(arrivals, 3)} units arrive for each scheduled hour, and {tightest.label} {can} "
            f"{number(pace, 3)}. The queue will grow until its storage is full."
        )
    for limit in _surplus_supplies(capacities, pace):
        yield (
            f'Enough of "{limit.part}" arrives for {number(capacities[limit], 3)} units an hour, and '
            f'the line can make {number(pace, 3)}. The stock in "{limit.name}" will grow without end.'
        )


def _surplus_supplies(capacities: Mapping[Limit, float], pace: float) -> Iterator[Limit]:
    for limit, capacity in capacities.items():
        if isinstance(limit, SupplyLimit) and not limit.is_of_a_product:
            is_endless = getattr(limit.scenario.equipment[limit.name], "capacity", None) is None
            has_an_end = limit.scenario.orders or limit.scenario.run.units
            if is_endless and not has_an_end and capacity > pace * _BEYOND_ROUNDING:
                yield limit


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
