"""A crew must have the people that a step needs, and be able to get to everything that calls it."""

from collections.abc import Iterator

from linesim.scenario.checks.moves import trips_by_mover
from linesim.scenario.checks.names import Routes, each_step, steps_beside
from linesim.scenario.field_errors import FieldError, KeyPath, listed
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.schema.calendar import Calendar
from linesim.scenario.schema.equipment import Crew
from linesim.scenario.schema.routes import RouteStep

_WITHOUT_CHANGEOVERS = ("storage", "conveyor", "crew")


def errors(draft: ScenarioModel, routes: Routes, invalid: set[KeyPath]) -> Iterator[FieldError]:
    crews = {name: each for name, each in draft.equipment.items() if isinstance(each, Crew)}
    for part, index, step in each_step(routes):
        if step.operators > 1 and step.operator and crews.keys() >= set(step.operator):
            yield from (error.under("routes", part, index) for error in _of_team(crews, step))
    for side in steps_beside(draft, routes):
        if side.step.operators > 1 and side.step.operator and crews.keys() >= set(side.step.operator):
            yield from (error.under(*side.path) for error in _of_team(crews, side.step))
    yield from _of_shift_counts(draft)
    yield from _of_setters(draft, invalid)
    for name, crew in crews.items():
        callers = _callers(draft, routes, name)
        trips = trips_by_mover(draft, routes).get(name, [])
        callers += [
            at for trip in trips for at in trip.origins if at in draft.equipment and at not in callers
        ]
        if crew.speed:
            ends = [at for trip in trips for at in trip.step.at if at in draft.equipment]
            yield from _of_positions(draft, name, list(dict.fromkeys([*callers, *ends])), invalid)
        if crew.round and not invalid and draft.equipment.keys() >= set(crew.round):
            yield from (error.under("equipment", name) for error in _of_round(crew, callers))


def _of_team(crews: dict[str, Crew], step: RouteStep) -> Iterator[FieldError]:
    needs = f"this step needs {step.operators} operators at once"
    if on_round := next((name for name in step.operator if crews[name].round), None):
        cause = f'{needs}, but each person of "{on_round}" walks the round alone.'
        yield FieldError(("operators",), cause, "Name a crew with no `round` here, or remove the `round`.")
    elif step.operators > (people := sum(crews[name].count for name in step.operator)):
        who = listed(f'"{name}"' for name in step.operator)
        cause = f"{needs}, but {who} {'has' if len(step.operator) == 1 else 'have'} {people}."
        yield FieldError(("operators",), cause, f"Raise its `count` to {step.operators}, or need fewer.")


def _of_shift_counts(draft: ScenarioModel) -> Iterator[FieldError]:
    calendars: dict[KeyPath, object] = {("calendar",): draft.calendar}
    for name, equipment in draft.equipment.items():
        if not isinstance(equipment, Crew):
            calendars["equipment", name, "calendar"] = equipment.calendar
    for path, calendar in calendars.items():
        if isinstance(calendar, Calendar) and calendar.is_staffed:
            cause = "only a crew's own shifts can have a `count` of people."
            yield FieldError((*path, "shifts"), cause, "Put the counts in a `calendar` of the crew.")


def _of_setters(draft: ScenarioModel, invalid: set[KeyPath]) -> Iterator[FieldError]:
    for name, equipment in draft.equipment.items():
        path = ("equipment", name, "setup_crew")
        if equipment.setup_crew and equipment.type in _WITHOUT_CHANGEOVERS:
            yield FieldError(path, f"a {equipment.type} has no changeovers.", "Remove it.")
        elif equipment.setup_crew and not equipment.setup and ("equipment", name) not in invalid:
            yield FieldError(path, "this has no effect without `setup`.", "Add `setup`, or remove it.")


def _callers(draft: ScenarioModel, routes: Routes, crew: str) -> list[str]:
    """The equipment at which the crew is needed."""
    steps = [step for _, _, step in each_step(routes)] + [side.step for side in steps_beside(draft, routes)]
    names = [name for step in steps if crew in step.operator for name in step.at]
    names += [name for name, equipment in draft.equipment.items() if crew in equipment.service_crews]
    return [name for name in dict.fromkeys(names) if name in draft.equipment]


def _of_positions(
    draft: ScenarioModel, crew: str, places: list[str], invalid: set[KeyPath]
) -> Iterator[FieldError]:
    for place in places:
        if draft.equipment[place].position is None and ("equipment", place) not in invalid:
            cause = f'"{crew}" walks here and is timed by its `speed`, but this has no `position`.'
            yield FieldError(("equipment", place), cause, "Add one, as in `position: [4 m, 2.5 m]`.")


def _of_round(crew: Crew, callers: list[str]) -> Iterator[FieldError]:
    if missing := [f'"{name}"' for name in callers if name not in crew.round]:
        cause = f"the round never comes to {listed(missing)}, where this crew is needed."
        yield FieldError(("round",), cause, f"List {listed(callers)}, in the order of the round.")
    elif idle := [f'"{name}"' for name in dict.fromkeys(crew.round) if name not in callers]:
        cause = f"this crew is never needed at {listed(idle)}."
        yield FieldError(("round",), cause, "Take that off the round, or name the crew as its `operator`.")
