"""A calendar as it runs: it stops and starts the units that work by it."""

import math

from linesim.engine.clock import SHIFTS, Clock, Task
from linesim.engine.unit import Unit
from linesim.scenario.schema.calendar import Calendar


class Shifts:
    def __init__(self, clock: Clock, calendar: Calendar) -> None:
        self._clock, self._windows = clock, calendar.windows()
        self.units: list[Unit] = []
        self.on = False
        self.start, self.end = next(self._windows)
        """Of the present working spell, or of the next one."""
        self._past_seconds = 0.0
        self.sleepers: list[Task] = []
        """Woken once, at the next change."""

    def begin(self) -> None:
        if self.start <= 0:
            self._open()
        else:
            self._switch(on=False)
            self._clock.at(self.start, self._open, SHIFTS)

    @property
    def seconds(self) -> float:
        """Scheduled time since the run began."""
        return self._past_seconds + (self._clock.now - self.start if self.on else 0.0)

    def _open(self) -> None:
        self._switch(on=True)
        if self.end < math.inf:
            self._clock.at(self.end, self._close, SHIFTS)

    def _close(self) -> None:
        self._past_seconds += self.end - self.start
        self.start, self.end = next(self._windows)
        self._switch(on=False)
        self._clock.at(self.start, self._open, SHIFTS)

    def _switch(self, *, on: bool) -> None:
        self.on = on
        for unit in self.units:
            unit.off = not on
            unit.restate()
        while self.sleepers:
            self.sleepers.pop().nudge()
