"""Who gets which place, where there is a choice: decided at the end of an instant, when all have asked."""

from __future__ import annotations

from itertools import count
from typing import TYPE_CHECKING

from linesim.engine.cell import Cell
from linesim.engine.clock import DISPATCH, Deferred
from linesim.engine.conveyor import Belt
from linesim.engine.equipment import Holder, Place
from linesim.engine.flow import Flow
from linesim.engine.guard import Guard
from linesim.engine.job import Job
from linesim.engine.lane import Lane, first_in_first_out
from linesim.engine.leg import Leg
from linesim.engine.program import Programmed
from linesim.engine.standstill import Standstill
from linesim.engine.station import Slot
from linesim.engine.storage import Rack, Shelf
from linesim.engine.timing import Timing

if TYPE_CHECKING:
    from linesim.engine.line import Line


class Dispatcher(Flow):
    def __init__(self, line: Line, cell: Cell) -> None:
        super().__init__(line, cell)
        self.guard = Guard(self) if cell.can_deadlock else None
        self.standstill = Standstill(self)
        self.lanes: list[Lane] = []
        self.timing = Timing(self)
        self.unguarded = False
        self._hopeful: dict[Lane, None] = {}
        """The lanes that are not known to lack room."""
        self._soon = Deferred(line.clock, self._dispatch, DISPATCH)
        self._dispatching = False
        self._tickets = count()
        self._racks: dict[str, Rack] = {}
        self._buffers = [line.storage(name) for name in sorted(cell.shared) if line.is_storage(name)]

    def ready(self, job: Job) -> None:
        leg = job.leg
        if leg.ends_component and leg.feed:
            leg.feed.parked.append(job)
            self.look_at(leg.feed.join)
            return
        leg, origin = leg.next, job.holder.place
        if (lane := leg.lanes.get(origin or job.holder)) is None:
            lane = leg.lanes[origin or job.holder] = Lane(leg, origin)
            self.lanes.append(lane)
        job.lane = lane
        lane.jobs.append(job)
        lane.tickets.append(next(self._tickets))
        self._hopeful[lane] = None
        self.wake()

    def withdraw(self, job: Job) -> bool:
        if lane := job.lane:
            position = lane.jobs.index(job)
            del lane.jobs[position], lane.tickets[position]
            job.lane = None
            if not lane.jobs:
                self._hopeful.pop(lane, None)
            return True
        if (feed := job.leg.feed) and job in feed.parked:
            feed.parked.remove(job)
            return True
        return False

    def look_at(self, leg: Leg) -> None:
        for lane in leg.lanes.values():
            if lane.jobs:
                self._hopeful[lane] = None
        self.wake()

    def wake(self) -> None:
        if not self._dispatching:
            self._soon.ask()

    def _dispatch(self) -> None:
        self._dispatching = True
        while True:
            while self.grant_one():
                pass
            if not self.standstill.resolve():
                break
        self._dispatching = False

    def grant_one(self) -> bool:
        lanes = list(self._hopeful)
        if len(lanes) > 1:
            lanes.sort(key=Lane.priority)
            for buffer in self._buffers:
                first_in_first_out(lanes, buffer)
        return any(map(self._try, lanes))

    def _try(self, lane: Lane) -> bool:
        job, leg = lane.jobs[0], lane.leg
        if job.holder.shut or (leg.gates and _awaits_measuring(job, leg)):
            return False
        if lane.stays:
            self._advance(job, leg, job.holder)
            assert isinstance(job.holder, Slot | Shelf | Belt)
            job.holder.keep(job)
            return True
        berth = self._berth(lane)
        if berth is None:
            return False
        self._advance(job, leg, berth)
        if leg.carrier:
            leg.carrier.request(job, berth)
        else:
            self.move(job, berth)
        return True

    def _berth(self, lane: Lane) -> Holder | None:
        """Reserve room for the lane's first part, if there is any that it may have."""
        job, leg = lane.jobs[0], lane.leg
        if leg.carrier and not leg.carrier.would_take(leg):
            del self._hopeful[lane]
            return None
        if not leg.places:
            return self._on_host(lane)
        if leg.stage.leader and leg.stage.leader not in job.served:
            return self._beside_leader(job, leg)
        has_room = False
        for place in leg.places:
            if place.open:
                has_room = True
                if self._permits(job, leg, place):
                    return place.take(job)
        if not has_room:
            del self._hopeful[lane]
        return None

    def _beside_leader(self, job: Job, leg: Leg) -> Holder | None:
        leader = next(feed for feed in leg.feeds if feed.route.leads)
        for part in leader.parked:
            if isinstance(slot := part.holder, Slot) and self._can_go(job, leg, slot):
                leader.parked.remove(part)
                return self._meet(slot, job, part, newcomer=job)
        return None

    def _on_host(self, lane: Lane) -> Holder | None:
        job, feed = lane.jobs[0], lane.leg.feed
        assert feed is not None
        if not feed.sockets:
            del self._hopeful[lane]
        for assembly in feed.sockets:
            if self._can_go(job, lane.leg, assembly.slot):
                feed.sockets.remove(assembly)
                self._meet(assembly.slot, assembly.host, job, newcomer=job)
                assembly.lacks_parts = bool(assembly.lacking)
                return assembly.slot
        return None

    def _can_go(self, job: Job, leg: Leg, slot: Slot) -> bool:
        return not slot.halted and (not leg.carrier or leg.carrier.takes(leg, job.holder.name, slot.name))

    def _meet(self, slot: Slot, host: Job, part: Job, newcomer: Job) -> Slot:
        feed = part.leg.feed
        assert feed is not None
        slot.jobs.append(newcomer)
        feed.serve(host, part)
        remaining = feed.last.stage.planned_move + feed.join.stage.planned_work
        host.expected = max(host.expected, self.line.clock.now + remaining)
        if self.guard:
            self.guard.forget(part)
            self.guard.note_served(host)
        if part.outlet:
            part.outlet.launch(part)
        self.supply.left(part)
        return slot

    def _permits(self, job: Job, leg: Leg, place: Place) -> bool:
        if leg.carrier and not leg.carrier.takes(leg, job.holder.name, place.name):
            return False
        if isinstance(leg.carrier, Programmed):
            # The planner has fixed the order, and is told if it cannot run.
            if self.guard:
                self.guard.way_out = ()
            return True
        return self.timing.is_right(job, leg, place) and (
            self.unguarded or not self.guard or self.guard.allows(job, leg, place)
        )

    def _advance(self, job: Job, leg: Leg, berth: Holder) -> None:
        self.withdraw(job)
        if job.outlet:
            job.outlet.launch(job)
        for gate in leg.gates:
            if (gate, -1) not in job.marks:
                job.marks |= {(gate, -1)}
                gate.credit -= 1
        self._put_on(job, leg, berth.place)
        job.expected = self.line.clock.now + leg.stage.planned_move + leg.stage.planned_work

    def _put_on(self, job: Job, leg: Leg, place: Place | None) -> None:
        job.leg.jobs.pop(job, None)
        job.leg = leg
        leg.jobs[job] = None
        if self.guard and leg.stage.places:
            self.guard.note(job, place)

    def send_back(self, job: Job, leg: Leg, *, leave: bool = False) -> None:
        """It is to come to this stage again. It waits on the floor, unless the stage is where it is."""
        self.withdraw(job)
        holder = job.holder
        if (
            not leave
            and isinstance(holder, Slot)
            and holder.place in leg.places
            and not holder.station.takes_batches
        ):
            self._put_on(job, leg.previous, holder.place)
            holder.hand_on(job)
        else:
            self._put_on(job, leg.previous, None)
            self.move(job, self._racks.setdefault(holder.name, Rack(holder.name)))
        self.standstill.disturb()

    def take_back(self, part: Job, host: Job) -> None:
        """The host no longer has this component."""
        assert part.leg.feed is not None
        part.leg.feed.unserve(host, part)
        self.supply.left(part, -1)
        if self.guard:
            self.guard.note_served(host)
            if part.leg.places:
                self.guard.note(part, part.holder.place)

    def free(self, part: Job, host: Job) -> None:
        host.served |= {part.leg.stage.route}
        self.line.admit(part)
        self._put_on(part, part.leg, part.holder.place)
        if self.guard:
            self.guard.note_served(host)

    def scrap(self, job: Job) -> None:
        super().scrap(job)
        self.standstill.disturb()

    def absorb(self, job: Job) -> None:
        self._forget(job)
        super().absorb(job)

    def finish(self, job: Job) -> None:
        self._forget(job)
        super().finish(job)

    def _forget(self, job: Job) -> None:
        del job.leg.jobs[job]
        if self.guard:
            self.guard.forget(job)
        self.wake()


def _awaits_measuring(job: Job, leg: Leg) -> bool:
    return any(gate.credit <= 0 and (gate, -1) not in job.marks for gate in leg.gates)
