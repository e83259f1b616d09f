"""Electricity: what each unit draws and for which account, and the load of the whole shop."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from linesim.engine.clock import INSTANT
from linesim.scenario.schema.costs import QUARTER_HOUR

if TYPE_CHECKING:
    from linesim.engine.unit import Unit

_QUARTERS_IN_A_WEEK = 7 * 24 * 4


class Load(NamedTuple):
    watts: float
    charge: Callable[[float], None]
    """Books joules to the account that pays for them."""


class Circuit:
    """One unit's connection to the mains."""

    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        self.energy = 0.0
        self.warm_up: Sequence[Load] = ()
        self._loads: Sequence[Load] = ()
        self._watts = self._since = 0.0
        idle = unit.equipment.settings.idle_power * unit.equipment.copies
        self._idle = [Load(idle, unit.line.books.charge_idle)] if idle else []

    def switch(self) -> None:
        """Book what has been drawn, and draw what the unit's state now asks for."""
        now = self.unit.clock.now
        if (seconds := now - self._since) > 0:
            self.energy += self._watts * seconds
            for watts, charge in self._loads:
                charge(watts * seconds)
            self._since = now
        loads = self._present_loads()
        if loads is self._loads:
            return
        self._loads, watts = loads, 0.0
        for load in loads:
            watts += load.watts
        if watts != self._watts:
            self.unit.line.mains.change(now, watts - self._watts)
            self._watts = watts
            if tracer := self.unit.line.tracer:
                tracer.power()

    def _present_loads(self) -> Sequence[Load]:
        unit, equipment = self.unit, self.unit.equipment
        if unit.halted:
            return () if unit.off else [*self._idle, *self.warm_up]
        if not self._idle or (unit.loads and unit.is_working and not equipment.standing_loss):
            return unit.loads
        return [*self._idle, *unit.loads] if unit.loads else self._idle


class Mains:
    """The shop's draw, by the quarter of an hour."""

    def __init__(self) -> None:
        self.watts = 0.0
        self._since = 0.0
        self._quarter, self._in_quarter = 0, 0.0
        self.peak_power = self.peak_demand = 0.0
        self.weekly_energy = [0.0] * _QUARTERS_IN_A_WEEK

    def change(self, now: float, watts: float) -> None:
        if now > self._since:
            self._advance(now)
        # Rounding must not leave a trickle when everything is off.
        self.watts = total if (total := self.watts + watts) > 1e-6 else 0.0

    def open_books(self, now: float) -> None:
        self.change(now, 0.0)
        self.peak_power = self.peak_demand = self._in_quarter = 0.0
        self.weekly_energy = [0.0] * _QUARTERS_IN_A_WEEK

    def close_books(self, now: float) -> None:
        self.change(now, 0.0)
        self._end_quarter()

    def _advance(self, now: float) -> None:
        if self.watts > self.peak_power and now - self._since > INSTANT:
            self.peak_power = self.watts
        while (end := (self._quarter + 1) * QUARTER_HOUR) <= now:
            self._in_quarter += self.watts * (end - self._since)
            self._end_quarter()
            self._since = end if self.watts else now // QUARTER_HOUR * QUARTER_HOUR
            self._quarter = round(self._since / QUARTER_HOUR)
        self._in_quarter += self.watts * (now - self._since)
        self._since = now

    def _end_quarter(self) -> None:
        self.peak_demand = max(self.peak_demand, self._in_quarter / QUARTER_HOUR)
        self.weekly_energy[self._quarter % _QUARTERS_IN_A_WEEK] += self._in_quarter
        self._in_quarter = 0.0
