"""Errors that need no physics: a route lacks the equipment for its joint, or uses it wrongly."""

from collections.abc import Iterator, Mapping, Sequence

from linesim.errors import Problem
from linesim.joining.feasibility.quantities import about, celsius
from linesim.joining.thermal.air import local_air
from linesim.joining.thermal.joint_parts import joint_parts
from linesim.joining.thermal.joint_routes import JointOperation, Visit
from linesim.joining.thermal.treatment import Thermal, is_modelled
from linesim.physics.heaters import INDUCTORS
from linesim.physics.solids import Solid
from linesim.scenario import Scenario
from linesim.scenario.schema.equipment import Furnace, Heater, Stand
from linesim.scenario.schema.joints import COOLING_METHODS, HEATING_METHODS


def step_errors(scenario: Scenario, operations: Mapping[str, Sequence[JointOperation]]) -> Iterator[Problem]:
    legs = [
        leg
        for group in operations.values()
        for operation in group
        for leg in (operation.heating, operation.cooling)
    ]
    serving = {visit[:3] for leg in legs for visit in leg.visits}
    for part, route in scenario.routes.items():
        for index, step in enumerate(route):
            if step.cool_to is not None and operations:
                path = ("routes", part, index, "cool_to")
                yield from (
                    each for at in step.at for each in _cooling_wait(scenario, path, step.cool_to, at)
                )
            # A route's ends only say where its part comes free, or is joined.
            if step.time or step.join or index in (0, len(route) - 1):
                continue
            for name in step.at:
                if isinstance(scenario.equipment[name], Thermal) and (part, index, name) not in serving:
                    yield scenario.problem(
                        ("routes", part, index),
                        f'nothing says how long "{part}" stays in "{name}": a heater or furnace works for '
                        "the outer part of the next fit, and a cooler for its inner part.",
                        "Give the joint its `fit`, give this step a `time`, "
                        "or move it to the other part's route.",
                    )


def joint_errors(scenario: Scenario, operations: Sequence[JointOperation]) -> Iterator[Problem]:
    for operation in operations:
        yield from _split(scenario, operation) if operation.is_split else _join(scenario, operation)
        for visit in operation.heating.visits:
            heater = scenario.equipment[visit.equipment]
            if (
                operation.is_split
                and isinstance(heater, Heater)
                and not INDUCTORS[heater.inductor].dismantles
            ):
                yield scenario.problem(
                    ("equipment", visit.equipment, "inductor"),
                    f'a yoke heater cannot dismantle "{operation.joint}": '
                    "its yoke must pass through the bore.",
                    "Use `inductor: encircling`.",
                )
            if visit.seconds is None:
                yield from _equipment(scenario, visit, operation.is_split)
            if isinstance(heater, Heater) and isinstance(heater.zones, list):
                outer = scenario.joints[operation.joint].outer
                solid = joint_parts(scenario, operation.joint, operation.on_outer).outer.solid
                yield from empty_zones(scenario, solid, outer, visit.equipment)


def empty_zones(scenario: Scenario, solid: Solid, part: str, name: str) -> Iterator[Problem]:
    heater, bore, edge = scenario.equipment[name], solid.bands[0].low, solid.bands[-1].high
    for index, zone in enumerate(
        heater.zones if isinstance(heater, Heater) and isinstance(heater.zones, list) else []
    ):
        low, high = zone.within(bore, edge)
        if high - low < 1e-3 * (edge - bore):
            cause = (
                "this zone holds no metal: "
                f'"{part}" lies between diameters of {about(bore, "mm")} and {about(edge, "mm")}.'
            )
            hint = "Give `from` and `to` as diameters within the part, not as radii."
            yield scenario.problem(("equipment", name, "zones", index), cause, hint)


