"""`warmup: auto`: how long a line that starts empty takes to reach its steady state."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from linesim.analysis.results.steady_state import mser5
from linesim.engine import Plan, run_line
from linesim.engine.records.record import RunRecord
from linesim.scenario import Scenario, limits
from linesim.scenario.schema.calendar import WEEK, Calendar
from linesim.studies.execution.workers import Workers

PILOTS = 3


def resolve_warmup(plan: Plan, workers: Workers | None = None) -> float:
    """The scenario's warm-up in seconds. For `auto`, pilot runs from an empty line decide.

    The pilots draw on random streams that no replication uses, so the choice cannot favour the runs
    that are measured.
    """
    warmup = plan.scenario.run.warmup
    if warmup != "auto":
        return warmup
    numbers = [limits.REPLICATIONS + pilot for pilot in range(PILOTS if plan.is_random else 1)]
    pilots = list((workers or Workers(jobs=1)).map(partial(run_line, plan, warmup=0.0), numbers))
    return _keeping_the_shifts(plan.scenario, settling_time(pilots, plan.scenario.calendar))


def settling_time(pilots: Sequence[RunRecord], calendar: Calendar | None) -> float:
    """MSER-5 on the pilots' mean output and work in progress, and at least until a unit has come out."""
    interval = pilots[0].series.interval
    units = np.mean([pilot.series.units for pilot in pilots], axis=0)
    wip = np.mean([pilot.series.wip for pilot in pilots], axis=0)
    if not units.any():
        return 0.0
    # Nights and weekends would look like a transient, so only intervals mostly on shift are observed.
    on_duty = _shares_on_duty(calendar, interval, len(units))
    observed = np.flatnonzero(on_duty >= on_duty.max() / 2) if on_duty.any() else np.arange(len(units))
    rates = units[observed] / np.maximum(on_duty[observed], 1e-9)
    cut = int(observed[max(mser5(rates), mser5(wip[observed]))])
    first_output = int(np.flatnonzero(units)[0])
    return interval * max(cut, first_output + 1)


def _shares_on_duty(calendar: Calendar | None, interval: float, count: int) -> np.ndarray:
    if calendar is None:
        return np.ones(count)
    edges = interval * np.arange(count + 1)
    seconds = np.zeros(count)
    for start, end in calendar.windows():
        if start >= edges[-1]:
            break
        seconds += np.diff(np.clip(edges, start, end))
    return seconds / interval


def _keeping_the_shifts(scenario: Scenario, warmup: float) -> float:
    """Round up to whole weeks where needed, so that `duration: 5 d` still means Monday to Friday."""
    calendar, duration = scenario.calendar, scenario.run.duration or 0
    if calendar is None or calendar.days_off or duration % WEEK == 0:
        return warmup
    return WEEK * math.ceil(warmup / WEEK)
