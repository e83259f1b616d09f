"""Stations at which parts meet. A join is a place whose room is made by a part that waits for its mate."""

from __future__ import annotations

from math import inf

from linesim.engine.equipment.station import Slot, Station
from linesim.engine.flow.feed import Feed
from linesim.engine.flow.life_cycle import send_back
from linesim.engine.flow.moves import Holder, Part, Place, Step


class Join(Place):
    """Takes components to the base parts that wait at one station; or base parts to leading components."""

    def __init__(self, name: str, feed: Feed, step: Step) -> None:
        super().__init__(name)
        self.feed, self.has_room = feed, False
        self._step, self._takes_base = step, step is feed.join
        self.waiting: list[tuple[StandSlot, Part]] = []
        self._since = inf
        self.open_to(step)

    def add(self, slot: StandSlot, part: Part) -> None:
        if not self._takes_base:
            self.feed.put_on_stand(part)
        part.queued = part.step.flow.tickets = part.step.flow.tickets + 1
        self.waiting.append((slot, part))
        slot.joins.append(self)
        self.refresh()

    def remove(self, slot: StandSlot) -> None:
        self.waiting.pop(self._position(slot))
        slot.joins.remove(self)
        self.feed.on_stand -= not self._takes_base
        self.refresh()

    def part_at(self, slot: StandSlot) -> Part:
        return self.waiting[self._position(slot)][1]

    def _position(self, slot: StandSlot) -> int:
        position = 0
        while self.waiting[position][0] is not slot:
            position += 1
        return position

    def refresh(self) -> None:
        self.has_room, self._since = False, inf
        for slot, part in self.waiting:
            if not slot.halted:
                self.has_room, self._since = True, float(part.queued)
                self.wake()
                break
        if len(self._step.places) > 1:
            # Of alternative stands, the one that has waited the longest is served first.
            self._step.places = sorted(self._step.places, key=_waiting_since)
        if self._step.is_followed:
            self._step.notify()

    def reserve(self, part: Part) -> Holder:
        for slot, mate in self.waiting:
            if not slot.halted:
                self.remove(slot)
                slot.parts.append(part)
                if self._takes_base:
                    self.feed.serve(part, mate)
                else:
                    self.feed.serve(mate, part)
                return slot
        raise AssertionError("A join was granted that had no room.")


def _waiting_since(join: Place) -> float:
    assert isinstance(join, Join)
    return join._since


class StandSlot(Slot):
    def __init__(self, station: Station) -> None:
        super().__init__(station)
        self.joins: list[Join] = []
        """Those at which a part here waits for a mate that is not on its way yet."""
        self.is_gathering = self.keeps_power = False
        self.mounting_time = 0.0
        self.warmth: tuple[float, float] | None = None
        """The rise and its decay that the parts will share once they grip."""

    def mates(self) -> list[Part]:
        return [part for part in self.parts if part.base is self.serving]

    def is_complete(self) -> bool:
        """Whether all the parts of the join are here."""
        for part in self.parts:
            if part.holder is not self:
                return False
        return not self.joins

    def is_busy(self) -> bool:
        return self.halted if self.is_gathering and self.joins else super().is_busy()

    def receive_another(self, part: Part) -> None:
        if not (self.is_gathering and part.base is self.serving):
            self.next_parts.append(part)
        elif self.is_complete():
            self.is_gathering = False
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

    def clear(self, feeds: dict[int, Feed], cold: Part | None, heating: Step | None) -> None:
        """Give up the join. Every part is to come again, and the `cold` one by way of its heater."""
        base, mates = self.serving, self.mates()
        assert base is not None
        self.stop_waiting()
        self.serving, self.is_gathering = None, False
        for part in [*mates, base]:
            if part is not base:
                feeds[part.step.route].take_back(base, part)
            if part is cold and heating is not None:
                send_back(part, heating)
            elif part is not base and feeds[part.step.route].leads:
                self.wait_for_base(part)
            else:
                send_back(part, part.step)
        self.serve_next()

    def wait_for_base(self, part: Part) -> None:
        for join in part.step.next.places:
            if isinstance(join, Join) and join.name == self.name:
                join.add(self, part)

    def restated(self) -> None:
        for join in self.joins:
            join.refresh()
        super().restated()
