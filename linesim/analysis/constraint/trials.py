"""Short runs of a line with one limit relieved, all on the same random numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from linesim.analysis.constraint.limit import Changes
from linesim.analysis.economics.costs import good_units
from linesim.engine import Plan, plan_line, run_line
from linesim.engine.records.record import RunRecord
from linesim.errors import LinesimError
from linesim.scenario.schema.calendar import WEEK

_SHARE_OF_THE_RUN = 0.4
"""What all trials together may cost, beside the run itself."""
_ALWAYS_AFFORDABLE = 20_000
"""Operations. They take a few tenths of a second."""

_NEVER_MORE = 1_000_000
"""Operations. The trials run in one process, however many workers the run had."""

_ENOUGH_UNITS = 3000
_ENOUGH_UNITS_IF_DETERMINISTIC = 300
_FEWEST_UNITS = 60
_BATCHES = 10

Output = NDArray[np.float64]
"""The output in each of some equal parts of the trial."""


@dataclass(frozen=True)
class ReliefTrials:
    """They repeat the start of the run's own replications, so the line as it is need not run again."""

    plan: Plan
    records: Sequence[RunRecord]
    intervals: int
    """How many intervals of a record's series a trial covers; 0 for a run that ends with its last unit."""

    @classmethod
    def affordable(cls, plan: Plan, records: Sequence[RunRecord], count: int) -> Self | None:
        """The longest of which so many can be run; None if they would be too short to tell anything."""
        first = records[0]
        units = sum(map(good_units, records)) / len(records)
        operations = sum(each.operations for each in first.equipment.values()) or 1
        warmup = first.warmup / (first.elapsed or 1.0)
        # Lengths and costs are in measured times of one replication.
        budget = max(_SHARE_OF_THE_RUN * len(records) * (1 + warmup), _ALWAYS_AFFORDABLE / operations)
        budget = min(budget, _NEVER_MORE / operations) / count
        enough = (_ENOUGH_UNITS if plan.is_random else _ENOUGH_UNITS_IF_DETERMINISTIC) / units
        repeats = min(len(records), math.ceil(enough), int(budget / (1 + warmup)))
        total = len(first.series.units) if first.makespan is None else 0
        if repeats > 1 or not total:
            return cls(plan, records[:repeats], total) if repeats else None
        share = min(1.0, enough, budget - warmup)
        if any(map(plan.scenario.calendar_of, plan.scenario.equipment)):
            share = _whole_weeks(share, first.elapsed)
        if share * units < min(_FEWEST_UNITS, units):
            return None
        return cls(plan, records[:1], math.ceil(share * total))

    def as_it_is(self) -> Output:
        return self._output(self.records, self.intervals)

    def changed(self, settings: Changes) -> Output | None:
        """None if the line cannot run with these settings."""
        first = self.records[0]
        length = self.intervals * first.series.interval or None
        try:
            plan = replace(plan_line(self.plan.scenario.with_settings(settings)), rules=self.plan.rules)
            runs = [run_line(plan, n, warmup=first.warmup, duration=length) for n in range(len(self.records))]
        except LinesimError:
            return None
        return self._output(runs, None)

    def _output(self, records: Sequence[RunRecord], intervals: int | None) -> Output:
        if not self.intervals:
            return np.array([good_units(each) / (each.makespan or each.elapsed or 1.0) for each in records])
        batches = []
        for record in records:
            so_far = np.cumsum([0, *record.series.units[:intervals]])
            edges = np.linspace(0, len(so_far) - 1, max(_BATCHES // len(records), 1) + 1)
            batches.append(np.diff(np.interp(edges, np.arange(len(so_far)), so_far)))
        return np.concatenate(batches)


def standard_error(one: Output, other: Output) -> float:
    """Of the difference between the totals of two trials."""
    return float(np.std(one - other, ddof=1)) * math.sqrt(len(one)) if len(one) > 1 else 0.0


def _whole_weeks(share: float, elapsed: float) -> float:
    """A part of a week would favour whatever works then. A run of under a week is repeated whole."""
    weeks = math.floor(share * elapsed / WEEK)
    return min(max(weeks, 1) * WEEK / elapsed, 1.0)
