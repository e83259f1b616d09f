"""Two parts at their seat: contact pressure, stress and pressing (Reznichenko §1.1)."""

import math
from dataclasses import dataclass
from functools import cached_property

from linesim.physics.solids import Solid
from linesim.physics.stress import PressureResponse, under_pressure


def standard_clearance(diameter: float) -> float:
    """The joining clearance 0.01·√d, with both in millimetres."""
    return 0.01 * math.sqrt(diameter * 1e3) / 1e3


def din7190_clearance(diameter: float) -> float:
    return diameter / 1000


@dataclass(frozen=True)
class Seat:
    """`outer` sits with its bore on `inner`, whose outside has the same diameter."""

    outer: Solid
    inner: Solid

    @property
    def diameter(self) -> float:
        return self.outer.hub.bore

    @property
    def length(self) -> float:
        return min(self.outer.seat_length, self.inner.rim.width)

    @property
    def area(self) -> float:
        return math.pi * self.diameter * self.length

    @cached_property
    def _responses(self) -> tuple[PressureResponse, PressureResponse]:
        return under_pressure(self.outer, in_bore=True), under_pressure(self.inner, in_bore=False)

    def pressure(self, interference: float) -> float:
        outer, inner = self._responses
        return max(interference, 0.0) / (outer.compliance + inner.compliance)

    def stresses(self, interference: float) -> tuple[float, float]:
        """Von Mises stress in the outer and in the inner part, where each is nearest to yielding."""
        outer, inner = self._responses
        pressure = self.pressure(interference)
        return pressure * outer.stress, pressure * inner.stress

    @property
    def yield_strengths(self) -> tuple[float, float]:
        """The limits that `stresses` must stay under."""
        outer, inner = self._responses
        return outer.yield_strength, inner.yield_strength

    @property
    def elastic_limit(self) -> float:
        """The greatest interference at which both parts stay elastic."""
        return min(part.yield_strength / part.stress for part in self._responses) / self.pressure(1.0)

    def force(self, interference: float, friction: float) -> float:
        """The axial force that slides the joint: the end of the pressing stroke."""
        return friction * self.pressure(interference) * self.area

    def work(self, interference: float, friction: float) -> float:
        """Of pressing, during which the force grows in step with the length engaged."""
        return self.force(interference, friction) * self.length / 2
