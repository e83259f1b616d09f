"""How parts get from place to place within a cell. On a serial line they are simply handed on."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, cast

from linesim.engine.cell import Cell
from linesim.engine.equipment import Holder
from linesim.engine.job import Job
from linesim.engine.leg import Leg
from linesim.engine.supply import Supply

if TYPE_CHECKING:
    from linesim.engine.dispatch import Dispatcher
    from linesim.engine.line import Line


class Flow(ABC):
    """What equipment tells of its parts."""

    supply: Supply

    def __init__(self, line: Line, cell: Cell) -> None:
        self.line, self.cell = line, cell

    def begin(self) -> None:
        self.supply = Supply(self.line, self.cell)
        self.supply.begin()

    @abstractmethod
    def ready(self, job: Job) -> None:
        """It is done where it is, and wants its next place."""

    @abstractmethod
    def withdraw(self, job: Job) -> bool:
        """Undo `ready`, and say whether that was still possible."""

    @abstractmethod
    def look_at(self, leg: Leg) -> None:
        """A part may be able to come to this stage now."""

    @property
    def dispatcher(self) -> Dispatcher:
        """This flow, for what happens only in a cell with joints or rework, which always has one."""
        return cast("Dispatcher", self)

    def move(self, job: Job, holder: Holder) -> None:
        """Put it where room has been kept for it."""
        self.vacate(job)
        job.holder = holder
        if tracer := self.line.tracer:
            tracer.stay(job)
        holder.receive(job)

    def vacate(self, job: Job) -> None:
        job.holder.release(job)
        if place := job.holder.place:
            place.announce()

    def passes(self, job: Job) -> bool:
        """The work on it is done. Says whether it goes on; if not, it has been scrapped or sent back."""
        leg = job.leg
        if leg.chance:
            chance = leg.chance() - leg.step.scrap
            if chance < 0:
                self.scrap(job)
                return False
            if leg.rework and leg.step.rework and chance < leg.step.rework.share:
                job.holder.rejects += 1
                self.dispatcher.send_back(job, leg.rework)
                return False
        for gate in leg.credits:
            if (gate, 1) not in job.marks:
                job.marks |= {(gate, 1)}
                gate.credit += 1
        return True

    def scrap(self, job: Job) -> None:
        job.holder.rejects += 1
        for gate, credit in job.marks:
            gate.credit -= credit
        self.line.books.scrap(job)
        self.absorb(job)
        self.supply.replace(job)

    def absorb(self, job: Job) -> None:
        """It is no longer a part of its own."""
        self.line.dismiss(job)
        self.vacate(job)

    def finish(self, job: Job) -> None:
        """It has come to its last storage."""
        if job.leg.stage.route.role == "product":
            self.line.finish(job)
        self.line.dismiss(job)
        self.supply.left(job)


class SerialFlow(Flow):
    """With one way into each place there is nothing to choose, so parts move the moment they can."""

    def __init__(self, line: Line, cell: Cell) -> None:
        super().__init__(line, cell)
        self._pending: list[Leg] = []
        self._settling = False

    def ready(self, job: Job) -> None:
        leg = job.leg.next
        leg.waiting.append(job)
        if leg.places[0].open:
            self.look_at(leg)

    def withdraw(self, job: Job) -> bool:
        waiting = job.leg.next.waiting
        if found := job in waiting:
            waiting.remove(job)
        return found

    def look_at(self, leg: Leg) -> None:
        # One move sets off the next. A list, in place of recursion, keeps a long line off the stack.
        pending = self._pending
        pending.append(leg)
        if self._settling:
            return
        self._settling = True
        while pending:
            leg = pending.pop()
            waiting, place = leg.waiting, leg.places[0]
            if waiting and place.open and not waiting[0].holder.shut:
                job = waiting.popleft()
                behind = job.leg
                job.holder.release(job)
                job.leg = leg
                job.holder = place.take(job)
                if waiting:
                    pending.append(leg)
                if behind.waiting:
                    pending.append(behind)
                if self.line.tracer:
                    self.line.tracer.stay(job)
                job.holder.receive(job)
        self._settling = False
