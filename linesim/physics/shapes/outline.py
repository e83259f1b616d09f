"""Closed outlines of straight lines and arcs, in metres."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linesim.physics.network import Array

Point = tuple[float, float]

SAME_POINT = 1e-7
"""Two points that are nearer to each other than this are one."""

_CHUNK = 256
"""Of a table of all points against all edges, this many rows are held at once."""


class Edge(NamedTuple):
    start: Point
    end: Point
    bulge: float = 0.0
    """As in a DXF: the tangent of a quarter of the arc's angle, positive anticlockwise; 0 for a line."""

    @property
    def angle(self) -> float:
        return 4 * math.atan(self.bulge)

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end) / float(np.sinc(self.angle / 2 / math.pi))

    def at(self, shares: Array) -> Array:
        """The points at these shares of its length, one a row."""
        start, end, half = complex(*self.start), complex(*self.end), self.angle / 2
        way = np.sin(shares * half) / math.sin(half) * np.exp(1j * half * (shares - 1)) if half else shares
        points = start + (end - start) * way
        return np.column_stack([points.real, points.imag])

    def reversed(self) -> "Edge":
        return Edge(self.end, self.start, -self.bulge)


Loop = tuple[Edge, ...]


class RadiusError(ValueError):
    """The corner with this index has no room for its radius."""

    def __init__(self, corner: int) -> None:
        self.corner = corner


def rounded(corners: Sequence[tuple[float, float, float]]) -> Loop:
    """The loop through these corners. The third number of each is the radius that rounds it."""
    points = np.array([complex(x, y) for x, y, _ in corners])
    ahead = np.roll(points, -1) - points
    turns = np.angle(ahead / np.roll(ahead, 1))
    cuts = np.array([radius for _, _, radius in corners]) * np.abs(np.tan(turns / 2))
    for k in np.flatnonzero(cuts + np.roll(cuts, -1) > np.abs(ahead) + SAME_POINT):
        raise RadiusError(int(max(k, (k + 1) % len(cuts), key=cuts.__getitem__)))
    directions = ahead / np.abs(ahead)
    arcs = zip(points - cuts * np.roll(directions, 1), points + cuts * directions, turns, strict=True)
    vertices = [each for start, end, turn in arcs for each in ((start, math.tan(turn / 4)), (end, 0.0))]
    following = [*vertices[1:], vertices[0]]
    return chained(
        [
            ((float(start.real), float(start.imag)), bulge)
            for (start, bulge), (end, _) in zip(vertices, following, strict=True)
            if abs(end - start) > SAME_POINT
        ]
    )


def chained(vertices: Sequence[tuple[Point, float]]) -> Loop:
    """The loop through these points, each with the bulge of the edge that starts there."""
    ends = [point for point, _ in (*vertices[1:], vertices[0])]
    return tuple(Edge(start, end, bulge) for (start, bulge), end in zip(vertices, ends, strict=True))


def circle(diameter: float) -> Loop:
    r, quarter = diameter / 2, math.tan(math.pi / 8)
    return chained([(point, quarter) for point in ((r, 0.0), (0.0, r), (-r, 0.0), (0.0, -r))])


def moved(loop: Loop, x: float, y: float) -> Loop:
    return chained([((edge.start[0] + x, edge.start[1] + y), edge.bulge) for edge in loop])


def turned(loop: Loop, *, anticlockwise: bool) -> Loop:
    if (signed_area(polygon(loop)) > 0) == anticlockwise:
        return loop
    return tuple(edge.reversed() for edge in reversed(loop))


def polygon(loop: Loop, degrees: float = 1.0) -> Array:
    """The loop's corners, with a point on its arcs for every so many `degrees`."""
    counts = [max(math.ceil(math.degrees(abs(edge.angle)) / degrees - 1e-9), 1) for edge in loop]
    return np.vstack([edge.at(np.arange(n) / n) for edge, n in zip(loop, counts, strict=True)])


def cross(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def signed_area(corners: Array) -> float:
    """Positive for a polygon that runs anticlockwise."""
    return float(cross(corners, np.roll(corners, -1, axis=0)).sum() / 2)


def chunks(rows: Array) -> list[Array]:
    return np.array_split(rows, len(rows) // _CHUNK + 1)


def sides(polygons: Sequence[Array]) -> tuple[Array, Array]:
    """Where each side of these polygons starts, and the vector along it."""
    return np.vstack(polygons), np.vstack([np.roll(each, -1, axis=0) - each for each in polygons])


def inside(polygons: Sequence[Array], points: Array) -> "np.ndarray[tuple[int], np.dtype[np.bool_]]":
    """Which points lie within an odd number of the polygons: in the outline, and in none of its holes."""
    starts, along = sides(polygons)
    ends = np.concatenate([np.roll(each[:, 1], -1) for each in polygons])

    def crossings(some: Array) -> Array:
        heights = some[:, 1:]
        spanned = (starts[:, 1] > heights) != (ends > heights)
        to_the_right = cross(along, some[:, None] - starts) * along[:, 1] > 0
        return np.asarray((spanned & to_the_right).sum(axis=1))

    return np.asarray(np.concatenate([crossings(some) for some in chunks(points)]) % 2 == 1)


def distances(polygons: Sequence[Array], points: Array) -> Array:
    """From each point to the nearest side."""
    return np.concatenate([_to_sides(*sides(polygons), some).min(axis=1) for some in chunks(points)])


def _to_sides(starts: Array, along: Array, points: Array) -> Array:
    offsets = points[:, None] - starts
    shares = np.clip((offsets * along).sum(axis=-1) / (along**2).sum(axis=-1), 0, 1)
    return np.asarray(np.linalg.norm(offsets - shares[..., None] * along, axis=-1))


def crossing(polygons: Sequence[Array]) -> Point | None:
    """A place at which the polygons cross or touch themselves or each other."""
    starts, along = sides(polygons)
    numbers = np.arange(len(starts))
    before = numbers + np.concatenate(
        [np.roll(np.arange(len(each)), 1) - np.arange(len(each)) for each in polygons]
    )
    low, high = (
        np.minimum(starts, starts + along) - SAME_POINT,
        np.maximum(starts, starts + along) + SAME_POINT,
    )
    for rows in np.array_split(numbers, len(starts) // _CHUNK + 1):
        near = np.flatnonzero(((low <= high[rows].max(axis=0)) & (high >= low[rows].min(axis=0))).all(axis=1))
        is_other = (near != rows[:, None]) & (near != before[rows, None])
        for row, _ in np.argwhere(
            is_other & (_to_sides(starts[near], along[near], starts[rows]) < SAME_POINT)
        ):
            return float(starts[rows[row], 0]), float(starts[rows[row], 1])
        offsets, slant = starts[near] - starts[rows, None], cross(along[rows, None], along[near])
        slant[np.abs(slant) < SAME_POINT**2] = np.inf
        here, there = cross(offsets, along[near]) / slant, cross(offsets, along[rows, None]) / slant
        for row, column in np.argwhere(np.maximum(abs(here - 0.5), abs(there - 0.5)) < 0.5 - 1e-7):
            x, y = starts[rows[row]] + here[row, column] * along[rows[row]]
            return float(x), float(y)
    return None
