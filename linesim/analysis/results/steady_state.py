"""Whether, and from when, a run has settled."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from linesim.analysis.results.capacity import estimate_capacity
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
    floors = np.array([quarter.min(axis=1) for quarter in np.array_split(wip, _QUARTERS, axis=1)])
    steps = [float(later - earlier) for earlier, later in pairwise(floors.mean(axis=1))]
    steady_climb = sum(steps) >= _LEAST_GROWTH and min(steps) > sum(steps) / len(steps) / 5
    significant = len(records) < 5 or estimate_mean(floors[-1] - floors[0]).clear_of_zero
    start, end = float(wip[:, 0].mean()), float(wip[:, -1].mean())
    if (steady_climb and significant) or (end - start >= _LEAST_GROWTH and _overloaded(scenario, records)):
        return start, end
    return None


def grows_with_a_queue(path: str) -> bool:
    """Whether this result has no long-run value on a line that has not settled."""
    return path.rpartition(".")[2].startswith(("lead_time", "wip"))


def _overloaded(scenario: Scenario, records: Sequence[RunRecord]) -> bool:
    products = [product for record in records for product in record.products.values()]
    if any(product.turned_away or not product.arrived for product in products):
        return False
    capacity = estimate_capacity(plan_line(scenario))
    # The estimate takes every unit through every step, but a scrapped unit skips the later steps.
    survivors = 1 - sum(each.scrapped for each in products) / sum(each.arrived for each in products)
    return (capacity.arrivals_per_h or 0) * survivors * (1 + 1e-9) >= (capacity.capacity_per_h or math.inf)
