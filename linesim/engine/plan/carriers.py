"""The loop of each carrier: the stages at which parts have it, and the way back of an empty one."""

import math
from collections import Counter
from dataclasses import dataclass

from linesim.engine.plan.cell import Cell, sure_room
from linesim.engine.plan.route import Route, Stage
from linesim.scenario import Scenario
from linesim.scenario.model import routing
from linesim.scenario.schema.equipment import Carrier
from linesim.scenario.schema.routes import RouteStep


@dataclass(frozen=True)
class Loop:
    name: str
    cell: Cell
    way_back: Route | None  # Its first stage is where carriers are freed, and its last takes them back.
    blocks: bool  # An empty one keeps the machine that freed it until it can go on.
    positions: float  # The carriers that fit onto the loop.
    in_use: int


def find_loops(scenario: Scenario, cells: list[Cell]) -> list[Loop]:
    names = [(name, cell) for cell in cells for name in cell.carriers]
    return [_loop(scenario, name, cell) for name, cell in names]


def _loop(scenario: Scenario, name: str, cell: Cell) -> Loop:
    carrier = scenario.equipment[name]
    assert isinstance(carrier, Carrier)
    if not carrier.return_steps:
        return Loop(name, cell, None, False, math.inf, carrier.count)
    freeing = routing.freeing_places(scenario, name)
    route = _way_back(name, freeing, carrier.return_steps)
    cell.ways_back.append(route)
    # Where other parts need that machine too, an empty carrier in it could close a ring of waiting parts.
    are_machines = all(scenario.equipment[at].type in ("machine", "stand") for at in freeing)
    blocks = are_machines and not cell.shared.intersection(freeing)
    loaded = [[stage for stage in each.stages if name in stage.carriers] for each in cell.routes]
    positions = min(_positions(scenario, [*stages, *route.stages[1:]]) for stages in loaded if stages)
    # Components that wait for each other on a stand keep their carriers there.
    meetings = Counter(
        each.meeting for each in cell.routes if each.role == "component" and name in each.stages[-1].carriers
    )
    positions += max(meetings.values(), default=1) - 1
    # On a full loop nothing can move, so one position stays free.
    return Loop(name, cell, route, blocks, positions, int(min(carrier.count, max(positions - 1, 1))))


def _way_back(name: str, freeing: list[str], steps: list[RouteStep]) -> Route:
    route = Route(name, "return")
    ends = [RouteStep.model_construct(at=places) for places in (freeing, [])]
    for written, step in enumerate([ends[0], *steps, ends[1]], -1):
        route.stages.append(Stage(route, step, written, tuple(step.at), shares=step.shares))
    route.renumber()
    return route


def _positions(scenario: Scenario, stages: list[Stage]) -> float:
    """Of the shortest way round: parts may all pass over a step, or all be sent to one alternative."""
    names: set[str] = set()
    for stage in (stage for stage in stages if not stage.is_optional):
        if stage.is_exit and stage.places:
            return math.inf
        rooms = {name: sure_room(scenario, name) for name in stage.places}
        names.update([min(rooms, key=rooms.__getitem__)] if stage.shares else rooms)
    return sum(sure_room(scenario, name) for name in names)


def loop_warnings(scenario: Scenario, loops: list[Loop]) -> list[str]:
    return [
        f'The loop of "{loop.name}" has {loop.positions:.0f} positions, and would jam (deadlock) with '
        f"{count} carriers on it. Only {loop.in_use} are used. Lower the `count`, or make room on the loop."
        for loop in loops
        if loop.in_use < (count := scenario.equipment[loop.name].count)
    ]
