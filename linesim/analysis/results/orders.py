"""When each order is finished, and its probability of being on time."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median_high

from linesim.analysis.results.result_keys import NamedValues
from linesim.analysis.statistics.estimates import Estimate, estimate_mean, proportion
from linesim.engine.records.record import RunRecord
from linesim.scenario import Scenario
from linesim.scenario.schema.calendar import WEEKDAYS, clock_time

_MINUTES_A_DAY = 24 * 60
_ROUNDING = 1e-3
"""Seconds by which a long sum of times may miss its exact value."""


@dataclass(frozen=True)
class OrderResult(NamedValues):
    """One order. Times in seconds count from the start of the clock."""

    name: str
    product: str
    quantity: int
    release: str
    due: str | None
    finish: str | None
    """The finish in the median replication, since a mean could fall in a night or a weekend."""
    release_s: float
    due_s: float | None
    finish_s: Estimate
    """Empty unless every replication finished the order. A mean of only those that did would be too early."""
    on_time: Estimate


def order_results(scenario: Scenario, records: Sequence[RunRecord]) -> list[OrderResult]:
    monday = scenario.run.start
    # A deterministic line repeats itself, so an order is either certainly on time or certainly late.
    certain = len(records) > 1 and all(r.order_finishes == records[0].order_finishes for r in records)
    certain = certain and all(r.equipment == records[0].equipment for r in records)
    orders = []
    for index, order in enumerate(scenario.orders):
        finishes = [record.order_finishes[index] for record in records]
        finished = [finish for finish in finishes if finish is not None]
        always = len(finished) == len(finishes)
        outcomes = [_on_time(order.due, record.order_finishes[index], record) for record in records]
        known = [outcome for outcome in outcomes if outcome is not None]
        orders.append(
            OrderResult(
                name=order.name,
                product=order.product,
                quantity=order.quantity,
                release=moment(order.release, monday),
                due=None if order.due is None else moment(order.due, monday),
                finish=moment(median_high(finished), monday) if always else None,
                release_s=order.release,
                due_s=order.due,
                finish_s=estimate_mean(finished) if always else Estimate(),
                on_time=estimate_mean(known) if certain else proportion(sum(known), len(known)),
            )
        )
    return orders


def on_time_share(scenario: Scenario, record: RunRecord) -> float | None:
    """Among the orders that were finished, or fell due, before the run ended."""
    pairs = zip(scenario.orders, record.order_finishes, strict=True)
    known = [met for order, finish in pairs if (met := _on_time(order.due, finish, record)) is not None]
    return sum(known) / len(known) if known else None


def moment(seconds: float, monday: dt.date | None) -> str:
    """A reading of the clock: "2027-03-02 14:05", or "day 2, Tue 14:05" where no date is known."""
    day, minutes = divmod(round(seconds / 60), _MINUTES_A_DAY)
    time = clock_time(60 * minutes)
    if monday is None or day > (dt.date.max - monday).days:
        return f"day {day + 1}, {WEEKDAYS[day % 7][:3]} {time}"
    return f"{monday + dt.timedelta(days=day)} {time}"


def _on_time(due: float | None, finish: float | None, record: RunRecord) -> bool | None:
    if due is None:
        return None
    if finish is None:
        return False if due <= record.warmup + record.elapsed else None
    return finish <= due + _ROUNDING
