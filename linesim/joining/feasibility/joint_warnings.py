"""What can run, but is probably not what the planner meant."""

import math
from collections.abc import Iterator, Mapping

from linesim.joining.feasibility.dismantling import power_to_free
from linesim.joining.feasibility.limits import overstress
from linesim.joining.feasibility.quantities import about, at_least, celsius
from linesim.joining.thermal import treatment
from linesim.joining.thermal.design import Design, Task, last_of
from linesim.joining.thermal.joint_routes import Use, Visit, planned_seconds
from linesim.joining.thermal.lookup_tables import Pull
from linesim.scenario.schema.equipment import Cooler, Furnace, Heater
from linesim.scenario.schema.joints import COOLING_METHODS, HEATING_METHODS

_LEEWAY = 1.05
"""A given time may fall this far short of the model's without remark."""


def cautions(design: Design, designs: Mapping[str, Design]) -> list[str]:
    task = design.task
    found = [*_of_settings(task), *_of_equipment(design), *_of_tight_joints(design)]
    if task.settings.method == "heat":
        found += [text for use in task.joins for text in _of_warm_mate(design, use, designs)]
    return [f'Joint "{task.name}": {text}' for text in dict.fromkeys(found)]


def _of_settings(task: Task) -> Iterator[str]:
    settings = task.settings
    if task.joins and settings.method != "press" and task.most > task.sides.seat.elastic_limit:
        yield f"{overstress(task)}, so the joint will hold less than an elastic one."
    if task.joins and settings.method == "combined" and task.cost_ratio is None:
        yield "without prices for electricity and the coolant, heating and cooling each do half."
    idle = [] if settings.method == "combined" else settings.given("balance")
    if not task.splits:
        idle += settings.given("release_clearance")
    if settings.method == "press" and not any(use.heating.visits for use in task.splits):
        idle += settings.given("clearance", "min_clearance", "contact_conductance")
    for key in idle:
        yield f"`{key}` has no effect on a joint that is made this way."


def _of_equipment(design: Design) -> Iterator[str]:
    task, method = design.task, design.task.settings.method
    for use in task.uses:
        heated, cooled = use.splits or method in HEATING_METHODS, method in COOLING_METHODS
        for leg, needed in ((use.heating, heated), (use.cooling, cooled)):
            for visit in leg.visits:
                if not needed and visit.seconds is None:
                    yield f'`method: {method}` does not need "{visit.equipment}"; parts pass through.'
                elif needed:
                    yield from _of_visit(design, use, visit)


def _of_visit(design: Design, use: Use, visit: Visit) -> Iterator[str]:
    task, name = design.task, visit.equipment
    equipment, part = task.equipment(name), design.treatments[name].workpiece
    if isinstance(equipment, Furnace) and (equipment.temperature or -math.inf) > part.solid.max_temperature:
        yield (
            f'"{name}" is hotter than the {celsius(part.solid.max_temperature)} that '
            f'"{task.settings.outer}" may reach. The run takes a part that waits in it to stay at its '
            "set-point; a real one would overheat."
        )
    if isinstance(equipment, Heater) and equipment.zones != "whole" and not part.is_wheel:
        yield f'"{task.settings.outer}" is no wheel, so the `zones` of "{name}" do not apply to it.'
    if visit.seconds is None and isinstance(equipment, Heater) and not use.splits:
        yield from _of_spare_power(design, name, equipment)
    if visit.seconds is None and isinstance(equipment, Heater) and use.splits:
        yield from _of_hot_skin(design, name)
    finishes = visit in last_of([use.heating, use.cooling])
    if visit.seconds is None or not finishes or not treatment.is_modelled(equipment):
        return
    needed = _modelled_seconds(design, use, name)
    if needed > visit.seconds * _LEEWAY:
        verdict = f"needs {about(needed, 's')}" if needed < math.inf else "never gets there"
        yield (
            f'the step of "{visit.route}" at "{name}" is taken to reach the set-point in '
            f"{about(visit.seconds, 's')}; by the thermal model it {verdict}."
        )


