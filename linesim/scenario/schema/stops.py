"""Downtime: failures and planned maintenance."""

from collections.abc import Iterator
from typing import Annotated, Literal

from linesim.scenario.field_errors import FieldError
from linesim.scenario.schema.base import Model, key
from linesim.scenario.schema.distributions import Time
from linesim.scenario.schema.values import (
    Name,
    Words,
)

Clock = Literal["working", "calendar"]


class Failure(Model):
    """One failure mode, which causes unplanned downtime. Interrupted work resumes after the repair."""

    between: Time = key("The time from the end of one repair to the next failure. Its mean is the MTBF.")
    repair: Time = key("The repair time. Its mean is the MTTR. Any wait for the crew adds to the downtime.")
    clock: Annotated[Clock, Words(Clock)] = key(
        "Whether `between` counts working time or all time. A storage or crew defaults to `calendar`.",
        "working",
    )
    crew: Name | None = key("The crew that repairs it.", None)

    def errors(self) -> Iterator[FieldError]:
        if not self.between.mean:
            yield FieldError(("between",), "it would fail again at once, for ever.", "Give more than 0.")


class Maintenance(Model):
    """A maintenance stop, which is planned downtime."""

    every: Time = key(
        "The interval between stops. Calendar time counts from one due date to the next, "
        "and working time from the end of the last stop."
    )
    time: Time = key("The downtime of one stop, not counting any wait for the crew.")
    clock: Annotated[Clock, Words(Clock)] = key(
        "Whether `every` counts working time or all time.", "calendar"
    )
    crew: Name | None = key("The crew that does the work.", None)

    def errors(self) -> Iterator[FieldError]:
        if not self.every.mean:
            yield FieldError(("every",), "it would stop again at once, for ever.", "Give more than 0.")
