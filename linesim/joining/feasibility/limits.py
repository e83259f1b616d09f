"""Check a design against the limits of its materials and equipment. Each hint gives a value that works."""

import math
from collections.abc import Iterator

from linesim.errors import Problem
from linesim.joining.feasibility import dismantling
from linesim.joining.feasibility.quantities import about, at_least, at_most, celsius, either
from linesim.joining.thermal.design import Design, Task, last_of
from linesim.joining.thermal.joint_routes import JointOperation
from linesim.joining.thermal.temperature_curves import TemperatureCurve
from linesim.joining.thermal.treatment import curve_in
from linesim.physics.contact import HORIZON
from linesim.physics.heating import REACHABLE_SHARE
from linesim.scenario.schema.equipment import Cooler, Furnace, Heater, Stand

_BARELY_TIGHT = 1e-7
"""The loose pairs of a transition fit need no grip. Those with almost no interference take longest."""


def limit_errors(design: Design) -> Iterator[Problem]:
    task = design.task
    for operation in task.operations:
        if task.settings.method == "press" and not (operation.is_split and operation.heating.visits):
            yield from _pressing(task, operation)
        elif operation.is_split:
            yield from dismantling.errors(design, operation)
    if task.joins and task.settings.method != "press":
        check = {"heat": _heating, "cool": _cooling, "combined": _combining}[task.settings.method]
        yield from list(check(design)) or _gripping(design)
        yield from _min_clearance(design)


def _smaller_joint(design: Design, growth: float) -> list[str]:
    """Hints that make the joint possible with only this much `growth` at contact."""
    most, clearance = design.task.most, design.set_points.clearance.at(design.task.most)
    hints = []
    if growth > clearance:
        hints.append(f"keep the interference to at most {at_most(growth - clearance, 'µm')}")
    if growth > most:
        hints.append(f"keep the `clearance` to at most {at_most(growth - most, 'µm')}")
    return hints


def _heating(design: Design) -> Iterator[Problem]:
    task, points = design.task, design.set_points
    part, needed = task.parts.outer, points.outer(task.most)
    if needed <= part.limit:
        for name in dict.fromkeys(v.equipment for v in last_of(task.heatings) if v.seconds is None):
            yield from _heater(design, name, needed)
        return
    at_contact, transit = points.at_contact(task.most)[0], task.transit(task.heatings)
    cause = (
        f'"{task.settings.outer}" would have to be heated to {celsius(part.ambient + needed)}, '
        f"and its material allows {celsius(part.solid.max_temperature)}."
    )
    usable, hints = REACHABLE_SHARE**3 * part.limit, []
    if needed - at_contact >= 1:
        cause += f" It needs {celsius(part.ambient + at_contact)} at contact, {about(transit, 's')} later."
        if at_contact < usable and points.overheat > 1:
            shorter = transit * math.log(usable / at_contact) / math.log(points.overheat)
            hints.append(f"bring it from heater to contact in at most {at_most(shorter, 's')}")
    hints += _smaller_joint(design, usable / points.overheat * part.growth_per_kelvin)
    yield task.scenario.problem(("joints", task.name), cause, either([*hints, "use `method: combined`"]))


def _heater(design: Design, name: str, needed: float) -> Iterator[Problem]:
    task, equipment = design.task, design.task.equipment(name)
    part, outer = task.parts.outer, task.settings.outer
    curve = design.treatments[name].curve_for(equipment.at_once)
    if needed <= curve.ceiling:
        return
    if curve.held_back:
        yield _part_limit_error(design, name, curve, needed)
        return
    # Below the limits, the rise is proportional to the power. A wheel's overheat changes a little with it.
    more = needed / curve.ceiling * (1.02 if part.is_shaped else 1.001)
    fails = (
        f'cannot bring "{outer}" to {celsius(part.ambient + needed)}; '
        f"it levels off at {celsius(part.ambient + curve.ceiling / REACHABLE_SHARE)}."
    )
    assert not isinstance(equipment, Cooler)
    if isinstance(equipment, Heater):
        key, given, enough = "power", about(equipment.power, "kW"), at_least(equipment.power * more, "kW")
        stronger = curve_in(part, equipment.model_copy(update={"power": equipment.power * more}), 0.0)
        if stronger.held_back and stronger.ceiling < needed:
            yield _part_limit_error(design, name, stronger, needed)
            return
    else:
        key, given, enough = _weak_furnace(task, equipment, needed, more)
    hint = f"Use at least {enough}, or a strategy that needs less heat."
    yield task.scenario.problem(("equipment", name, key), f"{given} {fails}", hint)


def _weak_furnace(task: Task, furnace: Furnace, needed: float, more: float) -> tuple[str, str, str]:
    """The key whose value is too low, that value, and the least value that works."""
    part = task.parts.outer
    if not furnace.specific_power:
        enough = math.ceil(part.ambient + needed / REACHABLE_SHARE**1.1)
        return "temperature", f"a furnace at {celsius(furnace.temperature or 0)}", celsius(enough)
    full_load = furnace.specific_power * part.solid.volume * furnace.batch / furnace.efficiency
    if 0 < furnace.power < full_load:
        given = f"{about(furnace.power, 'kW')} for a batch of {furnace.batch}"
        return "power", given, at_least(furnace.power * more, "kW")
    given = about(furnace.specific_power, "MW/m3")
    return "specific_power", given, at_least(furnace.specific_power * more, "MW/m3")


