"""Warnings about a joint that can be made, but probably not as the planner intended."""

import math
from collections.abc import Iterator, Mapping

from linesim.joining.feasibility.dismantling import power_to_free
from linesim.joining.feasibility.limits import overstress
from linesim.joining.feasibility.quantities import about, at_least, celsius
from linesim.joining.feasibility.shape_warnings import shape_warnings
from linesim.joining.thermal import treatment
from linesim.joining.thermal.design import Design, Task, last_of
from linesim.joining.thermal.dismantling import DismantlingModel
from linesim.joining.thermal.joint_routes import JointOperation, Visit, planned_seconds
from linesim.scenario.schema.equipment import Cooler, Furnace, Heater
from linesim.scenario.schema.joints import COOLING_METHODS, HEATING_METHODS

_TIME_TOLERANCE = 1.05
"""There is no warning unless the model's time exceeds a given time by more than this factor."""


def joint_warnings(design: Design, designs: Mapping[str, Design]) -> list[str]:
    task = design.task
    found = [*_of_settings(task), *_of_equipment(design), *_of_tight_joints(design), *shape_warnings(design)]
    if task.settings.method == "heat":
        found += [text for operation in task.joins for text in _of_warm_mate(design, operation, designs)]
    return [f'Joint "{task.name}": {text}' for text in dict.fromkeys(found)]


def _of_settings(task: Task) -> Iterator[str]:
    settings = task.settings
    if task.joins and settings.method != "press" and task.tightest > task.parts.seat.elastic_limit:
        yield f"{overstress(task)}, so the joint will hold less than an elastic one."
    if task.joins and settings.method == "combined" and task.cost_ratio is None:
        yield "without prices for electricity and the coolant, heating and cooling each do half."
    unused = [] if settings.method == "combined" else settings.given("balance")
    if not task.splits:
        unused += settings.given("release_clearance")
    if settings.method == "press" and not any(operation.heating.visits for operation in task.splits):
        unused += settings.given("clearance", "min_clearance", "contact_conductance")
    for key in unused:
        yield f"`{key}` has no effect on a joint that is made this way."


def _of_equipment(design: Design) -> Iterator[str]:
    task, method = design.task, design.task.settings.method
    for operation in task.operations:
        heated, cooled = operation.is_split or method in HEATING_METHODS, method in COOLING_METHODS
        for leg, needed in ((operation.heating, heated), (operation.cooling, cooled)):
            for visit in leg.visits:
                if not needed and visit.seconds is None:
                    yield f'`method: {method}` does not need "{visit.equipment}"; parts pass through.'
                elif needed:
                    yield from _of_visit(design, operation, visit)


def _of_visit(design: Design, operation: JointOperation, visit: Visit) -> Iterator[str]:
    task, name = design.task, visit.equipment
    equipment, part = task.equipment(name), design.treatments[name].workpiece
    if isinstance(equipment, Furnace) and (equipment.temperature or -math.inf) > part.solid.max_temperature:
        yield (
            f'"{name}" is hotter than the {celsius(part.solid.max_temperature)} that '
            f'"{task.settings.outer}" may reach. A part that has to wait in it will overheat.'
        )
    if isinstance(equipment, Heater) and equipment.zones in ("hub", "optimal") and not part.is_shaped:
        yield f'"{task.settings.outer}" is a plain ring, so the `zones` of "{name}" do not apply to it.'
    if visit.seconds is None and isinstance(equipment, Heater) and not operation.is_split:
        yield from _of_spare_power(design, name, equipment)
    if visit.seconds is None and isinstance(equipment, Heater) and operation.is_split and not part.is_shaped:
        yield from _of_hot_surface(design, name)
    finishes = visit in last_of([operation.heating, operation.cooling])
    if visit.seconds is None or not finishes or not treatment.is_modelled(equipment):
        return
    needed = _modelled_seconds(design, operation, name)
    if needed > visit.seconds * _TIME_TOLERANCE:
        verdict = f"needs {about(needed, 's')}" if needed < math.inf else "never reaches it"
        yield (
            f'the step of "{visit.route}" at "{name}" is assumed to reach the set-point in '
            f"{about(visit.seconds, 's')}; by the thermal model it {verdict}."
        )


