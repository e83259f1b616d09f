"""What stops a machine: the end of a shift, failures, planned maintenance, and a furnace's warm-up."""

from collections.abc import Callable
from math import inf

from linesim.engine.clock.timers import FAILURES, MAINTENANCE, SHIFTS, Clock, Timer, ticks
from linesim.engine.records.meters import NO_LOADS, Load
from linesim.engine.records.states import WORKING
from linesim.engine.work.activity import Activity, Need
from linesim.engine.work.machine import Machine
from linesim.scenario.schema.calendar import Calendar
from linesim.scenario.schema.distributions import Distribution
from linesim.scenario.schema.stops import Failure, Maintenance


class Shifts:
    """A calendar as it runs: it stops and starts the machines that work by it."""

    def __init__(self, clock: Clock, calendar: Calendar, people: int) -> None:
        self._clock, self._windows = clock, calendar.windows(people)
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


class Stop(Activity):
    """One way in which one machine fails. The activity is the repair.

    That goes on in its crew's working hours, or with no crew in the machine's own.
    """

    def __init__(self, machine: Machine, number: int, crew: Need | None) -> None:
        super().__init__(machine.clock)
        self.machine, self.spot, self._crew = machine, machine.spot, crew
        settings, streams = machine.equipment.settings.stops[number], machine.equipment.streams
        self._by_work: bool = settings.clock == "working"
        if isinstance(settings, Failure):
            interval, duration, priority = _as_time(settings.between), settings.repair, FAILURES
        else:
            interval, duration, priority = _as_time(settings.every), settings.time, MAINTENANCE
        name = type(settings).__name__, machine.name, machine.index, number
        self._interval = streams.times(interval, "interval", *name)
        self._duration = streams.times(duration, "duration", *name)
        self._worn_out_at = 0.0
        self._due = Timer(machine.clock, self._check_wear if self._by_work else self.fall_due, priority)
        if crew is None:
            machine.on_stop.append(self._follow_shifts)

    def count_down(self) -> None:
        time = self.next_interval()
        self._worn_out_at = self.machine.worked() + time
        self._due.set(time)

    def next_interval(self) -> float:
        return self._interval()

    def _check_wear(self) -> None:
        """Wear costs an operation nothing: wait for the least time that it could take, and then look."""
        machine = self.machine
        if (left := self._worn_out_at - machine.worked()) <= 0:
            self.fall_due()
        elif machine.is_working():
            self._due.set(left)
        else:
            machine.on_work.append(self._check_wear)
            machine.is_watched = True

    def fall_due(self) -> None:
        self.count(1)
        self.machine.restate()
        self.left = self._duration()
        self.take_turn(self._crew)

    def done(self) -> None:
        self.count(-1)
        self.machine.restate()
        self.count_down()

    def count(self, change: int) -> None:
        self.machine.failed += change
        self.machine.failures += change > 0

    def _follow_shifts(self) -> None:
        self.halted = self.machine.off
        self.review()


class PlannedStop(Stop):
    """A planned stop."""

    def __init__(self, machine: Machine, number: int, crew: Need | None, first: Distribution | None) -> None:
        super().__init__(machine, number, crew)
        name = "first", machine.name, machine.index, number
        self._first = None if first is None else machine.equipment.streams.times(first, *name)()
        self._date = 0.0

    def next_interval(self) -> float:
        """Dates in the calendar do not slip when a stop is late or long. One that has passed is skipped."""
        if (first := self._first) is not None:
            self._date, self._first = first, None
            return first
        if self._by_work:
            return self._interval()
        while self._date <= self.clock.now:
            self._date += self._interval()
        return self._date - self.clock.now

    def fall_due(self) -> None:
        """It waits for the end of the work in hand; a conveyor's has no end."""
        machine = self.machine
        if machine.doing == WORKING and machine.equipment.settings.type != "conveyor":
            machine.after_work.append(self.fall_due)
            machine.is_watched = True
        else:
            super().fall_due()

    def count(self, change: int) -> None:
        self.machine.serviced += change


class CountedStop(PlannedStop):
    """A planned stop after so many operations, such as a tool change."""

    def __init__(self, machine: Machine, number: int, crew: Need | None, every: int, first: int) -> None:
        super().__init__(machine, number, crew, None)
        self._every, self._due_after, self._is_counting = every, first, False
        machine.on_change.append(self._look_at_count)
        machine.is_watched = True

    def count_down(self) -> None:
        self._is_counting = True
        self._look_at_count()

    def _look_at_count(self) -> None:
        """A machine enters a state after each operation, before it can take the next part."""
        machine = self.machine
        if self._is_counting and (done := machine.operations_done()) >= self._due_after:
            self._is_counting, self._due_after = False, done + self._every
            if done and machine.equipment.settings.type != "conveyor":
                self.fall_due()
            else:
                self._due.set(0.0)  # The line is still being switched on, or a belt is in mid-move.


def new_stop(machine: Machine, number: int, crew: Need | None) -> Stop:
    """For the failure mode or maintenance of this number among its equipment's `stops`."""
    settings = machine.equipment.settings.stops[number]
    if not isinstance(settings, Maintenance):
        return Stop(machine, number, crew)
    every, first = settings.every, settings.first
    if isinstance(every, int):
        return CountedStop(
            machine, number, crew, every, every if first is None else first if isinstance(first, int) else 0
        )
    return PlannedStop(machine, number, crew, _as_time(first))


def _as_time(interval: Distribution | int | None) -> Distribution | None:
    return None if isinstance(interval, int) else interval


class WarmUp(Activity):
    """Each second of a stop takes a second to make up, until the furnace is cold and needs all `seconds`."""

    def __init__(self, furnace: Machine, seconds: float, power: Need | None) -> None:
        super().__init__(furnace.clock)
        self._furnace, self._from_cold, self._power = furnace, ticks(seconds), power
        self._loads: list[Load] = [(float(furnace.equipment.settings.power), furnace.books.idle_energy)]
        self._stopped_at = self._owed = 0.0
        furnace.on_stop.append(self._follow_stop)

    def _follow_stop(self) -> None:
        furnace, now = self._furnace, self.clock.now
        stopped = (furnace.off and furnace.halted) or furnace.failed > 0 or furnace.serviced > 0
        if stopped == self.halted:
            return
        self.halted = stopped
        self.review()
        if stopped:
            self._stopped_at = now
            return
        # One that is stopped as the run begins has stood cold.
        self._owed += now - self._stopped_at if self._stopped_at else self._from_cold
        if self._owed and not furnace.is_warming_up:
            furnace.is_warming_up = True
            furnace.restate()
            self.take_turn(self._power)

    def run(self) -> None:
        self.left, self._owed = min(self._owed, self._from_cold), 0.0
        self._draw(self._loads)
        super().run()

    def pause(self) -> None:
        self._owed += self.left
        self._draw(NO_LOADS)

    def done(self) -> None:
        self._draw(NO_LOADS)
        self._furnace.is_warming_up = False
        self._furnace.restate()

    def _draw(self, loads: list[Load]) -> None:
        self._furnace.warm_up_loads = loads
        self._furnace.refresh()
