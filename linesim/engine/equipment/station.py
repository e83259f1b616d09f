"""Stations: each machine takes a part, goes through the phases of its operation, and hands it on."""

from __future__ import annotations

from typing import Any, Generic, TypeVar

from linesim.engine.equipment.plant import Plant
from linesim.engine.flow.life_cycle import passes
from linesim.engine.flow.moves import Holder, Part, Place, Step
from linesim.engine.records.states import BLOCKED, IDLE, SETUP, WAITING, WORKING
from linesim.engine.work.activity import Need
from linesim.engine.work.machine import Equipment, Machine

S = TypeVar("S", bound="Slot")


class Phase(Generic[S]):
    """One part of an operation. It serves all machines of a station, so it keeps nothing of a part."""

    def __init__(self, need: Need | None = None) -> None:
        self.need = need
        self.next: Phase[Any] = self

    def begin(self, slot: S, part: Part) -> None:
        """It must lead to `end`: at once, or by the slot's `work`, `take_turn` or `delay`."""

    def run(self, slot: S, part: Part) -> None:
        """The slot has its turn after `take_turn`, or after a pause."""
        slot.spell(WORKING)

    def pause(self, slot: S) -> None:
        """The work has been interrupted."""

    def end(self, slot: S, part: Part) -> None:
        phase = slot.phase = self.next
        phase.begin(slot, part)


class WakeUp(Phase["Slot"]):
    """A machine in standby wakes as it leaves the idle state. Even work that takes no time waits for that."""

    def begin(self, slot: Slot, part: Part) -> None:
        slot.wait()
        if slot.is_warming_up:
            slot.take_turn(None)
        else:
            self.end(slot, part)

    def run(self, slot: Slot, part: Part) -> None:
        self.end(slot, part)


class Changeover(Phase["Slot"]):
    def begin(self, slot: Slot, part: Part) -> None:
        slot.left = slot.changeover_time(part.step.kind)
        if slot.left:
            slot.take_turn(self.need)
        else:
            self.end(slot, part)

    def run(self, slot: Slot, part: Part) -> None:
        slot.spell(SETUP)


class Work(Phase["Slot"]):
    def begin(self, slot: Slot, part: Part) -> None:
        slot.work(part.step.time(), self.need)

    def end(self, slot: Slot, part: Part) -> None:
        slot.operations += 1
        phase = slot.phase = self.next
        phase.begin(slot, part)


class CoolDown(Phase["Slot"]):
    def begin(self, slot: Slot, part: Part) -> None:
        rise, load = part.step.cool_to, slot.here() if slot.station.takes_batches else [part]
        assert rise is not None
        slot.enter(WAITING)
        slot.delay(max([each.time_to_cool(slot.clock.now, rise) for each in load]))


class HandOn(Phase["Slot"]):
    def begin(self, slot: Slot, part: Part) -> None:
        slot.serving = None
        if slot.is_watched or part.step.has_outcome:
            slot.enter(BLOCKED)
            if passes(part):
                slot.hand_on(part)
        else:
            part.move_on()
            if part.holder is slot:
                slot.enter(BLOCKED)
        if slot.next_parts:
            slot.serve_next()


class Station(Place):
    def __init__(self, plant: Plant, equipment: Equipment) -> None:
        super().__init__(equipment.name)
        self.plant, self.equipment, self.keeps_rework = plant, equipment, True
        self.operations: dict[Step, Phase[Any]] = {}  # The first phase of each step's operation.
        self._has_setup = bool(equipment.settings.setup)
        self._has_standby = equipment.settings.standby is not None
        self._chooses = self._has_setup or self._has_standby  # Otherwise all its free machines are alike.
        self.slots = [self.new_slot() for _ in range(equipment.settings.count)]
        self.open = self.slots.copy()  # The slots that can take a part, the longest free first.

    def new_slot(self) -> Slot:
        return Slot(self)

    def connect(self, step: Step) -> None:
        super().connect(step)
        self.operations[step] = chain(self.phases(step))

    def phases(self, step: Step) -> list[Phase[Any]]:
        """The operation of a step here, which is fixed when the line is built."""
        setup = [Changeover(self.plant.setup_need(self.equipment, step))] if self._has_setup else []
        wake = [WakeUp()] if self._has_standby else []
        return [*wake, *setup, *self.work(step), *([] if step.cool_to is None else [CoolDown()]), HandOn()]

    def work(self, step: Step) -> list[Phase[Any]]:
        return [Work(self.plant.need(self.equipment, step))]

    def reserve(self, part: Part) -> Holder:
        """The slot that has been free the longest, unless another one is awake or needs no changeover."""
        if self._chooses:
            self._prefer(part.step.kind)
        slot = self.open.pop(0)
        slot.parts.append(part)
        if self.takes_batches and slot.has_room():
            self.open.insert(0, slot)  # One is filled before the next is begun.
        elif not self.open:
            self.has_room = False
        return slot

    def _prefer(self, kind: str) -> None:
        if self._has_standby:
            self.open.sort(key=lambda slot: (not slot.parts, slot.is_asleep))
        ready = [self.open.index(slot) for slot in self.slots if slot.set_for == kind and slot in self.open]
        self.open = self.open[ready[0] :] + self.open[: ready[0]] if ready else self.open

    def set_open(self, slot: Slot, is_open: bool) -> None:
        if is_open != (slot in self.open):
            (self.open.append if is_open else self.open.remove)(slot)
        self.has_room = bool(self.open)


