"""Pallets, fixtures and kanban cards: a permit that a part takes with it, and that has its own way back."""

from __future__ import annotations

from collections import deque

from linesim.engine.equipment.plant import Plant
from linesim.engine.equipment.station import Slot
from linesim.engine.flow.life_cycle import Floor, admit, dismiss
from linesim.engine.flow.moves import Holder, Part, Permit, Place, Queue, Step, TakenCarrier
from linesim.engine.plan.carriers import Loop
from linesim.engine.records.states import IDLE, WORKING
from linesim.engine.work.machine import Machine
from linesim.scenario.schema import equipment as schema


class CarrierPool(Permit):
    """At the start all carriers are beside the line. They are taken before those that have come back."""

    def __init__(self, plant: Plant, loop: Loop) -> None:
        super().__init__()
        equipment, self.name, self.blocks = plant.equipment[loop.name], loop.name, loop.blocks
        assert isinstance(equipment.settings, schema.Carrier)
        self.return_time = plant.streams.times(equipment.settings.return_time, "return", loop.name)
        units = [CarrierUnit(self, plant) for _ in range(equipment.settings.count)]
        self.spare = deque(units[: loop.in_use])
        self.returned: deque[EmptyCarrier] = deque()  # They wait at the last step of their way back.
        self.first: Step | None = None
        if loop.way_back is not None:
            self.first, last = plant.steps[loop.way_back.stages[0]], plant.steps[loop.way_back.stages[-1]]
            EndOfReturn(self).open_to(last)
            last.watchers.append(self)  # The place where they wait may open again after a stop.
        for step in [plant.steps[stage] for stage in loop.cell.stages if loop.name in stage.carriers]:
            step.flow.carriers[loop.name] = self
            if any(loop.name not in source.carriers for source in step.stage.sources):
                step.require(self)

    def is_held_by(self, part: Part) -> bool:
        return bool(part.carriers) and any(each.name == self.name for each in part.carriers)

    def has_one(self) -> bool:
        return bool(self.spare) or (bool(self.returned) and not self.returned[0].holder.shut)

    def allows(self, part: Part, step: Step, place: Place) -> bool:
        return self.has_one() or self.is_held_by(part)

    def commit(self, part: Part) -> None:
        if self.is_held_by(part):
            return
        unit = self.spare.popleft() if self.spare else self._take_off()
        unit.enter(WORKING)
        part.carriers += (unit,)

    def _take_off(self) -> CarrierUnit:
        empty = self.returned.popleft()
        dismiss(empty)
        empty.holder.release(empty)
        return empty.unit

    def make_room(self) -> bool:
        """The line stands still. If empty ones back up into the machine that frees them, one is put aside."""
        if self.first is None or not (self.blocks and self.returned) or self.returned[0].holder.shut:
            return False
        if not any(queue.parts for queue in self.first.next.queues.values()):
            return False
        self.spare.append(self._take_off())
        return True


def lacking_carriers(queue: Queue) -> list[str]:
    """Those that the first part of a queue needs, and of which none is free."""
    part, step = queue.parts[0], queue.step
    pools = [permit for permit in step.permits if isinstance(permit, CarrierPool)]
    return [pool.name for pool in pools if not (pool.has_one() or pool.is_held_by(part))]


class CarrierUnit(Machine, TakenCarrier):
    """It counts as working from when it is taken until it can be taken again."""

    def __init__(self, pool: CarrierPool, plant: Plant) -> None:
        super().__init__(plant.equipment[pool.name])
        self.pool = pool

    def holding(self) -> None:
        """The trace has it in the parts' stays."""

    def is_busy(self) -> bool:
        return self.is_running or self.is_waiting

    def give_back(self, part: Part, *, in_place: bool) -> None:
        self.operations += 1
        if (first := self.pool.first) is not None:
            self._send_empty(first, part, in_place=in_place and self.pool.blocks)
        elif time := self.pool.return_time():
            self.work(time, None)
        else:
            self.done()

    def _send_empty(self, first: Step, part: Part, *, in_place: bool) -> None:
        slot = part.holder
        if in_place and isinstance(slot, Slot) and slot.place in first.sites:
            empty = EmptyCarrier(self, first, slot, part.rank)
            slot.parts.append(empty)
        else:
            empty = EmptyCarrier(self, first, Floor(slot.name), part.rank)
        admit(empty)
        empty.line_up()

    def done(self) -> None:
        self.enter(IDLE)
        self.pool.spare.append(self)
        self.pool.wake()


class EmptyCarrier(Part):
    def __init__(self, unit: CarrierUnit, first: Step, holder: Holder, rank: float) -> None:
        super().__init__(first, holder, rank)
        self.unit, self.has_started = unit, True


class EndOfReturn(Place):
    """It moves nothing: an empty carrier stays where it is until a part takes it."""

    def __init__(self, pool: CarrierPool) -> None:
        super().__init__(pool.name)
        self._pool = pool

    def grant(self, part: Part, step: Step) -> None:
        assert isinstance(part, EmptyCarrier)
        part.unit.enter(IDLE)
        self._pool.returned.append(part)
        self._pool.wake()
