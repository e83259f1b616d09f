"""One joint's thermal design: set-points and treatments that agree with each other."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from linesim.joining.selection.matching import design_range
from linesim.joining.thermal import treatment
from linesim.joining.thermal.joint_parts import Sides, sides_of
from linesim.joining.thermal.joint_routes import Leg, Use, Visit
from linesim.joining.thermal.lookup_tables import Pull, partings
from linesim.joining.thermal.set_points import SetPoints, cost_ratio, joining_clearance
from linesim.joining.thermal.treatment import Thermal, Treatment
from linesim.physics import coolants
from linesim.physics.contact import TwoMasses
from linesim.physics.heating import REACH
from linesim.scenario import Scenario
from linesim.scenario.schema.equipment import Cooler
from linesim.scenario.schema.joints import Joint


@dataclass(frozen=True)
class Task:
    """What the scenario asks of one joint."""

    scenario: Scenario
    name: str
    uses: Sequence[Use]
    sides: Sides
    least: float
    typical: float
    most: float
    """The interferences that it is set for."""
    wait: float = 0.0
    """On the stand, for the other parts of a list `join`."""
    power_share: float = 1.0
    """Of a heater that takes several joints apart at once."""

    @classmethod
    def read(cls, scenario: Scenario, uses: Sequence[Use]) -> "Task":
        use = uses[0]
        sides = sides_of(scenario, use.joint, use.on_outer, use.on_inner)
        return cls(scenario, use.joint, uses, sides, *design_range(scenario, use.joint))

    @property
    def settings(self) -> Joint:
        return self.scenario.joints[self.name]

    @property
    def joins(self) -> list[Use]:
        return [use for use in self.uses if not use.splits]

    @property
    def splits(self) -> list[Use]:
        return [use for use in self.uses if use.splits]

    @property
    def heatings(self) -> list[Leg]:
        return [use.heating for use in self.joins]

    @property
    def coolings(self) -> list[Leg]:
        return [use.cooling for use in self.joins]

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
        """The combined method's k, with the first heater and cooler of the routes."""
        heater, cooler = (
            self.equipment(legs[0].last[0].equipment) for legs in (self.heatings, self.coolings)
        )
        assert isinstance(cooler, Cooler)
        assert not isinstance(heater, Cooler)
        return cost_ratio(self.sides, heater.efficiency, cooler.medium, self.scenario.costs)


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
        sides = self.task.sides
        return sides.bodies[0].capacity * self.set_points.masses.outer.capacity / sides.masses.outer.capacity

    def outer_rise(self, design: float) -> float:
        """The set-point; for a joint that is only taken apart, what would do if the shaft stayed cold."""
        if self.task.joins:
            return self.set_points.outer(design)
        return (design + self.release_clearance) / self.task.sides.outer.growth_per_kelvin

    def treating_time(self) -> float:
        """Typical seconds in the last heater or cooler."""
        task, times = self.task, [0.0]
        for legs, rise in ((task.heatings, self.set_points.outer), (task.coolings, self.set_points.inner)):
            times += [self.treatments[v.equipment].reach(0.0, rise(task.typical))[0] for v in last_of(legs)]
        return max(times)

    def pull(self, use: Use, heater: Treatment) -> Pull:
        course, part = heater.course, heater.workpiece
        limit = min(part.limit, course.ceiling) if course.held_back and part.is_wheel else part.limit
        return Pull(self.set_points.masses, self.release_clearance, use.heating.transit, limit)


def design_joint(task: Task) -> Design:
    """Set-points rest on how fast a treated part cools, and that on the set-points; two rounds settle it."""
    design = Design(task, _set_points(task, {}), {})
    for _ in range(2):
        treatments = _treatments(design)
        design = Design(task, _set_points(task, treatments), treatments)
    for use in task.splits:
        for visit in use.heating.visits:
            heater, power = design.treatments[visit.equipment], task.equipment(visit.equipment).power
            heater.release_clearance = design.release_clearance
            if visit.seconds is None and visit in use.heating.last:
                heater.partings = partings(
                    design.pull(use, heater), power * task.power_share, heater.efficiency
                )
    return design


