"""A part's real shape: a section turned about the axis, or a flat plate with its bore at the origin."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from linesim.physics.materials import Material
from linesim.physics.network import Array
from linesim.physics.shapes import outline
from linesim.physics.shapes.outline import SAME_POINT, Edge, Loop

LARGEST_FILLET = 0.02
FILLET_PER_BORE = 1 / 8
"""A wheel's default fillet is the smaller of these two."""


@dataclass(frozen=True)
class Region:
    """The metal of one part. It lies on the left of every edge: the outline first, then a plate's holes."""

    loops: tuple[Loop, ...]
    material: Material
    thickness: float | None = None
    """Of a plate. In a revolved section, points are (radius, z)."""

    @cached_property
    def polygons(self) -> list[Array]:
        return [outline.polygon(loop) for loop in self.loops]

    def depth(self, x: Array) -> Array:
        """How much metal there is behind a point of the drawing."""
        return 2 * math.pi * x if self.thickness is None else np.full_like(x, self.thickness)

    @cached_property
    def volume(self) -> float:
        starts, along = outline.sides(self.polygons)
        centroids = (2 * starts[:, 0] + along[:, 0]) / 3  # of the triangles between the origin and each side
        return float(outline.cross(starts, along) / 2 @ self.depth(centroids))

    @cached_property
    def surface(self) -> float:
        starts, along = outline.sides(self.polygons)
        faces = 2 * self.volume / self.thickness if self.thickness else 0.0
        return faces + float(np.hypot(*along.T) @ self.depth(starts[:, 0] + along[:, 0] / 2))

    @cached_property
    def radii(self) -> tuple[float, float]:
        """Of the bore, and of the point that is furthest from the axis."""
        points = np.vstack(self.polygons)
        radii = points[:, 0] if self.thickness is None else np.hypot(*points.T)
        return float(radii.min()), float(radii.max())

    def seat_at(self, radius: float) -> tuple[float, float]:
        """The length of the cylindrical surface at this radius, and the z of its middle."""
        if self.thickness:
            return self.thickness, 0.0
        edges = edges_at(self.loops[0], radius)
        ends = [z for edge in edges for z in (edge.start[1], edge.end[1])] or [0.0]
        return sum(edge.length for edge in edges), (min(ends) + max(ends)) / 2


def directed(loops: Sequence[Loop]) -> tuple[Loop, ...]:
    """An outline and its holes, each turned so that the metal is on its left."""
    return tuple(outline.turned(loop, anticlockwise=not k) for k, loop in enumerate(loops))


def edges_at(loop: Loop, radius: float) -> list[Edge]:
    """The straight edges of a revolved section that run along the axis at this radius."""
    return [
        edge
        for edge in loop
        if not edge.bulge and max(abs(edge.start[0] - radius), abs(edge.end[0] - radius)) < SAME_POINT
    ]


@dataclass(frozen=True)
class Shape:
    """One part, or parts that are bonded to each other from the bore outward, as a centre and its tyre."""

    regions: tuple[Region, ...]

    @classmethod
    def of(cls, loops: Sequence[Loop], material: Material, thickness: float | None = None) -> "Shape":
        return cls((Region(directed(loops), material, thickness),))

    @property
    def is_plate(self) -> bool:
        return self.regions[0].thickness is not None

    @property
    def bore(self) -> float:
        return 2 * self.regions[0].radii[0]

    @property
    def seat_length(self) -> float:
        return self.regions[0].seat_at(self.bore / 2)[0]

    @cached_property
    def surface(self) -> float:
        covered = 0.0
        for inner, outer in zip(self.regions, self.regions[1:], strict=False):
            radius = outer.radii[0]
            covered += 4 * math.pi * radius * min(inner.seat_at(radius)[0], outer.seat_at(radius)[0])
        return sum(region.surface for region in self.regions) - covered

    def within(self, other: "Shape") -> "Shape":
        """With `other` shrunk on to it, seat in the middle of seat. In a plate it counts as a plain bush."""
        if other.is_plate:
            bushes = (replace(_bush(region), thickness=other.seat_length) for region in self.regions)
            return Shape((*bushes, *other.regions))
        radius, first = self.regions[-1].radii[1], other.regions[0]
        x, z = radius - first.radii[0], self.regions[-1].seat_at(radius)[1] - first.seat_at(first.radii[0])[1]
        moved = (replace(each, loops=(outline.moved(each.loops[0], x, z),)) for each in other.regions)
        return Shape((*self.regions, *moved))

    def with_materials(self, changed: Callable[[Material], Material]) -> "Shape":
        return Shape(tuple(replace(region, material=changed(region.material)) for region in self.regions))


def _bush(region: Region) -> Region:
    bore, outer = (outline.circle(2 * radius) for radius in region.radii)
    return replace(region, loops=(outer, outline.turned(bore, anticlockwise=False)))


def default_fillet(bore: float) -> float:
    return min(LARGEST_FILLET, FILLET_PER_BORE * bore)


def stepped_outline(diameters: Sequence[float], widths: Sequence[float], fillet: float) -> Loop:
    """A wheel's section, with its rings centred on each other. A fillet with too little room is smaller."""
    upper = [(diameters[0] / 2, widths[0] / 2, 0.0)]
    for k in range(1, len(widths)):
        radius, step = diameters[k] / 2, (widths[k] - widths[k - 1]) / 2
        if abs(step) > 10 * SAME_POINT:
            narrow = k if step < 0 else k - 1
            fits = min(fillet, abs(step), (diameters[narrow + 1] - diameters[narrow]) / 5)
            upper += [(radius, widths[side] / 2, fits if side == narrow else 0.0) for side in (k - 1, k)]
    upper.append((diameters[-1] / 2, upper[-1][1], 0.0))
    return outline.rounded([*((r, -z, round_by) for r, z, round_by in upper), *reversed(upper)])
