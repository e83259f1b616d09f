"""Refusals that need no physics: a route that lacks the equipment for its joint, or misuses it."""

from collections.abc import Iterator, Mapping, Sequence

from linesim.errors import Problem
from linesim.joining.feasibility.quantities import celsius
from linesim.joining.thermal.joint_routes import Use, Visit
from linesim.joining.thermal.treatment import Thermal, is_modelled
from linesim.physics.heaters import INDUCTORS
from linesim.scenario import Scenario
from linesim.scenario.schema.equipment import Furnace, Heater, Stand
from linesim.scenario.schema.joints import COOLING_METHODS, HEATING_METHODS


def of_steps(scenario: Scenario, uses: Mapping[str, Sequence[Use]]) -> Iterator[Problem]:
    legs = [leg for its in uses.values() for use in its for leg in (use.heating, use.cooling)]
    serving = {visit[:3] for leg in legs for visit in leg.visits}
    for part, route in scenario.routes.items():
        for index, step in enumerate(route):
            if step.cool_to is not None and uses:
                yield from _cooling_wait(scenario, ("routes", part, index, "cool_to"), step.cool_to)
            # A route's ends only say where its part comes free, or is joined.
            if step.time or step.join or index in (0, len(route) - 1):
                continue
            for name in step.at:
                if isinstance(scenario.equipment[name], Thermal) and (part, index, name) not in serving:
                    yield scenario.problem(
                        ("routes", part, index),
                        f'nothing says how long "{part}" stays in "{name}": a heater or furnace works for '
                        "the outer part of the next fit, and a cooler for its inner part.",
                        "Give this step a `time`, or move it to the other part's route.",
                    )


def of_joint(scenario: Scenario, uses: Sequence[Use]) -> Iterator[Problem]:
    for use in uses:
        yield from _split(scenario, use) if use.splits else _join(scenario, use)
        for visit in use.heating.visits:
            heater = scenario.equipment[visit.equipment]
            if use.splits and isinstance(heater, Heater) and not INDUCTORS[heater.inductor].dismantles:
                yield scenario.problem(
                    ("equipment", visit.equipment, "inductor"),
                    f'a yoke heater cannot dismantle "{use.joint}": its yoke must pass through the bore.',
                    "Use `inductor: encircling`.",
                )
            if visit.seconds is None:
                yield from _equipment(scenario, visit, use.splits)


def _cooling_wait(scenario: Scenario, path: tuple[str | int, ...], temperature: float) -> Iterator[Problem]:
    shop = scenario.shop
    if temperature <= shop.ambient:
        cause = f"air at {celsius(shop.ambient)} never cools a part to {celsius(temperature)}."
        yield scenario.problem(path, cause, f"Give at least {celsius(shop.ambient + 1)}.")
    elif not shop.heat_transfer:
        cause = "a part never cools while `shop.heat_transfer` is 0."
        yield scenario.problem(path, cause, "Give the shop a heat transfer, as in 15 W/m2K.")


def _join(scenario: Scenario, use: Use) -> Iterator[Problem]:
    settings, path = scenario.joints[use.joint], ("routes", use.host, use.index, "join")
    made = f'"{use.joint}" is joined by `method: {settings.method}`'
    if settings.method in HEATING_METHODS and not use.heating.visits:
        cause = f'{made}, but "{settings.outer}" passes no heater or furnace on its way here.'
        yield scenario.problem(path, cause, "Add such a step before the join, or choose another method.")
    if settings.method in COOLING_METHODS and not use.cooling.visits:
        cause = f'{made}, but "{settings.inner}" passes no cooler on its way here.'
        yield scenario.problem(path, cause, "Add such a step before the join, or choose another method.")
    if settings.method == "press":
        yield from _needs_a_stand(scenario, use)


def _split(scenario: Scenario, use: Use) -> Iterator[Problem]:
    if use.heating.visits:
        return
    if scenario.joints[use.joint].method == "press":
        yield from _needs_a_stand(scenario, use)
        return
    yield scenario.problem(
        ("routes", use.host, use.index, "split"),
        f'nothing heats "{scenario.joints[use.joint].outer}" before "{use.joint}" is taken apart.',
        "Split at a heater or just after one, or press the part off with `method: press`.",
    )


def _needs_a_stand(scenario: Scenario, use: Use) -> Iterator[Problem]:
    for name in scenario.routes[use.host][use.index].at:
        if not isinstance(scenario.equipment[name], Stand):
            cause = f'"{use.joint}" is pressed, and "{name}" is no stand.'
            yield scenario.problem(("routes", use.host, use.index, "at"), cause, "Name a `stand` here.")


def _equipment(scenario: Scenario, visit: Visit, splits: bool) -> Iterator[Problem]:
    """What keeps the thermal model from timing this visit."""
    name, equipment = visit.equipment, scenario.equipment[visit.equipment]
    assert isinstance(equipment, Thermal)
    path, or_time = ("equipment", name), f'or give the step of "{visit.route}" there a `time`.'
    if splits and isinstance(equipment, Furnace):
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
        yield scenario.problem(path, "the heating time cannot be worked out.", f"Give its {keys}, {or_time}")
    elif isinstance(equipment, Furnace) and scenario.shop.power_limit and not equipment.power:
        cause = "with no rating it takes whatever its parts draw, and cannot be kept to `shop.power_limit`."
        yield scenario.problem(path, cause, "Give its `power`.")
    if not isinstance(equipment, Heater):
        return
    if INDUCTORS[equipment.inductor].heats_bore and equipment.given("zones") and equipment.zones != "hub":
        cause = "a yoke heats only the bore."
        yield scenario.problem((*path, "zones"), cause, "Remove `zones`, or use `inductor: encircling`.")
