"""Steps that only some parts visit, alternatives by chance, and steps beside the line."""

from collections.abc import Iterator, Sequence

from linesim.scenario.checks.names import Routes, each_step, steps_beside
from linesim.scenario.field_errors import FieldError
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.schema.equipment import Transporter
from linesim.scenario.schema.routes import RouteStep

_PLAIN_KEYS = {"name", "at", "via", "carry", "time", "operator", "operators"}
_THERMAL = ("heater", "furnace", "cooler")


def errors(draft: ScenarioModel, routes: Routes) -> Iterator[FieldError]:
    for part, index, step in each_step(routes):
        route = routes[part]
        found = [
            *_of_optional(draft, step),
            *_of_shares(draft, route, index),
            *_of_programs(draft, route, step),
        ]
        yield from (error.under("routes", part, index) for error in found)
    for side in steps_beside(draft, routes):
        is_return = side.path[0] == "equipment"
        allowed = _PLAIN_KEYS | ({"share", "every"} if is_return else {"scrap"})
        where = "on a carrier's way back" if is_return else "beside the line"
        for name in sorted(side.step.model_fields_set - allowed):
            hint = "Move it to a step of the route, or remove it."
            yield FieldError((*side.path, name), f"a step {where} cannot have `{name}`.", hint)
        found = [] if is_return else list(_of_heating(draft, side.step))
        if side.step.via and _has_program(draft, side.step.via):
            cause = f'"{side.step.via}" has a program, which cannot hold a move {where}.'
            found.append(FieldError(("via",), cause, "Remove the program, or name another transporter."))
        yield from (error.under(*side.path) for error in found)


def _of_optional(draft: ScenarioModel, step: RouteStep) -> Iterator[FieldError]:
    if not step.is_optional:
        return
    key = "every" if step.every else "share"
    if jobs := [name for name in ("join", "split", "measure", "grind") if getattr(step, name)]:
        hint = "Write a second product with a route of its own, or remove one of the two keys."
        yield FieldError((key,), f"no part can pass over a step with `{jobs[0]}`.", hint)
    yield from _of_heating(draft, step)


def _of_heating(draft: ScenarioModel, step: RouteStep) -> Iterator[FieldError]:
    kinds = [draft.equipment[name].type for name in step.at if name in draft.equipment]
    if kinds and kinds[0] in _THERMAL and step.time is None:
        cause = f"only some parts come to this {kinds[0]}, so it cannot prepare them for a joint."
        yield FieldError(("at",), cause, "Give the step a `time`.")


def _of_shares(draft: ScenarioModel, route: Sequence[RouteStep | None], index: int) -> Iterator[FieldError]:
    step, before = route[index], route[index - 1] if index else None
    if step is None or not step.shares or (place := draft.equipment.get(step.at[0])) is None:
        return
    as_list = f"Write `at: [{', '.join(step.at)}]` here."
    if place.type != "storage" and index in (0, len(route) - 1):
        cause = "the shares of the other part's step decide where the two parts meet."
        yield FieldError(("at",), cause, as_list)
    elif before and before.shares != step.shares and (both := [at for at in step.at if at in before.at]):
        cause = f"a part that is at {both[0]} already would stay there, whatever the shares."
        yield FieldError(("at",), cause, f"{as_list} Or put a storage between the two steps.")


def _of_programs(
    draft: ScenarioModel, route: Sequence[RouteStep | None], step: RouteStep
) -> Iterator[FieldError]:
    keys = [*step.given("share", "every"), *["at"] * bool(step.shares), *["rework"] * bool(step.beside)]
    names = [other.via for other in route if other and other.via and _has_program(draft, other.via)]
    if keys and names:
        cause = f'parts would go different ways here, but the program of "{names[0]}" is the same for all.'
        yield FieldError((keys[0],), cause, f'Remove the program, so that "{names[0]}" moves on call.')


def _has_program(draft: ScenarioModel, name: str) -> bool:
    transporter = draft.equipment.get(name)
    return isinstance(transporter, Transporter) and bool(transporter.program)
