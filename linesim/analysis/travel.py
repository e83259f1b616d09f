"""Where each part of a trace went, and how many lay in each place."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from linesim.engine.record import Stay, Trace
from linesim.scenario import Scenario


class Visit(NamedTuple):
    """A part at one place, or on a transporter."""

    part: str
    equipment: str
    unit: int
    start: float
    end: float
    implied: bool = False
    """It takes no time and is known from the route: an endless supply, or the way out."""


def itineraries(scenario: Scenario, trace: Trace) -> dict[int, list[Visit]]:
    """Each job's visits in order, with the storages at the ends of its route, which a trace leaves out."""
    stays: dict[int, list[Stay]] = defaultdict(list)
    for stay in sorted(trace.stays, key=lambda stay: (stay.start, stay.end)):
        stays[stay.job].append(stay)
    finishes = set(trace.finishes)
    return {job: _completed(scenario, each, trace.start, finishes) for job, each in stays.items()}


def stock_levels(trace: Trace) -> dict[str, list[tuple[float, int]]]:
    """For each place, (time, the parts in it from then on), from the start of the trace."""
    changes: dict[str, Counter[float]] = defaultdict(lambda: Counter({trace.start: 0}))
    for stay in trace.stays:
        changes[stay.equipment][stay.start] += 1
        if stay.end < trace.end:
            changes[stay.equipment][stay.end] -= 1
    levels = {}
    for name, steps in changes.items():
        times = sorted(time for time, step in steps.items() if step or time == trace.start)
        levels[name] = list(zip(times, accumulate(steps[time] for time in times), strict=True))
    return levels


def _completed(
    scenario: Scenario, stays: Sequence[Stay], opening: float, finishes: set[tuple[float, str]]
) -> list[Visit]:
    visits = [Visit(stay.part, stay.equipment, stay.index, stay.start, stay.end) for stay in stays]
    first, last = visits[0], visits[-1]
    route = scenario.routes[first.part]
    supply, way_out = route[0].at[0], route[-1].at[0]
    left_supply = scenario.equipment[supply].type == "storage" and first.equipment not in route[0].at
    if left_supply and (first.start > opening or opening == 0):
        visits.insert(0, Visit(first.part, supply, 0, first.start, first.start, implied=True))
    if (last.end, last.part) in finishes and last.equipment not in route[-1].at:
        visits.append(Visit(last.part, way_out, 0, last.end, last.end, implied=True))
    return visits
