"""Where each piece of equipment stands in the replay: at its `position`, or in the order of the routes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, combinations, count, pairwise, product

from linesim.scenario import Scenario
from linesim.scenario.schema.routes import RouteStep

CELL = (132.0, 104.0)
"""The room for one piece of equipment with its name and a transporter above it, in pixels."""

Spot = tuple[float, float]
"""A position in cells, with x to the right and y downward."""

Link = tuple[str, str]

_MAX_CELLS = (11.0, 7.0)
"""How far a plan drawn to scale may stretch to keep its closest neighbours apart."""

_MAX_SIDE_BY_SIDE = 4
_BRANCH_PITCH = 1.15
"""In cells, which leaves room for arrows between the branches of a flow that runs downward."""


def links(scenario: Scenario, *, with_detours: bool = True) -> list[Link]:
    """Each link from one place to the next. The routes of products come first."""
    routes = sorted(
        scenario.routes.values(), key=lambda route: scenario.equipment[route[-1].at[0]].type != "storage"
    )
    steps = [pair for route in routes for pair in pairwise(route)]
    if with_detours:
        steps += [pair for route in routes for way in _detours(scenario, route) for pair in pairwise(way)]
    ways = (way for here, there in steps if here.at != there.at for way in product(here.at, there.at))
    return [way for way in dict.fromkeys(ways) if way[0] != way[1]]


def _detours(scenario: Scenario, route: Sequence[RouteStep]) -> Iterator[list[RouteStep]]:
    """The ways past an optional step, over a repair bench, and back with an empty carrier."""
    for index, step in enumerate(route):
        if step.is_optional:
            yield [route[index - 1], route[index + 1]]
        if step.rework and step.beside:
            yield [step, *step.beside, route[step.rework.target(route) or 0]]
        for name in step.free:
            if way_back := getattr(scenario.equipment[name], "return_steps", None):
                yield [step, *way_back, next(each for each in route if name in each.take)]


def floor_plan(scenario: Scenario, places: Sequence[str], columns: int) -> dict[str, Spot]:
    """A spot for each of `places`. Without positions, the flow snakes down a grid of `columns` columns."""
    ways = links(scenario)
    given = {name: position for name in places if (position := scenario.equipment[name].position)}
    if len(set(given.values())) > 1:
        spots = _to_scale(given, [name for name in places if name not in given], ways)
    else:
        spots = along_the_flow(places, links(scenario, with_detours=False), ways, columns)
    left, top = (min(axis) for axis in zip(*spots.values(), strict=True))
    return {name: (spots[name][0] - left, spots[name][1] - top) for name in places}


def along_the_flow(
    places: Sequence[str], main: Sequence[Link], ways: Sequence[Link], columns: int
) -> dict[str, Spot]:
    """Spots in the order of the `main` links. `ways` also holds the detours."""
    grid = _in_flow_order(main)
    _beside_the_line(grid, ways)
    spots = _downward(grid, columns) or _snaking(grid, columns)
    return spots | _in_the_gaps([name for name in places if name not in spots], spots, ways, columns)


def _to_scale(given: Mapping[str, Spot], others: Sequence[str], ways: Sequence[Link]) -> dict[str, Spot]:
    """One scale for both directions, with y upward as on a drawing. The others go beside their neighbours."""
    cells = {name: (x, -y * CELL[0] / CELL[1]) for name, (x, y) in given.items()}
    distinct = sorted(set(cells.values()))
    # With very many positions, checking all pairs is too slow, so only sorted neighbours are checked.
    pairs = combinations(distinct, 2) if len(distinct) <= 200 else pairwise(distinct)
    extents = (max(axis) - min(axis) for axis in zip(*distinct, strict=True))
    room = min(most / extent for most, extent in zip(_MAX_CELLS, extents, strict=True) if extent)
    scale = min(1.15 / min(_apart(*pair) for pair in pairs), room * max(1.0, math.sqrt(len(given) / 30)))
    spots: dict[str, Spot] = {}
    for name, (x, y) in cells.items():
        spots[name] = free_near((x * scale, y * scale), spots)
    for name in others:
        near = [spots[end] for way in ways if name in way for end in way if end in spots] or [*spots.values()]
        x, y = (sum(axis) / len(near) for axis in zip(*near, strict=True))
        spots[name] = free_near((x, y), spots)
    return spots


def _apart(one: Spot, other: Spot) -> float:
    return max(abs(one[0] - other[0]), abs(one[1] - other[1]))


def free_near(wanted: Spot, taken: Mapping[str, Spot]) -> Spot:
    free = (spot for spot in _around(wanted) if all(_apart(spot, other) > 0.95 for other in taken.values()))
    return next(free)


def _around(centre: Spot) -> Iterator[Spot]:
    """The centre, then ever wider squares about it."""
    for reach in count():
        steps = range(-reach, reach + 1)
        edge = ((x, y) for x in steps for y in steps if reach in (abs(x), abs(y)))
        for x, y in sorted(edge, key=lambda step: (math.hypot(*step), -step[1])):
            yield centre[0] + x / 2, centre[1] + y / 2


def _in_flow_order(ways: Sequence[Link]) -> dict[str, tuple[int, int]]:
    """Column and row. A place goes just left of the first place it feeds, in the same row if possible."""
    onward = _without_loops(ways)
    column = dict.fromkeys(onward, 0)
    for name in reversed(onward):
        for following in onward[name]:
            column[following] = max(column[following], column[name] + 1)
    for name, followers in onward.items():
        column[name] = min((column[following] - 1 for following in followers), default=column[name])
    spots: dict[str, tuple[int, int]] = {}
    taken = set()
    for name in sorted(dict.fromkeys(end for way in ways for end in way), key=lambda name: -column[name]):
        level = min((spots[each][1] for each in onward[name] if column[each] == column[name] + 1), default=0)
        spots[name] = next((column[name], row) for row in count(level) if (column[name], row) not in taken)
        taken.add(spots[name])
    return spots


def _beside_the_line(grid: dict[str, tuple[int, int]], ways: Sequence[Link]) -> None:
    """Add the places that only a detour leads to. A long way back goes above the line, and others below."""
    for start, end in ways:
        if start in grid and end not in grid:
            column, row = grid[start]
            back = min((grid[to][0] for at, to in ways if at == end and to in grid), default=column)
            if back < column - 1:
                column, row = (back + column) // 2, -1
            grid[end] = next((column, below) for below in count(row) if (column, below) not in grid.values())


def _without_loops(ways: Sequence[Link]) -> dict[str, list[str]]:
    """What each place feeds, without the ways back; every place is listed after those that it feeds."""
    feeds: dict[str, list[str]] = {end: [] for way in ways for end in way}
    for start, end in ways:
        feeds[start].append(end)
    onward: dict[str, list[str]] = {}
    seen = set()
    for root in feeds:
        path = [] if root in seen else [root]  # not recursion, since a line may have a thousand stations
        while path:
            seen.add(name := path[-1])
            if unseen := [each for each in feeds[name] if each not in seen]:
                path.append(unseen[0])
            else:
                onward[path.pop()] = [each for each in feeds[name] if each in onward]
    return onward


def _downward(grid: Mapping[str, tuple[int, int]], columns: int) -> dict[str, Spot]:
    """Lay out a branched flow straight down on a phone, where snaking would cross its arrows; else {}."""
    length, breadth = (max(axis) + 1 for axis in zip((0, 0), *grid.values(), strict=True))
    if columns > _MAX_SIDE_BY_SIDE or not 1 < breadth <= columns < length:
        return {}
    return {name: (_BRANCH_PITCH * row, column) for name, (column, row) in grid.items()}


def _in_the_gaps(
    names: Sequence[str], spots: Mapping[str, Spot], ways: Sequence[Link], columns: int
) -> dict[str, Spot]:
    """Spots for what lies on no route, such as crews: from the right of the last row, then in new rows."""
    right, bottom = (max(axis) for axis in zip((0, 0), *spots.values(), strict=True))
    crossed = [spots[end][0] for way in ways if bottom in (spots[end][1] for end in way) for end in way]
    beside = [(x, bottom) for x in range(int(right), math.ceil(max(crossed, default=right)), -1)]
    per_row = max(int(right) + 1, min(columns, len(names)))
    below = ((k % per_row, bottom + 1 + k // per_row) for k in count())
    return dict(zip(names, chain(beside[: len(names)][::-1], below), strict=False))


def _snaking(grid: Mapping[str, tuple[int, int]], columns: int) -> dict[str, Spot]:
    """Cut a long flow into bands that run right and left in turn."""
    length = max((column for column, _ in grid.values()), default=0) + 1
    bands = math.ceil(length / columns)
    width = math.ceil(length / bands)
    spots: dict[str, Spot] = {}
    top = 0
    for band in range(bands):
        members = {name: spot for name, spot in grid.items() if spot[0] // width == band}
        rows = sorted({row for _, row in members.values()})
        for name, (column, row) in members.items():
            across = width - 1 - column % width if band % 2 else column % width
            spots[name] = (across, top + rows.index(row))
        top += len(rows)
    return spots
