"""Each carrier must be taken once, be given back, and have a way back that is its own."""

from collections import Counter
from collections.abc import Iterator, Sequence

from linesim.scenario.checks.names import Routes, each_step, steps_beside
from linesim.scenario.field_errors import FieldError
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.schema.equipment import Carrier, Storage
from linesim.scenario.schema.routes import RouteStep


def errors(draft: ScenarioModel, routes: Routes) -> Iterator[FieldError]:
    for part, route in routes.items():
        if all(route):
            yield from (error.under("routes", part) for error in _of_route([step for step in route if step]))
    for name, carrier in draft.equipment.items():
        if isinstance(carrier, Carrier) and name in routes:
            hint = "Rename one of the two. The way of an empty carrier goes under its `return`."
            yield FieldError(("equipment", name), f'"{name}" is the name of a route too.', hint)
    yield from _of_ways_back(draft, routes)


def _of_route(route: Sequence[RouteStep]) -> Iterator[FieldError]:
    taken: dict[str, int] = {}
    freed: set[str] = set()
    for index, step in enumerate(route):
        for name in step.take:
            if taken.setdefault(name, index) != index:
                hint = "Keep it until the later `free`, or add a second carrier."
                yield FieldError((index, "take"), f'step {taken[name]} has taken "{name}" already.', hint)
        for name in step.free:
            if name not in taken or name in freed:
                hint = f"Add `take: {name}` to this step or an earlier one, and free it once."
                yield FieldError((index, "free"), f'the part has no "{name}" here.', hint)
            freed.add(name)
    for name in taken.keys() - freed:
        hint = f"Add `free: {name}` to the last step at which the part has it."
        yield FieldError((taken[name], "take"), f'"{name}" is never given back.', hint)


def _of_ways_back(draft: ScenarioModel, routes: Routes) -> Iterator[FieldError]:
    """An empty carrier that waits in the way of a part would keep that part from ever freeing another."""
    beside = list(steps_beside(draft, routes))
    users = {at: f'"{part}"' for part, _, step in each_step(routes) for at in step.at}
    users |= {at: f'"{side.part}"' for side in beside if side.path[0] == "routes" for at in side.step.at}
    for side in (side for side in beside if side.path[0] == "equipment"):
        for name in side.step.at:
            place = draft.equipment.get(name)
            if place and place.type in ("heater", "furnace", "cooler"):
                cause = f"an empty carrier cannot go through a {place.type}."
                yield FieldError((*side.path, "at"), cause, "Name a machine, a conveyor or a storage.")
            elif name in users and not (isinstance(place, Storage) and place.capacity is None):
                cause = f"{users[name]} comes to {name} too, and an empty carrier would be in its way there."
                hint = "List only places of the way back. The carrier goes on to the `take` step by itself."
                yield FieldError((*side.path, "at"), cause, hint)
            users.setdefault(name, f'"{side.part}"')


def of_units(draft: ScenarioModel) -> Iterator[FieldError]:
    """Parts of one unit that need the same carriers could take them all, and wait for each other."""
    yield from _of_joins(draft)
    for product in draft.flow.products:
        takers: dict[str, str] = {}
        for part in _parts_of(draft, product):
            for index, step in enumerate(draft.routes[part]):
                for name in (name for name in step.take if takers.setdefault(name, part) != part):
                    cause = f'"{takers[name]}" takes "{name}" too, and could leave none for "{part}".'
                    yield FieldError(
                        ("routes", part, index, "take"), cause, "Give each a carrier of its own."
                    )


def _of_joins(draft: ScenarioModel) -> Iterator[FieldError]:
    """Components that keep their carriers until they are joined each need one at the same time."""
    needed: Counter[tuple[str, int, str]] = Counter()
    for (base, index, joint), component in draft.flow.incoming.items():
        for name in draft.routes[component][-1].free:
            needed[base, index, name] += draft.joints[joint].quantity
    for (base, index, name), parts in needed.items():
        if parts > (count := draft.equipment[name].count):
            cause = f'{parts} parts that are joined here each keep one "{name}", and there are {count}.'
            yield FieldError(
                ("routes", base, index, "join"), cause, "Raise that `count`, or free it earlier."
            )


def _parts_of(draft: ScenarioModel, part: str) -> list[str]:
    flow = draft.flow
    branches = [other for (base, _, _), other in (flow.incoming | flow.freed).items() if base == part]
    return [part, *(each for other in dict.fromkeys(branches) for each in _parts_of(draft, other))]
