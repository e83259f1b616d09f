"""Figures that are kept over time: levels, active periods, and the electricity that is drawn and paid for."""

from typing import Final

from linesim.engine.clock.timers import SECOND, Clock
from linesim.engine.records.record import EquipmentRecord
from linesim.scenario.schema.costs import QUARTER_HOUR

_QUARTER: Final[float] = QUARTER_HOUR * SECOND
_QUARTERS_IN_A_WEEK: Final = 7 * 24 * 4


class ActivePeriod:
    """An unbroken stretch of activity. Time outside the shifts neither counts nor breaks it."""

    def __init__(self, length: float = 0.0) -> None:
        self.length = length


class Level:
    """A number of parts over time. One that lasts no time does not count towards the greatest."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.parts = self._greatest = 0
        self._since = self._opened = self.area = self.time_empty = 0.0

    def add(self, change: int) -> None:
        now, parts = self.clock.now, self.parts
        if now != self._since:
            if parts:
                self.area += parts * (now - self._since)
                if parts > self._greatest:
                    self._greatest = parts
            else:
                self.time_empty += now - self._since
            self._since = now
        self.parts = parts + change

    def open_books(self) -> None:
        self._since = self._opened = self.clock.now
        self._greatest, self.area, self.time_empty = 0, 0.0, 0.0

    def write(self, record: EquipmentRecord) -> None:
        self.add(0)
        record.mean_level = self.area / (self.clock.now - self._opened) if self.area else 0.0
        record.max_level = self._greatest


class Account:
    """What energy is booked to."""

    joules: float = 0.0

    def charge(self, joules: float) -> None:
        self.joules += joules


Load = tuple[float, Account]  # Watts, and the account that pays for them.

NO_LOADS: Final[list[Load]] = []


class Mains:
    """The shop's draw, by the quarter of an hour."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.watts = self.peak_power = self.peak_demand = self._since = self._in_quarter = 0.0
        self.weekly_energy = [0.0] * _QUARTERS_IN_A_WEEK
        self.curve: list[tuple[float, float]] | None = None  # For a trace: from when each draw holds.
        self._quarter_end = _QUARTER

    def change(self, watts: float) -> None:
        now = self.clock.now
        if now > self._since:
            if self.watts > self.peak_power:
                self.peak_power = self.watts
            if now >= self._quarter_end:
                self._pass_quarters(now)
            self._in_quarter += self.watts * (now - self._since)
            self._since = now
        # Rounding must not leave a trickle when everything is off.
        self.watts = total if (total := self.watts + watts) > 1e-6 else 0.0
        if (curve := self.curve) is not None:
            if curve and curve[-1][0] == now / SECOND:
                curve.pop()
            curve.append((now / SECOND, self.watts))

    def open_books(self) -> None:
        self.change(0.0)
        self.peak_power = self.peak_demand = self._in_quarter = 0.0
        self.weekly_energy = [0.0] * _QUARTERS_IN_A_WEEK

    def close_books(self) -> None:
        self.change(0.0)
        self._end_quarter()

    def _pass_quarters(self, now: float) -> None:
        while self._quarter_end <= now:
            self._in_quarter += self.watts * (self._quarter_end - self._since)
            self._end_quarter()
            self._since = self._quarter_end if self.watts else now // _QUARTER * _QUARTER
            self._quarter_end = self._since + _QUARTER

    def _end_quarter(self) -> None:
        self.peak_demand = max(self.peak_demand, self._in_quarter / _QUARTER)
        quarter = int(self._quarter_end / _QUARTER) - 1
        self.weekly_energy[quarter % _QUARTERS_IN_A_WEEK] += self._in_quarter / SECOND
        self._in_quarter = 0.0


class Meter:
    """One machine's connection to the mains."""

    def __init__(self, mains: Mains, idle_account: Account) -> None:
        self.mains, self.idle_account = mains, idle_account
        self._loads = NO_LOADS
        self.joules = self._idle_watts = self._watts = self._since = 0.0

    def draw(self, idle_watts: float, loads: list[Load]) -> None:
        if loads is self._loads and idle_watts == self._idle_watts:
            return
        self.book()
        self._loads, self._idle_watts, watts = loads, idle_watts, idle_watts
        for load in loads:
            watts += load[0]
        if watts != self._watts:
            self.mains.change(watts - self._watts)
            self._watts = watts

    def book(self) -> None:
        """Charge the accounts with what has been drawn until now."""
        now = self.mains.clock.now
        if self._watts and now > self._since:
            seconds = (now - self._since) / SECOND
            self.joules += self._watts * seconds
            self.idle_account.joules += self._idle_watts * seconds
            for watts, account in self._loads:
                account.charge(watts * seconds)
        self._since = now
