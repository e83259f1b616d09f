"""A part as a body: concentric rings of their own widths, and its real shape where it is no plain ring."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from linesim.physics.materials import Material
from linesim.physics.network import Annulus
from linesim.physics.shapes import outline
from linesim.physics.shapes.shape import Region, Shape, stepped_outline
from linesim.physics.shapes.steps import steps_of


@dataclass(frozen=True)
class RingSection:
    """One ring, between two diameters."""

    bore: float
    outer: float
    width: float
    material: Material

    @property
    def face(self) -> float:
        return math.pi / 4 * (self.outer**2 - self.bore**2)

    @property
    def volume(self) -> float:
        return self.face * self.width

    @property
    def mass(self) -> float:
        return self.material.density * self.volume

    @property
    def capacity(self) -> float:
        return self.mass * self.material.specific_heat


@dataclass(frozen=True)
class Solid:
    """Sections from the bore outward: one for a ring or a shaft; hub, web and rim for a wheel."""

    sections: tuple[RingSection, ...]
    shape: Shape | None = None
    """Where there is one, heat goes by it. The sections are then the nearest rings, for the pressure."""

    @classmethod
    @lru_cache(maxsize=64)
    def shaped(cls, shape: Shape) -> "Solid":
        """Of a plate, only the eye bears the fit: the widest ring about the bore that is all metal."""
        region = shape.regions[0]
        if region.thickness is None:
            rings = steps_of(region.loops[0])
        else:
            edges = sorted(float(outline.distances([each], np.zeros((1, 2)))[0]) for each in region.polygons)
            rings = [(shape.bore, 2 * edges[1], region.thickness)]
        (_, hub, width), *others = rings
        return cls(
            tuple(RingSection(*each, region.material) for each in ((shape.bore, hub, width), *others)), shape
        )

    @classmethod
    def ring(cls, bore: float, outer: float, length: float, material: Material) -> "Solid":
        """A sleeve, or with no bore a solid shaft."""
        return cls((RingSection(bore, outer, length, material),))

    @property
    def hub(self) -> RingSection:
        return self.sections[0]

    @property
    def rim(self) -> RingSection:
        return self.sections[-1]

    @property
    def volume(self) -> float:
        return sum(piece.volume for piece in self._pieces)

    @property
    def mass(self) -> float:
        return sum(piece.material.density * piece.volume for piece in self._pieces)

    @property
    def capacity(self) -> float:
        """Heat capacity, J/K."""
        return sum(each.material.density * each.volume * each.material.specific_heat for each in self._pieces)

    @property
    def surface(self) -> float:
        return self.shape.surface if self.shape else sum(self.exposed_areas())

    @property
    def seat_length(self) -> float:
        return self.shape.seat_length if self.shape else self.hub.width

    @property
    def bands(self) -> tuple[Annulus, ...]:
        """The zones among which a heater can divide its power: the sections, and the arm of a plate."""
        bands = tuple(Annulus(section.bore, section.outer) for section in self.sections)
        furthest = 2 * self.shape.regions[-1].radii[1] if self.shape else self.rim.outer
        if furthest > 1.05 * self.rim.outer:
            return (*bands, Annulus(self.rim.outer, furthest))
        return (*bands[:-1], Annulus(self.rim.bore, furthest))

    @property
    def _pieces(self) -> Sequence[RingSection | Region]:
        return self.shape.regions if self.shape else self.sections

    @property
    def max_temperature(self) -> float:
        return min(section.material.max_temperature for section in self.sections)

    def exposed_areas(self) -> list[float]:
        """Each section's two faces, and what its neighbours leave bare of its bore and its outside."""
        widths = [0.0, *(section.width for section in self.sections), 0.0]
        return [
            2 * section.face
            + math.pi * section.bore * max(section.width - inside, 0.0)
            + math.pi * section.outer * max(section.width - outside, 0.0)
            for inside, section, outside in zip(widths, self.sections, widths[2:], strict=False)
        ]

    def as_shape(self) -> Shape:
        """A plain ring is a rectangle that is turned about the axis."""
        hub = self.hub
        return self.shape or Shape.of(
            [stepped_outline([hub.bore, hub.outer], [hub.width], 0.0)], hub.material
        )

    def within(self, other: "Solid") -> "Solid":
        """With `other` shrunk on to it."""
        return Solid(self.sections + other.sections, self.as_shape().within(other.as_shape()))

    def cut_to(self, length: float) -> "Solid":
        """The length of a shaft or sleeve that lies under a seat. A wheel stays whole."""
        if len(self.sections) > 1:
            return self
        return Solid((replace(self.hub, width=min(self.hub.width, length)),))

    def carrying(self, others: Sequence["Solid"]) -> "Solid":
        """With the heat capacity of the parts joined to it spread over it, and their temperature limit."""
        if not others:
            return self
        heavier = 1 + sum(other.capacity for other in others) / self.capacity
        limit = min(other.max_temperature for other in others)

        def loaded(material: Material) -> Material:
            hottest = min(material.max_temperature, limit)
            return replace(material, density=material.density * heavier, max_temperature=hottest)

        sections = tuple(replace(section, material=loaded(section.material)) for section in self.sections)
        return Solid(sections, self.shape and self.shape.with_materials(loaded))
