"""Triangles with six nodes over a shape. They are small at fillets and in thin walls, and follow arcs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linesim.physics.network import Array
from linesim.physics.shapes import outline
from linesim.physics.shapes.outline import SAME_POINT, Edge, Loop

Indices = NDArray[np.int64]
Loops = tuple[tuple[Loop, ...], ...]
"""The loops of each region."""

_SQUARES = 130
"""The largest triangle's side is that of a square which fits into the shape this many times."""
_GRADING = 0.35
"""A triangle is larger than a small one nearby by this share of their distance."""
_HOLLOW_ARC, _ROUND_ARC = math.radians(15), math.radians(30)
"""The greatest angle of one side. Stress gathers in hollow arcs."""
_SHARP = math.radians(205)
"""A corner with a greater angle of metal is a sharp inside corner."""
_SMOOTHINGS = 4


class TooFineError(ValueError):
    """The shape needs more triangles than are allowed."""


@dataclass(frozen=True, eq=False)
class Mesh:
    nodes: Array
    """A row for each. The corners of the triangles come first."""
    triangles: Indices
    """A row for each: three corners anticlockwise, then the middles of the sides 01, 12 and 20."""
    regions: Indices
    """The region that each triangle is in."""
    border: Indices
    """A row for each side that has metal on one side only: its start, end and middle, and its triangle."""

    @property
    def sharp_corners(self) -> Indices:
        """The nodes at inside corners that have no fillet."""
        corners = self.nodes[self.triangles[:, :3]] @ np.array([1, 1j])
        angles = np.angle((np.roll(corners, 1, axis=1) - corners) / (np.roll(corners, -1, axis=1) - corners))
        around = np.bincount(self.triangles[:, :3].ravel(), angles.ravel())
        return np.intersect1d(np.flatnonzero(around > _SHARP), self.border[:, 0])


@lru_cache(maxsize=32)
def mesh_of(loops: Loops, fineness: float = 1.0, most_triangles: float = math.inf) -> Mesh:
    """With a `fineness` of 2, every side is half as long. Raises TooFineError."""
    edges = _distinct_edges(loops)
    area = sum(outline.signed_area(outline.polygon(loop, 5)) for region in loops for loop in region)
    sizes = _Sizes(loops, math.sqrt(area / _SQUARES), fineness, most_triangles)
    points, pieces, middles = _divided(edges, sizes)
    polygons = [[outline.polygon(loop, 5) for loop in region] for region in loops]
    inner = _inner_points(polygons, sizes, (most_triangles - len(points)) / 2)
    every = np.vstack([points, inner])
    for _ in range(_SMOOTHINGS):
        every[len(points) :] = _centres_of_neighbours(every, _triangulated(every, pieces, polygons)[0])[
            len(points) :
        ]
    triangles, regions = _triangulated(every, pieces, polygons)
    return _with_middles(every, triangles, regions, dict(zip(map(frozenset, pieces), middles, strict=True)))


class _Sizes:
    """The length that a triangle's sides should have, at any point."""

    def __init__(self, loops: Loops, largest: float, fineness: float, most_triangles: float) -> None:
        self.largest, self.fineness, self._coarse = largest / fineness, fineness, largest
        edges = [[edge for loop in region for edge in loop] for region in loops]
        if sum(self.count(edge) for region in edges for edge in region) > most_triangles / 6:
            raise TooFineError
        self._sources = np.vstack([self._small_places(region) for region in edges])

    def count(self, edge: Edge) -> int:
        """The fewest sides along this edge."""
        angle = abs(edge.angle) / (_HOLLOW_ARC if edge.bulge < 0 else _ROUND_ARC) * self.fineness
        return math.ceil(max(edge.length / self.largest, angle) - 1e-9) or 1

    def _small_places(self, edges: Sequence[Edge]) -> Array:
        """Rows of x, y and a size that is smaller than the largest, for its arc or its thin wall."""
        along = [edge.at(np.linspace(0, 1, self.count(edge) + 1)) for edge in edges]
        starts = np.vstack([points[:-1] for points in along])
        steps = np.vstack([np.diff(points, axis=0) for points in along])
        is_arc = np.repeat([bool(edge.bulge) for edge in edges], [len(points) - 1 for points in along])
        lengths = np.hypot(*steps.T) * self.fineness
        sizes = np.where(is_arc, lengths, np.maximum(2 * lengths, self._coarse / 4))
        sizes = np.minimum(sizes, np.maximum(0.6 * _wall_thickness(starts, steps), self._coarse / 4))
        return np.asarray(np.column_stack([starts + steps / 2, sizes])[sizes < self._coarse])

    def at(self, points: Array) -> Array:
        x, y, sizes = self._sources.T
        nearest = (
            (sizes + _GRADING * np.hypot(some[:, :1] - x, some[:, 1:] - y)).min(axis=1, initial=self._coarse)
            for some in outline.chunks(points)
        )
        return np.asarray(np.concatenate(list(nearest)) / self.fineness)