def _part_limit_error(design: Design, name: str, curve: TemperatureCurve, needed: float) -> Problem:
    task, equipment = design.task, design.task.equipment(name)
    part, hottest = task.parts.outer, celsius(task.parts.outer.solid.max_temperature)
    limit = f"{hottest} or its yield strength" if part.is_shaped else hottest
    cause = (
        f'"{name}" must open the bore of "{task.settings.outer}" by '
        f'{about(needed * part.growth_per_kelvin, "µm")} for "{task.name}", and gets no further than '
        f"{about(curve.ceiling * part.growth_per_kelvin, 'µm')} before a point of the part reaches {limit}."
    )
    hints = _smaller_joint(design, 0.99 * curve.ceiling / design.set_points.overheat * part.growth_per_kelvin)
    if (
        isinstance(equipment, Heater)
        and part.is_shaped
        and (equipment.zones, equipment.inductor) != ("whole", "encircling")
    ):
        hints.insert(0, "heat the whole part, with `inductor: encircling` and `zones: whole`")
    return task.scenario.problem(("equipment", name), cause, either([*hints, "use `method: combined`"]))


def _cooling(design: Design) -> Iterator[Problem]:
    task, points = design.task, design.set_points
    needed, ambient = points.inner(task.most), task.scenario.shop.ambient
    if needed >= points.coldest:
        return
    name = max((visit.equipment for visit in last_of(task.coolings)), key=task.coolant_rise)
    cooler = task.equipment(name)
    assert isinstance(cooler, Cooler)
    growth = points.growth(task.most)
    medium = f"{cooler.medium.replace('_', ' ')} at {celsius(ambient + task.coolant_rise(name))}"
    cause = (
        f'"{task.settings.inner}" must shrink by {about(growth, "µm")}, '
        f"and {medium} gives {about(points.most_cooled, 'µm')}."
    )
    hints = [*_smaller_joint(design, points.most_cooled), "use `method: combined`"]
    if cooler.medium == "dry_ice":
        hints.insert(0, "use `medium: liquid_nitrogen`")
    yield task.scenario.problem(("joints", task.name), cause, either(hints))


def _combining(design: Design) -> Iterator[Problem]:
    task, points, settings = design.task, design.set_points, design.task.settings
    if settings.given("balance") and task.cost_ratio is None:
        yield task.scenario.problem(
            ("joints", task.name, "balance"),
            "the costs of heating and cooling cannot be compared without their prices.",
            "Under `costs`, give `electricity_per_kwh`, and `nitrogen_per_kg` or `dry_ice_per_kg`.",
        )
    growth, possible = points.growth(task.most), points.most_heated + points.most_cooled
    if growth > possible:
        ambient = task.scenario.shop.ambient
        cause = (
            f'the joint must open by {about(growth, "µm")}; "{settings.outer}" at '
            f'{celsius(ambient + points.hottest)} and "{settings.inner}" at '
            f"{celsius(ambient + points.coldest)} give {about(possible, 'µm')} together."
        )
        hints = [*_smaller_joint(design, possible), "heat and cool further, and closer to the stand"]
        yield task.scenario.problem(("joints", task.name), cause, either(hints))


def _gripping(design: Design) -> Iterator[Problem]:
    task, points = design.task, design.set_points
    if all(task.scenario.routes[operation.base_part][operation.index].grip for operation in task.joins):
        return
    loosest = max(task.scenario.limits(task.name).n_min, _BARELY_TIGHT)
    rises = points.at_contact(max(task.least, loosest))
    if points.masses.grip_time(loosest, *rises) >= HORIZON:
        yield task.scenario.problem(
            ("joints", task.name),
            "the parts would never grip: they expand differently, and almost no heat leaves them.",
            "Give `shop.heat_transfer` a real value, as in 15 W/m2K, or give the join step a `grip` time.",
        )


def _min_clearance(design: Design) -> Iterator[Problem]:
    task = design.task
    clearance = design.set_points.clearance.at(task.least)
    if design.min_clearance > clearance * (1 + 1e-9):
        cause = (
            f"this is more than the clearance, {about(clearance, 'µm')}, so parts would always be sent back."
        )
        hint = f"Give at most {at_most(clearance, 'µm')}."
        yield task.scenario.problem(("joints", task.name, "min_clearance"), cause, hint)


def _pressing(task: Task, operation: JointOperation) -> Iterator[Problem]:
    scenario, seat, settings = task.scenario, task.parts.seat, task.settings
    if task.tightest > seat.elastic_limit and not operation.is_split:
        hint = f"Keep the interference to at most {at_most(seat.elastic_limit, 'µm')}, or use `method: heat`."
        yield scenario.problem(("joints", task.name), f"pressed together, {overstress(task)}.", hint)
    step = scenario.routes[operation.base_part][operation.index]
    force = seat.force(task.tightest, settings.friction)
    for name in step.at:
        stand = scenario.equipment[name]
        if isinstance(stand, Stand) and stand.force is not None and stand.force < force:
            cause = (
                f'{about(stand.force, "kN")} cannot press "{task.name}", which takes {about(force, "kN")} '
                f"at an interference of {about(task.tightest, 'µm')}."
            )
            hint = f"Use at least {at_least(force, 'kN')}, or `method: heat`."
            yield scenario.problem(("equipment", name, "force"), cause, hint)


def overstress(task: Task) -> str:
    """Describe the stress, at the greatest interference, in the part that is most likely to yield."""
    seat, parts = task.parts.seat, (task.settings.outer, task.settings.inner)
    loads = zip(parts, seat.stresses(task.tightest), seat.yield_strengths, strict=True)
    part, stress, strength = max(loads, key=lambda load: load[1] / load[2])
    return (
        f'an interference of {about(task.tightest, "µm")} stresses "{part}" to {about(stress, "MPa")}, '
        f"past its yield strength of {about(strength, 'MPa')}"
    )
