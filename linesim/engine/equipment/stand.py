"""Where parts meet. A join is a place whose room is made by a part that waits for its mate."""

from __future__ import annotations

from math import inf
from typing import cast

from linesim.engine.equipment.station import Slot, Station
from linesim.engine.flow.feed import Feed
from linesim.engine.flow.life_cycle import send_back
from linesim.engine.flow.moves import Holder, Part, Place, Step


class Join(Place):
    """Takes components to the base parts that wait at one station; or base parts to leading components."""

    def __init__(self, name: str, feed: Feed, step: Step) -> None:
        super().__init__(name)
        self.feed, self.has_room, self._step, self._takes_base = feed, False, step, step is feed.join
        self.waiting: dict[StandSlot, Part] = {}
        self._next: StandSlot | None = None  # Of those that are not stopped, the one that has waited longest.
        self.open_to(step)

    def add(self, slot: StandSlot, part: Part) -> None:
        if not self._takes_base:
            self.feed.put_on_stand(part)
        part.queued = part.step.flow.tickets = part.step.flow.tickets + 1
        self.waiting[slot] = part
        slot.joins.append(self)
        self.refresh()

    def remove(self, slot: StandSlot) -> Part:
        part = self.waiting.pop(slot)
        slot.joins.remove(self)
        self.feed.on_stand -= not self._takes_base
        self.refresh()
        return part

    def refresh(self) -> None:
        self.has_room, step = False, self._step
        for slot in self.waiting:
            if not slot.halted:
                self.has_room, self._next = True, slot
                self.wake()
                break
        if len(step.places) > 1:
            # Of alternative stands, the one that has waited the longest is served first.
            step.places = sorted(step.places, key=lambda join: cast(Join, join).waiting_since())
        if step.is_followed:
            step.notify()

    def waiting_since(self) -> float:
        return float(self.waiting[self._next].queued) if self.has_room and self._next else inf

    def reserve(self, part: Part) -> Holder:
        slot = self._next
        assert slot is not None
        slot.parts.append(part)
        if self._takes_base:
            self.feed.serve(part, self.remove(slot))
        else:
            self.feed.serve(self.remove(slot), part)
        return slot


class StandSlot(Slot):
    def __init__(self, station: Station) -> None:
        super().__init__(station)
        self.joins: list[Join] = []  # Those at which a part here waits for a mate that is not on its way yet.
        self.mates: list[Part] = []  # The components that have come for the part that it serves.
        self.is_gathering = self.keeps_power = False
        self.warmth: tuple[float, float] | None = None  # The rise and decay of the parts once they grip.
        self.is_rejected: bool = False  # A joint of this unit is outside its limits.

    def is_complete(self) -> bool:
        """Whether all the parts that it waits for are here."""
        for part in self.parts:
            if part.holder is not self:
                return False
        return not self.joins

    def is_busy(self) -> bool:
        return self.halted if self.is_gathering and self.joins else super().is_busy()

    def receive_another(self, part: Part) -> None:
        if self.is_gathering and part.base is self.serving:
            self.mates.append(part)
            self.mount_if_complete()
        else:
            self.next_parts.append(part)

    def mount_if_complete(self) -> None:
        self.is_gathering = bool(self.joins) or not self.is_complete()
        if self.is_gathering:
            self.wait()
        else:
            self.take_turn(self.phase.need)

    def let_go(self) -> None:
        if self.keeps_power and self.claim is not None:
            self.claim.dismiss()
            self.end_overtime()
        else:
            super().let_go()

    def let_cool(self) -> None:
        """Mounting begins. Only a heater has anything to switch off."""

    def stop_waiting(self) -> None:
        while self.joins:
            self.joins[0].remove(self)

    def clear(self, cold: Part | None) -> None:
        """Give up the join. Every part is to come again, and the `cold` one by way of its heater."""
        base, mates, plant = self.serving, self.mates, self.station.plant
        assert base is not None
        self.stop_waiting()
        self.serving, self.mates, self.is_gathering = None, [], False
        for part in [*mates, base]:
            if part is not base:
                plant.feeds[part.step.stage.route].take_back(base, part)
            if part is cold and part.treated_at is not None:
                send_back(part, plant.steps[part.treated_at])
            elif cold is not None and part is not base and plant.feeds[part.step.stage.route].leads:
                self.hand_on(part)
            else:
                send_back(part, part.step)
        self.serve_next()

    def hand_on(self, part: Part) -> None:
        if not part.step.ends_component:
            super().hand_on(part)
            return
        # It is a leading component, and waits here for its base part.
        for join in part.step.next.places:
            if isinstance(join, Join) and join.name == self.name:
                join.add(self, part)

    def restated(self) -> None:
        for join in self.joins:
            join.refresh()
        super().restated()
