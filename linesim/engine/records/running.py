"""The states in which a machine's time is booked, and the figures that are kept over time."""

from typing import Final

from linesim.engine.clock.timers import Clock
from linesim.engine.records.record import EquipmentRecord

# For the bottleneck method, the states before OFF are active, and those after it end an active period.
WORKING: Final = 0
SETUP: Final = 1
DOWN: Final = 2
SERVICE: Final = 3
OVERTIME: Final = 4
OFF: Final = 5
WAITING: Final = 6
BLOCKED: Final = 7
IDLE: Final = 8


class ActivePeriod:
    """An unbroken stretch of activity. Time outside the shifts neither counts nor breaks it."""

    def __init__(self, length: float = 0.0) -> None:
        self.length = length


class Level:
    """A number of parts over time. One that lasts no time does not count towards the greatest."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.parts = self._greatest = 0
        self._since = self._opened = self._area = 0.0
        self.time_empty = 0.0

    def add(self, change: int) -> None:
        now, parts = self.clock.now, self.parts
        if now != self._since:
            if parts:
                self._area += parts * (now - self._since)
                if parts > self._greatest:
                    self._greatest = parts
            else:
                self.time_empty += now - self._since
            self._since = now
        self.parts = parts + change

    def open_books(self) -> None:
        self._since = self._opened = self.clock.now
        self._greatest, self._area, self.time_empty = 0, 0.0, 0.0

    def write(self, record: EquipmentRecord) -> None:
        self.add(0)
        record.mean_level = self._area / (self.clock.now - self._opened) if self._area else 0.0
        record.max_level = self._greatest
