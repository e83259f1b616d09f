"""What is to be made and the calls for its components, and how both are offered to the line."""

from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import cycle
from math import inf

from linesim.engine.clock.streams import Draw
from linesim.engine.clock.timers import TIME_LIMITS, ticks
from linesim.engine.control.order_book import OpenOrder, OrderBook
from linesim.engine.equipment.plant import Plant
from linesim.engine.equipment.storage import StoragePlace
from linesim.engine.flow.feed import Feed
from linesim.engine.flow.life_cycle import admit, dismiss
from linesim.engine.flow.moves import NO_JOB, Holder, Part, ReleaseControl, Step, WorkOrder
from linesim.engine.plan.cell import Cell
from linesim.engine.plan.route import Route
from linesim.engine.plan.routing import programmed_turns
from linesim.engine.records.states import WAITING
from linesim.scenario.model.routing import release_of
from linesim.scenario.schema import routes as schema
from linesim.scenario.schema.orders import Order


class Stock:
    """How one kind of part is released."""

    def __init__(self, release: schema.Release) -> None:
        self.every = release.every
        self.lot: int = release.lot
        self.quota = float(release.wip_limit or inf)  # How many more its `wip_limit` lets into the line.
        self.on_hand = 0.0 if self.every else inf
        self.next_arrival = inf
        self.job = NO_JOB if release.priority is None else WorkOrder(release.priority)


class Outlet:
    """Offers the line one part at a time, the one for the oldest unit, as far as its stock allows."""

    def __init__(self, stocks: dict[str, Stock], queues: list[deque[Part]]) -> None:
        self._stocks, self.queues = stocks, queues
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

    def strike_off(self, part: Part) -> None:
        """It leaves its first storage, or is cancelled."""
        if part is self.offered:
            self.offered = None


class OpenOutlet(Outlet):
    """Offers all that have arrived, where they go different ways and so need not wait behind each other."""

    def __init__(self, stocks: dict[str, Stock]) -> None:
        super().__init__(stocks, [])
        self._offers = 0

    def offer(self) -> None:
        while self._offers < len(self.queues[0]):
            self._offers += 1
            self.queues[0][self._offers - 1].line_up()

    def strike_off(self, part: Part) -> None:
        self._offers -= 1


def _age(part: Part) -> tuple[float, int]:
    return part.rank, part.step.next.turn


class Start(Holder):
    """The start of one route: its first storage, as the holder of its parts that have not left it."""

    def __init__(self, first: Step, storage: StoragePlace, stock: Stock, outlet: Outlet, queue: deque[Part]):
        self.name, self.place, self.index, self.rejects, self.shut = storage.name, None, 0, 0, False
        self.first, self.storage, self.stock, self.outlet, self.queue = first, storage, stock, outlet, queue
        self.feed: Feed | None = None  # For a component, what calls it.
        self.components: list[tuple[Feed, Start]] = []
        self.spares = 0  # Components that are called before their units have arrived, to fill a furnace.
        self.in_crates = 0  # The same, to fill its crates and the storages that they go to.
        storage.sources.append(self)
        storage.outlets.append(first.next)

    def take_in(self) -> None:
        """A part has arrived. An endless supply has no arrivals, and no level."""
        self.stock.on_hand += 1.0
        self.storage.reserve(None)
        self.storage.shelf.level.add(1)
        if self.storage.shelf.has_states:
            self.storage.shelf.enter(WAITING)

    def release(self, part: Part) -> None:
        if self.stock.every is not None:
            self.storage.shelf.release(part)
        if part.entered < 0.0:
            admit(part)


def _job_of(number: int, order: Order, usual: WorkOrder) -> WorkOrder:
    due = inf if order.due is None else order.due
    return WorkOrder(order.priority or usual.priority, due, number, ticks(max(order.release, 0.0)))


