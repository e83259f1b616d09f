"""The ring diagram as data (Reznichenko §1.2): one turn is one cycle, and each equipment has a ring."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

from linesim.analysis.results.cut_off import units_finishing_together
from linesim.analysis.results.result import RunResult
from linesim.analysis.ring.cycle import SAME_INSTANT, Cycle, Lane, lanes, steady_cycle, typical_cycle, within
from linesim.analysis.ring.part_paths import itineraries, stock_levels
from linesim.engine.records.record import STATES, RunRecord, Trace
from linesim.formatting import percent
from linesim.scenario import Scenario
from linesim.scenario.model.routing import all_steps

TURN = 360.0
LOADED = ("working", "waiting", "blocked", "setup")
"""The states that count towards the load factor λ."""

_MOST_SIDE_BY_SIDE = 12
_SAME_SHARE = 0.02


class Arc(NamedTuple):
    """So many degrees in one state. A storage between two steps is "stocked" while it holds parts."""

    start: float
    end: float
    state: str
    part: str = ""
    empty_run: bool = False


class Mark(NamedTuple):
    """The instant at which a part leaves its first storage, or a unit reaches its last."""

    angle: float
    part: str
    arrives: bool
    storage: str


class LoadedMove(NamedTuple):
    """The angles between which a transporter carries a part, and where it takes it."""

    start: float
    end: float
    part: str
    to: str


@dataclass(frozen=True)
class DiagramRing:
    name: str
    """The equipment's name, with a number where it has several machines."""
    equipment: str
    type: str
    arcs: Sequence[Arc]
    marks: Sequence[Mark] = ()
    moves: Sequence[LoadedMove] = ()

    def angle(self, *states: str) -> float:
        return sum(arc.end - arc.start for arc in self.arcs if arc.state in states)


@dataclass(frozen=True)
class Diagram:
    kind: Literal["steady", "typical", "mean"]
    rings: Sequence[DiagramRing]
    """From the centre outward."""
    cycle: Cycle | None = None
    """The stretch of the trace that it shows; None for mean shares."""


def diagrams(result: RunResult) -> list[Diagram]:
    """The steady cycle of a periodic line; for any other a typical cycle, and the mean shares.

    Stops and start-up can make a periodic line's shares differ from its cycle's; then it has both.
    """
    trace, mean = result.trace, mean_shares(result)
    if trace is None:
        return [mean]
    if _same_every_time(result.records) and (cycle := steady_cycle(trace)):
        steady = Diagram("steady", _rings(result.scenario, trace, cycle), cycle)
        return [steady] if _agrees(steady, mean) else [steady, mean]
    seconds_per_unit = result.kpis.cycle_time_s.mean
    working = {name: equipment.utilization.mean or 0.0 for name, equipment in result.equipment.items()}
    side_by_side = min(units_finishing_together(result.scenario), _MOST_SIDE_BY_SIDE)
    if seconds_per_unit and (cycle := typical_cycle(trace, seconds_per_unit, working, side_by_side)):
        return [Diagram("typical", _rings(result.scenario, trace, cycle), cycle), mean]
    return [mean]


def mean_shares(result: RunResult) -> Diagram:
    """Each equipment's shares of the whole run, one after the other from 0°; for a conveyor, its fill."""
    rings = []
    for name in ring_order(result.scenario):
        kind = result.scenario.equipment[name].type
        if kind == "conveyor" and name in result.equipment:
            fill = result.equipment[name].fill.mean or 0.0
            rings.append(
                DiagramRing(name, name, kind, [Arc(0.0, TURN * fill, "stocked", f"{percent(fill)} full")])
            )
        elif kind != "storage" and name in result.equipment:
            angles = [TURN * (result.equipment[name].states[state].mean or 0.0) for state in STATES]
            arcs = map(Arc, accumulate(angles, initial=0.0), accumulate(angles), STATES)
            rings.append(
                DiagramRing(name, name, kind, [a for a in arcs if a.state != "idle" and a.end > a.start])
            )
    return Diagram("mean", rings)


def ring_order(scenario: Scenario) -> list[str]:
    """Transporters, first storages, heaters, other stations, last storages, crews; none that is unused."""
    routes = scenario.routes.values()
    firsts = {name for route in routes for name in route[0].at}
    lasts = {name for route in routes for name in route[-1].at}
    used = {name for step in all_steps(scenario) for name in (*step.at, step.via)}

    def rank(name: str) -> int:
        kind = scenario.equipment[name].type
        if kind == "storage":
            return 1 if name in firsts else 4 if name in lasts else 3
        return {"transporter": 0, "heater": 2, "furnace": 2, "cooler": 2, "crew": 5}.get(kind, 3)

    return sorted((name for name in scenario.equipment if name in used or rank(name) == 5), key=rank)