def _wall_thickness(starts: Array, steps: Array) -> Array:
    """From the middle of each side straight into the metal, to where the metal ends."""
    inward = steps[:, ::-1] * [-1, 1] / np.hypot(*steps.T)[:, None]

    def thickness(rays: Array) -> Array:
        offsets, directions = starts - rays[:, None, :2], rays[:, None, 2:]
        slant = outline.cross(directions, steps)
        slant[slant <= 0] = np.nan  # Only a side that faces the ray ends the metal.
        far, share = outline.cross(offsets, steps) / slant, outline.cross(offsets, directions) / slant
        return np.asarray(np.where((far > 0) & (abs(share - 0.5) < 0.501), far, np.inf).min(axis=1))

    return np.concatenate(
        [thickness(rays) for rays in outline.chunks(np.hstack([starts + steps / 2, inward]))]
    )


def _key(point: Sequence[float]) -> tuple[int, int]:
    return round(point[0] / SAME_POINT + 0.123), round(point[1] / SAME_POINT + 0.123)


def _distinct_edges(loops: Loops) -> list[Edge]:
    """Where two regions meet, they share their edges."""
    found: dict[frozenset[tuple[int, int]], Edge] = {}
    for region in loops:
        others = [edge.start for other in loops if other is not region for loop in other for edge in loop]
        for edge in (piece for loop in region for whole in loop for piece in _cut_at(whole, others)):
            ends = frozenset(map(_key, edge.at(np.array([0, 0.5, 1])).tolist()))
            found[ends] = edge if edge.bulge < 0 else found.get(ends, edge)
    return list(found.values())


def _cut_at(edge: Edge, points: Sequence[outline.Point]) -> list[Edge]:
    """Regions meet along the axis, so only such an edge can have another region's corner on it."""
    (radius, start), (other_radius, end) = edge.start, edge.end
    if edge.bulge or abs(radius - other_radius) > SAME_POINT:
        return [edge]
    low, high = min(start, end) + SAME_POINT, max(start, end) - SAME_POINT
    cuts = sorted(p for p in points if abs(p[0] - radius) < SAME_POINT and low < p[1] < high)
    cuts.sort(key=lambda point: abs(point[1] - start))
    return [Edge(a, b) for a, b in pairwise([edge.start, *cuts, edge.end])]


def _divided(edges: Sequence[Edge], sizes: _Sizes) -> tuple[Array, list[list[int]], Array]:
    """The points along the edges, the two points of each side, and the middle of each side."""
    numbers: dict[tuple[int, int], int] = {}
    points: list[list[float]] = []
    pieces, middles = [], []
    for edge in edges:
        fine = np.linspace(0, 1, 8 * (least := sizes.count(edge)) + 1)
        density = np.maximum(edge.length / sizes.at(edge.at((fine[1:] + fine[:-1]) / 2)), least)
        passed = np.append(0, np.cumsum(density)) / len(density)
        shares = np.interp(np.linspace(0, passed[-1], math.ceil(passed[-1] - 0.3) + 1), passed, fine)
        ends = []
        for point in edge.at(shares).tolist():
            if _key(point) not in numbers:
                numbers[_key(point)] = len(points)
                points.append(point)
            ends.append(numbers[_key(point)])
        pieces += [list(pair) for pair in pairwise(ends)]
        middles.append(edge.at((shares[1:] + shares[:-1]) / 2))
    return np.array(points), pieces, np.vstack(middles)