def _cooling_wait(
    scenario: Scenario, path: tuple[str | int, ...], temperature: float, place: str
) -> Iterator[Problem]:
    air, own = local_air(scenario, place, 1.0), scenario.equipment[place].air
    if temperature <= (ambient := scenario.shop.ambient + air.rise):
        cause = f"air at {celsius(ambient)} never cools a part to {celsius(temperature)}."
        yield scenario.problem(path, cause, f"Give at least {celsius(ambient + 1)}.")
    elif own and own.heat_transfer == 0:
        cause = f'a part never cools at "{place}", where `air.heat_transfer` is 0.'
        yield scenario.problem(path, cause, "Let it cool at another place.")
    elif not air.decay(air.shop_decay):
        cause = "a part never cools while `shop.heat_transfer` is 0."
        yield scenario.problem(path, cause, "Give the shop a heat transfer, as in 15 W/m2K.")


def _join(scenario: Scenario, operation: JointOperation) -> Iterator[Problem]:
    settings, path = (
        scenario.joints[operation.joint],
        ("routes", operation.base_part, operation.index, "join"),
    )
    made = f'"{operation.joint}" is joined by `method: {settings.method}`'
    if settings.method in HEATING_METHODS and not operation.heating.visits:
        cause = f'{made}, but "{settings.outer}" passes no heater or furnace on its way here.'
        yield scenario.problem(path, cause, "Add such a step before the join, or choose another method.")
    if settings.method in COOLING_METHODS and not operation.cooling.visits:
        cause = f'{made}, but "{settings.inner}" passes no cooler on its way here.'
        yield scenario.problem(path, cause, "Add such a step before the join, or choose another method.")
    if settings.method == "press":
        yield from _needs_a_stand(scenario, operation)


def _split(scenario: Scenario, operation: JointOperation) -> Iterator[Problem]:
    if operation.heating.visits:
        return
    settings = scenario.joints[operation.joint]
    if settings.method == "press":
        yield from _needs_a_stand(scenario, operation)
        return
    yield scenario.problem(
        ("routes", operation.base_part, operation.index, "split"),
        f'nothing heats "{settings.outer}" before "{operation.joint}" is taken apart.',
        "Split at a heater or just after one, or press the part off with `method: press`.",
    )


def _needs_a_stand(scenario: Scenario, operation: JointOperation) -> Iterator[Problem]:
    for name in scenario.routes[operation.base_part][operation.index].at:
        if not isinstance(scenario.equipment[name], Stand):
            cause = f'"{operation.joint}" is pressed, and "{name}" is not a stand.'
            yield scenario.problem(
                ("routes", operation.base_part, operation.index, "at"), cause, "Name a `stand` here."
            )


def _equipment(scenario: Scenario, visit: Visit, is_split: bool) -> Iterator[Problem]:
    """Errors that stop the thermal model from calculating the time of this visit."""
    name, equipment = visit.equipment, scenario.equipment[visit.equipment]
    assert isinstance(equipment, Thermal)
    path, or_time = ("equipment", name), f'or give the step of "{visit.route}" there a `time`.'
    if is_split and isinstance(equipment, Furnace):
        cause = f'"{name}" warms the shaft along with the outer part, so the model cannot open a joint in it.'
        yield scenario.problem(
            ("routes", visit.route, visit.step), cause, f"Use an induction heater, {or_time}"
        )
    elif not is_modelled(equipment):
        keys = (
            "`power`"
            if isinstance(equipment, Heater)
            else "`temperature` and `heat_transfer`, or `specific_power`"
        )
        yield scenario.problem(path, "the heating time cannot be calculated.", f"Give its {keys}, {or_time}")
    elif isinstance(equipment, Furnace) and scenario.shop.power_limit and not equipment.power:
        cause = "with no rating it takes whatever its parts draw, and cannot be kept to `shop.power_limit`."
        yield scenario.problem(path, cause, "Give its `power`.")
    if not isinstance(equipment, Heater):
        return
    if INDUCTORS[equipment.inductor].heats_bore and equipment.given("zones") and equipment.zones != "hub":
        cause = "a yoke heats only the bore."
        yield scenario.problem((*path, "zones"), cause, "Remove `zones`, or use `inductor: encircling`.")
