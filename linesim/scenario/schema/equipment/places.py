"""Equipment that parts can be at."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal

from pydantic import TypeAdapter, ValidationError, ValidationInfo, model_validator

from linesim.physics.heaters import INDUCTORS
from linesim.scenario import limits
from linesim.scenario.field_errors import BadValueError, FieldError
from linesim.scenario.parsing import units
from linesim.scenario.schema.base import Model, field_errors_in, folded, key, one_or_many, read_by
from linesim.scenario.schema.equipment.base import BaseEquipment, NeverWorking
from linesim.scenario.schema.values import (
    Count,
    Efficiency,
    Force,
    HeatTransfer,
    Name,
    QuantityValue,
    Seconds,
    Share,
    Speed,
    Temperature,
    Whole,
    Words,
    positive,
)

Inductor = Literal["encircling", "yoke"]
Control = Literal["constant_power", "least_loss"]
Zones = Literal["whole", "hub", "optimal"]
Medium = Literal["liquid_nitrogen", "dry_ice"]
Distance = Annotated[float, QuantityValue(dimension=units.LENGTH, above=0, least=1e-3, most=1e5, unit="m")]


class Storage(NeverWorking):
    """An endless supply at the start of a route, a sink at its end, and a FIFO buffer in between."""

    type: Literal["storage"]
    capacity: Annotated[int, Whole(most=limits.PLACES)] | None = key(
        "The number of parts that it holds; with 0 they pass straight through. "
        "Arrivals at a full storage are turned away. "
        "Default: no limit.",
        None,
    )
    initial: dict[Name, Annotated[int, Whole(most=limits.PLACES)]] = key(
        "The starting stock: how many of each part are in it when the run starts.", {}
    )


class PlainMachine(BaseEquipment):
    """Works on one part for the step's `time`. Gauges and grinders are machines."""

    type: Literal["machine"]


_Diameter = Annotated[float, QuantityValue(dimension=units.LENGTH, most=1000)]


class HeatingZone(Model):
    """A band between two diameters about the bore's axis, which is heated evenly by volume."""

    start: _Diameter = key("The inner diameter. Default: the bore.", 0.0, name="from")
    to: _Diameter | None = key("The outer diameter. Default: the edge of the part.", None)
    share: Annotated[float, Share(above=0)] | None = key(
        "Its share of the power. Default: an equal share of what the other zones leave.", None
    )

    def errors(self) -> Iterator[FieldError]:
        if self.to is not None and self.to <= self.start:
            cause = f"the zone starts at {units.show(self.start, units.LENGTH)}, so it cannot end here."
            yield FieldError(("to",), cause, "Give the smaller diameter as `from`, and the greater as `to`.")

    def within(self, bore: float, edge: float) -> tuple[float, float]:
        return max(self.start, bore), min(self.to or edge, edge)


def zone_shares(zones: Sequence[HeatingZone]) -> list[float]:
    left, takers = 1 - sum(zone.share or 0 for zone in zones), sum(not zone.share for zone in zones)
    return [zone.share or left / takers for zone in zones]


def _read_zones(value: object, info: ValidationInfo) -> str | list[HeatingZone]:
    if not isinstance(value, list | dict):
        return Words(Zones).read(value)
    try:
        zones = TypeAdapter(_ZoneList).validate_python(value, context=info.context)
    except ValidationError as error:
        raise BadValueError.of(field_errors_in(error)) from None
    if not 1 <= len(zones) <= limits.ZONES:
        raise BadValueError(
            f"there are {len(zones)} zones.", f"List 1 to {limits.ZONES}, as in [{{to: 300 mm}}]."
        )
    shares, given = zone_shares(zones), sum(zone.share or 0 for zone in zones)
    if min(shares) < 1e-9 or abs(sum(shares) - 1) > 0.02:
        raise BadValueError(f"the given shares add up to {given:.0%}.", "Divide 100% among all the zones.")
    return list(zones)


_ZoneList = Annotated[list[HeatingZone], one_or_many()]


