"""Working time: shifts, breaks and days off. The clock starts on a Monday at 00:00."""

import datetime as dt
import itertools
import math
import re
from collections.abc import Iterable, Iterator
from typing import Annotated, Literal

from linesim.scenario.field_errors import BadValueError, FieldError, shown
from linesim.scenario.parsing.dates import parse_moment, seconds_of_day
from linesim.scenario.schema.base import Model, key, one_or_many
from linesim.scenario.schema.values import Custom, Whole, Words

DAY = 86_400.0
WEEK = 7 * DAY
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
Window = tuple[float, float]
AtStop = Literal["pause", "finish"]

_DAY_NAMES = (
    "monday пн понедельник",
    "tuesday вт вторник",
    "wednesday ср среда",
    "thursday чт четверг",
    "friday пт пятница",
    "saturday сб суббота",
    "sunday вс воскресенье",
)
_DAY_SETS = {"daily": "mon-sun", "all": "mon-sun", "weekdays": "mon-fri", "weekend": "sat-sun"}


def _weekday(word: str) -> int:
    for number, names in enumerate(_DAY_NAMES):
        if len(word) >= 2 and any(name.startswith(word) for name in names.split()):
            return number
    raise BadValueError(f"{shown(word)} is not a day of the week.", "Write mon-fri, or [mon, wed, sat].")


def _read_days(value: object) -> tuple[int, ...]:
    text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
    days: set[int] = set()
    for span in re.split(r"[,;\s]+", re.sub(r"\s*(?:[-–—]|\.\.)\s*", "-", text.strip().lower())):
        first, dash, last = _DAY_SETS.get(span, span).partition("-")
        start, end = _weekday(first), _weekday(last if dash else first)
        days.update((start + step) % 7 for step in range((end - start) % 7 + 1))
    return tuple(sorted(days))


def _read_time_of_day(value: object) -> float:
    form = r"([0-9]{1,2})(?:[:.]([0-5][0-9])(?::([0-5][0-9]))?|(?= ?[ap]m)) ?([ap]m)?"
    found = re.fullmatch(form, value.strip().lower()) if isinstance(value, str) else None
    if found and (seconds := seconds_of_day(*found.groups())) is not None:
        return float(seconds)
    raise BadValueError(f"{shown(value)} is not a time of day.", 'Write it as "06:00" or "22:30".')


def _read_day_off(value: object) -> int | dt.date:
    if isinstance(value, int):
        return Whole(least=1, most=36_600).read(value)
    return parse_moment(value).date()


def clock_time(seconds: float) -> str:
    return f"{int(seconds // 3600):02}:{int(seconds % 3600 // 60):02}"


Days = Annotated[
    tuple[int, ...],
    Custom(
        _read_days, {"title": "days", "type": ["string", "array"], "examples": ["mon-fri", ["sat", "sun"]]}
    ),
]
TimeOfDay = Annotated[
    float, Custom(_read_time_of_day, {"title": "time of day", "type": "string", "examples": ["06:00"]})
]
DayOff = Annotated[
    int | dt.date, Custom(_read_day_off, {"title": "day number or date", "type": ["integer", "string"]})
]


class DaySpan(Model):
    """A part of the day. One that ends at or before its start runs past midnight."""

    start: TimeOfDay = key("The time of day at which it starts.", name="from")
    to: TimeOfDay = key("The time of day at which it ends.")

    @property
    def seconds(self) -> float:
        return (self.to - self.start) % DAY or DAY


class Shift(DaySpan):
    """A shift. One that runs past midnight belongs to the day on which it starts."""

    days: Days = key("The days on which it starts.", "mon-sun")
    breaks: Annotated[list[DaySpan], one_or_many()] = key("The breaks within the shift.", [])

    def errors(self) -> Iterator[FieldError]:
        for index, pause in enumerate(self.breaks):
            if self._offset(pause) + pause.seconds > self.seconds:
                hours = f"{clock_time(self.start)} to {clock_time(self.to)}"
                yield FieldError(
                    ("breaks", index), "the break is not within its shift.", f"Keep it within {hours}."
                )

    def _offset(self, pause: DaySpan) -> float:
        return (pause.start - self.start) % DAY

    def windows(self, midnight: float) -> Iterator[Window]:
        """The working periods of the shift that starts after this midnight."""
        begin = resume = midnight + self.start
        for pause in sorted(self.breaks, key=self._offset):
            if (stop := begin + self._offset(pause)) > resume:
                yield resume, stop
            resume = max(resume, stop + pause.seconds)
        if begin + self.seconds > resume:
            yield resume, begin + self.seconds


class Calendar(Model):
    """The working hours. Parts continue to cool outside them."""

    shifts: Annotated[list[Shift], one_or_many()] = key("The shifts of a week. They may overlap.")
    days_off: Annotated[list[DayOff], one_or_many()] = key(
        "Days on which no shift starts, as dates or as day numbers. Day 1 is the first Monday.", []
    )
    at_stop: Annotated[AtStop, Words(AtStop)] = key(
        "Whether work that has started pauses at a break or at the end of a shift, or is finished.", "pause"
    )

    def errors(self) -> Iterator[FieldError]:
        if not self.weekly_seconds:
            yield FieldError(("shifts",), "there is no working time.", "Add a shift, or shorten the breaks.")

    @property
    def weekly_seconds(self) -> float:
        """The working time in a week with no day off."""
        periods = _merged(self._periods(range(14), set()))
        return sum(max(0.0, min(end, 2 * WEEK) - max(start, WEEK)) for start, end in periods)

    def windows(self) -> Iterator[Window]:
        """The working periods, as (start, end) in seconds, in order and for ever.

        Periods that touch are merged. If work never stops again, the last one ends at infinity.
        """
        off = {day - 1 for day in self.days_off if isinstance(day, int)}
        if self.weekly_seconds < WEEK:
            yield from _merged(self._periods(itertools.count(), off))
            return
        *periods, (start, _) = _merged(self._periods(range(max(off, default=0) + 15), off))
        yield from periods
        yield start, math.inf

    def dated_from(self, monday: dt.date) -> "Calendar":
        """This calendar with its dates turned into day numbers; the Sunday before the start is day 0."""
        days = [day if isinstance(day, int) else (day - monday).days + 1 for day in self.days_off]
        return self.model_copy(update={"days_off": [day for day in days if day >= 0]})

    def _periods(self, days: Iterable[int], off: set[int]) -> Iterator[Window]:
        """Periods in order of their start. A night shift's last may start after the next day's first.

        The week repeats, so the clock starts within any shift that began on the Sunday before.
        """
        waiting: list[Window] = []
        for day in itertools.chain([-1], days):
            for shift in self.shifts:
                if day % 7 in shift.days and day not in off:
                    waiting += [(max(start, 0.0), end) for start, end in shift.windows(day * DAY) if end > 0]
            waiting.sort(reverse=True)
            while waiting and waiting[-1][0] < (day + 1) * DAY:
                yield waiting.pop()


def _merged(periods: Iterator[Window]) -> Iterator[Window]:
    if (first := next(periods, None)) is None:
        return
    start, end = first
    for next_start, next_end in periods:
        if next_start > end:
            yield start, end
            start = next_start
        end = max(end, next_end)
    yield start, end
