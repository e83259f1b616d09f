"""Equipment of every type, with the keys that all types share."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal, get_args

from pydantic import TypeAdapter, ValidationInfo, model_validator

from linesim.physics.heaters import INDUCTORS
from linesim.scenario import limits
from linesim.scenario.field_errors import FieldError
from linesim.scenario.parsing import units
from linesim.scenario.schema.base import Model, chosen_by, folded, key, one_or_many, read_by
from linesim.scenario.schema.calendar import Calendar
from linesim.scenario.schema.distributions import TYPED_TIME, Distribution, Time, read_time
from linesim.scenario.schema.stops import Failure, Maintenance
from linesim.scenario.schema.values import (
    Count,
    Efficiency,
    Force,
    HeatTransfer,
    Money,
    Name,
    Position,
    Power,
    QuantityValue,
    Seconds,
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
SetupTable = dict[Name, dict[Name, Time]]
Distance = Annotated[float, QuantityValue(dimension=units.LENGTH, above=0, least=1e-3, most=1e5, unit="m")]


class Move(Model):
    """One move of a transporter's program."""

    part: Name = key("The part to carry.")
    to: Name = key("Where to.")
    start: Name | None = key("Where from, if the part goes there from several places.", None, name="from")
    empty: Time | None = key("This move's own empty run, spent even if the transporter is there.", None)


_SETUP_TABLE = TypeAdapter(SetupTable)


def _read_setup(value: object, info: ValidationInfo) -> object:
    if isinstance(value, dict) and any(
        isinstance(row, dict) for name, row in value.items() if name != "where"
    ):
        return _SETUP_TABLE.validate_python(value, context=info.context)
    return read_time(value, info)


def _read_calendar(value: object, info: ValidationInfo) -> object:
    return "always" if folded(value) == "always" else Calendar.read(value, info)


Setup = Annotated[
    Distribution | dict[str, dict[str, Distribution]], read_by(_read_setup, TYPED_TIME | SetupTable)
]
OwnCalendar = Annotated[Calendar | Literal["always"], read_by(_read_calendar, Calendar | Literal["always"])]


class BaseEquipment(Model):
    """Keys that equipment of any type may have."""

    count: Count = key("Identical units side by side.", 1)
    position: Position | None = key(
        "Its place on the floor, for the replay and for a transporter's `speed`. Bare numbers are metres.",
        None,
    )
    power: Power = key("Drawn from the grid while it works.", 0)
    idle_power: Power = key("Drawn in working hours while it does not work.", 0)
    power_factor: Efficiency = key("cos φ, for the reactive energy.", 1)
    setup: Setup | None = key(
        "The changeover between kinds of part: one time, or a table `{FROM: {TO: time}}`.", None
    )
    cost_per_hour: Money | None = key(
        "The cost of one unit for a scheduled hour; for a crew, the wage.", None
    )
    investment: Money | None = key("The price of one unit.", None)
    failures: Annotated[list[Failure], one_or_many()] = key("One way of failing, or a list.", [])
    maintenance: Annotated[list[Maintenance], one_or_many()] = key("One planned stop, or a list.", [])
    calendar: OwnCalendar | None = key("Its own calendar, or `always`. Default: the shop's.", None)

    @property
    def stops(self) -> list[Failure | Maintenance]:
        return [*self.failures, *self.maintenance]

    @property
    def times_between_stops(self) -> list[float]:
        return [each.between.mean for each in self.failures] + [each.every.mean for each in self.maintenance]

    @property
    def at_once(self) -> int:
        """The parts that one unit of it works on together."""
        return 1


class _NeverWorking(BaseEquipment):
    """Equipment with no working time of its own to wear by."""

    @model_validator(mode="before")
    @classmethod
    def _fail_by_the_calendar(cls, data: Any) -> Any:
        def by_calendar(failure: object) -> object:
            return {"clock": "calendar", **failure} if isinstance(failure, dict) else failure

        if not isinstance(data, dict) or (failures := data.get("failures")) is None:
            return data
        modes = list(map(by_calendar, failures)) if isinstance(failures, list) else by_calendar(failures)
        return {**data, "failures": modes}


class Storage(_NeverWorking):
    """First on a route, an endless supply; last, the way out; between, a first-in first-out buffer."""

    type: Literal["storage"]
    capacity: Annotated[int, Whole(most=limits.PLACES)] | None = key(
        "The parts that it holds; 0 passes them straight through. Arrivals to a full one are turned away. "
        "Default: no limit.",
        None,
    )


class Machine(BaseEquipment):
    """Works on one part for the step's `time`. Gauges and grinders are machines."""

    type: Literal["machine"]