class Heater(BaseEquipment):
    """An induction heater. It keeps a part hot until the part can leave, which costs energy."""

    type: Literal["heater"]
    inductor: Annotated[Inductor, Words(Inductor)] = key(
        "A coil round the part, or a yoke through its bore.", "encircling"
    )
    efficiency: Efficiency = key(
        "The share of `power` that enters the part. Default: 0.7; 0.42 for a yoke.", None
    )
    power_factor: Efficiency = key("The power factor cos φ. Default: 0.5; 0.35 for a yoke.", None)
    control: Annotated[Control, Words(Control)] = key(
        "Full power up to the material's limit, or a rising current that minimises the coil's losses.",
        "constant_power",
    )
    zones: Annotated[Zones | list[HeatingZone], read_by(_read_zones, Zones | list[HeatingZone])] = key(
        "Where the part is heated: all over, the hub or eye alone, the pattern that takes least energy, "
        "or a list of bands. Only the bands apply to a plain ring.",
        "whole",
    )
    start_before_stop: bool = key("Start a part even if it cannot be joined before the next stop.", False)

    @model_validator(mode="before")
    @classmethod
    def _typical_of_the_inductor(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        typical = INDUCTORS.get(folded(data.get("inductor")), INDUCTORS["encircling"])
        return {"efficiency": typical.efficiency, "power_factor": typical.power_factor, **data}


class _Batching(BaseEquipment):
    batch: Count = key("The batch size: the number of parts that it takes at once.", 1)
    max_wait: Seconds | None = key(
        "Start an incomplete batch this long after its first part arrived. Default: no limit.", None
    )

    @property
    def at_once(self) -> int:
        return self.batch


class Furnace(_Batching):
    """An oven or oil bath. Its `idle_power` is the heat that it loses all the time while it is hot."""

    type: Literal["furnace"]
    temperature: Temperature | None = key("The temperature of its air or oil.", None)
    heat_transfer: HeatTransfer | None = key(
        "The heat transfer coefficient from its air or oil to a part.", None
    )
    specific_power: Annotated[float, positive(units.POWER_DENSITY, least=1)] | None = key(
        "The power per volume of the part, in place of `temperature` and `heat_transfer`.", None
    )
    efficiency: Efficiency = key("The share of the grid's energy that enters the parts.", 1)
    warm_up: Seconds = key("The time to get hot again after a stop.", 0)

    @property
    def waking_power(self) -> float:
        return self.power + self.idle_power

    def errors(self) -> Iterator[FieldError]:
        bath = self.given("temperature", "heat_transfer")
        if bath and self.specific_power:
            yield FieldError(
                ("specific_power",), f"the furnace has `{bath[0]}` as well.", "Keep one of the two."
            )
        elif self.heat_transfer == 0:
            yield FieldError(("heat_transfer",), "no heat would reach the parts.", "Give more than 0.")


class Cooler(_Batching):
    """A bath that shrinks the inner part."""

    type: Literal["cooler"]
    medium: Annotated[Medium, Words(Medium)] = key("The coolant in the bath.", "liquid_nitrogen")
    heat_transfer: Annotated[float, positive(units.HEAT_TRANSFER, least=0.01, most=1e6)] | None = key(
        "The heat transfer coefficient from a part to the coolant. Default: typical of the medium.", None
    )
    boil_off: Annotated[float, QuantityValue(dimension=units.MASS_FLOW)] = key(
        "The coolant that evaporates from the bath even with no parts in it.", 0
    )


class Stand(BaseEquipment):
    """A press stand, which joins parts by shrink fit or by force."""

    type: Literal["stand"]
    force: Force | None = key("The greatest force that it can press with. Default: no limit.", None)


class Conveyor(BaseEquipment):
    """Holds `length / pitch` parts, rounded up. A part enters once the one before has moved a pitch."""

    type: Literal["conveyor"]
    length: Distance = key("The length of the belt.")
    speed: Speed = key("The speed of the belt.")
    pitch: Distance = key("The length of belt that one part takes.")
    accumulating: bool = key("Parts queue up behind a blocked part. If false, the whole belt stops.", True)

    @property
    def places(self) -> int:
        return max(math.ceil(self.length / self.pitch - 1e-9), 1)

    def errors(self) -> Iterator[FieldError]:
        if self.places > limits.PLACES:
            hint = f"Choose a pitch that leaves room for at most {limits.PLACES} parts."
            yield FieldError(("pitch",), f"the conveyor would hold {self.places} parts.", hint)
