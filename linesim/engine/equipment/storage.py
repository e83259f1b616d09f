"""Storages: between two steps a buffer, first on a route the supply, last the way out."""

from functools import partial
from math import inf

from linesim.engine.equipment.plant import Plant
from linesim.engine.flow.life_cycle import dismiss, passes
from linesim.engine.flow.moves import Holder, Part, Place, Step
from linesim.engine.records.meters import ActivePeriod, Level
from linesim.engine.records.record import EquipmentRecord
from linesim.engine.records.states import IDLE, WAITING
from linesim.engine.work.machine import Equipment, Machine
from linesim.scenario.schema import equipment as schema


class StoragePlace(Place):
    """`count` storages side by side are one that holds so many times as much."""

    def __init__(self, plant: Plant, equipment: Equipment) -> None:
        super().__init__(equipment.name)
        settings = equipment.settings
        assert isinstance(settings, schema.Storage)
        self.capacity: float = inf if settings.capacity is None else float(settings.capacity * settings.count)
        self.initial: dict[str, int] = settings.initial
        self.room = max(self.capacity, 1.0)
        """The places that are neither taken nor reserved. One of capacity 0 has one for handing over."""
        self.stays: set[Step] = set()  # The steps at which a part does more than wait.
        self.outlets: list[Step] = []
        self.sources: list[Holder] = []  # The starts of the routes that begin here.
        self.shelf, self.exit = Shelf(self, equipment), Exit(self.name)

    def connect(self, step: Step) -> None:
        step.sites.append(self)
        (self.exit if step.stage.is_exit else self).open_to(step)
        self.outlets.append(step.next)
        if step.stage.step.time or step.cool_to is not None or step.has_outcome:
            self.stays.add(step)

    def reserve(self, part: Part | None) -> Holder:
        self.room -= 1.0
        self.has_room = self.room > 0.0 and not self.shelf.shut
        return self.shelf


class Shelf(Machine, Holder):
    def __init__(self, storage: StoragePlace, equipment: Equipment) -> None:
        super().__init__(equipment, equipment.settings.count)
        self.storage, self.place, self.shut = storage, storage, False
        self.level = equipment.level = Level(self.clock)
        self._staying = 0
        # Where nothing stops it, its level tells its states, and it need not keep an account of them.
        self.has_states = bool(equipment.settings.stops or equipment.calendar or equipment.draws_power)

    def holding(self) -> None:
        """The trace has its level in the parts' stays."""

    def is_busy(self) -> bool:
        return self._staying > 0

    def active_period(self) -> ActivePeriod | None:
        """It is active only while it is down."""
        return super().active_period() if self.has_states else None

    def receive(self, part: Part) -> None:
        self.level.add(1)
        if self.has_states:
            self.enter(WAITING)
        if self.storage.stays and part.step in self.storage.stays:
            self.keep(part)
        else:
            part.move_on()

    def keep(self, part: Part) -> None:
        """For as long as its step says."""
        step, now = part.step, self.clock.now
        time = max(step.time(), 0.0 if step.cool_to is None else part.time_to_cool(now, step.cool_to))
        self._staying += 1
        self.clock.at(now + time, partial(self._has_stayed, part))

    def _has_stayed(self, part: Part) -> None:
        self._staying -= 1
        if passes(part):
            part.move_on()

    def release(self, part: Part) -> None:
        self.level.add(-1)
        if self.has_states and not self.level.parts:
            self.enter(IDLE)
        storage = self.storage
        storage.room += 1.0
        if not storage.has_room and storage.room > 0.0 and not self.shut:
            storage.has_room = True
            storage.wake()

    def restated(self) -> None:
        # It closes only by a calendar of its own: after the shop's hours a part can still be put down.
        storage, closes = self.storage, self.equipment.settings.calendar is not None
        shut = self.failed > 0 or self.serviced > 0 or (self.off and closes)
        if shut == self.shut:
            return
        self.shut, storage.has_room, storage.exit.has_room = shut, storage.room > 0.0 and not shut, not shut
        for source in storage.sources:
            source.shut = shut
        for step in [*storage.entries, *storage.exit.entries, *storage.outlets]:
            step.wake()

    def close_books(self, record: EquipmentRecord) -> None:
        if not self.has_states:
            self.refresh()
            self.spent[WAITING] = self.spent[IDLE] - self.level.time_empty
            self.spent[IDLE] = self.level.time_empty
        super().close_books(record)


class Exit(Place, Holder):
    """A last storage, which takes any number of parts out of the line."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.place, self.index, self.rejects, self.shut = None, 0, 0, False

    def reserve(self, part: Part) -> Holder:
        return self

    def receive(self, part: Part) -> None:
        step = part.step
        if step.product is not None and not step.route:
            step.books.finish(step.product, step.flow.clock.now - part.entered, part.job.order)
            if part.gaps:
                step.books.close_chains(part.gaps)
        dismiss(part)
        step.flow.release.count_out(part, 1)
