"""The plainest line, at the highest speed: single machines and buffers in series, fed without end.

Sweeps over buffers run millions of such parts. With nothing to stop a machine or to hold a part back,
a hand-over needs no reservation, so it is done here in one step. The result is that of `SerialFlow`.
"""

from __future__ import annotations

from collections import deque
from itertools import pairwise
from typing import TYPE_CHECKING

from linesim.engine.cell import Cell
from linesim.engine.clock import Timer
from linesim.engine.job import Job
from linesim.engine.leg import Leg
from linesim.engine.station import Station
from linesim.engine.storage import Storage
from linesim.engine.unit import BLOCKED, IDLE, WORKING

if TYPE_CHECKING:
    from linesim.engine.line import Line


def suits(line: Line, cell: Cell) -> bool:
    """The cell must have been wired."""
    if not cell.is_serial or line.scenario.orders or cell.products[0].part in line.scenario.release:
        return False
    legs = [line.legs[stage] for stage in cell.stages]
    places = [line.equipment[stage.places[0]] for stage in cell.stages]
    return (
        all(leg.plain for leg in legs)
        and not any(place.is_eventful for place in places)
        and not any(isinstance(a, Storage) and isinstance(b, Storage) for a, b in pairwise(places))
        and all(
            not leg.step.time
            if isinstance(place, Storage)
            else type(place) is Station and len(place.units) == 1
            for leg, place in zip(legs, places, strict=True)
        )
    )


class Relay:
    def __init__(self, line: Line, cell: Cell) -> None:
        self.line = line
        legs = [line.legs[stage] for stage in cell.stages]
        self.posts = [Post(line, leg) for leg in legs[1:-1] if isinstance(leg.places[0], Station)]
        for before, after in pairwise(self.posts):
            before.after, after.before = after, before

    def begin(self) -> None:
        self.line.clock.at(0.0, lambda: self.posts[0].draw(0.0))


class Post:
    """A machine, with the buffer before it if it has one."""

    def __init__(self, line: Line, leg: Leg) -> None:
        station, buffer = leg.places[0], line.equipment[leg.previous.stage.places[0]]
        assert isinstance(station, Station)
        self.line, self.leg, self.slot, self.time = line, leg, station.slots[0], leg.time
        self.before: Post | None = None
        self.after: Post | None = None
        self.queue: deque[Job] = deque()
        self.capacity = 0.0
        if isinstance(buffer, Storage):
            self.capacity, self.shelf, self.level = buffer.capacity, buffer.shelf, buffer.shelf.level
        self.clock, self._timer, self._due = line.clock, Timer(self._time_is_up), 0.0

    def start(self, job: Job, now: float) -> None:
        slot = job.holder = self.slot
        slot.serving = job
        slot.state = slot.doing = WORKING
        due = self._due = now + self.time()
        self.clock.set(self._timer, due)
        if tracer := self.line.tracer:
            tracer.stay(job)
            tracer.span(slot)

    def _time_is_up(self, _: object) -> None:
        slot, after, now = self.slot, self.after, self._due
        slot.seconds[WORKING] += now - slot.since
        slot.since = now
        slot.operations += 1
        job = slot.serving
        assert job is not None
        if self.line.tracer:
            self._pause(BLOCKED)  # Ends the span, which would otherwise run on into the next part's.
        if after is None:
            self.line.finish(job)
            self.line.dismiss(job)
        elif after.slot.state == IDLE:
            after.slot.end_pause(now)
            after.start(job, now)
        elif len(after.queue) < after.capacity:
            after.level.add(now, 1)
            after.queue.append(job)
            job.holder = after.shelf
            if tracer := self.line.tracer:
                tracer.stay(job)
        else:
            self._pause(BLOCKED)
            return
        self.draw(now)

    def draw(self, now: float) -> None:
        """Its part has left. Take the next, and let each machine that this unblocks do the same."""
        post = self
        while before := post.before:
            queue, behind = post.queue, before.slot
            if behind.state != BLOCKED:
                if queue:
                    post.level.add(now, -1)
                    post.start(queue.popleft(), now)
                else:
                    post._pause(IDLE)
                return
            job = behind.serving
            assert job is not None
            queue.append(job)
            post.start(queue.popleft(), now)
            if queue:
                job.holder = post.shelf
                if tracer := self.line.tracer:
                    tracer.stay(job)
            behind.end_pause(now)
            post = before
        post._draw_from_supply(now)

    def _draw_from_supply(self, now: float) -> None:
        line = self.line
        if line.to_start > 0:
            line.to_start -= 1
            line.admit(job := Job(self.leg, self.slot, 0.0))
            self.start(job, now)
        else:
            self._pause(IDLE)

    def _pause(self, state: int) -> None:
        slot = self.slot
        slot.state = slot.doing = state
        if state == IDLE:
            slot.serving = None
        if tracer := self.line.tracer:
            tracer.span(slot)
