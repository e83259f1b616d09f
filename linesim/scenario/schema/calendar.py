"""Working time: shifts, breaks and days off. The clock starts on a Monday at 00:00."""

import datetime as dt
import heapq
import itertools
import math
import re
from collections.abc import Iterable, Iterator
from typing import Annotated, Literal

from linesim.scenario import limits
from linesim.scenario.field_errors import BadValueError, FieldError, shown
from linesim.scenario.parsing.dates import parse_moment, seconds_of_day
from linesim.scenario.schema.base import Model, key, one_or_many
from linesim.scenario.schema.values import Custom, Whole, Words

DAY = 86_400.0
WEEK = 7 * DAY
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
Window = tuple[float, float]
_Period = tuple[float, float, int]  # A window of one shift, and its people.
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
    count: Annotated[int, Whole(least=0, most=limits.COUNT)] | None = key(
        "In a crew's own calendar, the number of people on this shift. Shifts that overlap then add up. "
        "Default: the crew's `count`.",
        None,
    )

    @property
    def people(self) -> int:
        return 1 if self.count is None else self.count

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
        return self.weekly_seconds_with(1)

    def weekly_seconds_with(self, people: int) -> float:
        """The time in such a week for which at least so many people are on duty."""
        periods = self._on_duty(people, range(14), set())
        return sum(max(0.0, min(end, 2 * WEEK) - max(start, WEEK)) for start, end in periods)

    @property
    def is_staffed(self) -> bool:
        """Whether its shifts say how many people work them."""
        return any(shift.count is not None for shift in self.shifts)

    @property
    def most_people(self) -> int:
        """The most that the shifts have on duty at once."""
        return max(people for _, people in _head_counts(self._periods(range(8), set())))

    def windows(self, people: int = 1) -> Iterator[Window]:
        """The periods with at least so many on duty, as (start, end) in seconds, in order and for ever.

        Periods that touch are merged. If work never stops again, the last one ends at infinity.
        """
        off = {day - 1 for day in self.days_off if isinstance(day, int)}
        if self.weekly_seconds_with(people) < WEEK:
            yield from self._on_duty(people, itertools.count(), off)
            return
        *periods, (start, _) = self._on_duty(people, range(max(off, default=0) + 15), off)
        yield from periods
        yield start, math.inf

    def dated_from(self, monday: dt.date) -> "Calendar":
        """This calendar with its dates turned into day numbers; the Sunday before the start is day 0."""
        days = [day if isinstance(day, int) else (day - monday).days + 1 for day in self.days_off]
        return self.model_copy(update={"days_off": [day for day in days if day >= 0]})

    def _on_duty(self, people: int, days: Iterable[int], off: set[int]) -> Iterator[Window]:
        start = None
        for time, present in _head_counts(self._periods(days, off)):
            if start is None and present >= people:
                start = time
            elif start is not None and present < people:
                yield start, time
                start = None

    def _periods(self, days: Iterable[int], off: set[int]) -> Iterator[_Period]:
        """Periods in order of their start. A night shift's last may start after the next day's first.

        The week repeats, so the clock starts within any shift that began on the Sunday before.
        """
        waiting: list[_Period] = []
        for day in itertools.chain([-1], days):
            for shift in self.shifts:
                if day % 7 in shift.days and day not in off:
                    windows = shift.windows(day * DAY)
                    waiting += [(max(start, 0.0), end, shift.people) for start, end in windows if end > 0]
            waiting.sort(reverse=True)
            while waiting and waiting[-1][0] < (day + 1) * DAY:
                yield waiting.pop()


def _head_counts(periods: Iterator[_Period]) -> Iterator[tuple[float, int]]:
    """Each time at which a period starts or ends, with the people who are on duty from then on."""
    present = 0
    for time, changes in itertools.groupby(_changes(periods), key=lambda change: change[0]):
        present += sum(people for _, people in changes)
        yield time, present


def _changes(periods: Iterator[_Period]) -> Iterator[tuple[float, int]]:
    leaving: list[tuple[float, int]] = []
    for start, end, people in periods:
        while leaving and leaving[0][0] <= start:
            yield heapq.heappop(leaving)
        yield start, people
        heapq.heappush(leaving, (end, -people))
    yield from sorted(leaving)
