"""Follows all that happens in a bounded window, for the ring diagram and the replay. It changes nothing."""

from __future__ import annotations

from itertools import count, islice
from typing import TYPE_CHECKING

from linesim.engine.job import Job
from linesim.engine.record import Reading, Span, Stay, Trace
from linesim.engine.storage import Shelf
from linesim.engine.unit import STATE_NAMES, Unit

if TYPE_CHECKING:
    from linesim.engine.line import Line

MOST_UNITS = 120
MOST_ENTRIES = 30_000
_MOST_JOBS = 3000


class Tracer:
    def __init__(self, line: Line) -> None:
        self.line, self.clock = line, line.clock
        self.trace = Trace(self.clock.now, self.clock.now)
        self._units = [u for each in line.equipment.values() for u in each.units if not isinstance(u, Shelf)]
        self._spans: dict[Unit, tuple[str, str, float]] = {}
        self._stays: dict[Job, tuple[int, str, int, float]] = {}
        self._numbers = count()
        self._full = False
        for unit in self._units:
            unit.watched = True
            self.span(unit)
        for job in islice(line.inside, _MOST_JOBS):
            self.stay(job)
            self._read_if_warm(job, "left")
        self.power()

    def span(self, unit: Unit) -> None:
        if isinstance(unit, Shelf):
            return
        state, part = STATE_NAMES[unit.state], unit.holding
        if self._spans.get(unit, ("", ""))[:2] != (state, part):
            self._end_span(unit)
            self._spans[unit] = state, part, self.clock.now

    def stay(self, job: Job) -> None:
        number = self._end_stay(job)
        number = next(self._numbers) if number is None else number
        self._stays[job] = number, job.holder.name, job.holder.index, self.clock.now
        if len(self.trace.spans) + len(self.trace.stays) > MOST_ENTRIES:
            self._fill()

    def leave(self, job: Job) -> None:
        self._read_if_warm(job, "end")
        self._end_stay(job)

    def reading(self, job: Job, event: str, joint: str) -> None:
        if job in self._stays:
            now = self.clock.now
            celsius = self.line.scenario.shop.ambient + job.rise_at(now)
            self.trace.readings.append(Reading(self._stays[job][0], job.part, now, celsius, event, joint))

    def power(self) -> None:
        power = self.trace.power
        if power and power[-1][0] == self.clock.now:
            power.pop()
        power.append((self.clock.now, self.line.mains.watts))

    def finish(self, job: Job) -> None:
        self.trace.finishes.append((self.clock.now, job.part))
        if len(self.trace.finishes) >= MOST_UNITS:
            self._fill()

    def close(self) -> None:
        """End the window now."""
        for unit in self._units:
            self._end_span(unit)
            unit.watched = unit.equipment.is_eventful
        for job in list(self._stays):
            self.leave(job)
        self.trace.end = self.clock.now
        self.line.tracer = None

    def _fill(self) -> None:
        if not self._full:
            self._full = True
            self.line.at_end_of_instant(self.close)

    def _read_if_warm(self, job: Job, event: str) -> None:
        if job.rise_at(self.clock.now):
            self.reading(job, event, "")

    def _end_span(self, unit: Unit) -> None:
        if (span := self._spans.pop(unit, None)) and self.clock.now > span[2]:
            self.trace.spans.append(Span(unit.name, unit.index, span[0], span[2], self.clock.now, span[1]))

    def _end_stay(self, job: Job) -> int | None:
        if (stay := self._stays.pop(job, None)) is None:
            return None
        number, name, index, start = stay
        self.trace.stays.append(Stay(number, job.part, name, index, start, self.clock.now))
        return number
