"""What is to be made, and the calls for its components."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import chain, cycle, repeat
from typing import TYPE_CHECKING

from linesim.engine.cell import Cell
from linesim.engine.clock import CLAIMS
from linesim.engine.feed import Feed
from linesim.engine.job import Job
from linesim.engine.meetings import programmed_turns
from linesim.engine.outlet import Branch, Outlet, Stock
from linesim.engine.route import Route
from linesim.engine.storage import Source
from linesim.engine.streams import Draw
from linesim.scenario.routing import release_of

if TYPE_CHECKING:
    from linesim.engine.line import Line


class Supply:
    """Units are announced some time before they start, so that their components can be ready for them."""

    def __init__(self, line: Line, cell: Cell) -> None:
        self.line, self.cell = line, cell
        routes = [route for product in cell.products for route in product.tree() if route.role != "freed"]
        self.stocks = {route.part: Stock(release_of(line.scenario, route.part)) for route in routes}
        self.announced: deque[Job] = deque()
        """The products that take turns, in their order."""
        self._in_turn = Outlet(self)
        self._in_turn.queues.append(self.announced)
        self.outlets: dict[object, Outlet] = {None: self._in_turn}
        self.branches = {route: self._branch(route) for route in routes}
        self._ahead = cell.ahead
        self._backlog: Iterator[Route] = iter(())
        self._orders_due: deque[Iterator[Route]] = deque()
        self._orders_to_come: list[Route] = []
        self._looking = False

    def _branch(self, route: Route) -> Branch:
        line, stock = self.line, self.stocks[route.part]
        legs = [line.legs[stage] for stage in route.stages]
        source = Source(line.storage(route.stages[0].places[0]), stocked=bool(stock.every))
        source.storage.outlets.append(legs[1])
        if route.role == "product" and not stock.every:
            outlet, queue = self._in_turn, self.announced
        else:
            limited = stock.every or stock.quota < math.inf
            outlet, queue = self.outlets.setdefault(route.part if limited else route, Outlet(self)), deque()
            outlet.queues.append(queue)
        branch = Branch(legs[0], source, outlet, queue, [feed for leg in legs for feed in leg.feeds])
        if route.role == "component" and self.stocks[route.root.part].every and not line.scenario.run.units:
            own = (
                name for stage in route.stages[1:] for name in stage.places if name not in self.cell.shared
            )
            branch.spares = max((line.scenario.equipment[name].at_once for name in own), default=1) - 1
        return branch

    def begin(self) -> None:
        line = self.line
        for part, route in {route.part: route for route in self.branches}.items():
            if every := self.stocks[part].every:
                line.clock.at(0.0, partial(self._arrive, route, line.streams.times(every, "arrivals", part)))
        products = {route.part: route for route in self.cell.products}
        for order in line.scenario.orders:
            if product := products.get(order.product):
                self._orders_to_come.append(product)
                line.clock.at(max(order.release, 0.0), partial(self._release_order, product, order.quantity))
        if not line.scenario.orders:
            endless = [route for route in self.cell.products if not self.stocks[route.part].every]
            turns = programmed_turns(line.scenario, endless) or endless
            lots = (repeat(route, self.stocks[route.part].lot) for route in cycle(turns))
            self._backlog = chain.from_iterable(lots)
            line.clock.at(0.0, self.look_ahead)

    def look_ahead(self) -> None:
        if self._looking:
            return
        self._looking = True
        while (
            len(self.announced) < self._ahead and self.line.to_start > 0 and (route := self._next_product())
        ):
            self.line.to_start -= 1
            self._announce(route, self.line.next_rank())
        self._looking = False
        self._in_turn.offer()

    def _next_product(self) -> Route | None:
        while (route := next(self._backlog, None)) is None and self._orders_due:
            self._backlog = self._orders_due.popleft()
        return route

    def _release_order(self, route: Route, quantity: int) -> None:
        self._orders_to_come.remove(route)
        self._orders_due.append(repeat(route, quantity))
        self.look_ahead()

    def _announce(self, route: Route, rank: float, *, first: bool = False) -> Job:
        branch = self.branches[route]
        job = Job(branch.first, branch.source, rank)
        job.outlet = branch.outlet
        (branch.queue.appendleft if first else branch.queue.append)(job)
        for feed in branch.feeds:
            if first:
                feed.hosts.insert(sum(host.outlet is None for host in feed.hosts), job)
            else:
                feed.hosts.append(job)
            self._call(feed)
            if first or branch.spares or len(feed.parts) > len(feed.hosts) or feed.parts[-1].host is not job:
                feed.rebind()
        return job

    def _call(self, feed: Feed) -> None:
        """Bring the number of components in line with the number of hosts."""
        branch = self.branches[feed.route]
        while (position := len(feed.parts)) < len(feed.hosts) + branch.spares:
            host = feed.hosts[position] if position < len(feed.hosts) else None
            part = self._announce(feed.route, host.rank if host else math.inf)
            part.host = host
            feed.parts.append(part)
        while len(feed.parts) > len(feed.hosts) + branch.spares and branch.queue:
            self._cancel(branch.queue[-1])
        branch.outlet.offer()

    def _cancel(self, job: Job) -> None:
        """Take back a part that has not left its first storage."""
        branch = self.branches[job.leg.stage.route]
        if branch.outlet.offered is job:
            branch.outlet.retract()
        branch.queue.remove(job)
        job.outlet = None
        self._strike_off(job)

    def _strike_off(self, job: Job) -> None:
        if (own := job.leg.feed) is not None:
            own.parts.remove(job)
        for feed in self.branches[job.leg.stage.route].feeds:
            if feed.route not in job.served:
                feed.hosts.remove(job)
                self._call(feed)
                feed.rebind()

    def _arrive(self, route: Route, interval: Draw) -> None:
        line, branch, stock = self.line, self.branches[route], self.stocks[route.part]
        line.clock.at(line.clock.now + interval(), partial(self._arrive, route, interval))
        passing = not branch.source.storage.capacity
        for _ in range(stock.lot):
            if route.role == "product":
                self._arrive_unit(route, passing=passing)
            elif branch.source.has_room or (passing and not stock.on_hand):
                branch.source.receive(None)
                stock.on_hand += 1
        branch.outlet.offer()
        branch.first.flow.look_at(branch.first.next)

    def _arrive_unit(self, route: Route, *, passing: bool) -> None:
        line, branch = self.line, self.branches[route]
        if line.to_start <= 0:
            return
        line.books.products[route.part].arrived += 1
        if not (passing or branch.source.has_room):
            line.books.products[route.part].turned_away += 1
            return
        line.to_start -= 1
        self.stocks[route.part].on_hand += 1
        job = self._announce(route, line.next_rank())
        branch.source.receive(job)
        line.admit(job)
        if passing:
            line.clock.at(line.clock.now, partial(self._turn_away, job), CLAIMS)

    def _turn_away(self, job: Job) -> None:
        """A storage of capacity 0 keeps no part that the line did not take as it came."""
        if outlet := job.outlet:
            self._cancel(job)
            job.holder.release(job)
            self.stocks[job.part].on_hand -= 1
            self.line.to_start += 1
            self.line.dismiss(job)
            self.line.books.products[job.part].turned_away += 1
            outlet.offer()

    def left(self, job: Job, parts: int = 1) -> None:
        """It no longer counts against its `wip_limit`; with `parts` of -1, it does again."""
        if (stock := self.stocks.get(job.leg.part)) and stock.quota < math.inf:
            stock.quota += parts
            self.branches[job.leg.stage.route].outlet.offer()

    def replace(self, job: Job) -> None:
        """It has been scrapped. Its components go to the next unit, and another is called in its place."""
        route = job.leg.stage.route
        if route.role == "freed":
            return
        if self.line.scenario.orders and route.role == "product" and not self.stocks[route.part].every:
            self._in_turn.retract()
            self._announce(route, job.rank, first=True)
        elif route.role == "product":
            self.line.to_start += 1
        self._strike_off(job)
        if feed := job.leg.feed:
            self._call(feed)
            feed.rebind()
        self.left(job)
        self.look_ahead()

    def has_more(self, product: Route) -> bool:
        """Whether more of this product may yet leave its first storage."""
        if any(job.leg.stage.route is product for job in self.branches[product].queue):
            return True
        if self.line.scenario.orders:
            return (
                bool(self.stocks[product.part].every)
                or product in self._orders_to_come
                or len(self.announced) >= self._ahead
            )
        return self.line.to_start > 0

    def awaits_arrival(self, product: Route) -> bool:
        """Whether something that this product lacks will come from outside the line."""
        if self._orders_to_come and not self.announced:
            return True
        stock = self.stocks[product.part]
        if stock.every and stock.quota > 0 and not self.branches[product].queue and self.line.to_start > 0:
            return True
        components = (route for route in product.tree() if route.role == "component")
        return any(self.branches[route].queue and not self.stocks[route.part].on_hand for route in components)
