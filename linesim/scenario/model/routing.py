"""Questions about the routes of a valid scenario."""

import math
from collections.abc import Iterator
from functools import cache

from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.schema.equipment import Carrier, Crew, Transporter
from linesim.scenario.schema.routes import Release, RouteStep


def products(scenario: ScenarioModel) -> list[str]:
    """The routes that make units, in the file's order."""
    return list(scenario.flow.products)


def all_steps(scenario: ScenarioModel) -> Iterator[RouteStep]:
    """Those beside the line and on the carriers' ways back too."""
    for route in scenario.routes.values():
        for step in route:
            yield from (step, *steps_after(scenario, step))


def steps_after(scenario: ScenarioModel, step: RouteStep) -> list[RouteStep]:
    """Those to which this step sends a part for rework, or an empty carrier."""
    carriers = [scenario.equipment.get(name) for name in step.free]
    return [*step.beside, *(s for each in carriers if isinstance(each, Carrier) for s in each.return_steps)]


def carriers(scenario: ScenarioModel) -> list[str]:
    """Those that some step takes."""
    return list(dict.fromkeys(name for step in all_steps(scenario) for name in step.take))


def freeing_places(scenario: ScenarioModel, carrier: str) -> list[str]:
    steps = (step for step in all_steps(scenario) if carrier in step.free)
    return list(dict.fromkeys(name for step in steps for name in step.at))


def carriers_at(route: list[RouteStep], index: int) -> tuple[str, ...]:
    """Those that a part has at this step."""
    freed = {name for step in route[:index] for name in step.free}
    return tuple(name for step in route[: index + 1] for name in step.take if name not in freed)


def first_visit(scenario: ScenarioModel, part: str, place: str) -> int:
    """The index of the step at which the part first comes there; -1 if it never does."""
    return next((index for index, step in enumerate(scenario.routes[part]) if place in step.at), -1)


@cache
def _usual_release() -> Release:
    return Release()


def release_of(scenario: ScenarioModel, part: str) -> Release:
    return scenario.release.get(part) or _usual_release()


def units_to_make(scenario: ScenarioModel) -> int:
    """By `run.units` or the order list; 0 for a run that only ends with its time."""
    return scenario.run.units or sum(order.quantity for order in scenario.orders)


def is_split(scenario: ScenarioModel, joint: str) -> bool:
    """Whether the line takes this joint apart; nothing is known of its sizes then."""
    return any(joint in step.split for step in all_steps(scenario))


def uses_thermal_model(scenario: ScenarioModel, equipment: str) -> bool:
    """Whether some step at this heater, furnace or cooler has no `time` of its own."""
    return any(equipment in step.at and step.time is None for step in all_steps(scenario))


def incoming(scenario: ScenarioModel, base_part: str, index: int, joint: str) -> str:
    """The component whose route ends at this join."""
    return scenario.flow.incoming[base_part, index, joint]


def freed(scenario: ScenarioModel, base_part: str, index: int, joint: str) -> str:
    """The part whose route starts at this split."""
    return scenario.flow.freed[base_part, index, joint]


def assembly(scenario: ScenarioModel, part: str, index: int) -> list[str]:
    """The parts that travel as `part` when it arrives at step `index`; two bearings are listed twice."""
    route = scenario.routes[part]
    joined: dict[str, int] = {}
    for number, step in enumerate(route[:index]):
        joined = {joint: at for joint, at in joined.items() if joint not in step.split}
        joined |= dict.fromkeys(step.join, number)
    parts, seen = [part], set(joined)
    for number in range(len(route))[index:]:
        for joint in route[number].split:
            if joint not in seen:  # It has been on from the start.
                each = assembly(scenario, freed(scenario, part, number, joint), 0)
                parts += each * scenario.joints[joint].quantity
        seen.update(route[number].join, route[number].split)
    for joint, number in joined.items():
        parts += (
            assembly(scenario, incoming(scenario, part, number, joint), -1) * scenario.joints[joint].quantity
        )
    return parts


def is_skipped(scenario: ScenarioModel, step: RouteStep) -> bool:
    """Whether this is a measuring or grinding step that no joint's strategy needs."""
    measures = any(scenario.joints[joint].needs("measure") for joint in step.measure)
    grinds = any(scenario.joints[joint].needs("grind") for joint in step.grind)
    return bool(step.measure or step.grind) and not (measures or grinds)


def equipment_of(scenario: ScenarioModel, step: RouteStep) -> set[str]:
    """All the equipment that a step uses, including the crews that set it up, repair and maintain it."""
    names = {*step.at, *step.take, *step.operator, *filter(None, [step.via])}
    return names.union(*(scenario.equipment[name].service_crews for name in names))


def unused_equipment(scenario: ScenarioModel) -> set[str]:
    """The equipment that only skipped steps use. It is neither bought nor run."""
    skipped: set[str] = set()
    needed: set[str] = set()
    for route in scenario.routes.values():
        for step in route:
            for each in (step, *step.beside):
                (skipped if is_skipped(scenario, step) else needed).update(equipment_of(scenario, each))
            needed.update(step.take)
    ways_back = (each.return_steps for each in scenario.equipment.values() if isinstance(each, Carrier))
    return skipped - needed.union(*(equipment_of(scenario, step) for steps in ways_back for step in steps))


def carry_time(scenario: ScenarioModel, step: RouteStep, origin: str, destination: str) -> float:
    """The mean loaded time of the move to `step`."""
    if step.via is None or origin == destination:
        return 0.0
    mover = scenario.equipment[step.via]
    assert isinstance(mover, Transporter | Crew)
    if time := step.carry or (mover.loaded if isinstance(mover, Transporter) else mover.walk):
        return time.mean
    if isinstance(mover, Crew) and not mover.speed:
        return 0.0
    start, end = scenario.equipment[origin].position, scenario.equipment[destination].position
    if start is None or end is None or mover.speed is None:
        raise ValueError(f"no route goes from {origin} to {destination} via {step.via}")
    return math.dist(start, end) / mover.speed


def fetch_time(scenario: ScenarioModel, step: RouteStep, loaded: float) -> float:
    """The mean time of the empty run before that move. With only a speed, it is taken to be as long."""
    mover = scenario.equipment.get(step.via or "")
    if not isinstance(mover, Transporter | Crew):
        return 0.0
    time = mover.empty if isinstance(mover, Transporter) else mover.walk
    return time.mean if time else loaded if mover.speed else 0.0
