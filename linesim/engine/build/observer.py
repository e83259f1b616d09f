"""Looks at the line now and then: for its course over time, its bottleneck, and whether it is alive."""

import random
from math import floor
from typing import Final

from linesim.engine.clock.timers import MEASURE, SECOND, Timer
from linesim.engine.equipment.plant import Plant
from linesim.engine.plan import Plan
from linesim.engine.records.meters import ActivePeriod
from linesim.engine.records.record import Series
from linesim.errors import DeadlockError
from linesim.scenario.model.routing import release_of, units_to_make
from linesim.scenario.schema.calendar import DAY, WEEK
from linesim.scenario.schema.equipment import Storage

_INTERVALS: Final = 200
_FEWEST_SAMPLES: Final = 200
_MOST_SAMPLES: Final = 2000
_LONGEST_LULL: Final[float] = 400 * DAY * SECOND


class TimeSeries:
    """Output, work in progress and stocks in equal intervals of a timed run."""

    def __init__(self, plant: Plant, warmup: float, duration: float) -> None:
        self._plant, self._warmup, self._duration = plant, warmup, duration
        self.series = Series(duration / SECOND / _INTERVALS)
        self._units, self._unit_seconds = 0, 0.0
        self.series.stocks = {name: [] for name in _stores_of_components(plant.plan)}
        self._part_ticks = dict.fromkeys(self.series.stocks, 0.0)
        self._timer = Timer(plant.clock, self._end_interval, MEASURE)
        self._plan_next()

    def _plan_next(self) -> None:
        if (number := len(self.series.units) + 1) <= _INTERVALS:
            end = self._warmup + floor(self._duration * (number / _INTERVALS) + 0.5)
            self._timer.set(end - self._plant.clock.now)

    def _end_interval(self) -> None:
        units, unit_seconds = 0, 0.0
        for product in self._plant.books.products.values():
            units += product.units
            unit_seconds += product.wip_seconds(self._plant.clock.now)
        self.series.units.append(units - self._units)
        self.series.wip.append((unit_seconds - self._unit_seconds) / (self.series.interval or 1.0))
        self._units, self._unit_seconds = units, unit_seconds
        self._note_stocks()
        self._plan_next()

    def _note_stocks(self) -> None:
        for name, means in self.series.stocks.items():
            if (level := self._plant.equipment[name].level) is not None:
                level.add(0)
                means.append((level.area - self._part_ticks[name]) / SECOND / (self.series.interval or 1.0))
                self._part_ticks[name] = level.area


def _stores_of_components(plan: Plan) -> list[str]:
    """Components are called as they are needed. Only those that arrive or are freed can pile up."""
    names: list[str] = []
    for stage in [stage for cell in plan.cells for stage in cell.stages if not stage.is_exit]:
        route = stage.route
        arrives = route.role == "component" and release_of(plan.scenario, route.part).every is not None
        if route.role == "freed" or (arrives and not stage.index):
            names += stage.places
    equipment = plan.scenario.equipment
    endless = [
        name for name, each in equipment.items() if isinstance(each, Storage) and each.capacity is None
    ]
    return [name for name in endless if name in names]


class Sampler:
    """The active-period method (Roser, Nakano and Tanaka, 2002), at sampled instants.

    The bottleneck of a moment is what is then in the longest unbroken period of activity. How long a period
    is shows only when it ends, so the samples are judged after the run. Equipment with a `count` holds the
    line back only while none of its machines is free, and then only for the shortest of their periods.
    """

    def __init__(self, plant: Plant, warmup: float, duration: float | None) -> None:
        self._plant, self._is_timed = plant, duration is not None
        self._samples: list[dict[str, list[ActivePeriod]]] = []
        self._timer = Timer(plant.clock, self._look, MEASURE)
        self._offset = random.Random(0).random
        self._number, self._start, self._stride = 0, warmup, _stride(plant, duration)
        last_order = max([order.release for order in plant.scenario.orders], default=0.0)
        self._finished, self._last_finish = 0, float(last_order * SECOND)
        self._plan_look()

    def _plan_look(self) -> None:
        # One look a stride, at a random point, so that a periodic line is not seen in one phase.
        self._timer.set(floor(self._start + self._stride * self._offset()) - self._plant.clock.now)
        if not self._is_timed and self._number and not self._number % _MOST_SAMPLES:
            self._stride *= 2  # The run is far longer than it was thought to be.
        self._number, self._start = self._number + 1, self._start + self._stride

    def _look(self) -> None:
        plant, sample = self._plant, {}
        for name, equipment in plant.equipment.items():
            periods = [period for each in equipment.machines if (period := each.active_period()) is not None]
            if len(periods) == len(equipment.machines):
                sample[name] = periods
        if sample:
            self._samples.append(sample)
        if not self._is_timed:
            self._check_progress()
        if plant.shifts is not None and not plant.shifts.on and len(plant.calendars) == 1:
            self._start = max(self._start, plant.shifts.start)
        self._plan_look()

    def _check_progress(self) -> None:
        """A run that ends with its last unit must not go on for ever if no unit comes."""
        now, finished = self._plant.clock.now, self._plant.books.finished
        if finished != self._finished:
            self._finished, self._last_finish = finished, max(now, self._last_finish)
        elif now - self._last_finish > _LONGEST_LULL:
            raise DeadlockError(
                "No unit was finished in 400 days, so the run would never end.\n"
                "See whether every part is scrapped, or a repair or a stop lasts too long."
            )

    def bottleneck_shares(self) -> dict[str, float]:
        """By equipment, of the samples at which something was active. The books must have been closed."""
        for equipment in self._plant.equipment.values():
            for machine in equipment.machines:
                machine.end_period()
        shares = dict.fromkeys(self._plant.equipment, 0.0)
        for sample in self._samples:
            lengths = {name: min([period.length for period in periods]) for name, periods in sample.items()}
            longest = max(lengths.values())
            names = [name for name, length in lengths.items() if length == longest]
            for name in names:
                shares[name] += 1 / len(names) / len(self._samples)
        return shares


def _stride(plant: Plant, duration: float | None) -> float:
    """A look for every fifth unit costs little beside making them. Each look at a long line is dear."""
    scenario, loads = plant.scenario, [load for each in plant.plan.workload.values() for load in each.items()]
    cycle = max([seconds / scenario.equipment[name].count for name, seconds in loads], default=0.0)
    scheduled = units_to_make(scenario) * cycle if duration is None else duration / SECOND
    if scenario.calendar is not None and duration is not None:
        scheduled *= min(1.0, 2 * scenario.calendar.weekly_seconds / WEEK)
    samples = min([scheduled / (5 * cycle or 1.0), float(_MOST_SAMPLES), 50_000 / len(scenario.equipment)])
    return max(scheduled, 1.0) / max(samples, float(_FEWEST_SAMPLES)) * SECOND
