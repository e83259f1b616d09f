"""Trial runs of a line under different rules: what they measure, and how much they may cost."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import linear_regression

from linesim.engine import Plan
from linesim.engine.build.trial import TrialRun
from linesim.errors import DeadlockError
from linesim.scenario import Scenario, limits
from linesim.scenario.model import routing
from linesim.studies.dispatch.choices import Candidate, as_rules

_FIRST_STREAM = 2 * limits.REPLICATIONS
"""Replications and warm-up pilots have lower numbers, so the choice cannot favour the reported runs."""

_SHORT, _SHORT_IF_RANDOM, _LONG = 8, 12, 40
"""The units after which a trial is first looked at, and after which it is judged."""

_BUILDING = 18
"""Building the line for a trial takes as long as simulating about so many units, compiled."""

_LEAST_BUILDING, _LEAST_BUILDING_IF_RANDOM = 130, 300
"""The same in events, for a small line. Its units are quick, and random streams are slow to start."""

_MOST_EVENTS = 1_000_000
"""In all trials together. On a large line it is reached before the number of units is."""

_BATCHES = 8


class Budget:
    """The effort that trials may take. It counts events, so that every computer makes the same choice."""

    def __init__(self, units: int, progress: Callable[[float], None]) -> None:
        self._units, self._progress = units, progress
        self._spent = 0.0
        self.events_per_unit = 0.0
        """Under the default rules. It is 0 until their first trial has been made."""

    @property
    def events(self) -> float:
        return min(self._units * self.events_per_unit or math.inf, _MOST_EVENTS)

    @property
    def events_left(self) -> float:
        return self.events - self._spent

    @property
    def units_left(self) -> float:
        return self.events_left / self.events_per_unit

    def spend(self, events: float) -> None:
        self._spent += events
        self._progress(min(self._spent / self.events, 1.0))


class Trials:
    """Measures candidates by a time in seconds, of which less is better.

    It is the makespan for a small batch or an order list, the lead time for a line that takes all that
    arrives, and otherwise the cycle time. It is infinite for a candidate that cannot be used.
    """

    def __init__(self, plan: Plan, budget: Budget) -> None:
        pattern = _pattern(plan.scenario)
        self.short = max(_SHORT_IF_RANDOM if plan.is_random else _SHORT, 2 * pattern)
        self.long = max(_LONG, 4 * pattern)
        self._plan, self._budget = replace(plan, scenario=_shortened(plan.scenario, self.long)), budget
        self.batch = routing.units_to_make(self._plan.scenario)
        """The units of a trial that runs to its last unit, or 0 if it has none."""
        if self.batch:
            self.short = self.long = self.batch
        self.is_random = plan.is_random
        self._by_lead_time, self._sets_aside = False, True
        self.default = default = self.start(())
        self.can_run = self._run(default, self.long, budget.events_left / 8)
        if self.can_run:
            budget.events_per_unit = budget.events_per_unit or self._events_per_unit(default)
            turned_away = any(product.turned_away for product in default.books.products.values())
            self._by_lead_time = _is_paced(plan) and not (self.batch or turned_away)
            self._sets_aside = default.books.set_aside > 0

    @property
    def by_cycle_time(self) -> bool:
        return not (self.batch or self._by_lead_time)

    def start(self, candidate: Candidate, stream: int = 0) -> TrialRun:
        least = _LEAST_BUILDING_IF_RANDOM if self.is_random else _LEAST_BUILDING
        self._budget.spend(max(_BUILDING * self._budget.events_per_unit, least))
        return TrialRun(replace(self._plan, rules=as_rules(candidate)), _FIRST_STREAM + stream)

    def seconds(self, trial: TrialRun, units: int) -> float:
        """Continue the trial to so many units, and measure it up to there."""
        if not self._is_usable(trial, units):
            return math.inf
        if self.batch:
            return trial.finishes[-1]
        if self._by_lead_time:
            return trial.lead_times[units - 1] / units
        return cycle_time(trial.finishes[:units])

    def samples(self, candidate: Candidate, stream: int, units: float) -> list[float]:
        """Several measurements on the random numbers of `stream`, for about so many units in all."""
        if self.batch:
            count = min(max(int(units / (self.batch + _BUILDING)), 2), 50) if self.is_random else 1
            streams = range(100 * stream, 100 * stream + count)
            return [self.seconds(self.start(candidate, each), self.batch) for each in streams]
        trial, last = self.start(candidate, stream), max(int(units) - _BUILDING, self.long)
        if not self.is_random:
            return [self.seconds(trial, last)]
        size = (last - self.short // 2) // _BATCHES
        if not self._is_usable(trial, last):
            return [math.inf] * _BATCHES
        totals = trial.lead_times if self._by_lead_time else trial.finishes
        edges = totals[last - 1 - _BATCHES * size : last : size]
        return [(end - start) / size for start, end in pairwise(edges)]

    def _is_usable(self, trial: TrialRun, units: int) -> bool:
        """Rules that put parts on the floor gain by room that the line does not have."""
        most_events = self.default.events + 3 * units * self._budget.events_per_unit
        return self._run(trial, units, most_events) and (self._sets_aside or not trial.books.set_aside)

    def _run(self, trial: TrialRun, units: int, most_events: float) -> bool:
        before = trial.events
        try:
            return trial.run(units, int(most_events))
        except DeadlockError:
            return False
        finally:
            self._budget.spend(trial.events - before)

    def _events_per_unit(self, trial: TrialRun) -> float:
        """From the second half of the trial if it has one, since the first also fills the line."""
        counts, half = trial.event_counts, 0 if self.batch else self.long // 2
        return max((counts[-1] - (counts[half - 1] if half else 0)) / (len(counts) - half), 1.0)


def cycle_time(finishes: Sequence[float]) -> float:
    """The long-run time between units: exact once the intervals repeat, and a fitted slope until then."""
    settled = finishes[len(finishes) // 4 :]
    intervals = [round(later - earlier, 5) for earlier, later in pairwise(settled)]
    for period in range(1, len(intervals) // 2 + 1):
        if intervals[period:] == intervals[:-period] and any(intervals):
            return sum(intervals[:period]) / period
    return linear_regression(range(len(settled)), settled).slope


def _pattern(scenario: Scenario) -> int:
    """The units after which the work of the line repeats: a lot of each product, or a furnace's batch."""
    lots = sum(routing.release_of(scenario, product).lot for product in routing.products(scenario))
    return max(lots, *(equipment.at_once for equipment in scenario.equipment.values()))


def _is_paced(plan: Plan) -> bool:
    return all(routing.release_of(plan.scenario, product).every for product in plan.workload)


def _shortened(scenario: Scenario, units: int) -> Scenario:
    """A large batch runs on without end. Orders are all released at once, and shrink to about `units`."""
    total = routing.units_to_make(scenario)
    if total <= units:
        return scenario
    if len({order.product for order in scenario.orders}) < 2:
        endless = scenario.run.model_copy(update={"units": None})
        return replace(scenario, run=endless, orders=[])
    orders = sorted(scenario.orders, key=lambda order: order.release)[:units]
    share = min(units / sum(order.quantity for order in orders), 1)
    shrunk = [replace(order, quantity=math.ceil(share * order.quantity), release=0.0) for order in orders]
    return replace(scenario, orders=shrunk)