def last_of(legs: Iterable[Leg]) -> list[Visit]:
    return [visit for leg in legs for visit in leg.last]


def _treatments(design: Design) -> dict[str, Treatment]:
    task = design.task
    legs = [leg for use in task.uses for leg in (use.heating, use.cooling)]
    visits = [visit for leg in legs for visit in leg.visits]
    finishing = {visit.equipment for visit in last_of(legs)}
    found = {}
    for name in dict.fromkeys(visit.equipment for visit in visits):
        equipment = task.equipment(name)
        cools = isinstance(equipment, Cooler)
        part = task.sides.inner if cools else task.sides.outer
        rise = design.set_points.inner if cools else design.outer_rise
        times = [visit.seconds for visit in visits if visit.equipment == name]
        if None in times or (name not in finishing and treatment.is_modelled(equipment)):
            greatest = math.ceil(min(rise(task.most), part.limit))
            found[name] = treatment.modelled(part, equipment, rise(task.typical), greatest)
        else:
            found[name] = treatment.timed(part, equipment, rise(task.typical), times[0] or 0.0)
    return found


def _set_points(task: Task, treatments: dict[str, Treatment]) -> SetPoints:
    """With no `treatments` yet, the parts are taken to be at one even temperature."""
    sides, settings = task.sides, task.settings
    heaters = [treatments[visit.equipment] for visit in last_of(task.heatings) if treatments]
    coolers = [visit.equipment for visit in last_of(task.coolings)]
    pullers = [treatments[v.equipment] for use in task.splits for v in use.heating.last if treatments]
    masses = _as_heated(sides, [*heaters, *pullers])
    hot_decay = max((heater.decay for heater in heaters), default=sides.outer.decay)
    overheat = _allowance(hot_decay, task.transit(task.heatings))
    overcool = _allowance(sides.bodies[1].decay, task.transit(task.coolings))
    share = _cooled_share(task, masses, overcool / overheat)
    return SetPoints(
        masses=masses,
        clearance=joining_clearance(settings, masses, (task.least, task.most), share),
        method=settings.method,
        cooled_share=share,
        overheat=overheat,
        overcool=overcool,
        hottest=min([sides.outer.limit, *(heater.course.ceiling for heater in heaters)]),
        coldest=max((REACH**2 * min(task.coolant_rise(name), 0.0) for name in coolers), default=0.0),
    )


def _allowance(decay: float, seconds: float) -> float:
    # Bounded, so that an absurd transit ends in a refusal and not in an overflow.
    return math.exp(min(decay * seconds, 50.0))


def _cooled_share(task: Task, masses: TwoMasses, overcool_over_overheat: float) -> float:
    settings = task.settings
    if settings.method != "combined" or not task.joins:
        return float(settings.method == "cool")
    if task.cost_ratio is None:
        return 0.5
    ratio = task.cost_ratio * overcool_over_overheat
    if settings.balance == "equal_cost":
        return coolants.cooled_share(ratio)
    # For one grip time the two means need different clearances, and so different growths.
    cooled, heated = (
        task.most + joining_clearance(settings, masses, (task.most, task.most), share).at(task.most)
        for share in (1.0, 0.0)
    )
    return coolants.cooled_share(ratio * cooled / heated, cheapest=True)


def _as_heated(sides: Sides, heaters: Sequence[Treatment]) -> TwoMasses:
    """A wheel that is hot mainly at its hub has less heat to give up, and loses some to its own web."""
    masses = sides.masses
    if not heaters or not sides.outer.is_wheel:
        return masses
    capacity = heaters[0].capacity_in_effect * masses.outer.capacity / sides.outer.solid.capacity
    to_web = max(heaters[0].decay - sides.outer.decay, 0.0)
    loss = capacity * (masses.outer.loss / masses.outer.capacity + to_web)
    return replace(masses, outer=replace(masses.outer, capacity=capacity, loss=loss))
