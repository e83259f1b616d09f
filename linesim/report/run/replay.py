"""The scene that assets/replay.js plays: a floor plan, and what moved on it.

Times are seconds from the start of the trace; equipment and parts are referred to by their index.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from linesim.analysis.results.orders import moment
from linesim.analysis.results.result import RunResult
from linesim.analysis.ring.cycle import lanes
from linesim.analysis.ring.diagram import ring_order
from linesim.analysis.ring.part_paths import itineraries
from linesim.engine.records.record import Span, Stay, Trace
from linesim.formatting import duration
from linesim.report.base.blocks import Replay
from linesim.report.base.theme import DARK_STATES, STATE_COLOURS, TEMPERATURES, WORK
from linesim.report.run.floor_plan import CELL, floor_plan, links
from linesim.scenario import Scenario
from linesim.scenario.model.routing import all_steps, carriers
from linesim.scenario.schema.equipment import Conveyor, Storage

MAX_EVENTS = 16_000
"""About half a megabyte."""

MAX_EQUIPMENT = 300
_MAX_UNITS = 40
_WIDE_AND_NARROW = (9, 4)
_STATES = list(STATE_COLOURS)


def replay(result: RunResult) -> Replay | None:
    scenario, trace = result.scenario, result.trace
    names = ring_order(scenario)
    if trace is None or not trace.stays or len(names) > MAX_EQUIPMENT or (end := _end(trace)) <= trace.start:
        return None
    places = [name for name in names if scenario.equipment[name].type != "transporter"]
    number = {name: index for index, name in enumerate(names)}
    ambient = scenario.shop.ambient
    temperatures = [reading.celsius for reading in trace.readings if reading.time <= end]
    scene = {
        "length": round(end - trace.start, 2),
        "clock": trace.start,
        "weekdays": scenario.calendar is not None,
        "bottleneck": number.get(result.bottleneck or ""),
        "cycle": result.kpis.cycle_time_s.mean or end - trace.start,
        "states": [{"name": s, "colour": STATE_COLOURS[s], "dark": s in DARK_STATES} for s in _STATES],
        "heat": {
            "ambient": ambient,
            "lowest": min([ambient, *temperatures]),
            "highest": max([ambient, *temperatures]),
            **TEMPERATURES,
        },
        "cell": CELL,
        "plans": [_plan(scenario, places, columns, number) for columns in _WIDE_AND_NARROW],
        "links": [[number[start], number[stop]] for start, stop in links(scenario)],
        "equipment": list(_equipment(scenario, names, trace, end)),
        "parts": [{"name": part, "shape": _shape(scenario, part)} for part in _kinds(scenario)],
        "people": list(_people(scenario, trace, end, number)),
        "jobs": list(_jobs(scenario, trace, end, number)),
        "finishes": [round(time - trace.start, 2) for time, _ in trace.finishes if time <= end],
    }
    start = f"from {moment(trace.start, scenario.run.start)}" if scenario.calendar else "after the warm-up"
    to_scale = len({scenario.equipment[name].position for name in places} - {None}) > 1
    start = start if trace.start else "from the start"
    note = (
        f"{duration(end - trace.start)} of the first replication, {start}. "
        f"Equipment stands {'at its position' if to_scale else 'in the order of the routes'}."
    )
    return Replay(scene, note)


def _end(trace: Trace) -> float:
    """The end time of the replay. It is early enough for a precise slider and a small file."""
    times = sorted(
        [span.start for span in trace.spans if span.state != "idle"]
        + [stay.start for stay in trace.stays]
        + [reading.time for reading in trace.readings]
    )
    ends = [trace.end, *times[MAX_EVENTS : MAX_EVENTS + 1]]
    return min(ends + [time for time, _ in trace.finishes[_MAX_UNITS:] if time > trace.start][:1])


def _plan(
    scenario: Scenario, places: Sequence[str], columns: int, number: Mapping[str, int]
) -> dict[int, Any]:
    spots = floor_plan(scenario, places, columns)
    return {number[name]: [round(x, 3), round(y, 3)] for name, (x, y) in spots.items()}


def _equipment(
    scenario: Scenario, names: Sequence[str], trace: Trace, end: float
) -> Iterator[dict[str, Any]]:
    by_lane, routes = lanes(trace), scenario.routes.values()
    firsts = {name for route in routes for name in route[0].at}
    lasts = {name for route in routes for name in route[-1].at}
    stocked = {stay.equipment for stay in (*trace.stays, *trace.returns) if stay.end > stay.start}

    def span_data(span: Span) -> list[float]:
        return [
            round(span.start - trace.start, 2),
            round(span.end - trace.start, 2),
            _STATES.index(span.state),
        ]

    for name in names:
        equipment = scenario.equipment[name]
        machines = (by_lane.get((name, index), []) for index in range(equipment.count))
        entry: dict[str, Any] = {
            "name": name,
            "type": equipment.type,
            "work": WORK.get(equipment.type, "working"),
            "lanes": [[span_data(span) for span in spans if span.start < end] for spans in machines],
        }
        if isinstance(equipment, Storage):
            entry["capacity"] = equipment.capacity
            is_end = name not in stocked and name in firsts | lasts
            entry["kinds"] = [k for k, route in enumerate(routes) if name in (*route[0].at, *route[-1].at)]
            entry["role"] = "buffer" if not is_end else "sink" if name in lasts else "supply"
        if isinstance(equipment, Conveyor):
            entry["transit"] = equipment.length / equipment.speed
            entry["capacity"] = equipment.places
            entry["accumulating"] = equipment.accumulating
        yield entry


def _people(
    scenario: Scenario, trace: Trace, end: float, number: Mapping[str, int]
) -> Iterator[dict[str, Any]]:
    """Those who walk or carry parts. A leg is [start, end, from, to]."""
    carrying = {step.via for step in all_steps(scenario)}
    legs = defaultdict(list)
    for each in trace.whereabouts:
        crew = scenario.equipment[each.crew]
        if each.start <= end and (getattr(crew, "walks", False) or each.crew in carrying):
            times = (round(time - trace.start, 2) for time in (each.start, each.end))
            places = (number.get(name, number[each.crew]) for name, _ in (each.origin, each.destination))
            legs[each.crew, each.index].append([*times, *places])
    for (crew_name, index), own in legs.items():
        yield {"crew": number[crew_name], "machine": index, "legs": own}


def _kinds(scenario: Scenario) -> list[str]:
    """Of all that moves from place to place: parts, and empty carriers."""
    return [*scenario.routes, *carriers(scenario)]


def _shape(scenario: Scenario, part: str) -> str:
    if part not in scenario.routes:
        return "carrier"
    joints = scenario.joints.values()
    if any(joint.outer == part for joint in joints):
        return "ring"
    return "shaft" if any(joint.inner == part for joint in joints) else "block"


def _jobs(
    scenario: Scenario, trace: Trace, end: float, number: Mapping[str, int]
) -> Iterator[dict[str, Any]]:
    parts = _kinds(scenario)
    readings = defaultdict(list)
    for reading in sorted(trace.readings, key=lambda reading: reading.time):
        readings[reading.job].append([round(reading.time - trace.start, 2), round(reading.celsius, 1)])

    def visit_data(visit: Stay) -> list[float]:
        times = (round(time - trace.start, 2) for time in (visit.start, visit.end))
        return [*times, number[visit.equipment], visit.index, *[1] * bool(visit.carrier)]

    for job, visits in itineraries(trace).items():
        # One visit past the end tells a transporter where it is heading.
        shown = visits[: sum(visit.start <= end for visit in visits) + 1]
        if visits[0].start <= end:
            yield {
                "part": parts.index(visits[0].part),
                "visits": [*map(visit_data, shown)],
                "heat": readings[job],
            }
