"""A line with the times left out: parts and places only, moved by hand to see whether all get through.

This is the banker's algorithm. Units are let finish one after another; where none can, each may
still go as far as leaves the others no worse off.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from linesim.engine.cell import Cell
from linesim.engine.route import Route, Stage

GONE = 10**9
"""The position of a part that has been joined or has left the line."""
ABSENT = -1
"""The position of a part that has not been freed yet, or that belongs to no unit."""

Entry = tuple[Stage, str | None, str]
"""A move into a contended place: to which stage, from where, and into which place."""


@dataclass
class Party:
    """The parts of one unit. Each list has an entry for every route of the product's tree."""

    routes: list[Route]
    at: list[int]
    """The index of the stage that the part has reached."""
    held: list[str | None]
    """The place that it takes up."""
    started: bool = True
    in_turn: bool = True
    """Not yet started, it must wait until those before it have."""
    spare: bool = False
    """Components left without a unit, which need not get through."""

    def copy(self) -> Party:
        return Party(self.routes, self.at.copy(), self.held.copy(), self.started, self.in_turn, self.spare)

    @property
    def done(self) -> bool:
        return all(position in (GONE, ABSENT) for position in self.at)


@dataclass
class Floor:
    """What the units compete for."""

    cell: Cell
    room: dict[str, float]
    belts: dict[str, tuple[Stage, ...]]
    """The stages of the parts on each shared conveyor, from its head."""
    quota: dict[Route, float]
    """The units of each product that its `wip_limit` still allows."""
    entries: tuple[Entry, ...] = ()
    """Those made so far."""

    def copy(self) -> Floor:
        return Floor(self.cell, self.room.copy(), self.belts.copy(), self.quota.copy(), self.entries)

    def options(self, party: Party, may_start: bool) -> Iterator[tuple[Stage, str | None]]:
        """Each move that a part of this unit can make now, with the place that it would then take up."""
        moves = [
            route.stages[position + 1]
            for route, position in zip(party.routes, party.at, strict=True)
            if 0 <= position < len(route.stages) - 1
        ]
        for stage in sorted(moves, key=_turn) if len(moves) > 1 else moves:
            if self._may_leave(party, stage, may_start):
                for place in self._places(party, stage):
                    yield stage, place

    def _may_leave(self, party: Party, stage: Stage, may_start: bool) -> bool:
        at, route, previous = party.at, stage.route, stage.previous
        if route.parent is None and not party.started and not (may_start and self.quota[route] > 0):
            return False
        belt = self.belts.get(party.held[route.number] or "")
        if belt and belt[0] is not previous:
            return False
        if previous.feeds and any(at[feed.number] != GONE for feed in previous.feeds):
            return False
        return not stage.needs or all(at[gauge.route.number] >= gauge.index for gauge in stage.needs)

    def _places(self, party: Party, stage: Stage) -> list[str | None]:
        route, leader = stage.route, stage.leader
        if stage.is_exit:
            return [None]
        if not stage.places:
            return [None] if party.at[route.meeting.route.number] == route.meeting.index else []
        if leader and party.at[leader.number] != GONE:
            return [party.held[leader.number]] if party.at[leader.number] == len(leader.stages) - 1 else []
        if (here := party.held[route.number]) in stage.places:
            return [here]
        places = (
            stage.places
            if len(stage.places) == 1
            else sorted(stage.places, key=lambda p: p != stage.first_choice)
        )
        return [place for place in places if self.room[place] > 0]

    def move(self, party: Party, stage: Stage, place: str | None) -> None:
        route = stage.route
        if route.parent is None and not party.started:
            party.started = True
            self.quota[route] -= 1
        if stage.leader and party.at[stage.leader.number] != GONE:
            self._put(party, stage.leader.stages[-1], None)
        elif place and place in self.cell.contended and place != party.held[route.number]:
            self.entries += ((stage, party.held[route.number], place),)
        for freed in stage.frees:
            if party.at[freed.number] == ABSENT:
                self._put(party, freed.stages[0], place)
        self._put(party, stage, None if stage in self.cell.clear else place)
        if route.parent is None and party.at[0] == GONE:
            self.quota[route] += 1

    def _put(self, party: Party, stage: Stage, place: str | None) -> None:
        number = stage.route.number
        if (left := party.held[number]) is not None:
            self.room[left] += 1
            if left in self.belts:
                self.belts[left] = self.belts[left][1:]
        if place is not None:
            self.room[place] -= 1
            if place in self.belts:
                self.belts[place] += (stage,)
        party.at[number], party.held[number] = GONE if place is None else stage.index, place


def _turn(stage: Stage) -> int:
    return stage.turn


def empty_floor(cell: Cell) -> Floor:
    return Floor(
        cell, cell.room.copy(), dict.fromkeys(cell.belts, ()), dict.fromkeys(cell.products, math.inf)
    )


def fresh_party(routes: list[Route]) -> Party:
    at = [ABSENT if route.role == "freed" else 0 for route in routes]
    return Party(routes, at, [None] * len(routes), started=False)


def way_out(floor: Floor, parties: list[Party]) -> tuple[Entry, ...] | None:
    """An order of entries by which all get through; None if none is found.

    `parties` come furthest first, and those not yet started in the order in which they must start.
    """
    while any(not party.spare for party in parties):
        outcome = _harmless_progress(floor, parties) or _any_move(floor, parties)
        if outcome is None:
            return None
        index, floor, parties[index] = outcome
        if parties[index].done:
            del parties[index]
    return floor.entries


def _in_turn(parties: list[Party]) -> Iterator[tuple[int, Party, bool]]:
    may_start = True
    for index, party in enumerate(parties):
        yield index, party, may_start or not party.in_turn
        may_start = may_start and (party.started or not party.in_turn)


def _harmless_progress(floor: Floor, parties: list[Party]) -> tuple[int, Floor, Party] | None:
    for index, party, may_start in _in_turn(parties):
        if next(floor.options(party, may_start), None) and (got := _advance(floor, party, may_start)):
            return index, *got
    return None


def _advance(floor: Floor, party: Party, may_start: bool) -> tuple[Floor, Party] | None:
    """Take one unit to its end, or else to the last point at which it is in nobody's way more than now."""
    contended = floor.cell.contended
    moves: list[tuple[Stage, str | None]] = []
    harmless, room = 0, floor.room
    trial, unit = floor.copy(), party.copy()
    while move := next(trial.options(unit, may_start), None):
        trial.move(unit, *move)
        moves.append(move)
        if all(trial.room[p] >= room[p] for p in unit.held if p in contended and p is not None):
            # What it has given up it must not take again: another unit may be waiting for just that.
            harmless, room = len(moves), trial.room.copy()
    if harmless < len(moves):
        trial, unit = floor.copy(), party.copy()
        for move in moves[:harmless]:
            trial.move(unit, *move)
    return (trial, unit) if harmless else None


def _any_move(floor: Floor, parties: list[Party]) -> tuple[int, Floor, Party] | None:
    for index, party, may_start in _in_turn(parties):
        if move := next(floor.options(party, may_start), None):
            floor.move(party, *move)
            return index, floor, party
    return None
