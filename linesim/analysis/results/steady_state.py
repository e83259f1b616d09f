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

_STRETCHES = 4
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
    # On a line without chance the errors differ by rounding alone; the earliest cut then wins.
    noise = (1e-9 * np.abs(batches).max()) ** 2
    return MSER_BATCH * int(np.argmax(errors <= errors.min() + noise))


def wip_growth(scenario: Scenario, records: Sequence[RunRecord]) -> tuple[float, float] | None:
    """The work in progress at the start and at the end, if it climbs all through the measured time.

    The test is on the least work in progress in each quarter of the run, because a queue that is
    merely long, or that fills over a weekend, comes back down, and one that grows does not. Chance can
    hide a slow climb, so any net rise counts where the arrivals are known to outrun the capacity.
    """
    if scenario.orders or scenario.run.units or len(records[0].series.wip) < _STRETCHES:
        return None
    wip = np.array([record.series.wip for record in records])
    floors = np.array([stretch.min(axis=1) for stretch in np.array_split(wip, _STRETCHES, axis=1)])
    steps = [float(later - earlier) for earlier, later in pairwise(floors.mean(axis=1))]
    steady_climb = sum(steps) >= _LEAST_GROWTH and min(steps) > sum(steps) / len(steps) / 5
    beyond_chance = len(records) < 5 or estimate_mean(floors[-1] - floors[0]).clear_of_zero
    start, end = float(wip[:, 0].mean()), float(wip[:, -1].mean())
    if (steady_climb and beyond_chance) or (end - start >= _LEAST_GROWTH and _overloaded(scenario, records)):
        return start, end
    return None


def grows_with_a_queue(figure_path: str) -> bool:
    """Whether this figure has no long-run value on a line that has not settled."""
    return figure_path.rpartition(".")[2].startswith(("lead_time", "wip"))


def _overloaded(scenario: Scenario, records: Sequence[RunRecord]) -> bool:
    products = [product for record in records for product in record.products.values()]
    if any(product.turned_away or not product.arrived for product in products):
        return False
    capacity = estimate_capacity(plan_line(scenario))
    # The estimate takes every unit through every step, which a scrapped one is spared.
    survivors = 1 - sum(each.scrapped for each in products) / sum(each.arrived for each in products)
    return (capacity.arrivals_per_h or 0) * survivors * (1 + 1e-9) >= (capacity.capacity_per_h or math.inf)
