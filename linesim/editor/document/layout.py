"""Where each piece of equipment stands on the editor's floor, in metres. The scenario may have errors."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, islice, pairwise, product
from typing import Any

from linesim.editor.document.references import type_of
from linesim.editor.document.values import Data, entries, items, names, value_at, with_value
from linesim.report.run.floor_plan import CELL, Link, Spot, along_the_flow, free_near
from linesim.scenario.field_errors import BadValueError
from linesim.scenario.schema.values import read_position

_USUAL_SCALE = 33.0
"""Pixels to a metre, at which neighbours stand 4.5 m apart."""
_PITCH = (148.5, 115.5)
"""From one piece of equipment to the next, in pixels."""
_COLUMNS = 5
"""Of equipment that is added with no position."""
_UNBROKEN = 8
"""A flow of up to so many columns is laid out in one band."""


class FloorLayout:
    """The scale is chosen once, so that nothing jumps while the floor is edited."""

    def __init__(self, data: Data) -> None:
        self.scale = _scale_for(set(_given(data).values()))
        self.step = next((each for each in (0.1, 0.25, 0.5, 1, 2) if each * self.scale >= 12), 5.0)
        """The grid, in metres."""
        self._cell = (_PITCH[0] / self.scale, -_PITCH[1] / self.scale)

    def positions(self, data: Data) -> dict[str, Spot]:
        given, everything = _given(data), entries(data, "equipment")
        places = [name for name in everything if type_of(data, name) != "transporter"]
        ways = links(data)
        spots = {name: self._in_cells(position) for name, position in given.items()}
        if places and not spots.keys() & places:
            columns = max(_UNBROKEN, round(1.35 * len(places) ** 0.5))
            spots |= along_the_flow(places, links(data, with_detours=False), ways, columns)
        for name in (name for name in places if name not in spots):
            near = [spots[end] for way in ways if name in way for end in way if end in spots]
            spots[name] = free_near(near[0] if near else next(iter(spots.values())), spots)
        left, top = (min((spots[name][axis] for name in places), default=0) for axis in (0, 1))
        for name in (name for name in everything if name not in spots):
            corner = (left, top)
            spots[name] = (
                corner if free_near(corner, spots) == corner else free_near((left + 1, top - 1), spots)
            )
        return {name: given.get(name) or self._in_metres(spots[name]) for name in everything}

    def free_position(self, data: Data, near: str | None = None) -> Spot:
        """Below `near`, or else the first free one in reading order."""
        spots = {name: self._in_cells(position) for name, position in self.positions(data).items()}
        if near:
            return self._in_metres(free_near((spots[near][0], spots[near][1] + 1), spots))
        left, top = (min((spot[axis] for spot in spots.values()), default=0) for axis in (0, 1))
        wanted = ((left + index % _COLUMNS, top + index // _COLUMNS) for index in range(4 * len(spots) + 1))
        return self._in_metres(next(spot for spot in wanted if free_near(spot, spots) == spot))

    def pinned(self, data: Data) -> Data:
        """With the automatic positions written down, or else the first one would rearrange the rest."""
        for name, position in self.positions(data).items():
            entry = entries(data, "equipment", name)
            # A position would change where a transporter or a walking crew starts.
            moves = type_of(data, name) in ("transporter", "crew") and "speed" in entry
            if entry and "position" not in entry and not moves:
                data = self.placed(data, name, position)
        return data

    def placed(self, data: Data, name: str, position: Spot) -> Data:
        if not can_be_placed(data, name):
            return data
        typed = [f"{round(each / self.step) * self.step + 0.0:g} m" for each in position]
        changed: Data = with_value(data, ("equipment", name, "position"), typed)
        return changed

    def _in_cells(self, position: Spot) -> Spot:
        return position[0] / self._cell[0], position[1] / self._cell[1]

    def _in_metres(self, spot: Spot) -> Spot:
        x, y = (
            round(each * size / self.step) * self.step for each, size in zip(spot, self._cell, strict=True)
        )
        return x, y


def can_be_placed(data: Data, name: str) -> bool:
    """Carriers go round with the parts, so a scenario gives them no position."""
    return type_of(data, name) != "carrier"


def links(data: Data, *, with_detours: bool = True) -> list[Link]:
    """As the replay's, but from plain data. The routes that end in a storage come first."""
    routes = [items(data, "routes", part) for part in entries(data, "routes")]
    routes.sort(
        key=lambda route: all(type_of(data, name) != "storage" for name in names(route[-1:], 0, "at"))
    )
    ways = [*routes, *(way for route in routes if with_detours for way in _detours(data, route))]
    return list(dict.fromkeys(link for way in ways for link in links_along(data, way)))


def links_along(data: Data, steps: list[Any]) -> list[Link]:
    known = [name for name in entries(data, "equipment") if type_of(data, name) != "transporter"]
    stops = [[name for name in names(step, "at") if name in known] for step in steps]
    pairs = (pair for here, there in pairwise(filter(None, stops)) for pair in product(here, there))
    return [(start, end) for start, end in pairs if start != end]


def _detours(data: Data, route: list[Any]) -> Iterator[list[Any]]:
    for step in route:
        if beside := items(step, "rework", "through"):
            to = str(value_at(step, ("rework", "to")))
            yield [
                step,
                *beside,
                *(each for k, each in enumerate(route) if to in (str(k), *names(each, "name"))),
            ]
        for carrier in names(step, "free"):
            if way_back := [
                each for each in items(data, "equipment", carrier, "return") if names(each, "at")
            ]:
                yield [step, *way_back, *[each for each in route if carrier in names(each, "take")][:1]]


def _given(data: Data) -> dict[str, Spot]:
    given = {}
    for name in entries(data, "equipment"):
        with suppress(BadValueError):
            given[name] = read_position(value_at(data, ("equipment", name, "position")))
    return given


def _scale_for(positions: set[Spot]) -> float:
    """The usual one, unless neighbours would overlap or be far apart."""
    pairs = combinations(islice(sorted(positions), 300), 2)
    closest = min((max(abs(a[0] - b[0]) / CELL[0], abs(a[1] - b[1]) / CELL[1]) for a, b in pairs), default=0)
    needed = 1 / closest if closest else _USUAL_SCALE
    return _USUAL_SCALE if 0.4 < needed / _USUAL_SCALE < 1.25 else min(max(1.1 * needed, 0.1), 300)
