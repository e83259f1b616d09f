"""A crate needs a place in which its parts gather, and one that takes them all at once."""

from collections.abc import Iterator

from linesim.scenario.checks.names import Routes, each_step
from linesim.scenario.field_errors import FieldError
from linesim.scenario.model.routing import release_of
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.schema.equipment import Storage, Transporter
from linesim.scenario.schema.routes import RouteStep


def errors(draft: ScenarioModel, routes: Routes) -> Iterator[FieldError]:
    for part, index, step in each_step(routes):
        if step.batch > 1 and step.via and index and (before := routes[part][index - 1]):
            is_supply = index == 1 and not release_of(draft, part).every
            found = [
                *_of_transporter(draft, step),
                *_of_places(draft, step, before.at, "before", is_endless=is_supply),
                *_of_places(draft, step, step.at, "after", is_endless=index == len(routes[part]) - 1),
            ]
            if set(before.at) & set(step.at):
                cause = "the part can stay where it is, and then no crate is carried."
                found.append(FieldError(("batch",), cause, "Name another place in `at`, or remove `batch`."))
            yield from (error.under("routes", part, index) for error in found[:1])


def _of_transporter(draft: ScenarioModel, step: RouteStep) -> Iterator[FieldError]:
    transporter = draft.equipment.get(step.via or "")
    if isinstance(transporter, Transporter) and transporter.program:
        cause = f'"{step.via}" follows a `program`, and each move of a program carries one part.'
        yield FieldError(
            ("batch",), cause, "Remove the program, or let another transporter carry the crates."
        )


def _of_places(
    draft: ScenarioModel, step: RouteStep, names: list[str], side: str, *, is_endless: bool
) -> Iterator[FieldError]:
    job = "gather" if side == "before" else "be put down"
    for name in names:
        if (place := draft.equipment.get(name)) is None:
            continue
        if isinstance(place, Storage):
            if place.capacity is None or is_endless:
                continue
            holds, key = place.capacity * place.count, "capacity"
        elif place.type in ("furnace", "cooler"):
            holds, key = place.at_once, "batch"
        else:
            cause = f'{step.batch} parts cannot {job} at "{name}", which is a {place.type}.'
            hint = f"Add a step at a storage before {name}, and give that step the `via` and the `batch`."
            if side == "before":
                hint = f"Add a step at a storage after {name}."
            yield FieldError(("batch",), cause, hint)
            continue
        if holds < step.batch:
            cause = f'{step.batch} parts cannot {job} at "{name}", which holds only {holds}.'
            yield FieldError(("batch",), cause, f"Raise the `{key}` of {name}, or lower this `batch`.")
