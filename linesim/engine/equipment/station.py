"""Stations: each machine takes a part, goes through the phases of its operation, and hands it on."""

from __future__ import annotations

from linesim.engine.equipment.joint import Joint
from linesim.engine.equipment.shop import Shop
from linesim.engine.flow.life_cycle import passes
from linesim.engine.flow.moves import Holder, Part, Place, Step
from linesim.engine.records.states import BLOCKED, IDLE, SETUP, WAITING, WORKING
from linesim.engine.work.activity import Need
from linesim.engine.work.machine import Equipment, Machine


class Phase:
    """One part of an operation. It serves all machines of a station, so it keeps nothing of a part."""

    def __init__(self, need: Need | None = None, operations: int = 0) -> None:
        self.need = need
        self.operations = operations
        """What its end adds to the machine's count."""
        self.next = self

    def begin(self, slot: Slot, part: Part) -> None:
        """It ends when the slot's `work` or `delay` does, or with a call of the slot's `done`."""
        raise NotImplementedError

    def run(self, slot: Slot, part: Part) -> None:
        """The slot has its turn after `take_turn`, or after a pause."""
        slot.spell(WORKING)

    def pause(self, slot: Slot) -> None:
        """The work has been interrupted."""


class Changeover(Phase):
    def begin(self, slot: Slot, part: Part) -> None:
        slot.left = slot.changeover_time(part.step.kind)
        if slot.left:
            slot.take_turn(self.need)
        else:
            slot.done()

    def run(self, slot: Slot, part: Part) -> None:
        slot.spell(SETUP)


class Work(Phase):
    def begin(self, slot: Slot, part: Part) -> None:
        slot.work(part.step.time(), self.need)


class Measure(Phase):
    """Parts that found no mate were on this gauge too. Their time is added to the next part's."""

    def __init__(self, need: Need | None, sides: list[tuple[Joint, str]]) -> None:
        super().__init__(need, 1)
        self._sides = sides

    def begin(self, slot: Slot, part: Part) -> None:
        time = part.step.time()
        for joint, side in self._sides:
            for _ in range(joint.unpaid[side]):
                time += part.step.time()
            joint.unpaid[side] = 0
        slot.work(time, self.need)


class CoolDown(Phase):
    def begin(self, slot: Slot, part: Part) -> None:
        assert part.step.cool_to is not None
        slot.enter(WAITING)
        slot.delay(part.time_to_cool(slot.clock.now, part.step.cool_to))


class HandOn(Phase):
    def begin(self, slot: Slot, part: Part) -> None:
        slot.serving = None
        slot.enter(BLOCKED)
        if not part.step.has_outcome or passes(part):
            if slot.failed:
                slot.hand_on(part)
            else:
                part.move_on()
        if slot.next_parts:
            slot.serve_next()


class Station(Place):
    def __init__(self, shop: Shop, equipment: Equipment) -> None:
        super().__init__(equipment.name)
        self.shop, self.equipment, self.keeps_rework = shop, equipment, True
        self.operations: dict[Step, Phase] = {}
        """The first phase of each step's operation."""
        self._has_setup = bool(equipment.settings.setup)
        self.slots = [self.new_slot() for _ in range(equipment.settings.count)]
        self.open = self.slots.copy()
        """The slots that can take a part, the longest free first."""

    def new_slot(self) -> Slot:
        return Slot(self)

    def connect(self, step: Step) -> None:
        super().connect(step)
        self.operations[step] = chain(self.phases(step))

    def phases(self, step: Step) -> list[Phase]:
        """The operation of a step here, which is fixed when the line is built."""
        cooling: list[Phase] = [] if step.cool_to is None else [CoolDown()]
        return [*self.changeover(step), *self.work(step), *cooling, HandOn()]

    def changeover(self, step: Step) -> list[Phase]:
        return [Changeover(self.shop.need(self.equipment, step, powered=False))] if self._has_setup else []

    def work(self, step: Step) -> list[Phase]:
        need = self.shop.need(self.equipment, step)
        sides = [(self.shop.joints[joint], side) for joint, side in step.stage.measures]
        return [Measure(need, sides) if sides else Work(need, 1)]

    def reserve(self, part: Part) -> Holder:
        """The slot that has been free the longest, unless another one needs no changeover."""
        free = self.open
        if self._has_setup and len(free) > 1:
            self._prefer(part.step.kind)
        slot = free.pop(0)
        slot.parts.append(part)
        if self.takes_batches and slot.has_room():
            free.insert(0, slot)  # One is filled before the next is begun.
        elif not free:
            self.has_room = False
        return slot

    def _prefer(self, kind: str) -> None:
        for slot in self.slots:
            if slot.set_for == kind and slot in self.open:
                position = self.open.index(slot)
                self.open[:] = self.open[position:] + self.open[:position]
                return

    def set_open(self, slot: Slot, is_open: bool) -> None:
        if is_open and slot not in self.open:
            self.open.append(slot)
        elif not is_open and slot in self.open:
            self.open.remove(slot)
        self.has_room = bool(self.open)

    def is_halted(self) -> bool:
        return any(slot.halted for slot in self.slots)


def chain(phases: list[Phase]) -> Phase:
    """Link them in their order, and return the first."""
    for position in range(1, len(phases)):
        phases[position - 1].next = phases[position]
    return phases[0]


class Slot(Machine, Holder):
    """One machine of a station. It may hold several parts at once, while they are joined or after a split."""

    def __init__(self, station: Station) -> None:
        super().__init__(station.equipment)
        self.station = self.place = self.origin = station
        self.shut = False
        self.parts: list[Part] = []
        """Those that are here, and those that are on their way."""
        self.serving: Part | None = None
        self.phase = Phase()
        self.next_parts: list[Part] = []
        self._kept: list[Part] = []
        """Finished, but held by a failure."""

    def holding(self) -> str:
        here = self.here() if self.serving is None else [self.serving]
        return here[0].step.kind if here else ""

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
            self.done()

    def done(self) -> None:
        part, phase = self.serving, self.phase
        assert part is not None
        self.operations += phase.operations
        phase = self.phase = phase.next
        phase.begin(self, part)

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
            station = self.station
            if not self.halted:
                station.open.append(self)
                station.has_room = True
                station.wake()
        elif self.serving is None:
            self.rest()

    def restated(self) -> None:
        self.station.set_open(self, self.has_room() and not self.halted)
        if self.failed:
            self._kept += [part for part in self.here() if part.withdraw()]
        while self._kept and not self.failed:
            self.hand_on(self._kept.pop(0))
        self.station.announce()