def chain(phases: list[Phase[Any]]) -> Phase[Any]:
    """Link them in their order, and return the first."""
    for position in range(1, len(phases)):
        phases[position - 1].next = phases[position]
    return phases[0]


class Slot(Machine, Holder):
    """One machine of a station. It may hold several parts at once, while they are joined or after a split."""

    def __init__(self, station: Station) -> None:
        super().__init__(station.equipment)
        self.station, self.place, self.shut = station, station, False
        self.parts: list[Part] = []  # Those that are here, and those that are on their way.
        self.serving: Part | None = None
        self.phase: Phase[Any] = Phase()
        self.planned = 0.0  # The time of the phase, for one that needs to know it afterwards.
        self.next_parts: list[Part] = []
        self._kept: list[Part] = []  # Finished, but held by a failure.

    def holding(self) -> str:
        here = self.here() if self.serving is None else [self.serving]
        return here[0].step.kind if here else ""

    def in_hand(self) -> Part | None:
        return self.serving

    def here(self) -> list[Part]:
        return [part for part in self.parts if part.holder is self]

    def has_room(self) -> bool:
        return not self.parts

    def is_busy(self) -> bool:
        return self.serving is not None or (self.halted and bool(self.parts))

    def receive(self, part: Part) -> None:
        if self.serving is None:
            self.serving = part
            phase = self.phase = self.station.operations[part.step]
            phase.begin(self, part)
        else:
            self.receive_another(part)

    def receive_another(self, part: Part) -> None:
        self.next_parts.append(part)

    def serve_next(self) -> None:
        if self.next_parts and self.serving is None:
            self.receive(self.next_parts.pop(0))

    def run(self) -> None:
        assert self.serving is not None
        self.phase.run(self, self.serving)

    def pause(self) -> None:
        self.phase.pause(self)

    def delay(self, time: float) -> None:
        """End the phase after a time that nothing can pause."""
        if time:
            self.timer.set(time)
        else:
            self.time_is_up()

    def time_is_up(self) -> None:
        self.is_running = False
        if self.off or self.claim is not None:
            self.let_go()
        assert self.serving is not None
        self.phase.end(self, self.serving)

    def rest(self) -> None:
        """Take the state that goes with the parts that are here, now that none is being worked on."""
        here = self.here()
        self.enter(IDLE if not here else WAITING if here[0].step.ends_component else BLOCKED)

    def hand_on(self, part: Part) -> None:
        if self.failed:
            self._kept.append(part)
        else:
            part.line_up()

    def release(self, part: Part) -> None:
        self.parts.remove(part)
        if not self.parts:
            self.enter(IDLE)
            if not self.halted:
                station = self.station
                station.open.append(self)
                station.has_room = True
                station.wake()
        elif self.serving is None:
            self.rest()

    def restated(self) -> None:
        # One that is waking goes on gathering its batch, or the next part would wake another machine.
        self.station.set_open(self, self.has_room() and (not self.halted or self.is_only_waking()))
        if self.failed:
            self._kept += [part for part in self.here() if part.withdraw()]
        while self._kept and not self.failed:
            self.hand_on(self._kept.pop(0))
        for step in self.station.entries:
            step.wake()
