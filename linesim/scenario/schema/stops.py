"""Downtime: failures and planned maintenance."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import ValidationInfo, model_validator

from linesim.scenario.field_errors import BadValueError, FieldError, listed
from linesim.scenario.schema.base import Model, key, read_by
from linesim.scenario.schema.distributions import (
    TYPED_TIME,
    Distribution,
    Exponential,
    Fixed,
    Time,
    read_time,
)
from linesim.scenario.schema.values import Name, PartCount, Share, Words, counts_parts

Clock = Literal["working", "calendar"]
_AT_ONCE = Fixed.model_construct(value=0.0)  # A plain 0 is as good for parts as for time.


def _exponential(mean: float) -> Distribution:
    return Exponential.model_construct(dist="exponential", average=mean)


def _read_mtbf(value: object, info: ValidationInfo) -> Distribution:
    time = read_time(value, info)
    return _exponential(time.value) if isinstance(time, Fixed) else time


def _read_interval(value: object, info: ValidationInfo) -> Distribution | int:
    if type(value) is int and value > 0:
        raise BadValueError(f"{value} has no unit.", f"Write a time such as {value} h, or {value} parts.")
    return PartCount().read(value) if counts_parts(value) else read_time(value, info)


Interval = Annotated[Distribution | int, read_by(_read_interval, TYPED_TIME | Annotated[int, PartCount()])]
"""A time, or a number of parts."""


class Failure(Model):
    """One failure mode, which causes unplanned downtime. Give two of `mtbf`, `mttr` and `availability`."""

    mtbf: Annotated[Distribution, read_by(_read_mtbf, TYPED_TIME)] | None = key(
        "The mean time between failures, from the end of one repair to the next failure. "
        "With a plain time, the failures come at random (exponential).",
        None,
    )
    mttr: Time | None = key(
        "The mean time to repair. With a plain time, every repair takes that long. "
        "Any wait for the crew adds to the downtime.",
        None,
    )
    availability: Annotated[float, Share(above=0, below=1)] | None = key(
        "The technical availability, MTBF / (MTBF + MTTR).", None
    )
    between: Time = key("In place of `mtbf`. With a plain time, it fails after exactly that long.", None)
    repair: Time = key("Another name for `mttr`.", None)
    clock: Annotated[Clock, Words(Clock)] = key(
        "Whether the MTBF counts working time or all time. A storage or crew defaults to `calendar`.",
        "working",
    )
    crew: Name | None = key("The crew that repairs it.", None)

    def errors(self) -> Iterator[FieldError]:
        up, down = self.given("mtbf", "between"), self.given("mttr", "repair")
        given = [*up, *down, *self.given("availability")]
        if twice := next((names for names in (up, down) if len(names) > 1), None):
            yield FieldError((twice[1],), f"`{twice[0]}` gives this time already.", "Keep one of the two.")
        elif len(given) < 2:
            cause = f"`{given[0]}` alone does not describe a failure." if given else "this failure is empty."
            hint = "Give two of `mtbf`, `mttr` and `availability`, as in {availability: 95%, mttr: 10 min}."
            yield FieldError((), cause, hint)
        elif len(given) > 2:
            cause = f"any two of {listed(f'`{name}`' for name in given)} give the third."
            yield FieldError(("availability",), cause, "Remove one of them, or set it to null.")
        elif up and not getattr(self, up[0]).mean:
            yield FieldError((up[0],), "it would fail again at once, for ever.", "Give more than 0.")
        elif not up and not getattr(self, down[0]).mean:
            yield FieldError(
                (down[0],), "repairs that take no time cannot lower the availability.", "Give more than 0."
            )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        """Whichever keys were typed, `between` and `repair` hold the two times from here on."""
        between, repair = self.mtbf or self.between, self.mttr or self.repair
        if self.availability is not None:
            up_to_down = self.availability / (1 - self.availability)
            between = between or _exponential(repair.mean * up_to_down)
            repair = repair or Fixed(value=between.mean / up_to_down)
        vars(self).update(between=between, repair=repair)
        return self


class Maintenance(Model):
    """A maintenance stop or a tool change, which is planned downtime."""

    every: Interval = key(
        "The interval between stops: a time, or a count such as `100 parts`. Calendar time counts from one "
        "due date to the next, and working time from the end of the last stop."
    )
    time: Time = key("The downtime of one stop, not counting any wait for the crew.")
    first: Interval | None = key(
        "When the first stop is due, counted like `every` from the start of the warm-up. Default: `every`.",
        None,
    )
    clock: Annotated[Clock, Words(Clock)] = key(
        "Whether `every` counts working time or all time.", "calendar"
    )
    crew: Name | None = key("The crew that does the work.", None)

    def errors(self) -> Iterator[FieldError]:
        by_count = isinstance(self.every, int)
        if not (self.every if isinstance(self.every, int) else self.every.mean):
            yield FieldError(("every",), "it would stop again at once, for ever.", "Give more than 0.")
        if by_count and self.given("clock"):
            yield FieldError(("clock",), "`every` counts parts here, and not time.", "Remove `clock`.")
        if self.first not in (None, _AT_ONCE) and isinstance(self.first, int) != by_count:
            what, example = ("parts", "40 parts") if by_count else ("time", "6 h")
            yield FieldError(
                ("first",), f"`every` counts {what}, so this must too.", f"Write it as in {example}."
            )
