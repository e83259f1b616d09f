"""Each key of a step must suit the equipment that the step is at, and its place on the route."""

from collections.abc import Iterator, Sequence

from linesim.scenario.checks.names import Routes, each_step, steps_beside
from linesim.scenario.field_errors import FieldError, listed, suggestion
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.schema.calendar import Calendar
from linesim.scenario.schema.equipment import Storage
from linesim.scenario.schema.routes import RouteStep

_STATIONS = ("machine", "heater", "furnace", "cooler", "stand")
_PLACES_FOR = {
    "join": ("stand", "machine", "heater"),
    "split": ("stand", "machine", "heater"),
    "time": (*_STATIONS, "storage"),
    "operator": _STATIONS,
    "measure": ("machine", "stand"),
    "grind": ("machine", "stand"),
}
_WORK = ("time", "join", "split", "measure", "grind", "operator", "scrap", "rework", "cool_to", "take")


def errors(draft: ScenarioModel, routes: Routes) -> Iterator[FieldError]:
    named: dict[tuple[str, str | None], int] = {}
    for part, index, step in each_step(routes):
        found = list(_of_rework(routes[part], index, step))
        if 0 < index < len(routes[part]) - 1:
            found += _of_passing_through(draft, step)
        if kinds := [draft.equipment[name].type for name in step.at if name in draft.equipment]:
            at_an_end = list(_of_ends(step, kinds[0], index == 0, index == len(routes[part]) - 1))
            found += at_an_end or _of_place(step, kinds)
            before = routes[part][index - 1] if index else None
            found += _of_staying(before.at if before else [], step, kinds[0])
        if step.name and (first := named.setdefault((part, step.name), index)) != index:
            found.append(
                FieldError(("name",), f"step {first} has this name too.", "Give each step its own name.")
            )
        yield from (error.under("routes", part, index) for error in found)
    for side in steps_beside(draft, routes):
        found = list(_of_passing_through(draft, side.step))
        if kinds := [draft.equipment[name].type for name in side.step.at if name in draft.equipment]:
            found += [*_of_place(side.step, kinds), *_of_staying(side.origins, side.step, kinds[0])]
        yield from (error.under(*side.path) for error in found)


def _of_ends(step: RouteStep, kind: str, first: bool, last: bool) -> Iterator[FieldError]:
    keys = [key for key in (*_WORK, *(["via"] if first else [])) if getattr(step, key)]
    keys += step.given("share", "every")
    if first and kind == "storage" and len(step.at) > 1:
        yield FieldError(("at",), "a route starts at one storage.", "Name one; it never runs out.")
    if first:
        why = "a route's first step is only where the part comes from"
        hint = "Start the route at a storage, and move this to the next step."
    elif last and kind == "storage":
        why, hint = "the last storage only takes the part out of the line", "Move this to an earlier step."
    elif last:
        why = "a route's last step is only where the part goes to"
        hint = (
            "End a product's route at a storage. "
            "End a component's route with only `at`, and put the work on the other part's route."
        )
    else:
        return
    if keys:
        yield FieldError(
            (keys[0],), f"{why}, so {listed(f'`{key}`' for key in keys)} cannot be done here.", hint
        )


def _of_place(step: RouteStep, kinds: Sequence[str]) -> Iterator[FieldError]:
    if len({kind if kind not in _STATIONS else "" for kind in kinds}) > 1:
        cause = f"a {listed(dict.fromkeys(kinds), 'and a')} cannot stand in for each other."
        yield FieldError(("at",), cause, "List alternatives of one kind.")
        return
    for key, fitting in _PLACES_FOR.items():
        if getattr(step, key) and (wrong := next((kind for kind in kinds if kind not in fitting), None)):
            hint = f"Move it to a step at a {listed(fitting[:3], 'or')}."
            if (key, wrong) == ("time", "conveyor"):
                hint = "Remove it: the conveyor's `length` and `speed` give the time."
            yield FieldError((key,), f"a step at a {wrong} cannot have `{key}`.", hint)


def _of_staying(origins: list[str], step: RouteStep, kind: str) -> Iterator[FieldError]:
    if kind in ("furnace", "cooler", "conveyor") and set(origins) & set(step.at):
        yield FieldError(
            ("at",), f"a part cannot have two steps in a row at one {kind}.", "Make them one step."
        )


def _of_passing_through(draft: ScenarioModel, step: RouteStep) -> Iterator[FieldError]:
    for name in step.at:
        place = draft.equipment.get(name)
        if (
            isinstance(place, Storage)
            and place.capacity == 0
            and (place.stops or isinstance(place.calendar, Calendar))
        ):
            hint = "Give it a `capacity` of 1 or more, or give its stops and calendar to the next equipment."
            yield FieldError(
                ("at",), f'"{name}" holds no part, so it cannot fail, be maintained or close.', hint
            )


def _of_rework(route: Sequence[RouteStep | None], index: int, step: RouteStep) -> Iterator[FieldError]:
    if not step.rework or not all(route[:index]):
        return
    path, to = ("rework", "to"), step.rework.to
    names = [other.name if other else None for other in route]
    if (target := step.rework.target(route)) is None:
        hint = suggestion(
            to, filter(None, names[: index + 1]), f"Add `name: {to}` to the step that is repeated."
        )
        yield FieldError(path, f'no step of this route is named "{to}".', hint)
    elif target > index:
        yield FieldError(
            path, f'"{to}" comes after this step.', "Send the part back, to this step or an earlier one."
        )
    elif target == 0:
        yield FieldError(
            path, "a part cannot go back to where its route starts.", "Name the first step to repeat."
        )
    elif joints := [j for other in route[target : index + 1] if other for j in (*other.join, *other.split)]:
        cause = f'the part would pass the step of "{joints[0]}" again, which cannot be done twice.'
        yield FieldError(path, cause, "Send it to a step after that one, or use `scrap`.")
