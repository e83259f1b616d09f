"""What is done when nothing moves in a cell, from the mildest remedy to the report of a deadlock."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from linesim.engine.assembly import Assembly
from linesim.engine.chamber import Chamber, ThermalStation
from linesim.engine.deadlock import explain_deadlock
from linesim.engine.equipment import Equipment
from linesim.engine.job import Job
from linesim.engine.leg import Leg
from linesim.engine.program import Programmed
from linesim.engine.snapshot import Token
from linesim.engine.station import Station
from linesim.errors import DeadlockError

if TYPE_CHECKING:
    from linesim.engine.dispatch import Dispatcher

_MOST_REMEDIES = 1000
"""In a row, with no unit finished and none scrapped."""


class Standstill:
    def __init__(self, dispatcher: Dispatcher) -> None:
        self.dispatcher, self.line, self.cell = dispatcher, dispatcher.line, dispatcher.cell
        self._disturbed = False
        """Scrap, rework or a reheat has upset the order that the line was planned for."""
        self._jammed = False
        self._last_busy: Equipment | None = None
        self._remedies = self._passed_over = self._outcomes = 0

    @cached_property
    def legs(self) -> list[Leg]:
        return [self.line.legs[stage] for stage in self.cell.stages]

    @cached_property
    def equipment(self) -> list[Equipment]:
        names = (name for stage in self.cell.stages for name in (*stage.places, stage.step.via) if name)
        return [self.line.equipment[name] for name in dict.fromkeys(names)]

    @cached_property
    def programs(self) -> list[Programmed]:
        return [each for each in self.equipment if isinstance(each, Programmed)]

    @cached_property
    def _chambers(self) -> list[Chamber]:
        stations = (
            each for each in self.equipment if isinstance(each, ThermalStation) and each.takes_batches
        )
        return [chamber for station in stations for chamber in station.chambers]

    def disturb(self) -> None:
        self._disturbed = True
        self._lose_way()
        self.dispatcher.wake()

    def _lose_way(self) -> None:
        if guard := self.dispatcher.guard:
            self._jammed, guard.way_out = True, ()

    def resolve(self) -> bool:
        """Called when no more moves can be granted. Says whether it has made some possible."""
        for program in self.programs:
            program.review()
        if self._jammed and not self.programs and self._clear_jam():
            return True
        if self._chambers and self._start_last_batch():
            return True
        if self._is_alive():
            return False
        if self._press() or self._start_part_full():
            return True
        if not self._is_stuck():
            return False
        if self._may_go_on() and (
            self._pass_over() or self._force() or self._set_aside_any() or self._waive_limit()
        ):
            return True
        raise DeadlockError(explain_deadlock(self))

    def _is_alive(self) -> bool:
        if self._last_busy and self._last_busy.is_busy():
            return True
        self._last_busy = next((each for each in self.equipment if each.is_busy()), None)
        return self._last_busy is not None or any(
            lane.jobs[0].holder.shut or any(place.is_halted for place in lane.leg.places)
            for lane in self.dispatcher.lanes
            if lane.jobs
        )

    def _is_stuck(self) -> bool:
        """Otherwise the cell waits for arrivals, or has nothing left to do."""
        supply = self.dispatcher.supply
        if any(supply.awaits_arrival(product) for product in self.cell.products):
            return False
        units = (leg.jobs for leg in self.legs if leg.stage.route.role != "component")
        return any(units) or any(supply.branches[product].queue for product in self.cell.products)

    def _may_go_on(self) -> bool:
        if self._outcomes != self.line.books.outcomes:
            self._outcomes, self._remedies, self._passed_over = self.line.books.outcomes, 0, 0
        self._remedies += 1
        return self._remedies < _MOST_REMEDIES

    def _press(self) -> bool:
        self.dispatcher.timing.pressing = True
        granted = self.dispatcher.grant_one()
        self.dispatcher.timing.pressing = False
        return granted

    def _force(self) -> bool:
        """The guard is cautious, and knows nothing of programs."""
        if (guard := self.dispatcher.guard) and guard.adopts({}) and self._press():
            return True
        self.dispatcher.unguarded = True
        granted = self._press()
        self.dispatcher.unguarded = False
        if granted:
            self._lose_way()
        return granted

    def _start_last_batch(self) -> bool:
        supply = self.dispatcher.supply
        for chamber in self._chambers:
            if (
                chamber.is_part_full
                and not any(map(self._is_expected, chamber.station.legs))
                and not any(map(supply.has_more, self.cell.products))
            ):
                chamber.begin()
                return True
        return False

    def _is_expected(self, leg: Leg) -> bool:
        route = leg.stage.route
        waiting = route in self.dispatcher.supply.branches and self.dispatcher.supply.branches[route].queue
        earlier = (self.line.legs[stage] for stage in route.stages[: leg.stage.index])
        return bool(waiting) or route.role == "freed" or any(other.jobs for other in earlier)

    def _start_part_full(self) -> bool:
        supply = self.dispatcher.supply
        for chamber in self._chambers:
            products = (leg.stage.route.root for leg in chamber.station.legs)
            if chamber.is_part_full and not any(map(supply.awaits_arrival, products)):
                chamber.begin()
                return True
        return False

    def _pass_over(self) -> bool:
        """After scrap a program is out of step with its parts, and goes on to a move that it can make."""
        waiting = [program for program in self.programs if program.awaited]
        if not self._disturbed or not waiting:
            return False
        self._passed_over += 1
        if self._passed_over % (1 + sum(len(program.moves) for program in self.programs)) == 0:
            return False
        waiting[self._passed_over % len(waiting)].pass_over()
        return True

    def _waive_limit(self) -> bool:
        """A component left over by scrap may use up the `wip_limit` of one that is needed first."""
        supply = self.dispatcher.supply
        for outlet in supply.outlets.values() if self._disturbed else ():
            if (
                not outlet.offered
                and (job := outlet.head)
                and job.leg.feed
                and supply.stocks[job.part].on_hand
            ):
                outlet.offered = job
                self.dispatcher.ready(job)
                return True
        return False

    def _clear_jam(self) -> bool:
        """Put down the fewest of the youngest parts that it takes for all to get through again."""
        guard = self.dispatcher.guard
        assert guard is not None
        changes: dict[Job, Token | None] = {}
        resting = {job: assembly for job, assembly in self._resting() if not (assembly and assembly.mates)}
        for job in [None, *resting]:
            if job:
                stage = job.leg.stage if job.lane else job.leg.stage.previous
                changes[job] = Token(stage, None, job.served)
            if guard.adopts(changes):
                break
        else:
            return False
        for job in list(changes)[:-1]:
            if guard.adopts(others := {other: token for other, token in changes.items() if other is not job}):
                changes = others
        for job in changes:
            self._set_aside(job, resting[job])
        self._jammed = False
        return bool(changes)

    def _set_aside_any(self) -> bool:
        if self.programs and not self._disturbed:
            return False
        wanted = {
            place
            for lane in self.dispatcher.lanes
            if lane.jobs and not lane.stays
            for place in lane.leg.places
        }
        in_the_way = [(job, assembly) for job, assembly in self._resting() if job.holder.place in wanted]
        in_the_way.sort(key=lambda each: each[0].holder.name not in self.cell.contended)
        for job, assembly in in_the_way[:1]:
            self._set_aside(job, assembly)
        return bool(in_the_way)

    def _set_aside(self, job: Job, assembly: Assembly | None) -> None:
        self.line.books.set_aside += 1
        if assembly:
            assembly.disband()
        else:
            self.dispatcher.send_back(job, job.leg.next if job.lane else job.leg, leave=True)

    def _resting(self) -> list[tuple[Job, Assembly | None]]:
        """The parts that take up room and only wait, youngest first."""
        jobs = [each for each in self._waiting() if each[0].holder.place and not each[0].holder.shut]
        finite = [each for each in jobs if self.cell.room[each[0].holder.name] < math.inf]
        return sorted(finite, key=lambda each: (each[0].rank, each[0].leg.stage.turn), reverse=True)

    def _waiting(self) -> Iterator[tuple[Job, Assembly | None]]:
        for lane in self.dispatcher.lanes:
            if lane.origin and self.cell.room[lane.origin.name] < math.inf:
                yield from ((job, None) for job in lane.jobs)
        for leg in self.legs:
            yield from ((job, None) for feed in leg.feeds for job in feed.parked)
        for slot in (slot for each in self.equipment if isinstance(each, Station) for slot in each.slots):
            if slot.assembly and slot.assembly.lacks_parts and all(job.holder is slot for job in slot.jobs):
                yield slot.assembly.host, slot.assembly
