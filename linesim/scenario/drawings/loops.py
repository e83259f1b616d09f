"""Closed loops from a drawing's lines and arcs, which may come in any order and direction."""

import math
from collections.abc import Sequence

import numpy as np

from linesim.physics.shapes import outline
from linesim.physics.shapes.outline import Edge, Loop, Point

_GAP = 2e-5
"""Ends meet if they are nearer than this share of the drawing's size."""


class LooseEndError(ValueError):
    """At `place` only one line ends, or more than two do."""

    def __init__(self, place: Point, lines: int) -> None:
        self.place, self.lines = place, lines


def closed_loops(edges: Sequence[Edge]) -> list[Loop]:
    """A line that is drawn twice counts once. Raises LooseEndError."""
    ends = np.array([(edge.start, edge.end) for edge in edges]).reshape(-1, 2)
    gap = _GAP * float(np.ptp(ends, axis=0).max())
    first_near = np.concatenate(
        [(np.abs(some[:, None] - ends).max(axis=-1) <= gap).argmax(axis=1) for some in outline.chunks(ends)]
    )
    leaving: dict[int, list[tuple[int, float]]] = {}
    for edge, (start, end) in zip(edges, first_near.reshape(-1, 2).tolist(), strict=True):
        known = leaving.get(start, [])
        if start != end and not any(to == end and abs(bulge - edge.bulge) < 1e-4 for to, bulge in known):
            leaving.setdefault(start, []).append((end, edge.bulge))
            leaving.setdefault(end, []).append((start, -edge.bulge))
    places: list[Point] = [(x, y) for x, y in ends.tolist()]
    for point, ways in sorted(leaving.items(), key=lambda item: len(item[1])):
        if len(ways) != 2:
            raise LooseEndError(places[point], len(ways))
    loops = []
    while leaving:
        loops.append(outline.chained([(places[point], bulge) for point, bulge in _walk(leaving)]))
    return loops


def _walk(leaving: dict[int, list[tuple[int, float]]]) -> list[tuple[int, float]]:
    """Take one loop out of `leaving`: its points, each with the bulge of the edge that starts there."""
    point, passed = next(iter(leaving)), []
    while point in leaving:
        following, bulge = leaving.pop(point)[0]
        passed.append((point, bulge))
        if following in leaving:
            leaving[following].remove((point, -bulge))
        point = following
    return passed


def as_circle(loop: Loop) -> tuple[Point, float] | None:
    """The centre and the diameter, if it is a circle or a polygon that stands for one."""
    points = outline.polygon(loop, 10)
    if len(points) < 16:
        return None
    *centre, _ = np.linalg.lstsq(
        np.column_stack([2 * points, np.ones(len(points))]), (points**2).sum(axis=1)
    )[0]
    radii = np.hypot(*(points - centre).T)
    is_round = (
        np.ptp(radii) < 2e-3 * radii.mean()
        and abs(outline.signed_area(points)) > 0.95 * math.pi * radii.mean() ** 2
    )
    return ((float(centre[0]), float(centre[1])), 2 * float(radii.mean())) if is_round else None
