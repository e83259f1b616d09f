"""Why equipment stops: failures, and planned maintenance."""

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
    """One way in which equipment fails. Interrupted work resumes after the repair."""

    between: Time = key("From the end of one repair to the next failure.")
    repair: Time = key("The time that a repair takes, once the crew is there.")
    clock: Annotated[Clock, Words(Clock)] = key(
        "Whether `between` counts working time or all time. A storage or crew defaults to `calendar`.",
        "working",
    )
    crew: Name | None = key("The crew that repairs it.", None)

    def faults(self) -> Iterator[FieldError]:
        if not self.between.mean:
            yield FieldError(("between",), "it would fail again at once, for ever.", "Give more than 0.")


class Maintenance(Model):
    """A planned stop."""

    every: Time = key(
        "By the calendar, from one due date to the next; by the working clock, from the end of the last stop."
    )
    time: Time = key("The time that a stop takes, once the crew is there.")
    clock: Annotated[Clock, Words(Clock)] = key(
        "Whether `every` counts working time or all time.", "calendar"
    )
    crew: Name | None = key("The crew that does the work.", None)

    def faults(self) -> Iterator[FieldError]:
        if not self.every.mean:
            yield FieldError(("every",), "it would stop again at once, for ever.", "Give more than 0.")
