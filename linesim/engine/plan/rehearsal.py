"""A zone with the times left out: parts and places only, moved by hand to see whether all get through.

This is the banker's algorithm. Units are let finish one after another; where none can, each may
still go as far as leaves the others no worse off. Routes and places are numbers here, for speed.
"""

from __future__ import annotations

from typing import Final

from linesim.engine.plan.route import Stage

GONE: Final = 10**9  # The position of a part that has been joined or has left the zone.
ABSENT: Final = -1  # The position of a part that has not been freed yet, or that belongs to no unit.
NOWHERE: Final = -1  # In place of a place, for a part that takes up no room.


class Node:
    """A stage, as far as it matters to one zone."""

    def __init__(self, stage: Stage, product: int, *, inside: bool) -> None:
        self.stage, self.product, self.inside = stage, product, inside
        self.route, self.index, self.turn = stage.route.number, stage.index, stage.turn
        self.places: list[int] = []
        self.previous = self
        self.feeds: list[int] = []
        self.frees: list[Node] = []
        self.needs: list[Node] = []
        self.leader: Node | None = None  # The last stage of the component that takes the stand first.
        self.meeting: Node | None = None  # Where the base part must be, if this puts a component onto it.


Move = tuple[Node, int]
Entry = tuple[Node, int, int]  # A move into a guarded place: to which stage, from which place, into which.
Pools = list[tuple[list[int], int]]
"""Guarded places that stand in for each other, with the room that one unit needs in them."""
Belts = dict[int, list[Node]]  # The stages of the parts on each guarded conveyor, from its head.


class Party:
    """The parts of one unit. Each list has an entry for every route of the product's tree."""

    def __init__(self, nodes: list[list[Node]], top: int, at: list[int]) -> None:
        self.nodes, self.top = nodes, top
        self.at = at  # The index of the stage that each part has reached.
        self.held = [NOWHERE] * len(at)
        self.present: list[int] = []  # The unit's own route, and those whose parts began in the zone.
        self.started = True
        self.in_turn = False  # Not yet started, it must wait until those before it have.
        self.spare = False  # Components left without a unit, which need not get through.

    def copy(self) -> Party:
        party = Party(self.nodes, self.top, self.at.copy())
        party.held, party.present = self.held.copy(), self.present
        party.started, party.in_turn, party.spare = self.started, self.in_turn, self.spare
        return party

    def next_node(self, route: int) -> Node | None:
        position, nodes = self.at[route], self.nodes[route]
        return nodes[position + 1] if 0 <= position < len(nodes) - 1 else None

    def is_done(self) -> bool:
        return all(position in (GONE, ABSENT) for position in self.at)


class Occupancy:
    """What the units compete for."""

    def __init__(self, room: list[int], guarded: list[bool], pools: Pools, belts: Belts, quota: list[float]):
        self.room, self.guarded, self.pools, self.belts = room, guarded, pools, belts
        self.quota = quota  # The units of each product that its `wip_limit` still allows.
        self.entries: list[Entry] = []  # Those made so far.

    def copy(self) -> Occupancy:
        floor = Occupancy(self.room.copy(), self.guarded, self.pools, self.belts.copy(), self.quota.copy())
        floor.entries = self.entries.copy()
        return floor

    def has_room_for_a_unit(self) -> bool:
        """Then the furthest unit gets through, and so, one after another, do all."""
        return all(sum(max(self.room[place], 0) for place in pool) >= need for pool, need in self.pools)

    def options(self, party: Party, may_start: bool) -> list[Move]:
        """Each move that a part of this unit can make now, in the order of their turns."""
        moves: list[Move] = []
        for route in range(len(party.at)):
            if (node := party.next_node(route)) is not None:
                moves += [(node, place) for place in self.places(party, node, may_start)]
        return sorted(moves, key=lambda move: move[0].turn) if len(moves) > 1 else moves

    def places(self, party: Party, node: Node, may_start: bool) -> list[int]:
        """Those that the part could take up by coming to this stage now."""
        if not self._may_leave(party, node, may_start):
            return []
        at, meeting, leader, here = party.at, node.meeting, node.leader, party.held[node.route]
        if not node.inside:
            return [NOWHERE]
        if meeting is not None:
            return [NOWHERE] if at[meeting.route] == meeting.index else []
        if leader is not None and at[leader.route] != GONE:
            return [party.held[leader.route]] if at[leader.route] == leader.index else []
        return [here] if here in node.places else [place for place in node.places if self.room[place] > 0]

    def _may_leave(self, party: Party, node: Node, may_start: bool) -> bool:
        at = party.at
        for feed in node.previous.feeds:
            if at[feed] != GONE:
                return False
        if not party.started and node.route == party.top and not (may_start and self.quota[node.product] > 0):
            return False
        if self.belts and (belt := self.belts.get(party.held[node.route])) and belt[0] is not node.previous:
            return False
        return not node.needs or all(at[gauge.route] >= gauge.index for gauge in node.needs)

    def move(self, party: Party, node: Node, place: int) -> None:
        route, leader = node.route, node.leader
        if route == party.top and not party.started:
            party.started = True
            self.quota[node.product] -= 1
        if leader is not None and party.at[leader.route] != GONE:
            self._put(party, leader, NOWHERE)
        elif place != NOWHERE and self.guarded[place] and place != party.held[route]:
            self.entries.append((node, party.held[route], place))
        for freed in node.frees:
            if party.at[freed.route] == ABSENT:
                self._put(party, freed, place)
        self._put(party, node, place)
        if route == party.top and place == NOWHERE:
            self.quota[node.product] += 1

    def _put(self, party: Party, node: Node, place: int) -> None:
        if (left := party.held[node.route]) != NOWHERE:
            self.room[left] += 1
            if left in self.belts:
                self.belts[left] = self.belts[left][1:]
        if place != NOWHERE:
            self.room[place] -= 1
            if place in self.belts:
                self.belts[place] = [*self.belts[place], node]
        party.at[node.route], party.held[node.route] = GONE if place == NOWHERE else node.index, place


