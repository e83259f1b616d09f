"""The state of a cell as far as deadlock goes, and its parts grouped into units for a rehearsal."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from linesim.engine.cell import Cell
from linesim.engine.rehearsal import ABSENT, GONE, Floor, Party
from linesim.engine.route import Route, Stage


class Token(NamedTuple):
    """All that matters of a part for whether the line can deadlock."""

    stage: Stage
    place: str | None
    served: frozenset[Route]


class Snapshot(NamedTuple):
    tokens: frozenset[tuple[Token, int]]
    belts: tuple[tuple[Stage, ...], ...]
    quotas: tuple[float, ...]
    in_turn: tuple[tuple[Route, int], ...]
    """The units that have not started, in runs of one product."""
    arrived: tuple[int, ...]
    """Those of each product that have arrived, and may start in any order."""


class Casting:
    """Groups a snapshot's parts into units: the host that is furthest gets the components that are."""

    def __init__(self, cell: Cell, snapshot: Snapshot) -> None:
        self.cell, self.snapshot = cell, snapshot
        self.room = cell.room.copy()
        self.pools: dict[Route, list[Token]] = defaultdict(list)
        for token in sorted(Counter(dict(snapshot.tokens)).elements(), key=self._progress):
            self.pools[token.stage.route].append(token)
            if token.place:
                self.room[token.place] -= 1
        self.trees = {product: list(product.tree()) for product in cell.products}

    def cast(self) -> tuple[Floor, list[Party]]:
        cell, snapshot = self.cell, self.snapshot
        routes = [route for tree in self.trees.values() for route in tree]
        hosts = [
            token for route in routes if route.role != "component" for token in self.pools.pop(route, ())
        ]
        parties = [
            self._party(token.stage.route, token) for token in sorted(hosts, key=self._progress, reverse=True)
        ]
        for product, units in zip(cell.products, snapshot.arrived, strict=True):
            parties += self._unstarted([(product, units)], in_turn=False)
        parties += self._unstarted(snapshot.in_turn, in_turn=True)
        for route in routes:
            while self.pools[route]:
                parties.append(self._party(route, self.pools[route].pop()))
                parties[-1].spare = True
        belts = dict(zip(sorted(cell.belts), snapshot.belts, strict=True))
        return Floor(cell, self.room, belts, dict(zip(cell.products, snapshot.quotas, strict=True))), parties

    def _unstarted(self, runs: Iterable[tuple[Route, int]], *, in_turn: bool) -> list[Party]:
        """As many as it takes to use up the components that are in the line."""
        parties, needed = [], 0
        for product in (product for product, units in runs for _ in range(units)):
            if not (left := sum(map(len, self.pools.values()))):
                break
            parties.append(party := self._party(product, None))
            party.started, party.in_turn = False, in_turn
            needed = len(parties) if sum(map(len, self.pools.values())) < left else needed
        return parties[:needed]

    def _progress(self, token: Token) -> tuple[object, ...]:
        """A total order, so that the verdict depends on the snapshot alone."""
        stage, served = token.stage, sorted(route.number for route in token.served)
        in_the_way = token.place in self.cell.contended
        turn = stage.turn if stage.index else -1
        return turn, stage.index, len(served), in_the_way, token.place or "", served, stage.route.root.part

    def _party(self, route: Route, token: Token | None) -> Party:
        routes = self.trees[route.root]
        party = Party(routes, [ABSENT] * len(routes), [None] * len(routes))
        self._bind(party, token or _unmoved(route))
        return party

    def _bind(self, party: Party, token: Token) -> None:
        route = token.stage.route
        party.at[route.number], party.held[route.number] = token.stage.index, token.place
        for branch in route.branches():
            if branch in token.served:
                for gone in branch.tree():
                    party.at[gone.number] = GONE
            elif branch.role == "component":
                self._bind(party, self.pools[branch].pop() if self.pools[branch] else _unmoved(branch))
            elif branch.meeting is token.stage and token.place:
                party.at[branch.number], party.held[branch.number] = 0, token.place
                self.room[token.place] -= 1


def _unmoved(route: Route) -> Token:
    return Token(route.stages[0], None, frozenset())
