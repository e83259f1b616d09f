"""Storages: between two steps a buffer, first on a route the supply, last the way out."""

from __future__ import annotations

import math
from collections import defaultdict
from functools import partial
from typing import TYPE_CHECKING

from linesim.engine.equipment import Equipment, Holder, Place
from linesim.engine.job import Job
from linesim.engine.record import EquipmentRecord
from linesim.engine.unit import IDLE, WAITING, Unit
from linesim.scenario.schema import equipment as schema

if TYPE_CHECKING:
    from linesim.engine.line import Line


class Level:
    """A number of parts over time. One that lasts no time does not count towards the greatest."""

    def __init__(self) -> None:
        self.parts, self._since = 0, 0.0
        self.seconds: defaultdict[int, float] = defaultdict(float)
        """Spent at each level."""

    def add(self, now: float, parts: int) -> None:
        self.seconds[self.parts] += now - self._since
        self._since = now
        self.parts += parts

    def open_books(self, now: float) -> None:
        self.add(now, 0)
        self.seconds.clear()

    def write(self, record: EquipmentRecord, now: float, elapsed: float) -> EquipmentRecord:
        self.add(now, 0)
        part_seconds = sum(parts * seconds for parts, seconds in self.seconds.items())
        record.mean_level = part_seconds / elapsed if elapsed else 0.0
        record.max_level = max((parts for parts, seconds in self.seconds.items() if seconds), default=0)
        return record


class Storage(Equipment, Place):
    """`count` storages side by side are one that holds so many times as much."""

    def __init__(self, line: Line, name: str) -> None:
        Equipment.__init__(self, line, name)
        Place.__init__(self, name)
        settings = self.settings
        assert isinstance(settings, schema.Storage)
        self.copies, self.can_be_active = settings.count, bool(settings.stops)
        self.capacity = math.inf if settings.capacity is None else settings.capacity * settings.count
        self.closes = settings.calendar is not None
        """Only by a calendar of its own: after the shop's hours a finished part can still be put down."""
        self.shelf = Shelf(self)
        self.units = [self.shelf]
        self.open.append(self.shelf)
        self.exit = Exit(self)

    def take(self, job: Job) -> Holder:
        shelf = self.shelf
        shelf.taken += 1
        if shelf.taken >= self.capacity:
            self.open.clear()
        return shelf

    @property
    def is_halted(self) -> bool:
        return self.shelf.shut

    def is_busy(self) -> bool:
        return self.shelf.dwelling > 0

    def open_books(self) -> None:
        super().open_books()
        self.shelf.level.open_books(self.line.clock.now)

    def close_books(self) -> EquipmentRecord:
        level, elapsed = self.shelf.level, self.line.elapsed
        record = level.write(super().close_books(), self.line.clock.now, elapsed)
        if not self.is_eventful:
            # Nothing stops it, so its level tells its states, and it has kept no ledger of them.
            empty = min(level.seconds[0], elapsed)
            record.seconds |= {"idle": empty * self.copies, "waiting": (elapsed - empty) * self.copies}
        return record


class Shelf(Unit):
    def __init__(self, storage: Storage) -> None:
        super().__init__(storage, 0)
        self.storage = storage
        self.place: Place | None = storage
        self.shut = False
        self.taken = self.dwelling = 0
        self.level = Level()

    def receive(self, job: Job) -> None:
        self.put(1)
        if job.leg.plain and not job.leg.step.time:
            job.leg.flow.ready(job)
        else:
            self.keep(job)

    def put(self, parts: int) -> None:
        level = self.level
        level.add(self.clock.now, parts)
        if self.watched and (level.parts == parts or not level.parts):
            self.enter(WAITING if level.parts else IDLE)

    def keep(self, job: Job) -> None:
        """For as long as its step says."""
        leg, now = job.leg, self.clock.now
        seconds = max(leg.time(), 0.0 if leg.cool_to is None else job.time_to_cool(now, leg.cool_to))
        self.dwelling += 1
        self.clock.at(now + seconds, partial(self._has_stayed, job))

    def _has_stayed(self, job: Job) -> None:
        self.dwelling -= 1
        if job.leg.flow.passes(job):
            job.leg.flow.ready(job)

    def release(self, job: Job) -> None:
        self.put(-1)
        self.taken -= 1
        storage = self.storage
        if not (storage.open or self.shut) and (self.taken < storage.capacity or not self.taken):
            storage.open.append(self)

    def restated(self) -> None:
        storage = self.storage
        self.shut = bool(self.failed or self.serviced or (self.off and storage.closes))
        storage.set_open(self, not self.shut and self.taken < max(storage.capacity, 1))
        storage.exit.set_open(storage.exit, not self.shut)
        storage.announce_stop()
        storage.exit.announce()


class Source:
    """A first storage, as the holder of the parts that have not left it."""

    index = rejects = 0
    place: Place | None = None

    def __init__(self, storage: Storage, *, stocked: bool) -> None:
        self.name, self.storage = storage.name, storage
        self._stocked = stocked
        """Parts arrive in it. Otherwise it is an endless supply, and has no level."""

    @property
    def shut(self) -> bool:
        return self.storage.shelf.shut

    @property
    def has_room(self) -> bool:
        return self.storage.shelf.taken < self.storage.capacity

    def receive(self, job: Job | None) -> None:
        self.storage.shelf.taken += 1
        self.storage.shelf.put(1)

    def release(self, job: Job) -> None:
        if job.outlet:
            job.outlet.launch(job)
        if self._stocked:
            self.storage.shelf.release(job)
        if job.entered is None:
            self.storage.line.admit(job)


class Exit(Place):
    """A last storage, which takes any number of parts out of the line."""

    index = rejects = 0
    place: Place | None = None
    shut = False

    def __init__(self, storage: Storage) -> None:
        super().__init__(storage.name)
        self.storage = storage
        self.open.append(self)

    def take(self, job: Job) -> Holder:
        return self

    @property
    def is_halted(self) -> bool:
        return self.storage.is_halted

    def receive(self, job: Job) -> None:
        job.leg.flow.finish(job)

    def release(self, job: Job) -> None:
        """Nothing comes back out."""


class Rack:
    """The floor beside a piece of equipment, where a part that has been sent back waits for its turn."""

    index = rejects = 0
    place: Place | None = None
    shut = False

    def __init__(self, name: str) -> None:
        self.name = name

    def receive(self, job: Job) -> None:
        job.leg.flow.ready(job)

    def release(self, job: Job) -> None:
        """It has room for any number, so nothing is counted."""