class Heater(BaseEquipment):
    """An induction heater. It holds a part that cannot leave at temperature, and pays for that."""

    type: Literal["heater"]
    inductor: Annotated[Inductor, Words(Inductor)] = key(
        "A coil round the part, or a yoke through its bore.", "encircling"
    )
    efficiency: Efficiency = key(
        "The share of `power` that enters the part. Default: 0.7; 0.42 for a yoke.", None
    )
    power_factor: Efficiency = key("cos φ. Default: 0.5; 0.35 for a yoke.", None)
    control: Annotated[Control, Words(Control)] = key(
        "Full power up to the material's limit, or the current law that spares the coil.", "constant_power"
    )
    zones: Annotated[Zones, Words(Zones)] = key(
        "Where a wheel is heated: all over, the hub alone, or the pattern that takes least energy.", "whole"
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
    batch: Count = key("The parts that it takes at once.", 1)
    max_wait: Seconds | None = key(
        "Start part-full this long after the first part came. Default: no limit.", None
    )

    @property
    def at_once(self) -> int:
        return self.batch


class Furnace(_Batching):
    """An oven or oil bath. Its `idle_power` is its standing loss."""

    type: Literal["furnace"]
    temperature: Temperature | None = key("The temperature of its air or oil.", None)
    heat_transfer: HeatTransfer | None = key("From its air or oil to a part.", None)
    specific_power: Annotated[float, positive(units.POWER_DENSITY, least=1)] | None = key(
        "The power put into each volume of a part, in place of `temperature` and `heat_transfer`.", None
    )
    efficiency: Efficiency = key("The share of the grid's energy that enters the parts.", 1)
    warm_up: Seconds = key("The time to get hot again after a stop.", 0)

    def faults(self) -> Iterator[FieldError]:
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
    medium: Annotated[Medium, Words(Medium)] = key("What it is filled with.", "liquid_nitrogen")
    heat_transfer: Annotated[float, positive(units.HEAT_TRANSFER, least=0.01, most=1e6)] | None = key(
        "From a part to the medium. Default: typical of the medium.", None
    )
    boil_off: Annotated[float, QuantityValue(dimension=units.MASS_FLOW)] = key(
        "What the vessel itself loses.", 0
    )


class Stand(BaseEquipment):
    """A press stand, which joins parts by shrink fit or by force."""

    type: Literal["stand"]
    force: Force | None = key("The greatest force that it can press with. Default: no limit.", None)


class Conveyor(BaseEquipment):
    """Holds `length / pitch` parts, rounded up. A part enters once the one before has moved a pitch."""

    type: Literal["conveyor"]
    length: Distance = key("From end to end.")
    speed: Speed = key("The speed of the belt.")
    pitch: Distance = key("The room that one part takes.")
    accumulating: bool = key("Parts close up behind a blocked one. If false, the whole belt stops.", True)

    @property
    def places(self) -> int:
        return max(math.ceil(self.length / self.pitch - 1e-9), 1)

    def faults(self) -> Iterator[FieldError]:
        if self.places > limits.PLACES:
            hint = f"Choose a pitch that leaves room for at most {limits.PLACES} parts."
            yield FieldError(("pitch",), f"the conveyor would hold {self.places} parts.", hint)


class Transporter(BaseEquipment):
    """A crane, robot or cart that carries one part at a time."""

    type: Literal["transporter"]
    loaded: Time | None = key("The time of a move with a part.", None)
    empty: Time | None = key("The time to come for a part from elsewhere.", None)
    speed: Speed | None = key("Gives the times that are not stated, from the equipment's `position`.", None)
    program: list[Move] | None = key("Its moves, made in this order for ever. Default: it is on call.", None)

    def faults(self) -> Iterator[FieldError]:
        if self.speed and self.loaded and self.empty:
            cause = "this has no effect, since `loaded` and `empty` are both given."
            yield FieldError(("speed",), cause, "Keep the two times, or the speed.")
        if self.program == []:
            yield FieldError(("program",), "the program is empty.", "List its moves, or remove the key.")
        if self.program and self.count > 1:
            hint = "List each transporter by itself, with its own program."
            yield FieldError(("count",), "one program cannot drive several transporters.", hint)


class Crew(_NeverWorking):
    """Operators or repair staff; `count` is the number of people."""

    type: Literal["crew"]


Equipment = Storage | Machine | Heater | Furnace | Cooler | Stand | Conveyor | Transporter | Crew
TYPES: dict[str, type[Equipment]] = {
    get_args(model.model_fields["type"].annotation)[0]: model for model in get_args(Equipment)
}


def _read_equipment(value: object, info: ValidationInfo) -> Equipment:
    model = chosen_by("type", TYPES, value)
    assert isinstance(value, dict)
    return model.read({**value, "type": folded(value["type"])}, info)


AnyEquipment = Annotated[Equipment, read_by(_read_equipment, Equipment)]
