"""One joint's thermal design: set-points and treatments that agree with each other."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from linesim.joining.selection.matching import design_range, guard_in_design
from linesim.joining.thermal import treatment
from linesim.joining.thermal.air import Exposure, allowance
from linesim.joining.thermal.dismantling import DismantlingModel, SeatedPart, dismantling_table
from linesim.joining.thermal.joint_parts import JointParts, joint_parts
from linesim.joining.thermal.joint_routes import JointOperation, Leg, Visit
from linesim.joining.thermal.part_models import spread_in
from linesim.joining.thermal.set_points import SetPoints, cost_ratio, joining_clearance
from linesim.joining.thermal.treatment import Thermal, Treatment, TreatmentAim
from linesim.physics import coolants
from linesim.physics.contact import TwoMasses
from linesim.physics.heating import REACHABLE_SHARE
from linesim.scenario import Scenario
from linesim.scenario.schema.equipment import Cooler, Heater
from linesim.scenario.schema.joints import Joint


@dataclass(frozen=True)
class Task:
    """What the scenario asks of one joint."""

    scenario: Scenario
    name: str
    operations: Sequence[JointOperation]
    parts: JointParts
    least: float
    typical: float
    most: float
    """`least`, `typical` and `most` are the interferences that the heater or cooler is set for."""
    wait: float = 0.0
    """Seconds that a part waits on the stand for the other parts of a list `join`."""
    power_share: float = 1.0
    """This joint's share of the power of a heater that takes several joints apart at once."""

    @classmethod
    def read(cls, scenario: Scenario, operations: Sequence[JointOperation]) -> "Task":
        operation = operations[0]
        parts = joint_parts(scenario, operation.joint, operation.on_outer, operation.on_inner)
        return cls(scenario, operation.joint, operations, parts, *design_range(scenario, operation.joint))

    @property
    def settings(self) -> Joint:
        return self.scenario.joints[self.name]

    @property
    def tightest(self) -> float:
        """The greatest true interference. A guard band raises only the set-point."""
        return self.most - guard_in_design(self.scenario, self.name)

    @property
    def joins(self) -> list[JointOperation]:
        return [operation for operation in self.operations if not operation.is_split]

    @property
    def splits(self) -> list[JointOperation]:
        return [operation for operation in self.operations if operation.is_split]

    @property
    def heatings(self) -> list[Leg]:
        return [operation.heating for operation in self.joins]

    @property
    def coolings(self) -> list[Leg]:
        return [operation.cooling for operation in self.joins]

    def transit(self, legs: Iterable[Leg]) -> float:
        return max((leg.transit + self.wait for leg in legs if leg.visits), default=0.0)

    def equipment(self, name: str) -> Thermal:
        equipment = self.scenario.equipment[name]
        assert isinstance(equipment, Thermal)
        return equipment

    def coolant_rise(self, cooler: str) -> float:
        equipment = self.equipment(cooler)
        assert isinstance(equipment, Cooler)
        return coolants.COOLANTS[equipment.medium].temperature - self.scenario.shop.ambient

    @property
    def cost_ratio(self) -> float | None:
        """The cost of cooling divided by that of heating (k), for the routes' first heater and cooler."""
        heater, cooler = (
            self.equipment(legs[0].last[0].equipment) for legs in (self.heatings, self.coolings)
        )
        assert isinstance(cooler, Cooler)
        assert not isinstance(heater, Cooler)
        return cost_ratio(self.parts, heater.efficiency, cooler.medium, self.scenario.costs)


@dataclass(frozen=True)
class Design:
    task: Task
    set_points: SetPoints
    treatments: dict[str, Treatment]

    @property
    def min_clearance(self) -> float:
        task = self.task
        if task.settings.min_clearance is not None:
            return task.settings.min_clearance
        return self.set_points.clearance.at(task.least) / 2

    @property
    def release_clearance(self) -> float:
        given = self.task.settings.release_clearance
        return self.set_points.clearance.at(self.task.most) / 2 if given is None else given

    @property
    def hot_capacity(self) -> float:
        """The heat in the outer side for each kelvin of rise: less than its capacity if only a hub is hot."""
        parts = self.task.parts
        return parts.bodies[0].capacity * self.set_points.masses.outer.capacity / parts.masses.outer.capacity

    def outer_rise(self, design: float) -> float:
        """The set-point. For a joint that is only dismantled, the rise that frees it from a cold shaft."""
        if self.task.joins:
            return self.set_points.outer(design)
        return (design + self.release_clearance) / self.task.parts.outer.growth_per_kelvin

    def treating_time(self) -> float:
        """Typical seconds in the last heater or cooler."""
        task, times = self.task, [0.0]
        for legs, rise in ((task.heatings, self.set_points.outer), (task.coolings, self.set_points.inner)):
            times += [self.treatments[v.equipment].reach(0.0, rise(task.typical))[0] for v in last_of(legs)]
        return max(times)

    def dismantling_model(self, operation: JointOperation, heater: Treatment) -> DismantlingModel:
        task, part, shaped = self.task, heater.workpiece, None
        equipment = task.equipment(next(name for name, each in self.treatments.items() if each is heater))
        if part.is_shaped and isinstance(equipment, Heater):
            shaped = SeatedPart(part, spread_in(equipment, part.solid), task.scenario.limits(task.name).n_max)
        return DismantlingModel(
            task.parts.masses, self.release_clearance, operation.heating.transit, part.limit, shaped
        )


