"""Parts can start in a storage only where their route could have brought them there, cold."""

from collections import Counter
from collections.abc import Iterator

from linesim.scenario.field_errors import FieldError, suggestion
from linesim.scenario.model import routing
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.schema.equipment import Storage
from linesim.scenario.schema.routes import RouteStep

Fault = tuple[str, str]  # A cause and a hint.


def errors(scenario: ScenarioModel) -> Iterator[FieldError]:
    on_carriers: Counter[str] = Counter()
    units: Counter[str] = Counter()
    for name, storage in scenario.equipment.items():
        if not isinstance(storage, Storage):
            continue
        path, parts = ("equipment", name, "initial"), sum(storage.initial.values())
        if storage.capacity is not None and parts > (room := storage.capacity * storage.count):
            cause = f"{parts} parts do not fit into a storage that holds {room}."
            yield FieldError(path, cause, "Raise its `capacity`, or start with fewer.")
        for part, count in storage.initial.items():
            if fault := _of_part(scenario, part, name):
                yield FieldError((*path, part), *fault)
                continue
            index = routing.first_visit(scenario, part, name)
            on_carriers.update(dict.fromkeys(routing.carriers_at(scenario.routes[part], index), count))
            units[part] += count * (part in scenario.flow.products)
            if fault := _of_totals(scenario, on_carriers, units):
                yield FieldError((*path, part), *fault)
                return


def _of_part(scenario: ScenarioModel, part: str, storage: str) -> Fault | None:
    if part not in scenario.routes:
        return f'there is no route for "{part}".', suggestion(part, scenario.routes)
    route, index = scenario.routes[part], routing.first_visit(scenario, part, storage)
    elsewhere = "Give the stock to a storage between two steps of its route."
    if index < 0:
        return f'"{part}" never comes to {storage}.', elsewhere
    if part in scenario.flow.freed_parts:
        return f'"{part}" enters the line by a split.', "Start with the part that it is on."
    if index == len(route) - 1:
        return f'a "{part}" in {storage} has left the line.', elsewhere
    if not index and not routing.release_of(scenario, part).every:
        return (
            f'{storage} is an endless supply of "{part}".',
            "Release the part with `every`, or remove this.",
        )
    if heater := _treated_at(scenario, route, index, part in scenario.flow.components):
        return (
            f'"{part}" would have to be hot or cold from {heater}.',
            "Give the stock to an earlier storage.",
        )
    if index and any(getattr(each, "program", None) for each in scenario.equipment.values()):
        return "a transporter's `program` starts on an empty line.", "Remove this, or the program."
    return None


def _treated_at(scenario: ScenarioModel, route: list[RouteStep], index: int, is_component: bool) -> str:
    """Where the part has been heated or cooled for a fit that is still to be made or taken apart."""
    joints = [joint for step in route[index:] for joint in (*step.join, *step.split)]
    if not (is_component or joints) or not any(joint.has_physics for joint in scenario.joints.values()):
        return ""
    for step in reversed(route[:index]):
        if step.join or step.split:
            break
        if scenario.equipment[step.at[0]].type in ("heater", "furnace", "cooler"):
            return step.at[0]
    return ""


def _of_totals(scenario: ScenarioModel, on_carriers: Counter[str], units: Counter[str]) -> Fault | None:
    for name, needed in on_carriers.items():
        if needed > (count := scenario.equipment[name].count):
            return f'the stock needs {needed} of "{name}", and there are {count}.', "Raise that `count`."
    ordered: Counter[str] = Counter()
    for order in scenario.orders:
        ordered[order.product] += order.quantity
    if (scenario.orders and units - ordered) or units.total() > (scenario.run.units or units.total()):
        return "the stock is more than the run is to make.", "Start with fewer, or make more."
    return None
