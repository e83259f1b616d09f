"""Machines and stands: reserve, arrive, wait for what is missing, work, finish, leave."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING

from linesim.engine.assembly import Assembly, take_apart
from linesim.engine.clock import Script, Timer
from linesim.engine.equipment import Equipment, Holder, Place
from linesim.engine.job import Job
from linesim.engine.unit import BLOCKED, IDLE, WAITING, WORKING, Unit

if TYPE_CHECKING:
    from linesim.engine.line import Line


class Station(Equipment, Place):
    def __init__(self, line: Line, name: str) -> None:
        Equipment.__init__(self, line, name)
        Place.__init__(self, name)
        self.units = self.slots = [self.new_slot(index) for index in range(self.settings.count)]
        self.open.extend(self.slots)

    def new_slot(self, index: int) -> Slot:
        return Slot(self, index)

    def take(self, job: Job) -> Holder:
        """The unit that has been free the longest, unless another one needs no changeover."""
        if self.settings.setup and len(self.open) > 1:
            ready = (slot for slot in self.slots if slot.set_for == job.part and slot in self.open)
            self.open.rotate(-self.open.index(next(ready, self.open[0])))
        slot: Slot = self.open.popleft()  # type: ignore[assignment]
        slot.jobs.append(job)
        return slot

    @property
    def is_halted(self) -> bool:
        return any(slot.halted for slot in self.slots)

    def is_busy(self) -> bool:
        return any(slot.is_busy for slot in self.slots)


class Slot(Unit):
    """One unit of a station. It may hold several parts at once, while they are joined or after a split."""

    shut = False

    def __init__(self, station: Station, index: int) -> None:
        super().__init__(station, index)
        self.place: Place | None = station
        self.station = station
        self.jobs: list[Job] = []
        """Those that are here, and those that are on their way."""
        self.serving: Job | None = None
        self.assembly: Assembly | None = None
        self._next: deque[Job] = deque()
        self._kept: list[Job] = []
        """Finished, but held by a failure."""
        self._simple = type(self) is Slot and not station.is_eventful
        self._timer = Timer(self._time_is_up)

    @property
    def holding(self) -> str:
        job = self.serving or next((job for job in self.jobs if job.holder is self), None)
        return job.part if job else ""

    @property
    def is_busy(self) -> bool:
        if self.assembly and self.assembly.lacks_parts:
            return self.halted
        return self.serving is not None or (self.halted and bool(self.jobs))

    def receive(self, job: Job) -> None:
        leg = job.leg
        if self.serving:
            if self.assembly and not self.assembly.disbanded and job.host is self.assembly.host:
                self.task.nudge()
            else:
                self._next.append(job)
        elif self._simple and leg.plain:
            # Nothing can interrupt it, so one timer does for the whole operation.
            self.serving = job
            self.enter(WORKING)
            self.clock.set(self._timer, self.since + leg.time())
        else:
            self.serving = job
            self.task.start(self._serve(job))

    def keep(self, job: Job) -> None:
        """Its next step is here too."""
        self.receive(job)

    def _time_is_up(self, _: object) -> None:
        job, self.serving = self.serving, None
        assert job is not None
        self.operations += 1
        self.enter(BLOCKED)
        job.leg.flow.ready(job)
        if self._next and not self.serving:
            self.receive(self._next.popleft())

    def _serve(self, job: Job) -> Script[None]:
        finished = True if job.leg.ends_component else (yield from self.operate(job))
        if finished and job.leg.cool_to is not None:
            self.enter(WAITING)
            yield from self.task.sleep(job.time_to_cool(self.clock.now, job.leg.cool_to))
        self.serving = None
        self.rest()
        if finished and job.leg.flow.passes(job):
            self.hand_on(job)
        if self._next and not self.serving:
            self.receive(self._next.popleft())

    def operate(self, job: Job) -> Script[bool]:
        """Says whether the part is still here and done."""
        leg = job.leg
        if self.equipment.settings.setup:
            yield from self.change_over(job.part, leg)
        if leg.feeds:
            self.assembly = Assembly(self, job)
            made = yield from self.assembly.make()
            self.assembly = None
            return made
        yield from self.work(sum(leg.time() for _ in range(1 + self.line.surplus_measured(leg))), leg)
        self.operations += 1
        if leg.frees:
            take_apart(self, job)
        return True

    def rest(self) -> None:
        """Take the state that goes with the parts that are here, now that none is being worked on."""
        here = [job for job in self.jobs if job.holder is self]
        self.enter(IDLE if not here else WAITING if here[0].leg.ends_component else BLOCKED)

    def let_cool(self) -> None:
        """Mounting begins. Only a heater has anything to switch off."""

    def hand_on(self, job: Job) -> None:
        if self.failed:
            self._kept.append(job)
        else:
            job.leg.flow.ready(job)

    def release(self, job: Job) -> None:
        self.jobs.remove(job)
        if not self.jobs:
            self.enter(IDLE)
            if not self.halted:
                self.station.open.append(self)
        elif not self.serving:
            self.rest()

    @property
    def has_room(self) -> bool:
        return not self.jobs

    def restated(self) -> None:
        self.station.set_open(self, self.has_room and not self.halted)
        if self.failed:
            self._kept += [job for job in self.jobs if job.holder is self and job.leg.flow.withdraw(job)]
        while self._kept and not self.failed:
            self.hand_on(self._kept.pop(0))
        self.station.announce()
