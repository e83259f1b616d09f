"""What all equipment has in common, and what makes some of it a place for parts."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from linesim.engine.mains import Load
from linesim.engine.record import STATES, EquipmentRecord
from linesim.engine.streams import Draw
from linesim.engine.unit import OFF, OVERTIME, SERVICE, STATE_NAMES, Unit
from linesim.physics.heaters import reactive_share

if TYPE_CHECKING:
    from linesim.engine.job import Job
    from linesim.engine.leg import Leg
    from linesim.engine.line import Line


class Equipment:
    units: Sequence[Unit]
    standing_loss = False
    """Its idle power goes on while it works."""
    can_be_active = True
    """For the bottleneck method. A storage is active only while it is down."""
    copies = 1
    """How many of the scenario's `count` each unit stands for."""

    def __init__(self, line: Line, name: str) -> None:
        self.line, self.name = line, name
        self.settings = settings = line.scenario.equipment[name]
        self.in_use = name not in line.unused
        calendar = line.scenario.calendar_of(name)
        self.shifts = line.shifts_of(calendar)
        self.finishes_work = calendar is not None and calendar.at_stop == "finish"
        self.draws_power = self.in_use and bool(settings.power or settings.idle_power or self.heats_by_model)
        self.is_eventful = bool(self.draws_power or calendar or settings.stops or settings.setup)
        self.working_loads = (Load(settings.power, line.books.charge_other),) if settings.power else ()
        self._setups: dict[tuple[str, str], Draw] = {}
        self._before = [0.0] * len(STATE_NAMES)

    @property
    def heats_by_model(self) -> bool:
        return any(self.name in recipe.treatments for recipe in self.line.plan.recipes.values())

    def watts_to_claim(self, watts: float) -> float:
        """Idle power is always kept free, so only the rest has to be asked for."""
        if self.line.scenario.shop.power_limit is None:
            return 0.0
        return watts if self.standing_loss else max(watts - self.settings.idle_power, 0.0)

    def setup_time(self, before: str, after: str) -> float:
        if (before, after) not in self._setups:
            setup = self.settings.setup
            time = setup.get(before, {}).get(after) if isinstance(setup, dict) else setup
            self._setups[before, after] = self.line.streams.times(time, "setup", self.name, before, after)
        return self._setups[before, after]()

    def is_busy(self) -> bool:
        """Whether something is going on here that will end by itself."""
        return any(unit.task.script for unit in self.units)

    def open_books(self) -> None:
        """The warm-up is over."""
        self._before = self._seconds()
        for unit in self.units:
            unit.operations = unit.rejects = unit.failures = unit.changeovers = 0
            if unit.circuit:
                unit.circuit.energy = 0.0

    def close_books(self) -> EquipmentRecord:
        spent = [
            (now - before) * self.copies for now, before in zip(self._seconds(), self._before, strict=True)
        ]
        seconds = dict.fromkeys(STATES, 0.0)
        for state, name in enumerate(STATE_NAMES):
            if state not in (OFF, OVERTIME):
                seconds[name] += spent[state]
        energy = sum(unit.circuit.energy for unit in self.units if unit.circuit)
        return EquipmentRecord(
            seconds,
            overtime=spent[OVERTIME],
            maintenance=spent[SERVICE],
            energy=energy,
            reactive_energy=energy * reactive_share(self.settings.power_factor),
            operations=sum(unit.operations for unit in self.units),
            rejects=sum(unit.rejects for unit in self.units),
            failures=sum(unit.failures for unit in self.units),
            changeovers=sum(unit.changeovers for unit in self.units),
        )

    def _seconds(self) -> list[float]:
        for unit in self.units:
            unit.enter(unit.doing, unit.loads)
        return [sum(column) for column in zip(*(unit.seconds for unit in self.units), strict=True)]


class Holder(Protocol):
    """Where a part is. Everywhere it is first reserved by `Place.take`, then received, then released."""

    name: str
    index: int
    place: Place | None
    """The place whose room it takes up, if any."""
    rejects: int

    @property
    def shut(self) -> bool:
        """No part may leave it now."""

    def receive(self, job: Job) -> None: ...

    def release(self, job: Job) -> None: ...


class Place:
    """Somewhere that parts queue to get into."""

    takes_batches = False

    def __init__(self, name: str) -> None:
        self.name = name
        self.open: deque[Holder] = deque()
        """Those of its holders that can take a part now."""
        self.legs: list[Leg] = []
        """That lead here."""
        self.outlets: list[Leg] = []
        """That lead away from here, if a stop can keep parts in."""

    def take(self, job: Job) -> Holder:
        raise NotImplementedError

    @property
    def is_halted(self) -> bool:
        """Whether a stop, which will end, keeps parts out or in."""
        raise NotImplementedError

    def set_open(self, holder: Holder, is_open: bool) -> None:
        if not is_open and holder in self.open:
            self.open.remove(holder)
        elif is_open and holder not in self.open:
            self.open.append(holder)

    def announce(self) -> None:
        """There may be room here now."""
        for leg in self.legs:
            leg.flow.look_at(leg)

    def announce_stop(self) -> None:
        """A stop has begun or ended."""
        for leg in self.legs + self.outlets:
            leg.flow.look_at(leg)