def lane_name(scenario: Scenario, name: str, index: int) -> str:
    return name if scenario.equipment[name].count == 1 else f"{name} #{index + 1}"


def _rings(scenario: Scenario, trace: Trace, cycle: Cycle) -> list[DiagramRing]:
    by_lane, levels, marks = lanes(trace), stock_levels(trace), _marks(scenario, trace, cycle)
    moves, per_second = _moves(scenario, trace, cycle), TURN / cycle.seconds
    rings = []
    for name in ring_order(scenario):
        equipment = scenario.equipment[name]
        if equipment.type == "storage":
            stocked = list(_stocked(levels.get(name, []), cycle))
            rings.append(DiagramRing(name, name, "storage", stocked, marks.get(name, [])))
            continue
        for index in range(equipment.count):
            cut = within(by_lane.get((name, index), []), cycle.start, cycle.end)
            travels = equipment.type == "transporter"
            arcs = [
                Arc(
                    a * per_second,
                    b * per_second,
                    span.state,
                    span.part,
                    travels and span.state == "working" and not span.part,
                )
                for a, b, span in cut
            ]
            carried = sorted(set(moves.get((name, index), [])))  # The parts of a crate make one move.
            rings.append(
                DiagramRing(lane_name(scenario, name, index), name, equipment.type, arcs, (), carried)
            )
    return rings


def _stocked(levels: Sequence[tuple[float, int]], cycle: Cycle) -> Iterator[Arc]:
    ends = [*(time for time, _ in levels[1:]), cycle.end]
    for (start, level), end in zip(levels, ends, strict=False):
        start, end = max(start, cycle.start), min(end, cycle.end)
        if level and end - start > SAME_INSTANT:
            held = "1 part" if level == 1 else f"{level} parts"
            yield Arc(_angle(start, cycle), _angle(end, cycle), "stocked", held)


def _marks(scenario: Scenario, trace: Trace, cycle: Cycle) -> dict[str, list[Mark]]:
    """The marks of each storage. A cycle includes the departures at its start and the arrivals at its end."""
    marks = defaultdict(list)
    for stay in trace.stays:
        route = scenario.routes[stay.part]
        if stay.equipment in route[0].at and cycle.start <= stay.end + SAME_INSTANT < cycle.end:
            marks[stay.equipment].append(Mark(_angle(stay.end, cycle), stay.part, False, stay.equipment))
        elif stay.equipment in route[-1].at and cycle.start <= stay.start - SAME_INSTANT < cycle.end:
            marks[stay.equipment].append(Mark(_angle(stay.start, cycle), stay.part, True, stay.equipment))
    return marks


def _moves(scenario: Scenario, trace: Trace, cycle: Cycle) -> dict[Lane, list[LoadedMove]]:
    """A move that crosses the start or the end belongs to the cycle that holds most of it."""
    moves = defaultdict(list)
    for stay, following in (pair for stays in itineraries(trace).values() for pair in pairwise(stays)):
        is_within = cycle.start < (stay.start + stay.end) / 2 - SAME_INSTANT <= cycle.end
        if is_within and scenario.equipment[stay.equipment].type in ("transporter", "crew"):
            start, end = _angle(max(stay.start, cycle.start), cycle), _angle(min(stay.end, cycle.end), cycle)
            moves[stay.equipment, stay.index].append(LoadedMove(start, end, stay.part, following.equipment))
    return moves


def _angle(time: float, cycle: Cycle) -> float:
    return TURN * (time - cycle.start) / cycle.seconds


def _same_every_time(records: Sequence[RunRecord]) -> bool:
    """A line with rare failures is random, even if its trace happens to hold none."""
    times = [[each.seconds for each in record.equipment.values()] for record in records]
    return all(other == times[0] for other in times)


def _agrees(steady: Diagram, mean: Diagram) -> bool:
    for whole in (ring for ring in mean.rings if ring.type != "conveyor"):
        machines = [ring for ring in steady.rings if ring.equipment == whole.equipment]
        for states in (("working",), LOADED):
            in_cycle = sum(ring.angle(*states) for ring in machines) / len(machines)
            if abs(in_cycle - whole.angle(*states)) > _SAME_SHARE * TURN:
                return False
    return True
