"""Taking the joint apart with an induction heater, while the shaft warms too (§3.3)."""

from dataclasses import dataclass, replace

from linesim.joining.feasibility.dismantling import power_to_free
from linesim.joining.process_sheet.joint_model import HEATER, JointModel, ScenarioKeys
from linesim.joining.thermal.design import Design
from linesim.joining.thermal.dismantling import Dismantling, DismantlingModel
from linesim.joining.thermal.joint_routes import JointOperation, Leg


@dataclass(frozen=True)
class DismantlingStudy:
    power: float
    clearance: float
    typical: Dismantling
    """The result for a joint in mid-tolerance."""
    tightest: Dismantling
    least_power: float | None
    """The least power that frees the tightest joint; None if none does within the temperature limit."""


def study_dismantling(joint_model: JointModel, heater: ScenarioKeys) -> DismantlingStudy:
    """Use the line's own heater if the line takes the joint apart, and otherwise `heater`."""
    line = joint_model.line
    limits, operation = line.task.scenario.limits(line.task.name), _heated_split(joint_model)
    interferences = (limits.n_min + limits.n_max) / 2, limits.n_max
    if line.design and operation:
        design, name = line.design, operation.heating.last[0].equipment
        typical, tightest = (design.treatments[name].dismantle(each, 0.0) for each in interferences)
        model = design.dismantling_model(operation, design.treatments[name])
        equipment = design.task.equipment(name)
    else:
        design, name = joint_model.design("heat", heater), HEATER
        model, equipment = trial_dismantling_model(joint_model, design), design.task.equipment(name)
        efficiency = design.treatments[name].efficiency
        typical, tightest = (model.solve(equipment.power, efficiency, each, 0.0) for each in interferences)
    least = power_to_free(model, design.treatments[name].efficiency, limits.n_max)
    power = equipment.power * design.task.power_share
    return DismantlingStudy(power, model.clearance, typical, tightest, least)


def trial_dismantling_model(joint_model: JointModel, design: Design) -> DismantlingModel:
    """The model for a trial heater. The part comes off there, unless the line carries it to a stand."""
    operation = _heated_split(joint_model)
    return design.dismantling_model(
        operation or replace(design.task.operations[0], heating=Leg()), design.treatments[HEATER]
    )


def _heated_split(joint_model: JointModel) -> JointOperation | None:
    return next((operation for operation in joint_model.line.task.splits if operation.heating.visits), None)
