"""A transporter that makes the moves of its program in their order, for ever."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from linesim.engine.clock import Script
from linesim.engine.equipment import Holder
from linesim.engine.job import Job
from linesim.engine.leg import Leg
from linesim.engine.streams import Draw
from linesim.engine.transporter import Transporter
from linesim.engine.unit import IDLE
from linesim.scenario.schema import equipment as schema

if TYPE_CHECKING:
    from linesim.engine.line import Line


@dataclass(eq=False)
class Move:
    settings: schema.Move
    legs: list[Leg]
    """The stages that it can be: one route card may serve several joints."""
    empty: Draw | None


class Programmed(Transporter):
    def __init__(self, line: Line, name: str) -> None:
        super().__init__(line, name)
        self.carrier = self.carriers[0]
        self.moves: list[Move] = []
        self.awaited: Move | None = None
        """The move for which it waits at the pick-up."""
        self._unfed = False
        self._legs: list[Leg] = []

    def begin(self, legs: list[Leg]) -> None:
        """`legs` are those that it serves."""
        assert isinstance(self.settings, schema.Transporter)
        program, self._legs = self.settings.program or [], sorted(legs, key=lambda leg: leg.stage.turn)
        for number, move in enumerate(program):
            empty = self.line.streams.times(move.empty, "empty", self.name, number) if move.empty else None
            alike = [k for k, other in enumerate(program) if _is_alike(move, other)]
            self.moves.append(Move(move, _legs_of(move, self._legs, alike.index(number), len(alike)), empty))
        if legs:
            self.carrier.task.start(self._run())

    def would_take(self, leg: Leg) -> bool:
        return self.awaited is not None and leg in self.awaited.legs

    def takes(self, leg: Leg, origin: str, destination: str) -> bool:
        move = self.awaited
        if move is None or leg not in move.legs:
            return False
        return move.settings.to in (destination, *leg.stage.passes) and move.settings.start in (
            None,
            origin,
            *leg.previous.stage.passes,
        )

    def request(self, job: Job, berth: Holder) -> None:
        self.requests.append((job, berth))
        self.pass_over()

    def pass_over(self) -> None:
        """Stop waiting for the present move."""
        self.awaited = None
        self.carrier.task.nudge()

    def review(self) -> None:
        """Parts have moved, so the move that it waits for may never come, or another one may."""
        if self.awaited and not self._is_fed(self.awaited):
            self.pass_over()
        elif self._unfed and any(map(self._is_fed, self.moves)):
            self._unfed = False
            self.carrier.task.nudge()

    def is_busy(self) -> bool:
        return bool(self._legs) and not (self.awaited or self._unfed)

    def _run(self) -> Script[None]:
        while True:
            fed = False
            for move in self.moves:
                if self._is_fed(move):
                    fed = True
                    yield from self._make(move)
            self._unfed = not fed
            if self._unfed:
                self._legs[0].flow.look_at(self._legs[0])
            while self._unfed:
                yield

    def _make(self, move: Move) -> Script[None]:
        yield from self.carrier.travel(self._pick_up(move), move.empty() if move.empty else None)
        self.carrier.enter(IDLE)
        self.awaited = move
        for leg in move.legs:
            leg.flow.look_at(leg)
        while self.awaited:
            yield
        if self.requests:
            yield from self.carrier.carry(*self.requests.pop())

    def _pick_up(self, move: Move) -> str:
        if move.settings.start:
            return move.settings.start
        there = [job for leg in move.legs for job in list(leg.previous.jobs)[:1] if job.holder.place]
        if there:
            return min(there, key=lambda job: job.rank).holder.name
        return next(leg for leg in move.legs if self._can_start(leg)).previous.stage.places[0]

    def _is_fed(self, move: Move) -> bool:
        return any(map(self._can_start, move.legs))

    def _can_start(self, leg: Leg) -> bool:
        """Whether this move can come about with no other move of this transporter before it."""
        if not self._will_finish(leg.previous):
            return False
        if leg.ends_component and leg.feed and not leg.feed.route.leads:
            feed = leg.feed
            on_stand = any(feed.route not in host.served for host in feed.join.jobs)
            return on_stand or (not self._carries(feed.join) and self._will_finish(feed.join.previous))
        leader = next((feed for feed in leg.feeds if feed.route.leads), None)
        return (
            leader is None
            or self._will_finish(leader.last)
            or any(leader.route in job.served for job in leg.previous.jobs)
        )

    def _will_finish(self, leg: Leg) -> bool:
        """Whether some part will be done with this stage without the help of this transporter."""
        while True:
            lacking = [feed.route for feed in leg.feeds if not self._will_finish(feed.last)]
            if any(job.served.issuperset(lacking) for job in leg.jobs if not _is_given(job)):
                return True
            if lacking or self._carries(leg):
                return False
            if leg.stage.index:
                leg = leg.previous
            elif leg.stage.route.role == "freed":
                leg = self.line.legs[leg.stage.route.meeting]
            else:
                supply, route = leg.flow.supply, leg.stage.route
                return supply.has_more(route.root) or (
                    leg.feed is not None and bool(supply.branches[route].queue)
                )

    def _carries(self, leg: Leg) -> bool:
        return leg.carrier is self and not leg.stage.always_stays


def _is_given(job: Job) -> bool:
    """Whether this is a component that a host has been given already."""
    return job.host is not None and job.leg.stage.route in job.host.served


def _is_alike(move: schema.Move, other: schema.Move) -> bool:
    return (move.part, move.to, move.start) == (other.part, other.to, other.start)


def _legs_of(move: schema.Move, legs: list[Leg], occurrence: int, occurrences: int) -> list[Leg]:
    """Where a part goes to one place from several, the program's moves stand for those in their order."""
    fitting = [
        leg
        for leg in legs
        if leg.part == move.part
        and move.to in (*leg.stage.destinations, *leg.stage.passes)
        and move.start in (None, *leg.previous.stage.places, *leg.previous.stage.passes)
    ]
    origins = {leg.previous.stage.places for leg in fitting}
    return [fitting[occurrence]] if len(origins) > 1 and len(fitting) == occurrences else fitting
