"""Simulated time on SimPy's event queue, and the order of things within one instant.

All times in the running engine are ticks: whole microseconds, so that sums which are equal on paper are equal
in the run. They are held in floats, which are exact for 285 years of them and quicker than long integers.
"""

from __future__ import annotations

from collections.abc import Callable
from heapq import heappush
from math import floor, inf
from typing import Any, Final

import simpy
from simpy.core import StopSimulation

from linesim.engine.clock.event import TimerEvent

SECOND: Final = 1e6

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

    def __init__(self, clock: Clock, agenda: list[Decision]) -> None:
        self.clock, self.agenda = clock, agenda
        self.is_pending = False

    def schedule(self) -> None:
        if not self.is_pending:
            self.is_pending = self.clock.is_unsettled = True
            self.agenda.append(self)

    def decide(self) -> None:
        """It must clear `is_pending`."""
        raise NotImplementedError


class Clock:
    def __init__(self) -> None:
        self.env: Any = simpy.Environment(0.0)
        # SimPy's `schedule` takes a delay and costs a call, so timers go onto its private queue directly.
        self.queue: list[Any] = self.env._queue
        self.now = 0.0
        self.timers_set = 0
        self.uncontested: list[Decision] = []
        """Decisions that need not wait for the end of the instant, only for the end of the present event."""
        self.places: list[Decision] = []
        self.transporters: list[Decision] = []
        self.crews: list[Decision] = []
        self.is_unsettled = False

    def at(self, time: float, action: Callable[[], object], priority: int = WORK) -> None:
        Timer(self, action, priority).set(time - self.now)

    def run(self) -> None:
        self.env.run()

    def stop(self) -> None:
        raise StopSimulation(None)

    def make_uncontested_moves(self) -> None:
        uncontested = self.uncontested
        while uncontested:
            uncontested.pop().decide()

    def next_priority(self) -> int:
        """Of the next event in this instant; the last priority if there is none."""
        queue = self.queue
        priority: int = queue[0][1] if queue and queue[0][0] == self.now else MEASURE
        return priority

    def settle(self) -> None:
        """Make the decisions that no event of this instant comes before."""
        while True:
            if self.places:
                agenda, priority = self.places, PLACES
            elif self.transporters:
                agenda, priority = self.transporters, TRANSPORT
            elif self.crews:
                agenda, priority = self.crews, CREWS
            else:
                self.is_unsettled = False
                return
            if self.next_priority() < priority:
                return
            agenda.pop(0).decide()
            if self.uncontested:
                self.make_uncontested_moves()

    def pass_cancelled_event(self, _: object) -> None:
        """It does nothing, but decisions may have waited for it."""
        if self.is_unsettled:
            self.settle()


class Timer:
    """Calls its action after a time. It can be set again once it has rung or has been cancelled."""

    def __init__(self, clock: Clock, action: Callable[[], object], priority: int = WORK) -> None:
        self.clock, self.action, self.priority = clock, action, priority
        self.due = inf
        self._event: Any = TimerEvent()
        self._callbacks = [self._ring]

    def set(self, delay: float) -> None:
        clock, event = self.clock, self._event
        event.callbacks = self._callbacks
        self.due = due = clock.now + delay
        clock.timers_set = number = clock.timers_set + 1
        heappush(clock.queue, (due, self.priority, number, event))

    def is_set(self) -> bool:
        return self.due < inf

    def cancel(self) -> None:
        if self.due < inf:
            self._event.callbacks = [self.clock.pass_cancelled_event]
            self._event, self.due = TimerEvent(), inf

    def _ring(self, _: object) -> None:
        clock = self.clock
        clock.now, self.due = self.due, inf
        self.action()
        uncontested = clock.uncontested
        if uncontested and (self.priority >= WORK or clock.next_priority() >= WORK):
            while uncontested:
                uncontested.pop().decide()
        if clock.is_unsettled:
            clock.settle()
