"""Keeps a cell out of deadlock: a contended place is given only if all parts can still get through."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import TYPE_CHECKING

from linesim.engine.equipment import Place
from linesim.engine.job import Job
from linesim.engine.leg import Leg
from linesim.engine.rehearsal import Entry, way_out
from linesim.engine.route import Route, Stage
from linesim.engine.snapshot import Casting, Snapshot, Token

if TYPE_CHECKING:
    from linesim.engine.flow import Flow

_MOST_REMEMBERED = 5000


class Guard:
    def __init__(self, flow: Flow) -> None:
        self.flow, self.cell = flow, flow.cell
        self._census: dict[Token, int] = {}
        self._belts: dict[str, list[Job]] = {name: [] for name in sorted(flow.cell.belts)}
        self._verdicts: dict[Snapshot, tuple[Entry, ...] | None] = {}
        self.way_out: tuple[Entry, ...] = ()
        """From the present state. Its first entry is always allowed, so there is always a next move."""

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
            self._verdicts[snapshot] = way_out(*Casting(self.cell, snapshot).cast())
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
