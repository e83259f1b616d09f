"""The orders that have been released, and which of them the next unit is made for."""

from collections.abc import Callable

from linesim.engine.flow.moves import Step, WorkOrder
from linesim.engine.work.machine import Equipment


class OpenOrder:
    def __init__(self, first: Step, job: WorkOrder, quantity: int) -> None:
        self.first, self.job = first, job
        self.left = quantity  # The units that have not been announced.


class OrderBook:
    """In the order of release, or by the `rule` of the equipment that takes parts from the first storage."""

    def __init__(self, chooser: Equipment | None) -> None:
        self._chooser = chooser
        self._orders: list[OpenOrder] = []
        self.last_kind = ""  # Of the unit that was last announced.

    @property
    def has_rule(self) -> bool:
        return self._chooser is not None

    def add(self, order: OpenOrder) -> None:
        self._orders.append(order)

    def take(self) -> OpenOrder | None:
        """The order for one more unit."""
        if not self._orders:
            return None
        order = self._orders[0] if self._chooser is None else min(self._orders, key=self._key(self._chooser))
        order.left, self.last_kind = order.left - 1, order.first.kind
        if not order.left:
            self._orders.remove(order)
        return order

    def take_back(self, first: Step, job: WorkOrder) -> None:
        """A unit that was announced is not to start after all."""
        for order in self._orders:
            if order.job is job:
                order.left += 1
                return
        self._orders.append(OpenOrder(first, job, 1))

    def _key(self, chooser: Equipment) -> Callable[[OpenOrder], tuple[float, float, int]]:
        rule = chooser.settings.rule

        def key(order: OpenOrder) -> tuple[float, float, int]:
            job, value = order.job, 0.0
            if rule == "least_setup":
                value = chooser.settings.mean_setup(self.last_kind, order.first.kind)
            elif rule == "shortest_time":
                value = order.first.next.planned_work
            elif rule != "fifo":
                value = job.priority if rule == "priority" else job.due
            return value, job.released, job.order

        return key
