"""Along the axis: where a long sleeve grips first, the gap that it leaves, and the dimension chains."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from linesim.joining.dimension_chain import Stack, stack
from linesim.joining.process_sheet.methods import typical_interference
from linesim.joining.thermal.design import Design
from linesim.physics.sleeve import LONG, Gripping, LongSleeve
from linesim.scenario import Scenario


@dataclass(frozen=True)
class Sleeve:
    """A long sleeve, at whichever limit of the interference its ends need more overheat."""

    interference: float
    middle_celsius: float
    """The temperature of the middle on leaving the heater."""
    even: Gripping
    overheat: float | None
    """How many whole kelvin hotter the ends must leave the heater. None if the middle never grips first."""
    overheated: Gripping | None
    """How the sleeve grips with that overheat."""


@dataclass(frozen=True)
class Gap:
    typical: float
    """The largest gap that a typical joint can leave; its mean gap is half of that."""
    largest: float


def long_sleeve(heated: Design) -> Sleeve | None:
    """None for a part that is not a long sleeve, or that never grips."""
    task = heated.task
    hub, limits = task.parts.outer.solid.hub, task.scenario.limits(task.name)
    if task.parts.outer.is_shaped or hub.width < LONG * hub.bore:
        return None
    cases = ((limits.n_min, task.least), (limits.n_max, task.most))
    sleeves = filter(None, (_sleeve(heated, interference, design) for interference, design in cases))
    return max(sleeves, key=lambda each: math.inf if each.overheat is None else each.overheat, default=None)


def _sleeve(heated: Design, interference: float, design: float) -> Sleeve | None:
    points, part = heated.set_points, heated.task.parts.outer
    rise = points.at_contact(design)[0]
    if interference <= 0 or not 0 < points.masses.grip_time(interference, rise, 0.0) < math.inf:
        return None
    model = LongSleeve(points.masses, part.solid.hub, part.heat_transfer, interference, rise)
    least = model.least_overheat()
    overheat = None if least is None else math.ceil(least * points.overheat)
    overheated = model.gripping(overheat / points.overheat) if overheat else None
    return Sleeve(interference, part.ambient + points.outer(design), model.gripping(), overheat, overheated)


def gap(design: Design) -> Gap:
    task = design.task

    def largest(interference: float, set_for: float) -> float:
        outer, inner = design.set_points.at_contact(set_for)
        return task.parts.axial_gap.largest(interference, outer - inner) if outer != inner else 0.0

    limits = task.scenario.limits(task.name)
    extremes = largest(limits.n_min, task.least), largest(min(limits.n_max, task.most), task.most)
    return Gap(largest(typical_interference(design), task.typical), max(extremes))


def chain_sums(scenario: Scenario, name: str, gaps: Mapping[str, Gap]) -> Stack:
    """The worst case takes each joint at its worst; the mean and the root sum of squares, a typical one."""
    likely = stack(scenario, name, {joint: each.typical for joint, each in gaps.items()})
    worst = stack(scenario, name, {joint: each.largest for joint, each in gaps.items()})
    return Stack(likely.mean, worst.worst_case, likely.root_sum_square)