def _of_spare_power(design: Design, name: str, heater: Heater) -> Iterator[str]:
    used = design.treatments[name]
    seconds, energy, _ = used.reach(0.0, design.outer_rise(design.task.typical))
    if heater.control == "constant_power" and energy < heater.power * seconds / 2:
        limit = "temperature limit or yield strength" if used.workpiece.is_wheel else "temperature limit"
        yield (
            f'the {limit} of "{design.task.settings.outer}" holds "{name}" back to a mean of '
            f"{about(energy / seconds, 'kW')}, so more power would gain little."
        )


def _of_hot_skin(design: Design, name: str) -> Iterator[str]:
    """Dismantling gives the part one temperature; the block model tells whether its skin could keep up."""
    used = design.treatments[name]
    parting = used.part(design.task.typical, 0.0)
    if parting.free and used.reach(0.0, parting.outer).seconds > _LEEWAY * parting.seconds:
        yield (
            f'at the full power of "{name}" the surface of "{design.task.settings.outer}" passes its limit '
            "before the part comes free. The run does not turn the power down for that."
        )


def _modelled_seconds(design: Design, use: Use, name: str) -> float:
    task, equipment, given = design.task, design.task.equipment(name), design.treatments[name]
    if use.splits and isinstance(equipment, Heater):
        power = equipment.power * task.power_share
        parting = design.pull(use, given).solve(power, given.efficiency, task.typical, 0.0)
        return parting.seconds if parting.free else math.inf
    points = design.set_points
    rise = -points.inner(task.typical) if isinstance(equipment, Cooler) else design.outer_rise(task.typical)
    course = treatment.course_in(given.workpiece, equipment, math.ceil(rise))
    return course.seconds.at(rise) if rise <= course.ceiling else math.inf


def _of_tight_joints(design: Design) -> Iterator[str]:
    task = design.task
    for use in task.splits:
        for visit in last_of([use.heating]):
            heater = design.treatments[visit.equipment]
            if not heater.part(task.most, 0.0).free:
                hint = _more_power(design.pull(use, heater), heater.efficiency, task)
                yield f'"{visit.equipment}" cannot free the tightest joints, whose units are scrapped. {hint}'


def _more_power(pull: Pull, efficiency: float, task: Task) -> str:
    power = power_to_free(pull, efficiency, task.most)
    if power is None:
        return "No heater could, within the temperature limit."
    return f"{at_least(power / task.power_share, 'kW')} would free them all."


def _of_warm_mate(design: Design, use: Use, designs: Mapping[str, Design]) -> Iterator[str]:
    task, points = design.task, design.set_points
    mate = 0.0 if use.outer_is_host else rise_of_host(task, use, designs)
    needed = points.outer(task.most, mate)
    if needed > points.hottest:
        ambient, cold = task.scenario.shop.ambient, points.outer(task.most)
        allowed = math.floor(ambient + mate * (points.hottest - cold) / (needed - cold))
        yield (
            f'"{task.settings.inner}" may still be at {celsius(ambient + mate)} from its earlier joints. '
            f'"{task.settings.outer}" would then need {celsius(ambient + needed)}, and gets no more than '
            f"{celsius(ambient + points.hottest)}. Let it cool first, with `cool_to: {celsius(allowed)}`."
        )


def rise_of_host(task: Task, use: Use, designs: Mapping[str, Design]) -> float:
    """How warm the host is at this join if it never has to queue."""
    scenario, rise, decay = task.scenario, 0.0, 0.0
    route = scenario.routes[use.host]
    for index in range(1, use.index + 1):
        step = route[index]
        rise *= math.exp(-decay * planned_seconds(scenario, route[index - 1], step))
        if index == use.index:
            break
        for earlier in (designs[name] for name in step.join if name in designs):
            rise, decay = _after_joint(earlier, rise), earlier.task.sides.bodies[2].decay
        if step.cool_to is not None:
            rise = min(rise, step.cool_to - scenario.shop.ambient)
    return rise


def _after_joint(design: Design, rise: float) -> float:
    task, points = design.task, design.set_points
    _, inner, joined = task.sides.bodies
    hot, cold = points.at_contact(task.typical, rise)
    return (design.hot_capacity * (hot or rise) + inner.capacity * (cold or rise)) / joined.capacity
