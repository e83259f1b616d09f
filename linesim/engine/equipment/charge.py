"""One part's way to its set-point in a heater, furnace or cooler, and the accounts that pay for it."""

from __future__ import annotations

from math import inf, isfinite
from typing import Final

from linesim.engine.equipment.joint import Joint
from linesim.engine.flow.moves import Part
from linesim.engine.records.meters import Account
from linesim.engine.records.record import JointRecord
from linesim.joining.recipe import Treatment

_ROUNDING: Final = 1e-6
"""This share of a heating's energy is the error of its sums, and must not show as a loss or a reheat."""


class HeatAccount(Account):
    """Splits the energy of one heating by what it is for. Whatever it takes beyond the plan is a reheat."""

    def __init__(self, joint: Joint, planned: float, useful: tuple[float, float], efficiency: float) -> None:
        super().__init__()
        self._joint, self._left, self._margin = joint, planned, _ROUNDING * planned
        entering = planned * efficiency
        interference = min(useful[0], entering)
        clearance = min(useful[1], entering - interference)
        losses = rest if (rest := entering - interference - clearance) > self._margin else 0.0
        scale = 1 / planned if planned else 0.0
        self._shares = interference * scale, clearance * scale, losses * scale
        self._waste = 1 - efficiency

    def charge(self, joules: float) -> None:
        energy, planned = self._joint.record.energy, joules
        if joules > self._left + self._margin:
            planned = max(self._left, 0.0)
            energy["reheats"] += joules - planned
        self._left -= planned
        energy["interference"] += planned * self._shares[0]
        energy["clearance"] += planned * self._shares[1]
        energy["losses"] += planned * self._shares[2]
        energy["inefficiency"] += planned * self._waste


class Charge:
    """A part with no physics: it needs so many seconds at so many watts, and a pause costs nothing."""

    def __init__(self, part: Part, seconds: float, watts: float) -> None:
        self.part, self.seconds, self.watts = part, seconds, watts
        self.planned = seconds  # The time of an unbroken heating.
        self.accounts: list[tuple[float, Account]] = [(1.0, part.step.books.other_energy)]
        self.is_stuck = False

    def need(self) -> tuple[float, float]:
        """The seconds and joules that it still takes, from now."""
        return self.seconds, self.seconds * self.watts

    def advance(self, seconds: float) -> None:
        """It has had so many seconds since `need` was asked; infinity if it is done."""
        self.seconds = max(self.seconds - seconds, 0.0)

    def drawn(self, seconds: float) -> float:
        """The joules that it takes in the first so many seconds since `need` was asked."""
        return min(seconds, self.need()[0]) * self.watts

    def trace(self, event: str) -> None:
        """It has no temperature."""


class TimedCharge(Charge):
    """Its rise is known and its time is given, so it warms in a straight line."""

    def __init__(
        self, part: Part, seconds: float, watts: float, joint: Joint, treatment: Treatment, target: float
    ) -> None:
        super().__init__(part, seconds, watts)
        self.joint, self.treatment, self.target, self.clock = joint, treatment, target, joint.books.clock
        self.start = self._came_at = part.rise_at(self.clock.now)
        self._pace = seconds / (target - self.start) if (target - self.start) * target > 0 else 0.0
        if part.reheats and target:
            self._pace = seconds / target  # The step's time is for a part from the store.

    def need(self) -> tuple[float, float]:
        self.start = self.part.rise_at(self.clock.now)
        seconds = max((self.target - self.start) * self._pace, 0.0) if self._pace else self.seconds
        return seconds, seconds * self.watts

    def advance(self, seconds: float) -> None:
        super().advance(seconds)
        rise = self.start + seconds / self._pace if self._pace else self.start
        self.reach(self.target if abs(rise) > abs(self.target) > abs(self.start) else rise)

    def reach(self, rise: float) -> None:
        if not isfinite(rise):
            rise = self.start
        self.part.set_rise(self.clock.now, rise, self.treatment.decay)
        self.part.treated_to = rise
        if kilograms := self.treatment.coolant(self.start, rise):
            self.joint.use_coolant(self.part.holder.name, kilograms)

    def count_warmth(self, record: JointRecord, treatment: Treatment, rise: float, *, cools: bool) -> None:
        if cools:
            record.cooled_to.add(treatment.celsius(rise))
        else:
            record.temperature.add(treatment.celsius(rise, self._came_at))
            record.heat.add(treatment.heat(rise, self._came_at))

    def trace(self, event: str) -> None:
        self.joint.trace(self.part, event)


class ModelledCharge(TimedCharge):
    load: int = 1  # The parts that share the equipment's power.
    _end: float = 0.0

    def need(self) -> tuple[float, float]:
        self.start = self.part.rise_at(self.clock.now)
        seconds, joules, self._end = self.treatment.reach(self.start, self.target, self.load)
        return seconds, joules

    def drawn(self, seconds: float) -> float:
        rise = self.treatment.rise_after(self.start, self.target, seconds, self.load)
        return self.treatment.reach(self.start, rise, self.load).energy

    def advance(self, seconds: float) -> None:
        if seconds == inf:
            self.reach(self._end)
        else:
            self.reach(self.treatment.rise_after(self.start, self.target, seconds, self.load))