def _of_spare_power(design: Design, name: str, heater: Heater) -> Iterator[str]:
    used = design.treatments[name]
    seconds, energy, _ = used.reach(0.0, design.outer_rise(design.task.typical))
    if heater.control == "constant_power" and energy < heater.power * seconds / 2:
        limit = "temperature limit or yield strength" if used.workpiece.is_shaped else "temperature limit"
        yield (
            f'the {limit} of "{design.task.settings.outer}" holds "{name}" back to a mean of '
            f"{about(energy / seconds, 'kW')}, so more power would gain little."
        )


def _of_hot_surface(design: Design, name: str) -> Iterator[str]:
    """The dismantling model has one temperature for a ring. The block model checks its surface."""
    used = design.treatments[name]
    result = used.dismantle(design.task.typical, 0.0)
    if result.free and used.reach(0.0, result.outer).seconds > _TIME_TOLERANCE * result.seconds:
        yield (
            f'at the full power of "{name}" the surface of "{design.task.settings.outer}" passes its limit '
            "before the part comes free. The run does not turn the power down for that."
        )


def _modelled_seconds(design: Design, operation: JointOperation, name: str) -> float:
    task, equipment, given = design.task, design.task.equipment(name), design.treatments[name]
    if operation.is_split and isinstance(equipment, Heater):
        power = equipment.power * task.power_share
        result = design.dismantling_model(operation, given).solve(power, given.efficiency, task.typical, 0.0)
        return result.seconds if result.free else math.inf
    points = design.set_points
    rise = -points.inner(task.typical) if isinstance(equipment, Cooler) else design.outer_rise(task.typical)
    curve = treatment.curve_in(given.workpiece, equipment, math.ceil(rise))
    return curve.seconds.at(rise) if rise <= curve.ceiling else math.inf


def _of_tight_joints(design: Design) -> Iterator[str]:
    task = design.task
    for operation in task.splits:
        for visit in last_of([operation.heating]):
            heater = design.treatments[visit.equipment]
            if not heater.dismantle(task.most, 0.0).free:
                hint = _more_power(design.dismantling_model(operation, heater), heater.efficiency, task)
                yield f'"{visit.equipment}" cannot free the tightest joints, whose units are scrapped. {hint}'


def _more_power(model: DismantlingModel, efficiency: float, task: Task) -> str:
    power = power_to_free(model, efficiency, task.most)
    if power is None:
        return "No heater can free them within the temperature limit."
    return f"{at_least(power / task.power_share, 'kW')} would free them all."


def _of_warm_mate(design: Design, operation: JointOperation, designs: Mapping[str, Design]) -> Iterator[str]:
    task, points = design.task, design.set_points
    mate = 0.0 if operation.outer_is_base else base_part_rise(task, operation, designs)
    needed = points.outer(task.most, mate)
    if needed > points.hottest:
        ambient, cold = task.scenario.shop.ambient, points.outer(task.most)
        allowed = math.floor(ambient + mate * (points.hottest - cold) / (needed - cold))
        yield (
            f'"{task.settings.inner}" may still be at {celsius(ambient + mate)} from its earlier joints. '
            f'"{task.settings.outer}" would then need {celsius(ambient + needed)}, and gets no more than '
            f"{celsius(ambient + points.hottest)}. Let it cool first, with `cool_to: {celsius(allowed)}`."
        )


def base_part_rise(task: Task, operation: JointOperation, designs: Mapping[str, Design]) -> float:
    """The rise of the base part at this join, if it never has to queue."""
    scenario, rise, decay = task.scenario, 0.0, 0.0
    route = scenario.routes[operation.base_part]
    for index in range(1, operation.index + 1):
        step = route[index]
        rise *= math.exp(-decay * planned_seconds(scenario, route[index - 1], step))
        if index == operation.index:
            break
        for earlier in (designs[name] for name in step.join if name in designs):
            rise, decay = _after_joint(earlier, rise), earlier.task.parts.bodies[2].decay
        if step.cool_to is not None:
            rise = min(rise, step.cool_to - scenario.shop.ambient)
    return rise


def _after_joint(design: Design, rise: float) -> float:
    task, points = design.task, design.set_points
    _, inner, joined = task.parts.bodies
    hot, cold = points.at_contact(task.typical, rise)
    return (design.hot_capacity * (hot or rise) + inner.capacity * (cold or rise)) / joined.capacity
