"""The changes that take more than one value. Each returns new data, and leaves the old as it is."""

import re

from linesim.editor.document.references import Reference, choices, renamed, type_of
from linesim.editor.document.values import Data, entries, items, names, unused_name, value_at, with_value
from linesim.errors import InputError, Problem
from linesim.scenario.field_errors import BadValueError, KeyPath
from linesim.scenario.model.document import displaced
from linesim.scenario.schema.values import Text

_HEATING, _COOLING = {"heater", "furnace"}, {"cooler"}


def set_value(data: Data, path: KeyPath, value: object) -> Data:
    """As with `--set`, a value takes away the keys that exclude it."""
    for length in range(2, len(path) + 1) if value is not None else ():
        for other in displaced(path[:length]):
            if value_at(data, excluded := (*path[: length - 1], other)) is not None:
                data = with_value(data, excluded, None)
    changed: Data = with_value(data, path, value)
    return changed


def checked_name(data: Data, section: str, typed: str) -> str:
    """A new name for an entry. Raises InputError."""
    try:
        name = Text().read(" ".join(typed.split()))
    except BadValueError as error:
        raise InputError(Problem(error.cause, error.hint)) from None
    if name in choices(data, Reference(section)):
        raise InputError(Problem(f'"{name}" exists already.', "Choose another name."))
    return name


def name_of_copy(data: Data, name: str) -> str:
    return unused_name(re.sub(r"-[0-9]+$", "", name) or name, entries(data, "equipment"))


def without(data: Data, section: str, name: str) -> Data:
    """Without the entry, and without all that names it. A part takes its joints with it."""
    for joint in entries(data, "joints") if section == "routes" else ():
        if name in (*names(data, "joints", joint, "outer"), *names(data, "joints", joint, "inner")):
            data = renamed(data, "joints", joint, None)
    changed: Data = renamed(data, section, name, None)
    return changed


def with_stop(data: Data, part: str, at: str, via: str | None) -> Data:
    route = items(data, "routes", part)
    return set_value(data, ("routes", part), [*route, {"at": at, **({"via": via} if via and route else {})}])


def with_joints_where_routes_meet(data: Data) -> Data:
    """A route that ends at a stand or machine on another route is joined to that part there.

    Sizes and fits are left for the user, so that no result rests on a figure that nobody gave.
    """
    for part in entries(data, "routes"):
        end = names(items(data, "routes", part)[-1:], 0, "at")
        is_joined = any(
            part in names(joint, side)
            for joint in entries(data, "joints").values()
            for side in ("outer", "inner")
        )
        if is_joined or not end or type_of(data, end[0]) not in ("stand", "machine"):
            continue
        for base, index in steps_at(data, end[0]):
            if base != part:
                data = _joined(data, part, base, index)
                break
    return data


def steps_at(data: Data, equipment: str) -> list[tuple[str, int]]:
    """The steps at which work may be done there. The first and last steps of a route have none."""
    return [
        (part, index)
        for part in entries(data, "routes")
        for index, step in enumerate(items(data, "routes", part)[1:-1], 1)
        if equipment in names(step, "at")
    ]


def _joined(data: Data, component: str, base: str, index: int) -> Data:
    def visits(part: str, types: set[str]) -> bool:
        return any(
            type_of(data, at) in types for step in items(data, "routes", part) for at in names(step, "at")
        )

    is_inner = visits(component, _COOLING) or (visits(base, _HEATING) and not visits(component, _HEATING))
    outer, inner = (base, component) if is_inner else (component, base)
    name, step = unused_name("seat", entries(data, "joints")), ("routes", base, index, "join")
    earlier = names(data, *step)
    changed = set_value(data, ("joints", name), {"outer": outer, "inner": inner})
    changed = set_value(changed, step, [*earlier, name] if earlier else name)
    if visits(outer, _HEATING) or visits(inner, _COOLING):
        for part, shape in ((outer, "ring"), (inner, "shaft")):
            if not entries(data, "parts", part):
                changed = set_value(changed, ("parts", part), {"shape": shape})
    return changed
