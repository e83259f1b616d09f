"""Failures and planned maintenance: one script for each way in which one unit stops."""

from functools import partial

from linesim.engine.claims import Claim, Crew
from linesim.engine.clock import INSTANT, TRANSPORT, Script, Task
from linesim.engine.unit import WORKING, Unit
from linesim.scenario.schema.stops import Failure, Maintenance


class Stoppage:
    def __init__(self, unit: Unit, settings: Failure | Maintenance, number: int, crew: Crew | None) -> None:
        self.unit, self.crew = unit, crew
        self.by_work = settings.clock == "working"
        self.task = Task(unit.clock)
        unit.watchers.append(self.task)
        if isinstance(settings, Failure):
            interval, duration, script = settings.between, settings.repair, self._fail()
        else:
            interval, duration, script = settings.every, settings.time, self._maintain()
        name = (type(settings).__name__, unit.name, unit.index, number)
        self._interval = unit.line.streams.times(interval, "interval", *name)
        self._duration = unit.line.streams.times(duration, "duration", *name)
        self._begun = False
        self._due = 0.0
        self.task.start(script)

    def _fail(self) -> Script[None]:
        unit = self.unit
        while True:
            yield from self._last(self._interval())
            yield from self._let_parts_move()
            unit.failures += 1
            unit.failed += 1
            unit.restate()
            yield from self._mend(self._duration())
            unit.failed -= 1
            unit.restate()

    def _let_parts_move(self) -> Script[None]:
        """A part that is finished at the very instant of a failure still gets out."""
        alarm = self.unit.clock.at(self.unit.clock.now, self.task.resume, TRANSPORT)
        while not alarm.rung:
            yield

    def _maintain(self) -> Script[None]:
        """Maintenance waits for the end of the work in hand; a conveyor's has no end."""
        unit = self.unit
        while True:
            yield from self._last(self._until_service())
            self._begun = False
            if unit.doing == WORKING and unit.equipment.settings.type != "conveyor":
                unit.after_work.append(self._begin_service)
            else:
                self._begin_service()
            while not self._begun:
                yield
            yield from self._mend(self._duration())
            unit.serviced -= 1
            unit.restate()

    def _until_service(self) -> float:
        """Dates in the calendar do not slip when a stop is late or long. One that has passed is skipped."""
        if self.by_work:
            return self._interval()
        now = self.unit.clock.now
        self._due += self._interval()
        while self._due <= now:
            self._due += self._interval()
        return self._due - now

    def _begin_service(self) -> None:
        self._begun = True
        self.unit.serviced += 1
        self.unit.restate()

    def _last(self, seconds: float) -> Script[None]:
        """Wear is not followed from moment to moment: sleep for the least time it could take, and look."""
        if not self.by_work:
            yield from self.task.sleep(seconds)
            return
        unit = self.unit
        worn_out = unit.worked + seconds
        while (left := worn_out - unit.worked) > INSTANT:
            if unit.is_working:
                yield from self.task.sleep(left)
            else:
                if self.task not in unit.on_work:
                    unit.on_work.append(self.task)
                yield

    def _mend(self, seconds: float) -> Script[None]:
        """A repair goes on in its crew's working hours, or with no crew in the equipment's own."""
        while True:
            claim = yield from self._attendance()
            seconds = yield from self.task.spell(seconds, partial(self._is_unattended, claim))
            if claim:
                claim.release()
            if not seconds:
                return

    def _is_unattended(self, claim: Claim | None) -> bool:
        return claim.broken if claim else self.unit.off

    def _attendance(self) -> Script[Claim | None]:
        while self.crew is None:
            if not self.unit.off:
                return None
            yield
        while True:
            claim = self.unit.line.claims.ask(self.task, self.crew, 1, 0.0, urgent=True)
            while not claim.granted:
                yield
            if not claim.broken:
                return claim
            claim.release()
