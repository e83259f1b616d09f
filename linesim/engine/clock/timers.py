"""Simulated time on SimPy's event queue, and the order of things within one instant.

All times in the running engine are ticks: whole microseconds, so that sums which are equal on paper are equal
in the run. They are held in floats, which are exact for 285 years of them and quicker than long integers.
"""

from __future__ import annotations

from bisect import insort
from collections.abc import Callable
from heapq import heappush
from math import floor, inf
from operator import attrgetter
from typing import Any, Final

import simpy
from simpy.core import StopSimulation

SECOND: Final = 1e6
_PRIORITY: Final = attrgetter("priority")

# The order within one instant. Timers of one priority ring in the order in which they were set.
SHIFTS: Final = 0
MAINTENANCE: Final = 1
WORK: Final = 2
PLACES: Final = 3
FAILURES: Final = 4
TRANSPORT: Final = 5
TIME_LIMITS: Final = 6
CREWS: Final = 7
MEASURE: Final = 8


def ticks(seconds: float) -> float:
    """The nearest whole number of ticks."""
    return float(floor(seconds * SECOND + 0.5))


def ticks_within(seconds: float) -> float:
    """Rounded down, for a time that must not come out longer than it is."""
    return float(floor(seconds * SECOND + 1e-3))


class Decision:
    """A choice that is made once in an instant, when all have asked, and with no event of its own."""

    def __init__(self, clock: Clock, priority: int) -> None:
        self.clock, self.priority, self.is_pending = clock, priority, False

    def schedule(self) -> None:
        if not self.is_pending:
            self.is_pending, agenda = True, self.clock.agenda
            if agenda and agenda[-1].priority > self.priority:
                insort(agenda, self, key=_PRIORITY)
            else:
                agenda.append(self)

    def decide(self) -> None:
        """It must clear `is_pending`."""


class Clock:
    def __init__(self) -> None:
        self.env: Any = simpy.Environment(0.0)
        # SimPy's `schedule` takes a delay and costs a call, so timers go onto its private queue directly.
        self.queue: list[Any] = self.env._queue
        self.now = 0.0
        self.agenda: list[Decision] = []  # The pending ones, by priority.
        self.uncontested: list[Decision] = []  # These wait only for the end of the present event.

    def at(self, time: float, action: Callable[[], object], priority: int = WORK) -> None:
        Timer(self, action, priority).set(time - self.now)

    def stop(self) -> None:
        raise StopSimulation(None)

    def settle(self, _: object = None) -> None:
        """Make the decisions that no event of this instant comes before."""
        agenda, uncontested, queue = self.agenda, self.uncontested, self.queue
        while uncontested or agenda:
            if queue and queue[0][0] == self.now and queue[0][1] < self._next_priority():
                return
            (uncontested.pop() if uncontested else agenda.pop(0)).decide()

    def _next_priority(self) -> int:
        return WORK if self.uncontested else self.agenda[0].priority


class Timer:
    """Calls its action after a time. It can be set again once it has rung or has been cancelled."""

    def __init__(self, clock: Clock, action: Callable[[], object], priority: int = WORK) -> None:
        self.clock, self.action, self.priority = clock, action, priority
        self.due = inf  # While it is not set.
        self._queue, self._serial = clock.queue, clock.env._eid
        self._event, self._callbacks = self._new_event(), [self._ring]

    def _new_event(self) -> Any:
        """One that has succeeded already. Unlike a Timeout, it can be scheduled again and again."""
        event = self.clock.env.event()
        event._ok, event._value = True, None
        return event

    def set(self, delay: float) -> None:
        self._event.callbacks = self._callbacks
        self.due = due = self.clock.now + delay
        heappush(self._queue, (due, self.priority, next(self._serial), self._event))

    def cancel(self) -> None:
        if self.due < inf:
            self._event.callbacks = [self.clock.settle]  # Decisions may wait for it, though it does nothing.
            self._event, self.due = self._new_event(), inf

    def _ring(self, _: object) -> None:
        clock = self.clock
        clock.now, self.due = self.due, inf
        self.action()
        while clock.uncontested and self.priority >= WORK:
            clock.uncontested.pop().decide()
        if clock.agenda or clock.uncontested:
            clock.settle()