def _inner_points(polygons: list[list[Array]], sizes: _Sizes, most: float) -> Array:
    """The centres of a quadtree's squares, which are split until they have about the wanted size."""
    every = [polygon for region in polygons for polygon in region]
    corners = np.vstack(every)
    side = sizes.largest * 2 ** math.ceil(math.log2(np.ptp(corners, axis=0).max() / sizes.largest))
    centres, found = (corners.min(axis=0) + corners.max(axis=0))[None] / 2, []
    while len(centres):
        room, wanted = outline.distances(every, centres), sizes.at(centres)
        in_metal = np.any([outline.inside(region, centres) for region in polygons], axis=0)
        is_split = side > 1.35 * wanted
        found.append(centres[~is_split & in_metal & (room > 0.5 * wanted)])
        parents, side = centres[is_split & (in_metal | (room < side))], side / 2
        centres = (parents[:, None] + side / 2 * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])).reshape(
            -1, 2
        )
        if sum(map(len, found)) > most or len(centres) > 4 * most:
            raise TooFineError
    return np.vstack(found)


def _triangulated(
    points: Array, pieces: list[list[int]], polygons: list[list[Array]]
) -> tuple[Indices, Indices]:
    """The constrained Delaunay triangles that lie in the metal, and the region of each."""
    import pythoncdt as cdt

    # Its stubs do not know that an array is a buffer.
    maker: Any = cdt.Triangulation(
        cdt.VertexInsertionOrder.AUTO, cdt.IntersectingConstraintEdges.NOT_ALLOWED, 0.0
    )
    maker.insert_vertices(np.ascontiguousarray(points))
    maker.insert_edges(np.array(pieces, dtype=np.uint32))
    if len(polygons) == 1:
        maker.erase_outer_triangles_and_holes()
    else:
        maker.erase_outer_triangles()
    triangles = np.array(maker.triangles_array()["vertices"], dtype=np.int64)
    if len(polygons) == 1:
        return triangles, np.zeros(len(triangles), dtype=np.int64)
    within = np.array([outline.inside(region, points[triangles].mean(axis=1)) for region in polygons])
    return triangles[within.any(axis=0)], within.argmax(axis=0)[within.any(axis=0)]


def _centres_of_neighbours(points: Array, triangles: Indices) -> Array:
    """Moving each inner point there makes the triangles more even."""
    corners = points[triangles]
    areas = outline.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    weights = np.repeat(np.sqrt(np.abs(areas)), 3)
    centres = np.repeat(corners.mean(axis=1), 3, axis=0)
    sums = [np.bincount(triangles.ravel(), weights * each, len(points)) for each in (*centres.T, 1.0)]
    return np.where(sums[2][:, None] > 0, np.column_stack(sums[:2]) / (sums[2][:, None] + 1e-300), points)


def _with_middles(
    points: Array, triangles: Indices, regions: Indices, on_edges: dict[frozenset[int], Array]
) -> Mesh:
    used, corners = np.unique(triangles, return_inverse=True)
    corners = corners.reshape(-1, 3)
    directed = np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1).reshape(-1, 2)
    pairs, side_of, uses = np.unique(np.sort(directed), axis=0, return_inverse=True, return_counts=True)
    middles = points[used][pairs].mean(axis=1)
    for k, pair in enumerate(used[pairs].tolist()):
        middles[k] = on_edges.get(frozenset(pair), middles[k])
    side_of = side_of.ravel()
    free = np.flatnonzero(uses[side_of] == 1)
    return Mesh(
        nodes=np.vstack([points[used], middles]),
        triangles=np.hstack([corners, len(used) + side_of.reshape(-1, 3)]),
        regions=regions,
        border=np.column_stack([directed[free], len(used) + side_of[free], free // 3]),
    )
