"""Conveyors. Parts are not moved along: each knows when, by the belt's own clock, it gets to the end."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING

from linesim.engine.clock import INSTANT, Alarm
from linesim.engine.equipment import Equipment, Holder, Place
from linesim.engine.job import Job
from linesim.engine.record import EquipmentRecord
from linesim.engine.storage import Level
from linesim.engine.unit import BLOCKED, DOWN, IDLE, SERVICE, WORKING, Period, Unit
from linesim.scenario.schema import equipment as schema

if TYPE_CHECKING:
    from linesim.engine.line import Line


class Conveyor(Equipment, Place):
    def __init__(self, line: Line, name: str) -> None:
        Equipment.__init__(self, line, name)
        Place.__init__(self, name)
        self.level = Level()
        self.units = self.belts = [Belt(self, index) for index in range(self.settings.count)]
        self.open.extend(self.belts)

    def take(self, job: Job) -> Holder:
        belt = self.open.popleft()
        assert isinstance(belt, Belt)
        belt.reserved = True
        return belt

    @property
    def is_halted(self) -> bool:
        return any(belt.halted for belt in self.belts)

    def is_busy(self) -> bool:
        return any(belt.alarm or (belt.halted and belt.riders) for belt in self.belts)

    def open_books(self) -> None:
        super().open_books()
        self.level.open_books(self.line.clock.now)

    def close_books(self) -> EquipmentRecord:
        return self.level.write(super().close_books(), self.line.clock.now, self.line.elapsed)


class Belt(Unit):
    shut = False

    def __init__(self, conveyor: Conveyor, index: int) -> None:
        super().__init__(conveyor, index)
        settings = conveyor.settings
        assert isinstance(settings, schema.Conveyor)
        self.conveyor = conveyor
        self.place: Place | None = conveyor
        self._ride, self._pitch = settings.length / settings.speed, settings.pitch / settings.speed
        self._places, self._accumulating = settings.places, settings.accumulating
        self.riders: deque[tuple[Job, float]] = deque()
        """Each with the belt's time at which it would get to the end."""
        self.reserved = False
        self.alarm: Alarm | None = None
        self._crowd = Period()
        self._run = self._stamp = 0.0
        """The belt's clock, which stands while the belt does, and when it was last read."""
        self._moving = True
        self._entry_clear = self._end_clear = 0.0
        self._head_waits = False

    @property
    def holding(self) -> str:
        return self.riders[0][0].part if self.riders else ""

    def present_period(self) -> Period | None:
        """A belt always runs. It holds the line back only while parts go onto it as closely as they can."""
        if self.state in (DOWN, SERVICE):
            return Period(self.clock.now - self.since)
        return self._crowd if self.state == WORKING and self._read() < self._entry_clear else None

    def receive(self, job: Job) -> None:
        run = self._read()
        if run > self._entry_clear + INSTANT:
            self._crowd = Period()
        self._crowd.seconds += self._pitch
        self.riders.append((job, run + self._ride))
        self.reserved, self._entry_clear = False, run + self._pitch
        self.conveyor.level.add(self.clock.now, 1)
        self._update()

    def release(self, job: Job) -> None:
        self.riders.popleft()
        self.operations += 1
        self._head_waits, self._end_clear = False, self._read() + self._pitch
        self.conveyor.level.add(self.clock.now, -1)
        self._update()

    def keep(self, job: Job) -> None:
        """The step between two rides has been passed over, so it goes straight round again."""
        reserved = self.reserved
        self.release(job)
        self.receive(job)
        self.reserved = reserved
        self._update()

    def restated(self) -> None:
        self.shut = bool(self.failed)
        self._ring()
        self.conveyor.announce_stop()

    def _read(self) -> float:
        now = self.clock.now
        if self._moving:
            self._run += now - self._stamp
        self._stamp = now
        return self._run

    def _head_due(self) -> float:
        """Seconds until the first part is at the end, and as cool as its step wants."""
        job, arrival = self.riders[0]
        seconds = max(arrival, self._end_clear) - self._run
        cool_to = job.leg.cool_to
        return seconds if cool_to is None else max(seconds, job.time_to_cool(self.clock.now, cool_to))

    def _ring(self) -> None:
        self._read()
        arrived = bool(self.riders) and not self._head_waits and self._head_due() <= INSTANT
        self._head_waits = self._head_waits or arrived
        self._update()
        if arrived and (job := self.riders[0][0]).leg.flow.passes(job):
            job.leg.flow.ready(job)
        self.conveyor.announce()

    def _update(self) -> None:
        run = self._read()
        self._moving = not self.halted and (self._accumulating or not self._head_waits)
        entry_due = self._entry_clear - run
        has_room = len(self.riders) < self._places and not (self.reserved or self.halted)
        self.conveyor.set_open(self, has_room and entry_due <= INSTANT)
        doing = BLOCKED if self._head_waits else WORKING if self.riders else IDLE
        self.enter(doing, self.equipment.working_loads if doing == WORKING else ())
        if self.alarm:
            self.alarm.cancel()
        waits = [entry_due] if entry_due > INSTANT else []
        if self.riders and not self._head_waits:
            waits.append(max(self._head_due(), 0.0))
        self.alarm = (
            self.clock.at(self.clock.now + min(waits), self._ring) if waits and self._moving else None
        )
