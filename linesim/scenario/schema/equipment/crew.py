"""Operators and repair staff."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import model_validator

from linesim.scenario import limits
from linesim.scenario.field_errors import FieldError
from linesim.scenario.schema.base import key
from linesim.scenario.schema.calendar import Calendar
from linesim.scenario.schema.distributions import Time
from linesim.scenario.schema.equipment.base import NeverWorking
from linesim.scenario.schema.values import Names, Speed


class Crew(NeverWorking):
    """Operators or repair staff; `count` is the number of people."""

    type: Literal["crew"]
    walk: Time | None = key("The walking time between any two machines. Default: it takes no time.", None)
    speed: Speed | None = key("The walking speed. The walking times follow from each `position`.", None)
    round: Names = key(
        "The equipment that each person serves in this order, again and again. "
        "Default: the nearest free person walks to a machine when it calls.",
        [],
    )

    @property
    def walks(self) -> bool:
        return bool(self.walk or self.speed)

    def errors(self) -> Iterator[FieldError]:
        if self.walk and self.speed:
            cause = "this has no effect, since `walk` gives the time between any two places."
            yield FieldError(("speed",), cause, "Keep `walk` or `speed`.")
        if self.given("round") and not self.round:
            yield FieldError(("round",), "the round is empty.", "List its equipment, or remove the key.")
        if (calendar := self._staffed_calendar()) is None:
            return
        if calendar.most_people > limits.COUNT:
            cause = f"{calendar.most_people} people would be on duty at once."
            yield FieldError(("calendar",), cause, f"The limit is {limits.COUNT}.")
        elif self.given("count") and calendar == self.calendar and self.count != calendar.most_people:
            cause = "this has no effect, since every shift has its own `count`."
            yield FieldError(("count",), cause, "Remove it, and change the `count` of a shift.")

    def _staffed_calendar(self) -> Calendar | None:
        """Its calendar with a `count` on every shift; None if no shift has one."""
        if not isinstance(self.calendar, Calendar) or not self.calendar.is_staffed:
            return None
        shifts = [
            shift.model_copy(update={"count": self.count}) if shift.count is None else shift
            for shift in self.calendar.shifts
        ]
        return self.calendar.model_copy(update={"shifts": shifts})

    @model_validator(mode="after")
    def _count_the_people(self) -> Self:
        """With staffing by shift, `count` becomes the most people who are on duty at once."""
        if (calendar := self._staffed_calendar()) is None:
            return self
        return self.model_copy(update={"calendar": calendar, "count": calendar.most_people})
