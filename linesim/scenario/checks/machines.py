"""Keys that any equipment may have, but that cannot work on some."""

from collections.abc import Iterator

from linesim.scenario.field_errors import FieldError
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.parsing.units import POWER, show
from linesim.scenario.schema.equipment import Equipment, Furnace

_NOT_MACHINES = ("storage", "crew", "carrier")


def errors(draft: ScenarioModel) -> Iterator[FieldError]:
    for name, equipment in draft.equipment.items():
        for check in (_of_counted_stops, _of_standby, _of_air):
            yield from (error.under("equipment", name) for error in check(equipment))


def _of_counted_stops(equipment: Equipment) -> Iterator[FieldError]:
    if equipment.parts_between_stops and equipment.type in _NOT_MACHINES and equipment.type != "crew":
        cause = f"a {equipment.type} does no operations to count."
        yield FieldError(("maintenance",), cause, "Give `every` as a time.")


def _of_standby(equipment: Equipment) -> Iterator[FieldError]:
    if (standby := equipment.standby) is None:
        return
    if equipment.type in _NOT_MACHINES:
        yield FieldError(("standby",), f"a {equipment.type} cannot go to sleep.", "Remove `standby`.")
    elif isinstance(equipment, Furnace) and equipment.warm_up:
        hint = "Keep one of the two. With `standby`, give the time to get hot again as `wake`."
        yield FieldError(("standby",), "this furnace has a `warm_up` as well.", hint)
    elif standby.power > equipment.idle_power:
        cause = f"it would draw more asleep than when it is idle, at {show(equipment.idle_power, POWER)}."
        yield FieldError(("standby", "power"), cause, "Lower it, or give the equipment its `idle_power`.")


def _of_air(equipment: Equipment) -> Iterator[FieldError]:
    if equipment.air and equipment.type in ("heater", "furnace", "cooler", "crew"):
        hint = "Give it to the conveyor, storage, machine or transporter at which the part is in that air."
        yield FieldError(("air",), f"a {equipment.type} cannot have `air`.", hint)
