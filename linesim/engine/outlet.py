"""Where routes start: the stock of each kind of part, and the offer of the next one to the line."""

from __future__ import annotations

import math
from collections import deque
from typing import TYPE_CHECKING

from linesim.engine.feed import Feed
from linesim.engine.job import Job
from linesim.engine.leg import Leg
from linesim.engine.storage import Source
from linesim.scenario.schema.routes import Release

if TYPE_CHECKING:
    from linesim.engine.supply import Supply


class Stock:
    """How one kind of part is released."""

    def __init__(self, release: Release) -> None:
        self.every, self.lot = release.every, release.lot
        self.quota: float = release.wip_limit or math.inf
        """How many more its `wip_limit` lets into the line."""
        self.on_hand = 0 if self.every else math.inf


class Outlet:
    """Offers the line one part at a time, the one for the oldest unit, as far as its stock allows."""

    def __init__(self, supply: Supply) -> None:
        self.supply = supply
        self.queues: list[deque[Job]] = []
        self.offered: Job | None = None

    @property
    def head(self) -> Job | None:
        if len(self.queues) == 1:
            return self.queues[0][0] if self.queues[0] else None
        heads = (queue[0] for queue in self.queues if queue)
        return min(heads, key=lambda job: (job.rank, job.leg.next.stage.turn), default=None)

    def offer(self) -> None:
        if self.offered is None and (job := self.head):
            stock = self.supply.stocks[job.leg.part]
            if stock.quota > 0 and stock.on_hand > 0:
                self.offered = job
                job.leg.flow.ready(job)

    def retract(self) -> None:
        if job := self.offered:
            self.offered = None
            job.leg.flow.withdraw(job)

    def launch(self, job: Job) -> None:
        """The offered part has been given a place to go to."""
        supply = self.supply
        stock = supply.stocks[job.leg.part]
        stock.quota -= 1
        stock.on_hand -= 1
        supply.branches[job.leg.stage.route].queue.popleft()
        job.outlet = self.offered = None
        supply.look_ahead()
        self.offer()


class Branch:
    """The start of one route."""

    def __init__(
        self, first: Leg, source: Source, outlet: Outlet, queue: deque[Job], feeds: list[Feed]
    ) -> None:
        self.first, self.source, self.outlet, self.queue, self.feeds = first, source, outlet, queue, feeds
        self.spares = 0
        """Components that are called before their units have arrived, to fill a furnace."""
