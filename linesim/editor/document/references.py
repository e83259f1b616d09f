"""The keys that name something else, so that a rename can follow and a form can offer names."""

from typing import Any, NamedTuple

from linesim.editor.document.values import Data, entries, value_at
from linesim.physics.materials import BUILT_IN
from linesim.scenario.checks.names import PLACES
from linesim.scenario.field_errors import KeyPath
from linesim.scenario.schema.base import folded


class Reference(NamedTuple):
    section: str
    """Parts go by "routes"."""
    types: tuple[str, ...] = ()
    """Of the equipment that fits; none for any."""


_PLACE, _CREW = Reference("equipment", PLACES), Reference("equipment", ("crew",))
_CARRIER, _TRANSPORTER = Reference("equipment", ("carrier",)), Reference("equipment", ("transporter",))
_PART, _JOINT, _MATERIAL = Reference("routes"), Reference("joints"), Reference("materials")

# A * stands for a name, and the indices of lists are left out.
_STEPS = ("routes.*", "routes.*.rework.through", "equipment.*.return")
_IN_A_STEP = {
    "at": _PLACE,
    "via": Reference("equipment", ("transporter", "crew")),
    "operator": _CREW,
    **dict.fromkeys(("take", "free"), _CARRIER),
    **dict.fromkeys(("join", "split", "measure", "grind"), _JOINT),
}
_IN_VALUES = {
    **{f"{step}.{key}": reference for step in _STEPS for key, reference in _IN_A_STEP.items()},
    **{f"equipment.*.{key}": _CREW for key in ("setup_crew", "failures.crew", "maintenance.crew")},
    **dict.fromkeys(
        ("equipment.*.program.to", "equipment.*.program.from", "run.dispatch.waits_at.*"), _PLACE
    ),
    **dict.fromkeys(("equipment.*.program.part", "joints.*.outer", "joints.*.inner"), _PART),
    **dict.fromkeys(("chains.*.joints", "run.dispatch.served_first"), _JOINT),
    **dict.fromkeys(("parts.*.material", "materials.*.like"), _MATERIAL),
    "equipment.*.round": Reference("equipment"),
}
_IN_KEYS = {
    **{f"{step}.at": _PLACE for step in _STEPS},
    **dict.fromkeys(("routes", "parts", "release", "equipment.*.initial"), _PART),
    **dict.fromkeys(("equipment.*.setup", "equipment.*.setup.*"), _PART),
    **dict.fromkeys(("joints", "run.dispatch.call_off"), _JOINT),
    **dict.fromkeys(("run.dispatch.transporter_order", "run.dispatch.waits_at"), _TRANSPORTER),
    "equipment": Reference("equipment"),
}
_NEEDED = ("at", "to", "part")
"""A step or a move that loses one of these keys is removed."""


def named_by_value(path: KeyPath) -> Reference | None:
    return _find(_IN_VALUES, path)


def named_by_keys(path: KeyPath) -> Reference | None:
    return _find(_IN_KEYS, path)


def _find(patterns: dict[str, Reference], path: KeyPath) -> Reference | None:
    words = [key for key in (path[2:] if path[:1] == ("strategies",) else path) if isinstance(key, str)]
    for pattern, reference in patterns.items():
        if pattern.count(".") + 1 == len(words) and all(map(_fits, pattern.split("."), words)):
            return reference
    return None


def _fits(wanted: str, word: str) -> bool:
    return wanted in ("*", word)


def type_of(data: Data, equipment: str) -> str:
    return folded(value_at(data, ("equipment", equipment, "type")))


def choices(data: Data, reference: Reference) -> list[str]:
    """The names that such a key may give."""
    others = {"routes": entries(data, "parts"), "materials": BUILT_IN}.get(reference.section, {})
    known = dict.fromkeys([*entries(data, reference.section), *others])
    return [name for name in known if not reference.types or type_of(data, name) in reference.types]


def names_used(data: Any, section: str, path: KeyPath = ()) -> set[str]:
    """The names from a section that the rest of the scenario gives."""
    if not isinstance(data, dict | list):
        return {str(data)} if (found := named_by_value(path)) and found.section == section else set()
    inner = data.items() if isinstance(data, dict) else enumerate(data)
    used = {name for key, item in inner for name in names_used(item, section, (*path, key))}
    has_names = (
        isinstance(data, dict)
        and len(path) > 1
        and (found := named_by_keys(path))
        and found.section == section
    )
    return used | set(data) if has_names else used


def renamed(data: Any, section: str, old: str, new: str | None, path: KeyPath = ()) -> Any:
    """A copy in which the entry and all that names it have the `new` name. None removes them."""
    if isinstance(data, list):
        changed = (renamed(item, section, old, new, (*path, index)) for index, item in enumerate(data))
        return [item for item in changed if item is not None] or (None if data else data)
    if not isinstance(data, dict):
        is_meant = str(data) == old and (found := named_by_value(path)) and found.section == section
        return new if is_meant else data
    # A setup time may be a distribution, whose keys are no names.
    has_names = (
        (found := named_by_keys(path)) and found.section == section and not isinstance(data.get("dist"), str)
    )
    kept: Data = {}
    for key, item in data.items():
        name = new if has_names and key == old else key
        value = renamed(item, section, old, new, (*path, key))
        if value is None and item is not None and key in _NEEDED and len(path) > 1:
            return None
        if name is not None and (value is not None or item is None):
            kept[name] = value
    return kept if kept or not data or not path else None
