"""The totals of a replication that belong to no one piece of equipment. All take constant memory."""

from __future__ import annotations

import math
from collections import Counter, deque
from typing import TYPE_CHECKING

from linesim.engine.job import Job
from linesim.engine.record import SHOP_ACCOUNTS, ChainRecord, Histogram, JointRecord, ProductRecord
from linesim.joining import chain
from linesim.scenario import routing
from linesim.scenario.schema.equipment import Cooler

if TYPE_CHECKING:
    from linesim.engine.line import Line

_LEAD_TIME_BIN = 0.005
"""In the logarithm: each bin is half a per cent wide."""


class Wip:
    """The integral of a count is the count times the clock, less the sum of the times at which it changed."""

    def __init__(self) -> None:
        self.units = 0
        self.moment = 0.0

    def unit_seconds(self, now: float) -> float:
        return self.units * now - self.moment


class Books:
    def __init__(self, line: Line) -> None:
        self.line, self.scenario = line, line.scenario
        self.wip = {name: Wip() for name in routing.products(line.scenario)}
        self.finished = self.outcomes = 0
        """Good units, and those with all scrapped parts, since the run began."""
        orders = line.scenario.orders
        self.order_finishes: list[float | None] = [None] * len(orders)
        self.open_orders = len(orders)
        self._owed = [order.quantity for order in orders]
        self._orders: dict[str, deque[int]] = {}
        for number in sorted(range(len(orders)), key=lambda number: orders[number].release):
            self._orders.setdefault(orders[number].product, deque()).append(number)
        self._links = {name: line.streams.generator("chain", name) for name in line.scenario.chains}
        self.open(0.0)

    def open(self, now: float) -> None:
        """Start afresh, as when the warm-up is over."""
        self.products = {name: ProductRecord() for name in self.wip}
        self.joints = {name: JointRecord() for name in self.scenario.joints}
        self.chains = {name: ChainRecord() for name in self.scenario.chains}
        self.scrapped_parts: Counter[str] = Counter()
        self.set_aside = 0
        self.log_lead_times = Histogram(_LEAD_TIME_BIN)
        self.energy = dict.fromkeys(SHOP_ACCOUNTS, 0.0)
        for wip in self.wip.values():
            wip.moment = wip.units * now

    def close(self, now: float) -> None:
        for name, wip in self.wip.items():
            self.products[name].wip_seconds = wip.unit_seconds(now)

    def finish(self, job: Job, now: float) -> None:
        assert job.entered is not None
        part, lead_time = job.leg.part, now - job.entered
        self.finished += 1
        self.outcomes += 1
        record = self.products[part]
        record.units += 1
        record.lead_time.add(lead_time)
        self.log_lead_times.add(math.log(lead_time) if lead_time > 1e-3 else math.log(1e-3))
        if self._orders:
            self._fill_order(part, now)
        if job.gaps:
            self._close_chains(job)

    def _fill_order(self, product: str, now: float) -> None:
        if queue := self._orders.get(product):
            self._owed[queue[0]] -= 1
            if not self._owed[queue[0]]:
                self.order_finishes[queue.popleft()] = now
                self.open_orders -= 1

    def _close_chains(self, job: Job) -> None:
        for name, settings in self.scenario.chains.items():
            if all(joint in job.gaps for joint in settings.joints):
                record, closing = (
                    self.chains[name],
                    chain.closing(self.scenario, name, job.gaps, self._links[name]),
                )
                record.closing.add(closing)
                record.closings.add(closing)
                record.outside += not chain.within(self.scenario, name, closing)

    def scrap(self, job: Job) -> None:
        self.outcomes += 1
        self.scrapped_parts.update((job.part, *job.joined))
        if job.leg.stage.route.role == "product":
            self.products[job.part].scrapped += 1

    def use_coolant(self, joint: str, cooler: str, kilograms: float) -> None:
        settings, used = self.scenario.equipment[cooler], self.joints[joint].coolant
        assert isinstance(settings, Cooler)
        used[settings.medium] = used.get(settings.medium, 0.0) + kilograms

    def charge_idle(self, joules: float) -> None:
        self.energy["idle"] += joules

    def charge_other(self, joules: float) -> None:
        self.energy["other"] += joules