def way_out(floor: Occupancy, parties: list[Party], *, to_the_end: bool) -> list[Entry] | None:
    """An order of entries by which all get through; None if none is found.

    `parties` come furthest first, and those not yet started in the order in which they must start.
    Unless it goes `to_the_end`, the order stops where counting shows that the rest is safe.
    """
    while to_the_end or not floor.has_room_for_a_unit():
        if not to_the_end and _move_freely(floor, parties):
            continue
        if (outcome := _progress(floor, parties)) is None:
            return floor.entries if all(party.spare or party.is_done() for party in parties) else None
        index, floor, parties[index] = outcome
    return floor.entries


def _may_start(parties: list[Party]) -> list[bool]:
    verdicts, is_next = [], True
    for party in parties:
        verdicts.append(is_next or not party.in_turn)
        is_next = is_next and (party.started or not party.in_turn)
    return verdicts


def _move_freely(floor: Occupancy, parties: list[Party]) -> bool:
    """Make moves that take no guarded place, and so can do no harm. Says whether there were any."""
    moved = False
    for party, may_start in zip(parties, _may_start(parties), strict=True):
        while (move := _free_move(floor, party, may_start)) is not None:
            floor.move(party, move[0], move[1])
            moved = True
            if move[1] == NOWHERE and floor.has_room_for_a_unit():
                return True
    return moved


def _free_move(floor: Occupancy, party: Party, may_start: bool) -> Move | None:
    for route in party.present:
        if (node := party.next_node(route)) is not None:
            for place in floor.places(party, node, may_start):
                if place == NOWHERE or not floor.guarded[place] or place == party.held[route]:
                    return node, place
    return None


def _progress(floor: Occupancy, parties: list[Party]) -> tuple[int, Occupancy, Party] | None:
    """The first unit that can go on without harm does so. If none can, any move is made."""
    first: tuple[int, Move] | None = None
    for index, may_start in enumerate(_may_start(parties)):
        if options := floor.options(parties[index], may_start):
            if (got := _advance(floor, parties[index], may_start)) is not None:
                return index, got[0], got[1]
            first = first or (index, options[0])
    if first is None:
        return None
    index, (node, place) = first
    floor.move(parties[index], node, place)
    return index, floor, parties[index]


def _advance(floor: Occupancy, party: Party, may_start: bool) -> tuple[Occupancy, Party] | None:
    """Take one unit to its end, or else to the last point at which it is in nobody's way more than now."""
    moves: list[Move] = []
    harmless, room = 0, floor.room
    trial, unit = floor.copy(), party.copy()
    while options := trial.options(unit, may_start):
        trial.move(unit, options[0][0], options[0][1])
        moves.append(options[0])
        if all(trial.room[p] >= room[p] for p in unit.held if p != NOWHERE and floor.guarded[p]):
            # What it has given up it must not take again: another unit may be waiting for just that.
            harmless, room = len(moves), trial.room.copy()
    if harmless < len(moves):
        trial, unit = floor.copy(), party.copy()
        for node, place in moves[:harmless]:
            trial.move(unit, node, place)
    return (trial, unit) if harmless else None
