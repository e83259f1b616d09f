"""The shape of a part: concentric rings of their own widths."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from linesim.physics.materials import Material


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
        return sum(section.volume for section in self.sections)

    @property
    def mass(self) -> float:
        return sum(section.mass for section in self.sections)

    @property
    def capacity(self) -> float:
        """Heat capacity, J/K."""
        return sum(section.capacity for section in self.sections)

    @property
    def surface(self) -> float:
        return sum(self.exposed_areas())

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

        return Solid(tuple(replace(section, material=loaded(section.material)) for section in self.sections))
