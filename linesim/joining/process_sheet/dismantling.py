"""Taking the joint apart with an induction heater, while the shaft warms too (§3.3)."""

from dataclasses import dataclass, replace

from linesim.joining.feasibility.dismantling import power_to_free
from linesim.joining.process_sheet.joint_model import HEATER, JointModel, Typed
from linesim.joining.thermal.design import Design
from linesim.joining.thermal.joint_routes import Leg, Use
from linesim.joining.thermal.lookup_tables import Dismantling, Pull


@dataclass(frozen=True)
class Removal:
    power: float
    clearance: float
    typical: Dismantling
    """In mid-tolerance."""
    tightest: Dismantling
    least_power: float | None
    """That frees the tightest joint; None if none does within the temperature limit."""


def removal(bench: JointModel, heater: Typed) -> Removal:
    """With the line's own heater where the line takes the joint apart, and else with `heater`."""
    line = bench.line
    limits, use = line.task.scenario.limits(line.task.name), _heated_split(bench)
    interferences = (limits.n_min + limits.n_max) / 2, limits.n_max
    if line.design and use:
        design, name = line.design, use.heating.last[0].equipment
        typical, tightest = (design.treatments[name].part(each, 0.0) for each in interferences)
        pull, equipment = design.pull(use, design.treatments[name]), design.task.equipment(name)
    else:
        design, name = bench.design("heat", heater), HEATER
        pull, equipment = pull_for(bench, design), design.task.equipment(name)
        efficiency = design.treatments[name].efficiency
        typical, tightest = (pull.solve(equipment.power, efficiency, each, 0.0) for each in interferences)
    least = power_to_free(pull, design.treatments[name].efficiency, limits.n_max)
    power = equipment.power * design.task.power_share
    return Removal(power, pull.clearance, typical, tightest, least)


def pull_for(bench: JointModel, design: Design) -> Pull:
    """For a trial's heater. The part comes off at the heater, unless the line carries it to a stand."""
    use = _heated_split(bench)
    return design.pull(use or replace(design.task.uses[0], heating=Leg()), design.treatments[HEATER])


def _heated_split(bench: JointModel) -> Use | None:
    return next((use for use in bench.line.task.splits if use.heating.visits), None)
