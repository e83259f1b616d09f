"""A joint's recipe: its physics, solved before the run, so that each part needs only a few look-ups.

Temperatures are rises over ambient, in kelvin, and negative for a cooled part.
"""

from collections.abc import Mapping
from dataclasses import replace
from math import exp
from typing import NamedTuple

from linesim.errors import InputError
from linesim.joining.feasibility import limits, route_checks
from linesim.joining.feasibility.joint_warnings import joint_warnings
from linesim.joining.thermal.design import Design, Task, design_joint
from linesim.joining.thermal.dismantling import Dismantling
from linesim.joining.thermal.joint_parts import Body
from linesim.joining.thermal.joint_routes import read_operations, wait_for_others
from linesim.joining.thermal.lookup_tables import grip_times
from linesim.joining.thermal.treatment import Heating, Thermal, Treatment
from linesim.scenario import Scenario

__all__ = ["Body", "Dismantling", "Grip", "Heating", "Recipe", "Thermal", "Treatment", "prepare_recipes"]


class Grip(NamedTuple):
    seconds: float
    rise: float
    """The mean rise of the joined assembly when it grips."""


class Recipe:
    """Everything that a line needs to know about one joint. It is picklable, and holds no scenario."""

    def __init__(self, design: Design, warnings: list[str]) -> None:
        task, points = design.task, design.set_points
        self.name = task.name
        self.method: str = task.settings.method
        self.dismantles = bool(task.splits)
        self.warnings = warnings
        self.outer, self.inner, self.joined = task.parts.bodies
        self.min_clearance = 0.0 if self.method == "press" else design.min_clearance
        self.axial_gap = task.parts.axial_gap
        self.treatments = design.treatments
        """The treatment in each heater, furnace and cooler that this joint's routes use, by its name."""
        self._outer_name = task.settings.outer
        self._points = points
        self._hottest = task.parts.outer.limit
        self._release_clearance = None if task.joins else design.release_clearance
        self._grip_times = grip_times(points.masses, self.method == "cool")
        self._force = task.parts.seat.force(1.0, task.settings.friction)
        self._stroke = task.parts.seat.length
        outer, inner, diameter = points.masses.outer, points.masses.inner, points.masses.diameter
        self._bore = diameter * outer.material.expansion, diameter * outer.material.contraction
        self._seat = diameter * inner.material.expansion, diameter * inner.material.contraction
        self._hot_capacity = design.hot_capacity

    def set_point(self, part: str, design: float, mate_rise: float = 0.0) -> float:
        """The rise with which `part` leaves its heater or cooler, when set for the interference `design`.

        It allows for the planned way to contact, and for a mate that will be `mate_rise` warm by then.
        """
        if part == self._outer_name:
            rise = self._points.outer(design, mate_rise)
            return 0.0 if rise < 0 else rise if rise < self._hottest else self._hottest
        return max(min(self._points.inner(design, mate_rise), 0.0), self._points.coldest)

    def clearance(self, interference: float, outer_rise: float, inner_rise: float) -> float:
        """The clearance at these rises. It is negative if the parts do not go together."""
        grown = outer_rise * self._bore[outer_rise < 0] - inner_rise * self._seat[inner_rise < 0]
        return grown - interference

    def grip(
        self, interference: float, outer_rise: float, inner_rise: float, outer_mean: float | None = None
    ) -> Grip:
        """The time from contact at these rises until the parts grip, and their rise by then.

        `outer_mean` is the outer part's mean rise, where it is unevenly hot and that is known.
        """
        clearance = self.clearance(interference, outer_rise, inner_rise)
        mate_rise = outer_rise if self.method == "cool" else inner_rise
        seconds = self._grip_times.seconds(interference, clearance, mate_rise)
        brought = self._hot_capacity * outer_rise if outer_mean is None else self.outer.capacity * outer_mean
        heat, joined = brought + self.inner.capacity * inner_rise, self.joined
        return Grip(seconds, heat / joined.capacity * exp(-joined.decay * seconds))

    def press(self, interference: float) -> tuple[float, float]:
        """The force at the end of the stroke, and the work."""
        force = self._force * max(interference, 0.0)
        return force, force * self._stroke / 2

    def useful_heat(self, design: float) -> tuple[float, float]:
        """The joules in the outer part that make up the interference, and those that make the clearance."""
        points, interference = self._points, design if design > 0 else 0.0
        per_metre = self._hot_capacity / self._bore[0]
        if self._release_clearance is not None:
            return interference * per_metre, self._release_clearance * per_metre
        growth = points.growth(design)
        if growth <= 0:
            return 0.0, 0.0
        if self.method != "heat":
            per_metre *= points.at_contact(design)[0] * self._bore[0] / growth
        return interference * per_metre, (growth - interference) * per_metre


def prepare_recipes(scenario: Scenario) -> dict[str, Recipe]:
    """A recipe for each joint with physics that a route joins or splits.

    Raises InputError with all errors. Each hint gives a value that works.
    """
    designs = design_joints(scenario)
    return {name: Recipe(design, joint_warnings(design, designs)) for name, design in designs.items()}


def design_joints(scenario: Scenario) -> dict[str, Design]:
    """The thermal designs from which the recipes are made. Raises the same errors as `prepare_recipes`."""
    operations = read_operations(scenario)
    problems = list(route_checks.step_errors(scenario, operations))
    designs = {}
    for name, joint_operations in operations.items():
        if route_errors := list(route_checks.joint_errors(scenario, joint_operations)):
            problems += route_errors
        else:
            designs[name] = design_joint(Task.read(scenario, joint_operations))
    designs = {name: _with_other_joints(design, designs) for name, design in designs.items()}
    problems += [problem for design in designs.values() for problem in limits.limit_errors(design)]
    if problems:
        raise InputError(dict.fromkeys(problems))
    return designs


def _with_other_joints(design: Design, designs: Mapping[str, Design]) -> Design:
    """Parts that are joined at once wait for each other; those taken off at once share their heater."""
    task, wait, power_share = design.task, 0.0, 1.0
    for operation in task.operations:
        step = task.scenario.routes[operation.base_part][operation.index]
        together = {name: designs[name] for name in step.join or step.split if name in designs}
        if sum(other.task.settings.quantity for other in together.values()) < 2:
            continue
        if operation.is_split:
            heats = {name: _heat_to_free(other) for name, other in together.items()}
            power_share = min(power_share, heats[task.name] / sum(heats.values()))
        else:
            here = (operation.base_part, operation.index)
            joins = [each for other in together.values() for each in other.task.joins]
            joins = [each for each in joins if (each.base_part, each.index) == here]
            siblings = [each for each in joins for _ in range(task.scenario.joints[each.joint].quantity)]
            treating = {name: other.treating_time() for name, other in together.items()}
            wait = max(wait, wait_for_others(task.scenario, operation, siblings, treating))
    if not wait and power_share == 1:
        return design
    return design_joint(replace(task, wait=wait, power_share=power_share))


def _heat_to_free(design: Design) -> float:
    part = design.task.parts.outer
    return part.solid.capacity * (design.task.most + design.release_clearance) / part.growth_per_kelvin
