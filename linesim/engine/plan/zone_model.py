"""A zone in the numbers that a rehearsal works with, and the grouping of its parts into units."""

import math
from typing import Any

from linesim.engine.plan.cell import Cell
from linesim.engine.plan.rehearsal import ABSENT, GONE, NOWHERE, Belts, Entry, Node, Occupancy, Party, Pools
from linesim.engine.plan.route import Route, Stage
from linesim.engine.plan.zones import Zone

Starts = list[tuple[int, bool]] | None
"""The product of each unit that can start, and whether it must wait its turn. None stands for any number."""


class Token:
    """All that matters of a part for whether the zone can deadlock."""

    def __init__(self, cell: Cell, node: Node, place: int, name: str, served: int) -> None:
        self.node, self.place, route = node, place, node.stage.route
        turn, in_the_way = node.turn if node.index else -1, name in cell.contended
        self.progress: Any = turn, node.index, served.bit_count(), in_the_way, name, route.root.part
        done = [branch for branch in route.branches() if served >> branch.number & 1]
        self.gone: list[int] = [each.number for branch in done for each in branch.tree()]
        self.frees = [freed for freed in node.frees if place != NOWHERE and not served >> freed.route & 1]
        self.is_component: bool = route.role == "component"


class ZoneModel:
    def __init__(self, zone: Zone) -> None:
        self.cell = cell = zone.cell
        self._inside = zone.stages
        self.verdicts: dict[object, list[Entry] | None] = {}
        """For the states that have been rehearsed, the way out if there is one."""
        stages = [stage for stage in cell.stages if stage in zone.stages]
        self.names = list(dict.fromkeys(name for stage in stages for name in stage.places))
        self.numbers = {name: number for number, name in enumerate(self.names)}
        self.guarded = [name in zone.guarded for name in self.names]
        self.belts = [self.numbers[name] for name in sorted(zone.guarded & cell.belts)]
        self.nodes: dict[Stage, Node] = {}
        self._room = [int(min(cell.room[name], GONE)) for name in self.names]
        self._trees: list[list[list[Node]]] = []  # By product, route and stage.
        for number, product in enumerate(cell.products):
            self.nodes |= {s: Node(s, number, inside=s in zone.stages) for s in product.all_stages()}
            self._trees.append([[self.nodes[stage] for stage in route.stages] for route in product.tree()])
        self._tops = [self._top(product) for product in cell.products]
        self._unmoved: dict[Route, list[int]] = {}
        self._tokens: dict[tuple[Node, int, int], Token] = {}
        for node in self.nodes.values():
            self._link(node)
        self._pools = self._count_needs(stages, zone.guarded)

    def _top(self, product: Route) -> Route:
        """The route that all the product's other routes in the zone branch from."""
        return next((each for each in product.tree() if self._inside & set(each.stages)), product)

    def _link(self, node: Node) -> None:
        stage, nodes, inside = node.stage, self.nodes, self._inside
        node.previous = nodes[stage.previous]
        node.needs = [nodes[gauge] for gauge in stage.needs if gauge in inside]
        if not node.inside:
            return
        preferred = [name for name in stage.places if name == stage.first_choice]
        node.places = [self.numbers[name] for name in dict.fromkeys([*preferred, *stage.places])]
        node.feeds = [feed.number for feed in stage.feeds if feed.stages[-1] in inside]
        node.frees = [nodes[freed.stages[0]] for freed in stage.frees if freed.stages[0] in inside]
        if stage.leader and stage.leader.number in node.feeds:
            node.leader = nodes[stage.leader.stages[-1]]
        if not stage.places:
            node.meeting = nodes[stage.route.meeting]

    def _count_needs(self, stages: list[Stage], guarded: set[str]) -> Pools:
        """Pool the guarded places, and follow one unit through to see how much of each pool it takes."""
        by_users: dict[tuple[Stage, ...], list[int]] = {}
        for name in sorted(guarded):
            users = tuple([stage for stage in stages if name in stage.places])
            by_users.setdefault(users, []).append(self.numbers[name])
        pools, self._pools = list(by_users.values()), []
        rooms = [sum(self._room[place] for place in pool) for pool in pools]
        # Nothing overtakes on a belt, so counting can vouch only for an empty one.
        needs = [rooms[k] if pool[0] in self.belts else 0 for k, pool in enumerate(pools)]
        for product in range(len(self._tops)):
            floor, party = self.empty_floor(), self.fresh_party(product)
            while options := floor.options(party, may_start=True):
                floor.move(party, options[0][0], options[0][1])
                left = [max(sum(floor.room[place] for place in pool), 0) for pool in pools]
                needs = [max(need, rooms[k] - left[k]) for k, need in enumerate(needs)]
            needs = needs if party.is_done() else rooms
        return list(zip(pools, needs, strict=True))

    def empty_floor(self) -> Occupancy:
        belts: Belts = {belt: [] for belt in self.belts}
        return Occupancy(self._room.copy(), self.guarded, self._pools, belts, [math.inf] * len(self._tops))

    def token(self, node: Node, place: int, served: int) -> Token:
        if (token := self._tokens.get(key := (node, place, served))) is None:
            name = "" if place == NOWHERE else self.names[place]
            token = self._tokens[key] = Token(self.cell, node, place, name, served)
        return token

    def fresh_party(self, product: int) -> Party:
        party = self._party(product, self._tops[product])
        party.started = False
        party.present.append(party.top)
        return party

    def _party(self, product: int, route: Route) -> Party:
        """The part of this route and all that will be joined to it, each just before the zone."""
        nodes = self._trees[product]
        if (at := self._unmoved.get(route)) is None:
            at = self._unmoved[route] = [ABSENT] * len(nodes)
            for each in route.tree():
                inside = [node.index for node in nodes[each.number] if node.inside]
                at[each.number] = inside[0] - 1 if inside else GONE
        return Party(nodes, self._tops[product].number, at.copy())

    def cast(self, floor: Occupancy, tokens: list[Token], starts: Starts) -> list[Party]:
        """Group the tokens, furthest first, into units: the furthest base part gets the furthest components.

        `starts` is used up.
        """
        parties: list[Party] = []
        components: list[Token] = []
        for token in tokens:
            node = token.node
            if node.route != self._tops[node.product].number and token.is_component:
                components.append(token)
            else:
                parties.append(self._party(node.product, node.stage.route))
                _bind(floor, parties[-1], token)
        for token in (
            sorted(components, key=lambda each: each.node.route) if len(components) > 1 else components
        ):
            _bind(floor, self._party_that_lacks(token.node, parties, starts), token)
        return parties

    def _party_that_lacks(self, node: Node, parties: list[Party], starts: Starts) -> Party:
        nodes, route = self._trees[node.product], node.route
        for party in parties:
            if party.nodes is nodes and ABSENT < party.at[route] < GONE and route not in party.present:
                return party
        if starts is None:
            parties.append(self.fresh_party(node.product))
        elif any(product == node.product for product, _ in starts):
            product = -1
            while product != node.product:
                product, in_turn = starts.pop(0)
                parties.append(self.fresh_party(product))
                parties[-1].in_turn = in_turn
        else:
            parties.append(self._party(node.product, node.stage.route))
            parties[-1].spare = True
        return parties[-1]


def _bind(floor: Occupancy, party: Party, token: Token) -> None:
    at, place = party.at, token.place
    for route in token.gone:
        at[route] = GONE
    for node in [token.node, *token.frees]:
        at[node.route], party.held[node.route] = node.index, place
        party.present.append(node.route)
        if place != NOWHERE:
            floor.room[place] -= 1