class Supply(ReleaseControl):
    """Units are announced some time before they start, so that their components can be ready for them."""

    def __init__(self, plant: Plant, cell: Cell, storages: dict[str, StoragePlace]) -> None:
        self._plant, self._clock, self.cell = plant, plant.clock, cell
        routes = [route for product in cell.products for route in product.tree() if route.role != "freed"]
        self.stocks = {route.part: Stock(release_of(plant.scenario, route.part)) for route in routes}
        self._has_limits = any(stock.quota < inf for stock in self.stocks.values())
        self.announced: deque[Part] = deque()  # The products that take turns, in their order.
        self._in_turn = Outlet(self.stocks, [self.announced])
        self.outlets: dict[object, Outlet] = {None: self._in_turn}
        self.starts = {route: self._start(route, storages[route.stages[0].places[0]]) for route in routes}
        self._start_of = {
            plant.steps[stage]: self.starts[route] for route in routes for stage in route.stages
        }
        for route, start in self.starts.items():
            start.components = [(plant.feeds[each], self.starts[each]) for each in route.components()]
        self._ahead: int = cell.ahead
        self._backlog: Iterator[Start] = iter([])  # The products' turns, for ever.
        firsts = [plant.equipment[route.stages[1].places[0]] for route in cell.products]
        self._book = OrderBook(next((each for each in firsts if each.settings.rule != "oldest"), None))
        self._last_started = ""
        self._orders = {
            number: OpenOrder(start.first, _job_of(number, order, start.stock.job), order.quantity)
            for number, order in sorted(enumerate(plant.scenario.orders), key=lambda each: each[1].release)
            for route, start in self.starts.items()
            if route.part == order.product
        }
        self._has_orders = bool(plant.scenario.orders)
        self._orders_to_come: list[Start] = []

    def _start(self, route: Route, storage: StoragePlace) -> Start:
        plant, stock = self._plant, self.stocks[route.part]
        first = plant.steps[route.stages[0]]
        if route.role == "product" and not stock.every:
            outlet, queue = self._in_turn, self.announced
        else:
            key = route.part if stock.every or stock.quota < inf else route
            branches = bool(route.stages[1].is_optional or route.stages[1].shares)
            is_open = branches and route.role == "product" and stock.quota == inf
            new = OpenOutlet(self.stocks) if is_open else Outlet(self.stocks, [])
            outlet, queue = self.outlets.setdefault(key, new), deque()
            outlet.queues.append(queue)
        start = Start(first, storage, stock, outlet, queue)
        start.feed = plant.feeds.get(route)
        if start.feed is not None and self.stocks[route.root.part].every and not plant.scenario.run.units:
            own = {name for stage in route.stages[1:] for name in stage.places} - self.cell.shared
            start.spares = max([plant.scenario.equipment[name].at_once for name in own], default=1) - 1
        if start.feed is not None and self.stocks[route.root.part].every:
            start.in_crates = self.cell.crate_stock(route)
        return start

    def begin(self) -> None:
        scenario, clock = self._plant.scenario, self._clock
        for kind, start in {start.first.kind: start for start in self.starts.values()}.items():
            if every := start.stock.every:
                clock.at(
                    0.0, partial(self._arrive, start, self._plant.streams.times(every, "arrivals", kind))
                )
        for order in self._orders.values():
            self._orders_to_come.append(self._start_of[order.first])
            clock.at(order.job.released, partial(self._release_order, order))
        if not scenario.orders:
            endless = [route for route in self.cell.products if not self.stocks[route.part].every]
            turns = [self.starts[route] for route in programmed_turns(scenario, endless) or endless]
            self._backlog = cycle([start for start in turns for _ in range(start.stock.lot)])
            clock.at(0.0, self._look_ahead)

    def launch(self, part: Part) -> None:
        start, part.has_started = self._start_of[part.step], True
        start.stock.quota -= 1.0
        start.stock.on_hand -= 1.0
        start.queue.remove(part)
        start.outlet.strike_off(part)
        if start.outlet is self._in_turn:
            self._last_started = start.first.kind
            self._look_ahead()
        else:
            start.outlet.offer()

    def _look_ahead(self) -> None:
        while len(self.announced) < self._ahead and self._plant.units_to_start > 0.0:
            if (start := next(self._backlog, None)) is not None:
                self._announce(start, self._next_rank())
            elif (order := self._book.take()) is not None:
                self._announce(self._start_of[order.first], self._next_rank()).job = order.job
            else:
                break
        self._in_turn.offer()

    def _next_rank(self) -> float:
        plant = self._plant
        plant.units_to_start -= 1.0
        plant.units_announced += 1.0
        return plant.units_announced

    def _release_order(self, order: OpenOrder) -> None:
        self._orders_to_come.remove(self._start_of[order.first])
        if order.left:
            self._book.add(order)
        if self._book.has_rule:
            self._take_back_units()
        self._look_ahead()
        order.first.next.wake()

    def _take_back_units(self) -> None:
        """The new order may go before those that are announced."""
        while self.announced:
            part = self.announced[-1]
            self._cancel(self._start_of[part.step], part)
            self._book.take_back(part.step, part.job)
        self._book.last_kind = self._last_started

    def _announce(self, start: Start, rank: float) -> Part:
        part = Part(start.first, start, rank)
        start.queue.append(part)
        if start.stock.job is not NO_JOB:
            part.job = start.stock.job
        if start.components:
            self._call_components(start, part)
        return part

    def _call_components(self, start: Start, part: Part) -> None:
        for feed, component in start.components:
            if not part.served & feed.bit:
                feed.bases.append(part)
                self._call(feed, component)
                if len(feed.parts) > len(feed.bases) or feed.parts[-1].base is not part:
                    feed.rebind()

    def take_in(self, start: Start) -> None:
        """A part is in its first storage when the run starts."""
        if start.feed is None:
            self._arrive_unit(start, passing=False)
        else:
            start.take_in()
        start.outlet.offer()

    def start_at(self, start: Start, step: Step) -> Part:
        """A part that is at this later step when the run starts. Components must come before products."""
        part = Part(step, start, self._next_rank() if start.feed is None else inf)
        part.has_started, part.job = True, start.stock.job
        start.stock.quota -= 1.0
        for stage in step.stage.route.stages[: step.index]:
            part.served |= sum([1 << branch.number for branch in stage.feeds + stage.frees])
        for order in self._orders.values():
            if order.first is start.first and order.left:
                part.job, order.left = order.job, order.left - 1
                break
        if start.feed is not None:
            start.feed.parts.append(part)
        self._call_components(start, part)
        return part

    def _announce_again(self, start: Start, scrapped: Part) -> None:
        """A unit of an order has been scrapped, and is made again before all that have not started."""
        self._in_turn.retract()
        part = Part(start.first, start, scrapped.rank)
        part.job = scrapped.job
        start.queue.appendleft(part)
        for feed, component in start.components:
            feed.bases.insert(len([base for base in feed.bases if base.has_started]), part)
            self._call(feed, component)
            feed.rebind()

    def _call(self, feed: Feed, start: Start) -> None:
        """Bring the number of components in line with the number of base parts."""
        spares = max(start.spares, int(min(start.in_crates, self._plant.units_to_start)))
        wanted = len(feed.bases) + spares
        while (position := len(feed.parts)) < wanted:
            base = feed.bases[position] if position < len(feed.bases) else None
            part = self._announce(start, inf if base is None else base.rank)
            part.base = base
            feed.parts.append(part)
        while len(feed.parts) > wanted and start.queue:
            self._cancel(start, start.queue[-1])
        start.outlet.offer()

    def _cancel(self, start: Start, part: Part) -> None:
        """Take back a part that has not left its first storage."""
        if part.withdraw():
            start.outlet.strike_off(part)
        start.queue.remove(part)
        self._strike_off(start, part)

    def _strike_off(self, start: Start, part: Part) -> None:
        if start.feed is not None:
            start.feed.parts.remove(part)
        for feed, component in start.components:
            if not part.served & feed.bit:
                feed.bases.remove(part)
                self._call(feed, component)
                feed.rebind()

    def _arrive(self, start: Start, interval: Draw) -> None:
        stock, passing = start.stock, not start.storage.capacity
        stock.next_arrival = self._clock.now + interval()
        self._clock.at(stock.next_arrival, partial(self._arrive, start, interval))
        for _ in range(stock.lot):
            if start.first.surpluses and start.first.takes_surplus():
                continue
            if start.feed is None:
                self._arrive_unit(start, passing=passing)
            elif (not stock.on_hand) if passing else start.storage.room > 0.0:
                start.take_in()
        start.outlet.offer()
        start.first.next.notify()

    def _arrive_unit(self, start: Start, *, passing: bool) -> None:
        totals = self._plant.books.products[start.first.kind]
        if self._plant.units_to_start <= 0.0:
            return
        totals.arrived += 1
        if not (passing or start.storage.room > 0.0):
            totals.turned_away += 1
            return
        start.take_in()
        admit(part := self._announce(start, self._next_rank()))
        if passing:
            self._clock.at(self._clock.now, partial(self._turn_away, start, part), TIME_LIMITS)

    def _turn_away(self, start: Start, part: Part) -> None:
        """A storage of capacity 0 keeps no part that the line did not take as it came."""
        if not part.has_started:
            self._cancel(start, part)
            part.holder.release(part)
            start.stock.on_hand -= 1.0
            self._plant.units_to_start += 1.0
            dismiss(part)
            self._plant.books.products[part.step.kind].turned_away += 1
            start.outlet.offer()

    def count_out(self, part: Part, parts: int) -> None:
        if self._has_limits and (start := self._start_of.get(part.step)) is not None:
            start.stock.quota += parts
            start.outlet.offer()

    def replace(self, part: Part) -> None:
        """Its components go to the next unit, and another is called in its place."""
        if (start := self._start_of.get(part.step)) is None:
            return  # It was freed by a split.
        if self._has_orders and start.outlet is self._in_turn:
            self._announce_again(start, part)
        elif start.feed is None:
            self._plant.units_to_start += 1.0
        self._strike_off(start, part)
        if start.feed is not None:
            self._call(start.feed, start)
            start.feed.rebind()
        self.count_out(part, 1)
        for outlet in self.outlets.values():
            if outlet.offered is not outlet.head():  # An older unit needs the same stock now.
                outlet.retract()
                outlet.offer()
        self._look_ahead()

    def has_more(self, product: Route) -> bool:
        """Whether more of this product may yet leave its first storage."""
        start = self.starts[product]
        if not self._has_orders and self._plant.units_to_start > 0.0:
            return True
        if any(part.holder is start for part in start.queue):
            return True
        is_held_back = start in self._orders_to_come or len(self.announced) >= self._ahead
        return self._has_orders and (bool(start.stock.every) or is_held_back)

    def awaits_arrival(self, product: Route) -> bool:
        """Whether something that this product lacks will come from outside the line."""
        if self._orders_to_come and not self.announced:
            return True
        start, units_to_start = self.starts[product], self._plant.units_to_start
        if start.stock.every and start.stock.quota > 0.0 and not start.queue and units_to_start > 0.0:
            return True
        components = [self.starts[route] for route in product.tree() if route.role == "component"]
        return any(each.queue and not each.stock.on_hand for each in components)
