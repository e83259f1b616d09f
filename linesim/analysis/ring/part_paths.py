"""Where each part of a trace went, and how many lay in each place."""

from collections import Counter, defaultdict
from itertools import accumulate

from linesim.engine.records.record import Stay, Trace


def itineraries(trace: Trace) -> dict[int, list[Stay]]:
    """Each job's stays, in order. An empty carrier is a job too."""
    stays: dict[int, list[Stay]] = defaultdict(list)
    for stay in (*trace.stays, *trace.returns):
        stays[stay.job].append(stay)
    return dict(stays)


def stock_levels(trace: Trace) -> dict[str, list[tuple[float, int]]]:
    """For each place, (time, the parts in it from then on), from the start of the trace."""
    changes: dict[str, Counter[float]] = defaultdict(lambda: Counter({trace.start: 0}))
    for stay in (*trace.stays, *trace.returns):
        changes[stay.equipment][stay.start] += 1
        if stay.end < trace.end:
            changes[stay.equipment][stay.end] -= 1
    levels = {}
    for name, steps in changes.items():
        times = sorted(time for time, step in steps.items() if step or time == trace.start)
        levels[name] = list(zip(times, accumulate(steps[time] for time in times), strict=True))
    return levels
