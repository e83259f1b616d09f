"""Cranes, robots and carts on call. A part asks for one only once the place it goes to is reserved."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from linesim.engine.clock import TRANSPORT, Deferred, Script
from linesim.engine.equipment import Equipment, Holder, Place
from linesim.engine.job import Job
from linesim.engine.leg import Leg
from linesim.engine.unit import IDLE, Unit
from linesim.scenario.schema import equipment as schema

if TYPE_CHECKING:
    from linesim.engine.line import Line


class Transporter(Equipment):
    def __init__(self, line: Line, name: str) -> None:
        super().__init__(line, name)
        settings = self.settings
        assert isinstance(settings, schema.Transporter)
        self.units = self.carriers = [Carrier(self, index) for index in range(settings.count)]
        self.requests: list[tuple[Job, Holder]] = []
        self.assign_soon = Deferred(line.clock, self._assign, TRANSPORT)
        self._speed = settings.speed
        self._loaded = line.streams.times(settings.loaded, "loaded", name) if settings.loaded else None
        self._empty = line.streams.times(settings.empty, "empty", name) if settings.empty else None

    def would_take(self, leg: Leg) -> bool:
        """If not, it has the leg looked at again when it would."""
        return True

    def takes(self, leg: Leg, origin: str, destination: str) -> bool:
        """Whether it would make this move now.

        One that is on call makes any. But from a first storage to another storage it takes one call at
        a time, since an endless supply would otherwise call without end.
        """
        if leg.stage.index > 1 or not self.line.is_storage(destination):
            return True
        return all(job.leg is not leg for job, _ in self.requests)

    def request(self, job: Job, berth: Holder) -> None:
        self.requests.append((job, berth))
        self.assign_soon.ask()

    def is_busy(self) -> bool:
        return bool(self.requests) or super().is_busy()

    def loaded_time(self, leg: Leg, origin: str, destination: str) -> float:
        draw = leg.carry or self._loaded
        return draw() if draw else self._travel(origin, destination)

    def empty_time(self, origin: str | None, destination: str) -> float:
        if origin == destination:
            return 0.0
        return self._empty() if self._empty else self._travel(origin or self.name, destination)

    def _travel(self, origin: str, destination: str) -> float:
        start, end = (self.line.scenario.equipment[name].position for name in (origin, destination))
        return math.dist(start, end) / self._speed if start and end and self._speed else 0.0

    def _assign(self) -> None:
        while self.requests and (free := [each for each in self.carriers if each.is_free]):
            request = min(self.requests, key=_urgency)
            self.requests.remove(request)
            origin = request[0].holder.name
            carrier = min(free, key=lambda each: self._distance(each, origin)) if len(free) > 1 else free[0]
            if (leg := request[0].leg).stage.index == 1:
                leg.flow.look_at(leg)
            carrier.task.start(self._answer(carrier, *request))

    def _distance(self, carrier: Carrier, origin: str) -> tuple[bool, float]:
        return carrier.position != origin, self._travel(carrier.position or self.name, origin)

    def _answer(self, carrier: Carrier, job: Job, berth: Holder) -> Script[None]:
        yield from carrier.carry(job, berth)
        if self.requests:
            self.assign_soon.ask()


def _urgency(request: tuple[Job, Holder]) -> tuple[bool, float, int]:
    """Hot parts before cold, then the oldest unit, then the move that it needs first."""
    job = request[0]
    return not job.leg.stage.hot, job.rank, job.leg.stage.turn


class Carrier(Unit):
    place: Place | None = None
    shut = False

    def __init__(self, transporter: Transporter, index: int) -> None:
        super().__init__(transporter, index)
        self.transporter = transporter
        self.position: str | None = None
        """None until its first move: it starts out somewhere else than any part."""
        self._load: Job | None = None

    @property
    def holding(self) -> str:
        return self._load.part if self._load else ""

    @property
    def is_free(self) -> bool:
        return not (self.task.script or self.halted)

    def restated(self) -> None:
        if self.transporter.requests:
            self.transporter.assign_soon.ask()

    def travel(self, destination: str, seconds: float | None = None) -> Script[None]:
        if seconds is None:
            seconds = self.transporter.empty_time(self.position, destination)
        if seconds:
            yield from self.work(seconds)
        self.position = destination

    def carry(self, job: Job, berth: Holder) -> Script[None]:
        origin, flow = job.holder.name, job.leg.flow
        if self.equipment.settings.setup:
            yield from self.change_over(job.part, None)
        if self.position != origin:
            yield from self.travel(origin)
        while self.halted:
            yield
        flow.move(job, self)
        yield from self.work(self.transporter.loaded_time(job.leg, origin, berth.name))
        self.position = berth.name
        self.operations += 1
        flow.move(job, berth)

    def receive(self, job: Job) -> None:
        self._load = job

    def release(self, job: Job) -> None:
        self._load = None
        self.enter(IDLE)
