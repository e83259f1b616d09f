"""A calendar as it runs: it stops and starts the machines that work by it."""

from collections.abc import Callable
from math import inf

from linesim.engine.clock.timers import SHIFTS, Clock, Timer, ticks
from linesim.engine.work.machine import Machine
from linesim.scenario.schema.calendar import Calendar


class Shifts:
    def __init__(self, clock: Clock, calendar: Calendar) -> None:
        self._clock, self.calendar, self._windows = clock, calendar, calendar.windows()
        self.machines: list[Machine] = []
        self.on = False
        self.start, self.end = self._next_window()  # Of the present working spell, or of the next one.
        self._past = 0.0
        self._timer = Timer(clock, self._change, SHIFTS)
        self.on_change: list[Callable[[], None]] = []  # Called once each, after the next change.

    def begin(self) -> None:
        self._switch(on=self.start <= 0)

    def scheduled(self) -> float:
        """The working time since the run began."""
        return self._past + (self._clock.now - self.start if self.on else 0.0)

    def _next_window(self) -> tuple[float, float]:
        start, end = next(self._windows)
        return ticks(start), ticks(end) if end < inf else inf

    def _change(self) -> None:
        if self.on:
            self._past += self.end - self.start
            self.start, self.end = self._next_window()
        self._switch(on=not self.on)

    def _switch(self, *, on: bool) -> None:
        self.on = on
        for machine in self.machines:
            machine.off = not on
            machine.restate()
        while self.on_change:
            self._clock.at(self._clock.now, self.on_change.pop())
        if (change := self.end if on else self.start) < inf:
            self._timer.set(change - self._clock.now)
