"""Simulated time, on SimPy's event queue, and the order of things within one instant."""

from collections.abc import Callable, Generator
from heapq import heappush
from operator import attrgetter
from typing import TYPE_CHECKING, Any, TypeVar

import simpy
from simpy.core import StopSimulation
from simpy.events import EventPriority

SHIFTS, WORK, DISPATCH, TRANSPORT, CLAIMS, MEASURE = map(EventPriority, range(6))
"""At one instant: shifts change; work ends and parts arrive, in the order in which they were planned;
places are given out; machines fail and transporters are given out; then crews and power; figures are read."""

INSTANT = 1e-7
"""Seconds that are only the rounding of a sum of times."""

T = TypeVar("T")
Script = Generator[None, None, T]
"""Something that takes time. It yields while it waits, and checks on waking whether the wait is over."""


class Timer(simpy.Event):
    """An event that succeeds at a set time. Unlike a Timeout, it can be set again once it has rung."""

    _ok, _value = True, None

    def __init__(self, callback: Callable[[Any], None]) -> None:
        self.callbacks = self.standing = [callback]


class Alarm(simpy.Event):
    """An event for one use, which can be cancelled."""

    _ok, _value, rung = True, None, False

    def __init__(self, action: Callable[[], object]) -> None:
        # Not a bound method: that would be a cycle, and leave every alarm to the garbage collector.
        self.callbacks, self.action = [_ring], action

    def cancel(self) -> None:
        self.callbacks = []


def _ring(alarm: Any) -> None:
    alarm.rung = True
    alarm.action()


class Clock(simpy.Environment):
    if not TYPE_CHECKING:
        now = property(attrgetter("_now"))  # SimPy's own costs a Python call, and nothing is read more often.

    def set(self, timer: Timer, time: float, phase: EventPriority = WORK) -> None:
        """Like `schedule`, but for a time of the clock, which a delay would only reach within rounding."""
        timer.callbacks = timer.standing
        heappush(self._queue, (time, phase, next(self._eid), timer))

    def at(self, time: float, action: Callable[[], object], phase: EventPriority = WORK) -> Alarm:
        alarm = Alarm(action)
        heappush(self._queue, (time, phase, next(self._eid), alarm))
        return alarm

    def stop(self) -> None:
        raise StopSimulation(None)


class Deferred:
    """An action taken once, later in this instant, however often it is asked for."""

    def __init__(self, clock: Clock, action: Callable[[], object], phase: EventPriority) -> None:
        self._clock, self._action, self._phase = clock, action, phase
        self._timer = Timer(self._take)
        self._asked = False

    def ask(self) -> None:
        if not self._asked:
            self._asked = True
            self._clock.set(self._timer, self._clock.now, self._phase)

    def _take(self, _: object) -> None:
        self._asked = False
        self._action()


class Task:
    """Runs one script at a time. A SimPy process would spend two more events on each operation."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.script: Script[None] | None = None
        self.nudge = Deferred(clock, self.resume, WORK).ask
        """Let the script look again at what it is waiting for."""

    def start(self, script: Script[None]) -> None:
        self.script = script
        self.resume()

    def resume(self) -> None:
        # As its last act a script may hand its part on, which can start the next script on this task.
        if (script := self.script) is not None and next(script, True) and self.script is script:
            self.script = None

    def sleep(self, seconds: float) -> Script[None]:
        if seconds > 0:
            alarm = self.clock.at(self.clock.now + seconds, self.resume)
            while not alarm.rung:
                yield

    def spell(self, seconds: float, interrupted: Callable[[], bool]) -> Script[float]:
        """Sleep unless interrupted, and return the seconds left. What ends now is not interrupted."""
        if seconds > 0:
            end = self.clock.now + seconds
            alarm = self.clock.at(end, self.resume)
            while not alarm.rung:
                yield
                if not alarm.rung and end - self.clock.now > INSTANT and interrupted():
                    alarm.cancel()
                    return end - self.clock.now
        return 0.0
