"""Where routes start: the stock of each kind of part, and the offer of the next one to the line."""

from __future__ import annotations

from collections import deque
from math import inf

from linesim.engine.equipment.storage import Source
from linesim.engine.flow.feed import Feed
from linesim.engine.flow.moves import Part, Step
from linesim.scenario.schema import routes as schema


class Stock:
    """How one kind of part is released."""

    def __init__(self, release: schema.Release) -> None:
        self.every = release.every
        self.lot: int = release.lot
        self.quota = float(release.wip_limit or inf)  # How many more its `wip_limit` lets into the line.
        self.on_hand = 0.0 if self.every else inf


class Outlet:
    """Offers the line one part at a time, the one for the oldest unit, as far as its stock allows."""

    def __init__(self, stocks: dict[str, Stock]) -> None:
        self._stocks = stocks
        self.queues: list[deque[Part]] = []
        self.offered: Part | None = None

    def head(self) -> Part | None:
        first: Part | None = None
        for queue in self.queues:
            if queue and (first is None or _age(queue[0]) < _age(first)):
                first = queue[0]
        return first

    def offer(self) -> None:
        if self.offered is None and (part := self.head()) is not None:
            stock = self._stocks[part.step.kind]
            if stock.quota > 0.0 and stock.on_hand > 0.0:
                self.offered = part
                part.line_up()

    def retract(self) -> None:
        if (part := self.offered) is not None:
            self.offered = None
            part.withdraw()


def _age(part: Part) -> tuple[float, int]:
    return part.rank, part.step.next.turn


class Start:
    """The start of one route."""

    def __init__(self, first: Step, source: Source, stock: Stock, outlet: Outlet, queue: deque[Part]) -> None:
        self.first, self.source, self.stock, self.outlet, self.queue = first, source, stock, outlet, queue
        self.feed: Feed | None = None  # For a component, what calls it.
        self.components: list[tuple[Feed, Start]] = []
        self.spares = 0  # Components that are called before their units have arrived, to fill a furnace.
