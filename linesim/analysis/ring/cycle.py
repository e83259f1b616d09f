"""Finding in a trace the stretch of time that one turn of the ring diagram shows."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from linesim.engine.records.record import Span, Trace

SAME_INSTANT = 1e-4
"""Seconds. A cycle's times come from sums of floats, and repeat only this closely."""

_CANDIDATES = 40

Lane = tuple[str, int]
"""One machine of a piece of equipment: the equipment's name, and the machine's index within `count`."""


class Cycle(NamedTuple):
    """From one unit's finish to a later one's."""

    start: float
    end: float
    units: int

    @property
    def seconds(self) -> float:
        return self.end - self.start


def lanes(trace: Trace) -> dict[Lane, list[Span]]:
    """What each machine did, in order of time, without its idle periods."""
    found: dict[Lane, list[Span]] = defaultdict(list)
    for span in sorted(trace.spans, key=lambda span: span.start):
        if span.state != "idle" and span.end - span.start > SAME_INSTANT:
            found[span.equipment, span.index].append(span)
    return dict(found)


def within(spans: Sequence[Span], start: float, end: float) -> list[tuple[float, float, Span]]:
    """The spans of one lane within a window, as (start, end, span), timed from the window's start."""
    first = bisect_right(spans, start + SAME_INSTANT, key=lambda span: span.end)
    last = bisect_left(spans, end - SAME_INSTANT, key=lambda span: span.start)
    return [(max(span.start, start) - start, min(span.end, end) - start, span) for span in spans[first:last]]


def steady_cycle(trace: Trace) -> Cycle | None:
    """The shortest cycle after which all equipment does the same again; None if the trace has none.

    The cycle must hold for at least half of the units, because the units within one lot also repeat.
    """
    by_lane = lanes(trace)
    times = _longest_shift(trace, by_lane)
    for units in range(1, (len(times) - 1) // 2 + 1):
        # A run of a fixed number of units empties at its end, so the part that repeats may lie earlier.
        needed = max(2 * units, len(times) // 2)
        for first in (len(times) - 1 - needed, (len(times) - 1 - needed) // 2):
            if _repeats(times[first : first + needed + 1], units, by_lane.values()):
                return Cycle(times[first], times[first + units], units)
    return None


def typical_cycle(
    trace: Trace, seconds_per_unit: float, working: Mapping[str, float], side_by_side: int = 1
) -> Cycle | None:
    """The cycle that is most like the whole run in its length and in each equipment's `working` share.

    It makes one unit, or `side_by_side` where batches or parallel stations let units out in bursts.
    """
    times = [time for time, _ in trace.finishes]
    if trace.start == 0 and len(times) == 1:
        # With one unit, the cycle is the whole time that it takes (Reznichenko eq. 1.2).
        times.insert(0, 0.0)
    cycles = [
        Cycle(start, end, units)
        for units in sorted({1, side_by_side})
        for start, end in zip(times, times[units:], strict=False)
        if end - start > SAME_INSTANT
    ]
    by_lane = lanes(trace)

    def length_deviation(cycle: Cycle) -> float:
        return abs(cycle.seconds / cycle.units / seconds_per_unit - 1)

    def work_deviation(cycle: Cycle) -> float:
        shares: dict[str, list[float]] = defaultdict(list)
        for (name, _), spans in by_lane.items():
            cut = within(spans, cycle.start, cycle.end)
            shares[name].append(sum(b - a for a, b, span in cut if span.state == "working") / cycle.seconds)
        gaps = [abs(sum(each) / len(each) - working.get(name, 0)) for name, each in shares.items()]
        return 2 * sum(gaps) / max(1, len(gaps))

    nearest = sorted(cycles, key=length_deviation)[:_CANDIDATES]
    return min(nearest, key=lambda cycle: length_deviation(cycle) + work_deviation(cycle), default=None)


def _longest_shift(trace: Trace, by_lane: Mapping[Lane, Sequence[Span]]) -> list[float]:
    """The longest run of finishes between which no equipment goes off shift or stops for maintenance."""
    stops = (span for spans in by_lane.values() for span in spans if span.state in ("off", "down"))
    edges = sorted({trace.start - 1, trace.end, *(time for span in stops for time in (span.start, span.end))})
    times = [time for time, _ in trace.finishes]
    runs = (times[bisect_right(times, start) : bisect_right(times, end)] for start, end in pairwise(edges))
    return max(runs, key=len)


def _repeats(times: Sequence[float], units: int, all_lanes: Iterable[Sequence[Span]]) -> bool:
    """Whether everything between the first and the last of these finishes recurs `units` finishes later."""
    period = times[units] - times[0]
    gaps = (later - earlier for earlier, later in zip(times, times[units:], strict=False))
    if period <= SAME_INSTANT or any(abs(gap - period) > SAME_INSTANT for gap in gaps):
        return False
    return all(
        _alike(within(spans, times[0], times[-1] - period), within(spans, times[0] + period, times[-1]))
        for spans in all_lanes
    )


def _alike(first: Sequence[tuple[float, float, Span]], second: Sequence[tuple[float, float, Span]]) -> bool:
    return len(first) == len(second) and all(
        (one.state, one.part) == (other.state, other.part) and abs(a - c) + abs(b - d) <= 4 * SAME_INSTANT
        for (a, b, one), (c, d, other) in zip(first, second, strict=True)
    )
