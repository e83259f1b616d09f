"""A transporter needs a time for each of its moves, and a program must hold the moves of the routes."""

from collections.abc import Iterator
from typing import NamedTuple

from linesim.scenario.checks.names import Routes, each_step, steps_beside
from linesim.scenario.field_errors import FieldError, KeyPath, listed
from linesim.scenario.model.routing import is_skipped
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.schema.equipment import Move, Transporter
from linesim.scenario.schema.routes import RouteStep


class _Trip(NamedTuple):
    """A step that a transporter serves, and the places from which its part can come."""

    part: str
    number: int  # Its index in the route; -1 for a step beside the route.
    step: RouteStep
    origins: list[str]

    def is_made_by(self, move: Move) -> bool:
        return move.part == self.part and move.to in self.step.at and move.start in (None, *self.origins)


def trips_by_mover(draft: ScenarioModel, routes: Routes) -> dict[str, list[_Trip]]:
    trips: dict[str, list[_Trip]] = {}
    for part, index, step in each_step(routes):
        origins = _origins(routes, part, index) if step.via else []
        if step.via and len({*origins, *step.at}) > 1 and index:
            trips.setdefault(step.via, []).append(_Trip(part, index, step, origins))
    for side in steps_beside(draft, routes):
        if side.step.via:
            trips.setdefault(side.step.via, []).append(_Trip(side.part, -1, side.step, side.origins))
    return trips


def errors(draft: ScenarioModel, routes: Routes, invalid: set[KeyPath]) -> Iterator[FieldError]:
    trips = trips_by_mover(draft, routes)
    routes_are_valid = not any(path[0] == "routes" for path in invalid) and all(
        {*step.at, *filter(None, [step.via])} <= draft.equipment.keys() for _, _, step in each_step(routes)
    )
    for name, transporter in draft.equipment.items():
        if isinstance(transporter, Transporter) and name in trips and ("equipment", name) not in invalid:
            yield from _of_times(draft, name, transporter, trips[name])
            if transporter.program and routes_are_valid:
                on_routes = [trip for trip in trips[name] if trip.number >= 0]
                yield from _of_program(draft, name, transporter.program, on_routes)


def _may_be_skipped(step: RouteStep) -> bool:
    return bool(step.measure or step.grind) or step.is_optional


def _origins(routes: Routes, part: str, index: int) -> list[str]:
    """Where the part can come from under any strategy, so that a valid scenario is valid under all."""
    route, places = routes[part], []
    for earlier in filter(None, (route[number] for number in reversed(range(index)))):
        places += earlier.at
        if not _may_be_skipped(earlier):
            break
    returning = (
        step for step in route[index:] if step and step.rework and step.rework.target(route) == index
    )
    places += [at for step in returning for at in (step.beside or [step])[-1].at]
    return list(dict.fromkeys(places))


def _of_times(
    draft: ScenarioModel, name: str, transporter: Transporter, trips: list[_Trip]
) -> Iterator[FieldError]:
    unloaded = [] if transporter.loaded else [trip for trip in trips if not trip.step.carry]
    has_empty = transporter.empty or (transporter.program and all(move.empty for move in transporter.program))
    if not transporter.speed:
        if unloaded:
            cause = f'no time is given for carrying "{unloaded[0].part}" to {unloaded[0].step.at[0]}.'
            yield FieldError(
                ("equipment", name), cause, "Give `loaded` and `empty`, or `speed` and positions."
            )
        elif not has_empty:
            cause = "no time is given for the empty move to fetch a part."
            yield FieldError(
                ("equipment", name), cause, "Give `empty`; write `empty: 0` if that takes no time."
            )
        return
    places = {
        at: None for trip in (unloaded if has_empty else trips) for at in (*trip.origins, *trip.step.at)
    }
    for place in places:
        if place in draft.equipment and draft.equipment[place].position is None:
            cause = f'"{name}" goes here and is timed by its `speed`, but this has no `position`.'
            yield FieldError(("equipment", place), cause, "Add one, as in `position: [4 m, 2.5 m]`.")


def _of_program(
    draft: ScenarioModel, name: str, program: list[Move], trips: list[_Trip]
) -> Iterator[FieldError]:
    known = [move for move in program if move.part in draft.routes and move.to in draft.equipment]
    unmatched = [move for move in known if not any(trip.is_made_by(move) for trip in trips)]
    for index, move in enumerate(program):
        if move in unmatched and (move.start is None or move.start in draft.equipment):
            start = f" from {move.start}" if move.start else ""
            cause = f'no step takes "{move.part}"{start} to {move.to} via "{name}".'
            places = dict.fromkeys(at for trip in trips if trip.part == move.part for at in trip.step.at)
            hint = (
                f"It carries this part to {listed(places)}." if places else f"Add `via: {name}` to its step."
            )
            yield FieldError(
                ("equipment", name, "program", index), cause, f"{hint} Correct the move, or the route."
            )
    if unmatched or len(known) < len(program):
        return  # The move that is missing is most likely the one that was mistyped.
    for trip in trips:
        known_joints = {*trip.step.measure, *trip.step.grind} <= draft.joints.keys()
        if known_joints and not is_skipped(draft, trip.step) and not any(map(trip.is_made_by, program)):
            cause = f'the program never takes "{trip.part}" to {trip.step.at[0]} (step {trip.number}).'
            yield FieldError(
                ("equipment", name, "program"), cause, f"Add {{part: {trip.part}, to: {trip.step.at[0]}}}."
            )