def design_joint(task: Task) -> Design:
    """The set-points and the cooling rate of a treated part depend on each other. Two passes are enough."""
    design = Design(task, _set_points(task, {}), {})
    for _ in range(2):
        treatments = _treatments(design)
        design = Design(task, _set_points(task, treatments), treatments)
    for operation in task.splits:
        for visit in operation.heating.visits:
            heater, power = design.treatments[visit.equipment], task.equipment(visit.equipment).power
            heater.release_clearance = design.release_clearance
            if visit.seconds is None and visit in operation.heating.last:
                heater.dismantlings = dismantling_table(
                    design.dismantling_model(operation, heater), power * task.power_share, heater.efficiency
                )
    return design


def last_of(legs: Iterable[Leg]) -> list[Visit]:
    return [visit for leg in legs for visit in leg.last]


def _treatments(design: Design) -> dict[str, Treatment]:
    task = design.task
    legs = [leg for operation in task.operations for leg in (operation.heating, operation.cooling)]
    visits = [visit for leg in legs for visit in leg.visits]
    finishing = {visit.equipment for visit in last_of(legs)}
    found = {}
    for name in dict.fromkeys(visit.equipment for visit in visits):
        equipment = task.equipment(name)
        cools = isinstance(equipment, Cooler)
        part = task.parts.inner if cools else task.parts.outer
        rise = design.set_points.inner if cools else design.outer_rise
        times = [visit.seconds for visit in visits if visit.equipment == name]
        greatest = math.ceil(min(rise(task.most), part.limit))
        aim = TreatmentAim(rise(task.typical), greatest, task.transit(task.heatings))
        if None in times or (name not in finishing and treatment.is_modelled(equipment)):
            found[name] = treatment.modelled(part, equipment, aim)
        else:
            found[name] = treatment.timed(part, equipment, aim, times[0] or 0.0)
    return found


def _set_points(task: Task, treatments: dict[str, Treatment]) -> SetPoints:
    """With no `treatments` yet, the parts are assumed to have a uniform temperature."""
    parts, settings = task.parts, task.settings
    heaters = [treatments[visit.equipment] for visit in last_of(task.heatings) if treatments]
    coolers = [visit.equipment for visit in last_of(task.coolings)]
    dismantling_heaters = [
        treatments[v.equipment] for operation in task.splits for v in operation.heating.last if treatments
    ]
    masses = _as_heated(parts, [*heaters, *dismantling_heaters])
    hot_decay = max((heater.decay for heater in heaters), default=parts.outer.decay)
    overheat, outer_aid = _allowance(task, task.heatings, hot_decay, parts.bodies[0].surface_ratio)
    overcool, inner_aid = _allowance(
        task, task.coolings, parts.bodies[1].decay, parts.bodies[1].surface_ratio
    )
    share = _cooled_share(task, masses, overcool / overheat)
    return SetPoints(
        masses=masses,
        clearance=joining_clearance(settings, masses, (task.least, task.most), share),
        method=settings.method,
        cooled_share=share,
        overheat=overheat,
        overcool=overcool,
        outer_aid=outer_aid,
        inner_aid=inner_aid,
        hottest=min([parts.outer.limit, *(heater.curve.ceiling for heater in heaters)]),
        coldest=max(
            (REACHABLE_SHARE**2 * min(task.coolant_rise(name), 0.0) for name in coolers), default=0.0
        ),
    )


def _allowance(task: Task, legs: Iterable[Leg], decay: float, surface_ratio: float) -> tuple[float, float]:
    """For the way on which the part loses the most."""
    ways = [
        [*leg.way, Exposure(task.wait, leg.way[-1].places if leg.way else [])] for leg in legs if leg.visits
    ]
    return max((allowance(task.scenario, way, decay, surface_ratio) for way in ways), default=(1.0, 0.0))


def _cooled_share(task: Task, masses: TwoMasses, overcool_over_overheat: float) -> float:
    settings = task.settings
    if settings.method != "combined" or not task.joins:
        return float(settings.method == "cool")
    if task.cost_ratio is None:
        return 0.5
    ratio = task.cost_ratio * overcool_over_overheat
    if settings.balance == "equal_cost":
        return coolants.cooled_share(ratio)
    # For one grip time heating and cooling need different clearances, and so different growths.
    cooled, heated = (
        task.most + joining_clearance(settings, masses, (task.most, task.most), share).at(task.most)
        for share in (1.0, 0.0)
    )
    return coolants.cooled_share(ratio * cooled / heated, cheapest=True)


def _as_heated(parts: JointParts, heaters: Sequence[Treatment]) -> TwoMasses:
    """A part that is hot mainly at its hub has less heat to give up, and loses some to the rest of it."""
    masses = parts.masses
    if not heaters or not parts.outer.is_shaped:
        return masses
    capacity = heaters[0].capacity_in_effect * masses.outer.capacity / parts.outer.solid.capacity
    to_web = max(heaters[0].decay - parts.outer.decay, 0.0)
    loss = capacity * (masses.outer.loss / masses.outer.capacity + to_web)
    return replace(masses, outer=replace(masses.outer, capacity=capacity, loss=loss))
