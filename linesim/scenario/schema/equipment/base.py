"""The keys that equipment of every type may have."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import TypeAdapter, ValidationInfo, model_validator

from linesim.scenario.field_errors import FieldError
from linesim.scenario.schema.base import Model, folded, key, one_or_many, read_by
from linesim.scenario.schema.calendar import Calendar
from linesim.scenario.schema.distributions import TYPED_TIME, Distribution, Time, read_time
from linesim.scenario.schema.equipment.standby import Standby
from linesim.scenario.schema.stops import Failure, Maintenance
from linesim.scenario.schema.values import (
    Count,
    Efficiency,
    HeatTransfer,
    Money,
    Name,
    Position,
    Power,
    Priority,
    Temperature,
    Words,
)

QueueRule = Literal["oldest", "fifo", "priority", "due_date", "shortest_time", "least_setup"]
SetupTable = dict[Name, dict[Name, Time]]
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


class Air(Model):
    """The air at one place alone: a fan, a cooling tunnel, an insulated box."""

    temperature: Temperature | None = key("Its temperature. Default: `shop.ambient`.", None)
    heat_transfer: HeatTransfer | None = key(
        "The heat transfer coefficient from a part to it. Default: `shop.heat_transfer`.", None
    )

    def errors(self) -> Iterator[FieldError]:
        if self.temperature is None and self.heat_transfer is None:
            yield FieldError((), "this is the shop's air.", "Give `temperature` or `heat_transfer`.")


class BaseEquipment(Model):
    """Keys that equipment of any type may have."""

    count: Count = key("The number of identical machines that work in parallel.", 1)
    position: Position | None = key(
        "Its position, for the replay and for the `speed` of a transporter or crew. "
        "A number with no unit is in metres.",
        None,
    )
    power: Power = key("The electric power that it draws while it works.", 0)
    idle_power: Power = key("The electric power that it draws while it is idle in working hours.", 0)
    standby: Standby | None = key("A sleep mode, which saves idle power and costs time to wake up.", None)
    power_factor: Efficiency = key("The power factor cos φ, which gives the reactive energy.", 1)
    setup: Setup | None = key(
        "The setup (changeover) time between kinds of part: one time, or a table `{FROM: {TO: time}}`.", None
    )
    setup_crew: Name | None = key(
        "The crew of setters, one of whom does the changeover. Default: the step's `operator`.", None
    )
    cost_per_hour: Money | None = key(
        "The cost of one machine for one scheduled hour. For a crew, the wage of one person.", None
    )
    investment: Money | None = key("The capital cost of one machine.", None)
    failures: Annotated[list[Failure], one_or_many()] = key(
        "Breakdowns (unplanned downtime): one failure mode with its MTBF and MTTR, or a list of them.", []
    )
    maintenance: Annotated[list[Maintenance], one_or_many()] = key(
        "Planned downtime: one maintenance stop or tool change, or a list of them.", []
    )
    calendar: OwnCalendar | None = key("Its own calendar, or `always`. Default: the shop's.", None)
    rule: Annotated[QueueRule, Words(QueueRule)] = key(
        "The queue rule (dispatching rule), which says which waiting part is next.", "oldest"
    )
    priority: Priority | None = key(
        "The rank of its calls for a crew or transporter whose `rule` is `priority`. 1 is served first.", None
    )
    air: Air | None = key("The air here, if it is not the shop's: forced cooling or insulation.", None)

    def mean_setup(self, before: str, kind: str) -> float:
        """The seconds of a changeover. With no part before, there is none."""
        setup = self.setup.get(before, {}).get(kind) if isinstance(self.setup, dict) else self.setup
        return setup.mean if setup and before not in ("", kind) else 0.0

    @property
    def stops(self) -> list[Failure | Maintenance]:
        return [*self.failures, *self.maintenance]

    @property
    def service_crews(self) -> list[str]:
        """The crews that set it up, repair it and maintain it."""
        return [crew for crew in (self.setup_crew, *(stop.crew for stop in self.stops)) if crew]

    @property
    def times_between_stops(self) -> list[float]:
        """Of the stops that come by time."""
        intervals = [each.between for each in self.failures] + [each.every for each in self.maintenance]
        return [each.mean for each in intervals if not isinstance(each, int)]

    @property
    def parts_between_stops(self) -> list[int]:
        """Of the stops that come by count."""
        return [each.every for each in self.maintenance if isinstance(each.every, int)]

    @property
    def downtime_per_operation(self) -> float:
        """The seconds that the stops by count add to each part. A batch is finished before such a stop."""
        return sum(
            each.time.mean / (math.ceil(each.every / self.at_once) * self.at_once)
            for each in self.maintenance
            if isinstance(each.every, int)
        )

    @property
    def waking_power(self) -> float:
        """All that it draws while it wakes from standby."""
        return self.power or self.idle_power

    @property
    def at_once(self) -> int:
        """The number of parts that one machine works on together."""
        return 1


class NeverWorking(BaseEquipment):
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
