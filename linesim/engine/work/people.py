"""The people of a crew: where each one is, and how they walk from one machine to another."""

from __future__ import annotations

from collections.abc import Callable
from math import dist

from linesim.engine.clock.timers import SECOND, ticks, ticks_within
from linesim.engine.records.record import EquipmentRecord
from linesim.engine.records.states import IDLE, WORKING
from linesim.engine.work.activity import Claim, Need, Spot
from linesim.engine.work.machine import Equipment, Machine
from linesim.scenario.schema import equipment as schema


class CrewPool:
    """A crew on call. `review` has the calls looked at again, since someone has come free or has left."""

    def __init__(self, equipment: Equipment, review: Callable[[], None]) -> None:
        settings = equipment.settings
        assert isinstance(settings, schema.Crew)
        self.name, self.review = equipment.name, review
        self.rule: str = "" if settings.rule in ("oldest", "fifo") else settings.rule
        self.walks: bool = settings.walks
        self._speed: float = settings.speed or 0.0
        self._usual_walk = ticks(settings.walk.mean) if settings.walk else 0.0
        self._walk = equipment.streams.times(settings.walk, "walk", equipment.name)
        self.people = [Person(equipment, self) for _ in range(settings.count)]
        self.visits: dict[Spot, Attendance] = {}

    def distance(self, origin: Spot, destination: Spot) -> float:
        """The mean time of that walk."""
        if origin is destination:
            return 0.0
        if not self._speed:
            return self._usual_walk
        start, end = origin.position, destination.position
        return ticks_within(dist(start, end) / self._speed) if start and end else 0.0

    def walking_time(self, origin: Spot, destination: Spot) -> float:
        if self._usual_walk and origin is not destination:
            return self._walk()
        return self.distance(origin, destination)

    def nearest(self, spot: Spot, follows_on: bool, taken: list[Person]) -> Person | None:
        """Who would answer a call from there. `follows_on` is true of any call but one for new work."""
        best: Person | None = None
        least = 0.0
        for person in self.people:
            if person.is_free() and not (taken and person in taken):
                if not self.walks or person.at is spot:
                    return person
                distance = self.distance(person.at, spot)
                if best is None or distance < least:
                    best, least = person, distance
        return best

    def attendance(self, spot: Spot) -> Attendance:
        if (visit := self.visits.get(spot)) is None:
            visit = self.visits[spot] = Attendance()
        return visit


class Attendance:
    """A crew's last visit to one machine: when it ended, and the work that was called for on it."""

    def __init__(self) -> None:
        self.ended = -1.0
        self.work: list[Need] = []


class Person(Machine):
    """Its own activity is walking. The work that it is called to is the activity of the one who calls."""

    def __init__(self, equipment: Equipment, crew: CrewPool) -> None:
        super().__init__(equipment)
        self.crew = crew
        self.call: Claim | None = None
        self.at = self.spot  # Where it is, or is walking to. It starts at no machine.
        self.origin: Spot | None = None  # While it walks.
        self.is_at_work = False  # The work that it was called to has begun.
        self.has_served = True  # It has done some work where it is, or has no reason to be there.
        self._walked = self._worked_at_start = 0.0

    def is_free(self) -> bool:
        return self.call is None and self.origin is None and not self.halted

    def is_mid_work(self) -> bool:
        return self.is_at_work

    def restated(self) -> None:
        if self.call is not None:
            self.call.review()
        self.crew.review()

    def attend(self, call: Claim, spot: Spot) -> None:
        """Go to the call. Its `meet` is called at the end of the walk, if that takes any time."""
        self.call = call
        self.walk_to(spot)

    def begin_work(self) -> None:
        self.is_at_work = self.has_served = True
        self.enter(WORKING)

    def leave(self) -> None:
        """A walk that has begun is finished, since there is no place between two machines."""
        self.call = None
        if self.is_at_work:
            self.is_at_work = False
            self.operations += 1
        if self.origin is None:
            self.enter(IDLE)
        if self.off:
            self.restate()

    def walk_to(self, spot: Spot) -> None:
        if spot is self.at:
            return
        time = self.crew.walking_time(self.at, spot) if self.crew.walks else 0.0
        if time:
            self.set_off(spot)
            self.work(time, None)
        else:
            self.at = spot
            self.trace_whereabouts()

    def done(self) -> None:
        self.arrive()
        if self.call is None:
            self.enter(IDLE)
            self.crew.review()
        else:
            self.call.meet()

    def set_off(self, destination: Spot) -> None:
        self.origin, self.at, self._worked_at_start = self.at, destination, self._worked_on_duty()
        self.trace_whereabouts()

    def arrive(self) -> None:
        self.origin, self._walked = None, self._walked_on_duty()
        self.trace_whereabouts()

    def trace_whereabouts(self) -> None:
        if (tracer := self.books.tracer) is not None:
            origin = self.origin or self.at
            tracer.go(self.name, self.index, (origin.name, origin.index), (self.at.name, self.at.index))

    def _worked_on_duty(self) -> float:
        return self.spent[WORKING] + (self.clock.now - self.since if self.state == WORKING else 0.0)

    def _walked_on_duty(self) -> float:
        return self._walked + (0.0 if self.origin is None else self._worked_on_duty() - self._worked_at_start)

    def open_books(self) -> None:
        super().open_books()
        self._walked = self._worked_at_start = 0.0

    def close_books(self, record: EquipmentRecord) -> None:
        super().close_books(record)
        record.walking += self._walked_on_duty() / SECOND
