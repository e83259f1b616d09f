"""Whether, and from when, a run has settled."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from linesim.analysis.results.capacity import estimate_capacity, oversupplied_storages
from linesim.analysis.statistics.estimates import estimate_mean
from linesim.engine import plan_line
from linesim.engine.records.record import RunRecord
from linesim.scenario import Scenario

MSER_BATCH = 5

_QUARTERS = 4
_LEAST_GROWTH = 3.0
"""Units. A line's own stations can account for less."""


def mser5(observations: ArrayLike) -> int:
    """How many observations to drop from the start, by the marginal standard error rule in batches of 5.

    That is the cut, within the first half, which leaves the least variance over the count that remains.
    """
    values = np.asarray(observations, dtype=float)
    batches = values[: len(values) // MSER_BATCH * MSER_BATCH].reshape(-1, MSER_BATCH).mean(axis=1)
    if len(batches) < 2:
        return 0
    errors = np.array([batches[cut:].var() / (len(batches) - cut) for cut in range(len(batches) // 2 + 1)])
    # On a deterministic line the errors differ by rounding alone; the earliest cut is then taken.
    noise = (1e-9 * np.abs(batches).max()) ** 2
    return MSER_BATCH * int(np.argmax(errors <= errors.min() + noise))


def wip_growth(scenario: Scenario, records: Sequence[RunRecord]) -> tuple[float, float] | None:
    """The work in progress at the start and at the end, if it grows all through the measured time.

    The test uses the least work in progress in each quarter of the run. A queue that is only long, or that
    fills over a weekend, comes back down, and one that grows does not. Random noise can hide slow growth,
    so any net rise counts if the arrivals are known to exceed the capacity.
    """
    if scenario.orders or scenario.run.units or len(records[0].series.wip) < _QUARTERS:
        return None
    wip = np.array([record.series.wip for record in records])
    start, end = float(wip[:, 0].mean()), float(wip[:, -1].mean())
    if _climbs(wip) or (end - start >= _LEAST_GROWTH and _overloaded(scenario, records)):
        return start, end
    return None


def stock_growth(scenario: Scenario, records: Sequence[RunRecord]) -> dict[str, tuple[float, float]]:
    """The same by storage, for the components that pile up outside the work in progress."""
    if scenario.orders or scenario.run.units or len(records[0].series.wip) < _QUARTERS:
        return {}
    oversupplied = cache(lambda: oversupplied_storages(plan_line(scenario)))
    growth = {}
    for name in records[0].series.stocks:
        stock = np.array([record.series.stocks[name] for record in records])
        start, end = float(stock[:, 0].mean()), float(stock[:, -1].mean())
        if _climbs(stock) or (end - start >= _LEAST_GROWTH and name in oversupplied()):
            growth[name] = start, end
    return growth


def grows_with_a_queue(path: str) -> bool:
    """Whether this result has no long-run value on a line that has not settled."""
    return path.rpartition(".")[2].startswith(("lead_time", "wip"))


def _climbs(levels: NDArray[np.float64]) -> bool:
    """`levels` has a row for each replication."""
    floors = np.array([quarter.min(axis=1) for quarter in np.array_split(levels, _QUARTERS, axis=1)])
    steps = [float(later - earlier) for earlier, later in pairwise(floors.mean(axis=1))]
    steady_climb = sum(steps) >= _LEAST_GROWTH and min(steps) > sum(steps) / len(steps) / 5
    return steady_climb and (len(levels) < 5 or estimate_mean(floors[-1] - floors[0]).clear_of_zero)


def _overloaded(scenario: Scenario, records: Sequence[RunRecord]) -> bool:
    products = [product for record in records for product in record.products.values()]
    if any(product.turned_away or not product.arrived for product in products):
        return False
    capacity = estimate_capacity(plan_line(scenario))
    # The capacity is in good units, and a unit that is scrapped is none.
    survivors = 1 - sum(each.scrapped for each in products) / sum(each.arrived for each in products)
    return (capacity.arrivals_per_h or 0) * survivors * (1 + 1e-9) >= (capacity.capacity_per_h or math.inf)
