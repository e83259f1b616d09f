"""The totals of a replication that belong to no one piece of equipment. All take constant memory."""

from collections import deque
from math import floor, log
from typing import Final

from linesim.engine.clock.streams import Streams
from linesim.engine.clock.timers import MEASURE, SECOND, Clock
from linesim.engine.records.meters import Account, Mains
from linesim.engine.records.record import ChainRecord, Histogram, ProductRecord, Tally
from linesim.engine.records.trace import Tracer
from linesim.joining import dimension_chain
from linesim.scenario import Scenario
from linesim.scenario.model import routing

_LEAD_TIME_BIN: Final = 0.005  # In the logarithm: each bin is half a per cent wide.


class ProductTotals:
    def __init__(self, name: str) -> None:
        self.name = name
        self.units = self.scrapped = self.arrived = self.turned_away = self.wip = 0
        self.lead_time = 0.0
        self.wip_moment = 0.0  # The sum of the times at which `wip` rose, less those at which it fell.
        self.orders: deque[int] = deque()  # The numbers of its open orders, the oldest first.

    def wip_seconds(self, now: float) -> float:
        return (self.wip * now - self.wip_moment) / SECOND

    def open_books(self, now: float) -> None:
        self.units = self.scrapped = self.arrived = self.turned_away = 0
        self.lead_time, self.wip_moment = 0.0, self.wip * now

    def record(self, now: float) -> ProductRecord:
        lead_time, wip = Tally(self.units, self.lead_time / SECOND), self.wip_seconds(now)
        return ProductRecord(self.units, self.scrapped, lead_time, wip, self.arrived, self.turned_away)


class Books:
    def __init__(self, clock: Clock, scenario: Scenario, streams: Streams) -> None:
        self.clock, self.scenario = clock, scenario
        self.products = {name: ProductTotals(name) for name in routing.products(scenario)}
        self.mains = Mains(clock)
        self.idle_energy, self.other_energy = Account(), Account()
        self.tracer: Tracer | None = None
        self.finished = self.scrapped = 0  # Good units and scrapped parts, since the run began.
        self.makespan: float | None = None
        self.stops_at_last_unit = False
        self.order_finishes: list[float | None] = [None] * len(scenario.orders)
        self._owed: list[int] = [order.quantity for order in scenario.orders]
        self._orders_overtake = any(
            each.rule in ("priority", "due_date") for each in scenario.equipment.values()
        )
        self._last_unit: int = scenario.run.units or 0
        for _, number in sorted([(order.release, number) for number, order in enumerate(scenario.orders)]):
            self.products[scenario.orders[number].product].orders.append(number)
        self._links = {name: streams.generator("chain", name) for name in scenario.chains}
        self.open_books()

    def open_books(self) -> None:
        """Start afresh, as when the warm-up is over."""
        self.chains = {name: ChainRecord() for name in self.scenario.chains}
        self.scrapped_parts: dict[str, int] = {}
        self.set_aside = 0
        self._lead_times: dict[int, int] = {}
        self.log_lead_times = Histogram(_LEAD_TIME_BIN, self._lead_times)
        self.idle_energy.joules = self.other_energy.joules = 0.0
        self.mains.open_books()
        for product in self.products.values():
            product.open_books(self.clock.now)

    def finish(self, product: ProductTotals, lead_time: float, order: int) -> None:
        self.finished += 1
        product.units += 1
        product.lead_time += lead_time
        column = floor(log(lead_time / SECOND if lead_time > 1e3 else 1e-3) / _LEAD_TIME_BIN + 1e-6)
        self._lead_times[column] = self._lead_times.get(column, 0) + 1
        if product.orders:
            self._fill_order(product.orders, order)
        if self.finished == self._last_unit:
            self._note_last_unit()
        if self.tracer is not None:
            self.tracer.finish(product.name)

    def _fill_order(self, orders: deque[int], number: int) -> None:
        """Units are alike, and fill the oldest order, unless a rule lets one order overtake another."""
        if not (self._orders_overtake and number >= 0 and self._owed[number]):
            number = orders[0]
        self._owed[number] -= 1
        if not self._owed[number]:
            orders.remove(number)
            self.order_finishes[number] = self.clock.now / SECOND
            if not any(product.orders for product in self.products.values()):
                self._note_last_unit()

    def _note_last_unit(self) -> None:
        self.makespan = self.clock.now / SECOND
        if self.stops_at_last_unit:
            self.clock.at(self.clock.now, self.clock.stop, MEASURE)

    def close_chains(self, gaps: dict[str, float]) -> None:
        """A unit has been finished whose joints left these axial gaps."""
        for name, settings in self.scenario.chains.items():
            if all(joint in gaps for joint in settings.joints):
                record = self.chains[name]
                closing = dimension_chain.closing(self.scenario, name, gaps, self._links[name])
                record.closing.add(closing)
                record.closings.add(closing)
                record.outside += not dimension_chain.within(self.scenario, name, closing)
