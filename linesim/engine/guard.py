"""Keeps a cell out of deadlock: a contended place is given only if all parts can still get through."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from linesim.engine.cell import Cell
from linesim.engine.equipment import Place
from linesim.engine.job import Job
from linesim.engine.leg import Leg
from linesim.engine.rehearsal import ABSENT, GONE, Entry, Floor, Party, way_out
from linesim.engine.route import Route, Stage

if TYPE_CHECKING:
    from linesim.engine.flow import Flow

_MOST_REMEMBERED = 5000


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


class Guard:
    def __init__(self, flow: Flow) -> None:
        self.flow, self.cell = flow, flow.cell
        self._census: dict[Token, int] = {}
        self._belts: dict[str, list[Job]] = {name: [] for name in sorted(flow.cell.belts)}
        self._verdicts: dict[Snapshot, tuple[Entry, ...] | None] = {}
        self.way_out: tuple[Entry, ...] = ()
        """From the present state. Its first entry is always allowed, so the line is never left without one."""

    def note(self, job: Job, place: Place | None) -> None:
        """It is at its stage, or on its way there, and takes up room in `place`."""
        self.forget(job)
        self._add(job, self._token(job, job.leg, place))
        if job.token and job.token.place in self._belts:
            self._belts[job.token.place].append(job)

    def note_served(self, job: Job) -> None:
        if token := job.token:
            _count(self._census, token, -1)
            self._add(job, token._replace(served=job.served))

    def forget(self, job: Job) -> None:
        if token := job.token:
            _count(self._census, token, -1)
            if token.place in self._belts:
                self._belts[token.place].remove(job)
            job.token = None

    def _add(self, job: Job, token: Token | None) -> None:
        job.token = token
        _count(self._census, token, 1)

    def _token(self, job: Job, leg: Leg, place: Place | None) -> Token | None:
        return (
            None
            if leg.stage in self.cell.clear
            else Token(leg.stage, place.name if place else None, job.served)
        )

    def allows(self, job: Job, leg: Leg, place: Place) -> bool:
        if place.name not in self.cell.contended or leg.stage.is_exit:
            return True
        if self.way_out and self.way_out[0] == (leg.stage, job.token and job.token.place, place.name):
            self.way_out = self.way_out[1:]
            return True
        return self.adopts({job: self._token(job, leg, place)})

    def adopts(self, changes: Mapping[Job, Token | None]) -> bool:
        """Whether all parts could get through after these changes, which must then be made."""
        snapshot = self._snapshot(changes)
        if snapshot not in self._verdicts:
            if len(self._verdicts) >= _MOST_REMEMBERED:
                self._verdicts.clear()
            self._verdicts[snapshot] = way_out(*_Casting(self.cell, snapshot).cast())
        if (way := self._verdicts[snapshot]) is not None:
            self.way_out = way
        return way is not None

    def _snapshot(self, changes: Mapping[Job, Token | None]) -> Snapshot:
        census, room, supply = self._census.copy(), self.cell.room, self.flow.supply
        for job, token in changes.items():
            _count(census, job.token, -1)
            _count(census, token, 1)
        # A long queue in a storage with no limit is in nobody's way. Its first few parts stand for all.
        enough = 1 + sum(n for token, n in census.items() if token.place and room[token.place] < math.inf)
        products = self.cell.products
        return Snapshot(
            frozenset((token, min(n, enough)) for token, n in census.items()),
            tuple(_riders(name, jobs, changes) for name, jobs in self._belts.items()),
            tuple(self._quota(product, census) for product in products),
            tuple(_runs(supply.announced, changes, enough, single=len(products) == 1)),
            tuple(self._arrived(product, changes, enough) for product in products),
        )

    def _quota(self, product: Route, census: dict[Token, int]) -> float:
        release = self.cell.scenario.release.get(product.part)
        if release is None or release.wip_limit is None:
            return math.inf
        return release.wip_limit - sum(n for token, n in census.items() if token.stage.route is product)

    def _arrived(self, product: Route, changes: Mapping[Job, Token | None], enough: int) -> int:
        queue = self.flow.supply.branches[product].queue
        if queue is self.flow.supply.announced or not queue:
            return 0
        return min(len(queue) - (queue[0] in changes), enough)


def _count(census: dict[Token, int], token: Token | None, change: int) -> None:
    if token is not None:
        census[token] = census.get(token, 0) + change
        if not census[token]:
            del census[token]


def _riders(name: str, jobs: list[Job], changes: Mapping[Job, Token | None]) -> tuple[Stage, ...]:
    staying = (job.leg.stage for job in jobs if job not in changes)
    return (*staying, *(token.stage for token in changes.values() if token and token.place == name))


def _runs(
    announced: Iterable[Job], changes: Mapping[Job, Token | None], enough: int, *, single: bool
) -> Iterable[tuple[Route, int]]:
    routes = (job.leg.stage.route for job in announced if job not in changes)
    for route, run in groupby(routes):
        yield route, sum(1 for _ in zip(range(enough), run, strict=False))
        if single:
            return


class _Casting:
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
