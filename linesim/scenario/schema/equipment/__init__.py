"""Equipment of every type."""

from typing import Annotated, get_args

from pydantic import ValidationInfo

from linesim.scenario.schema.base import chosen_by, folded, read_by
from linesim.scenario.schema.equipment.base import BaseEquipment
from linesim.scenario.schema.equipment.carrier import Carrier
from linesim.scenario.schema.equipment.crew import Crew
from linesim.scenario.schema.equipment.places import (
    Conveyor,
    Cooler,
    Furnace,
    Heater,
    PlainMachine,
    Stand,
    Storage,
)
from linesim.scenario.schema.equipment.transporter import Move, Transporter

__all__ = [
    "TYPES",
    "AnyEquipment",
    "BaseEquipment",
    "Carrier",
    "Conveyor",
    "Cooler",
    "Crew",
    "Equipment",
    "Furnace",
    "Heater",
    "Move",
    "PlainMachine",
    "Stand",
    "Storage",
    "Transporter",
]

Equipment = (
    Storage | PlainMachine | Heater | Furnace | Cooler | Stand | Conveyor | Transporter | Crew | Carrier
)
TYPES: dict[str, type[Equipment]] = {
    get_args(model.model_fields["type"].annotation)[0]: model for model in get_args(Equipment)
}


def _read_equipment(value: object, info: ValidationInfo) -> Equipment:
    model = chosen_by("type", TYPES, value)
    assert isinstance(value, dict)
    return model.read({**value, "type": folded(value["type"])}, info)


AnyEquipment = Annotated[Equipment, read_by(_read_equipment, Equipment)]
