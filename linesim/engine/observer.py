"""Looks at the line now and then: for its course over time, its bottleneck, and whether it is alive."""

from __future__ import annotations

import random
from functools import partial
from typing import TYPE_CHECKING

from linesim.engine.bottleneck import Bottlenecks
from linesim.engine.clock import MEASURE
from linesim.engine.record import Series
from linesim.errors import DeadlockError
from linesim.scenario.routing import units_to_make
from linesim.scenario.schema.calendar import DAY, WEEK

if TYPE_CHECKING:
    from linesim.engine.line import Line

INTERVALS = 200
_FEWEST_SAMPLES, _MOST_SAMPLES = 200, 2000
_LONGEST_LULL = 400 * DAY


class Observer:
    def __init__(self, line: Line, warmup: float, duration: float | None) -> None:
        self.line, self._warmup, self._duration = line, warmup, duration
        self.series = Series(duration / INTERVALS) if duration else Series()
        self.bottlenecks = Bottlenecks(line.equipment.values())
        self._units, self._unit_seconds = 0, 0.0
        self._offset = random.Random(0).random
        self._outcomes = 0
        self._last_outcome = max((order.release for order in line.scenario.orders), default=0.0)

    def begin(self) -> None:
        if self._duration:
            self.line.clock.at(self._warmup + self.series.interval, self._end_interval, MEASURE)
        scenario, cycle = self.line.scenario, self._shortest_cycle()
        scheduled = self._duration or units_to_make(scenario) * cycle
        if (calendar := scenario.calendar) and self._duration:
            scheduled *= min(1.0, 2 * calendar.weekly_seconds / WEEK)
        # A look for every fifth unit costs little beside making them. Each look at a long line is dear.
        samples = min(scheduled / (5 * cycle or 1.0), _MOST_SAMPLES, 50_000 / len(scenario.equipment))
        self._plan_sample(0, self._warmup, max(scheduled, 1.0) / max(samples, _FEWEST_SAMPLES))

    def _shortest_cycle(self) -> float:
        scenario, workload = self.line.scenario, self.line.plan.workload
        cycles = [
            seconds / scenario.equipment[name].count
            for each in workload.values()
            for name, seconds in each.items()
        ]
        return max(cycles, default=0.0)

    def _end_interval(self) -> None:
        assert self._duration is not None
        books, series, clock = self.line.books, self.series, self.line.clock
        units = sum(record.units for record in books.products.values())
        unit_seconds = sum(wip.unit_seconds(clock.now) for wip in books.wip.values())
        series.units.append(units - self._units)
        series.wip.append((unit_seconds - self._unit_seconds) / series.interval)
        self._units, self._unit_seconds = units, unit_seconds
        if len(series.units) < INTERVALS:
            share = (len(series.units) + 1) / INTERVALS
            clock.at(self._warmup + self._duration * share, self._end_interval, MEASURE)

    def _plan_sample(self, number: int, start: float, stride: float) -> None:
        # One look a stride, at a random point, so that a periodic line is not seen in one phase.
        time = start + stride * self._offset()
        if self._duration is None and number and not number % _MOST_SAMPLES:
            stride *= 2  # The run is far longer than it was thought to be.
        self.line.clock.at(time, partial(self._sample, number, start + stride, stride), MEASURE)

    def _sample(self, number: int, end: float, stride: float) -> None:
        line = self.line
        self.bottlenecks.sample()
        if self._duration is None:
            self._check_progress()
        if line.shop_shifts and not line.shop_shifts.on and len(line.shifts) == 1:
            end = max(end, line.shop_shifts.start)
        self._plan_sample(number + 1, end, stride)

    def _check_progress(self) -> None:
        """A run that ends with its last unit must not go on for ever if no unit comes."""
        now, finished = self.line.clock.now, self.line.books.finished
        if finished != self._outcomes:
            self._outcomes, self._last_outcome = finished, max(now, self._last_outcome)
        elif now - self._last_outcome > _LONGEST_LULL:
            raise DeadlockError(
                "No unit was finished in 400 days, so the run would never end.\n"
                "See whether every part is scrapped, or a crew is never on duty when its equipment is."
            )
