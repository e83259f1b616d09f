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
    to: Name = key("The equipment that the part is carried to.")
    start: Name | None = key(
        "The equipment that the part comes from, if there are several.", None, name="from"
    )
    empty: Time | None = key(
        "The empty travel time of this move. It is spent even if the transporter is already there.", None
    )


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

    count: Count = key("The number of identical machines that work in parallel.", 1)
    position: Position | None = key(
        "Its position, for the replay and for a transporter's `speed`. A number with no unit is in metres.",
        None,
    )
    power: Power = key("The electric power that it draws while it works.", 0)
    idle_power: Power = key("The electric power that it draws while it is idle in working hours.", 0)
    power_factor: Efficiency = key("The power factor cos φ, which gives the reactive energy.", 1)
    setup: Setup | None = key(
        "The setup (changeover) time between kinds of part: one time, or a table `{FROM: {TO: time}}`.", None
    )
    cost_per_hour: Money | None = key(
        "The cost of one machine for one scheduled hour. For a crew, the wage of one person.", None
    )
    investment: Money | None = key("The capital cost of one machine.", None)
    failures: Annotated[list[Failure], one_or_many()] = key(
        "Breakdowns (unplanned downtime): one failure mode with its MTBF and MTTR, or a list of them.", []
    )
    maintenance: Annotated[list[Maintenance], one_or_many()] = key(
        "Planned downtime: one maintenance stop, or a list of them.", []
    )
    calendar: OwnCalendar | None = key("Its own calendar, or `always`. Default: the shop's.", None)

    @property
    def stops(self) -> list[Failure | Maintenance]:
        return [*self.failures, *self.maintenance]

    @property
    def times_between_stops(self) -> list[float]:
        return [each.between.mean for each in self.failures] + [each.every.mean for each in self.maintenance]

    @property
    def at_once(self) -> int:
        """The number of parts that one machine works on together."""
        return 1


class _NeverWorking(BaseEquipment):
    """Equipment whose failures count calendar time by default, since it does not wear by working."""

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
    """An endless supply at the start of a route, a sink at its end, and a FIFO buffer in between."""

    type: Literal["storage"]
    capacity: Annotated[int, Whole(most=limits.PLACES)] | None = key(
        "The number of parts that it holds; with 0 they pass straight through. "
        "Arrivals at a full storage are turned away. "
        "Default: no limit.",
        None,
    )


class PlainMachine(BaseEquipment):
    """Works on one part for the step's `time`. Gauges and grinders are machines."""

    type: Literal["machine"]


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


class Transporter(BaseEquipment):
    """A crane, robot or cart that carries one part at a time."""

    type: Literal["transporter"]
    loaded: Time | None = key("The time of a move with a part.", None)
    empty: Time | None = key("The time of a move without a part, to fetch one.", None)
    speed: Speed | None = key("Its speed. Times that are not given follow from it and each `position`.", None)
    program: list[Move] | None = key(
        "A fixed cycle of moves, repeated in this order. Default: it moves on demand.", None
    )

    def errors(self) -> Iterator[FieldError]:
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


Equipment = Storage | PlainMachine | Heater | Furnace | Cooler | Stand | Conveyor | Transporter | Crew
TYPES: dict[str, type[Equipment]] = {
    get_args(model.model_fields["type"].annotation)[0]: model for model in get_args(Equipment)
}


def _read_equipment(value: object, info: ValidationInfo) -> Equipment:
    model = chosen_by("type", TYPES, value)
    assert isinstance(value, dict)
    return model.read({**value, "type": folded(value["type"])}, info)


AnyEquipment = Annotated[Equipment, read_by(_read_equipment, Equipment)]
