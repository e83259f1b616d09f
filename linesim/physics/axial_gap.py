"""The gap that a shrunk-on sleeve leaves beside its neighbour (Trishch and Cherkashina, 2010).

A sleeve is pushed home while hot and long. It grips first at some point along the seat and shrinks
towards that point, so it draws back from its neighbour by anything from nothing to its whole shrinkage.
"""

from dataclasses import dataclass

SPREAD = 6.0
"""The range from no gap to the largest one, in standard deviations of the gap."""


@dataclass(frozen=True)
class AxialGap:
    """The largest gap, which is linear in the interference and in the sleeve's temperature rise."""

    per_interference: float
    per_kelvin: float

    def largest(self, interference: float, rise: float) -> float:
        """β·A·T + Δ₀; the mean gap is half of it."""
        return max(0.0, self.per_kelvin * rise + self.per_interference * interference)


def axial_gap(
    *,
    length: float,
    bore: float,
    outer: float,
    expansion: float,
    poisson: float,
    friction: float,
    sleeve_heat: float,
    shaft_heat: float,
) -> AxialGap:
    """The gap model of one sleeve (eq. 9 and 10). The two heats are specific heats, in the same unit."""
    # The paper's B lacks the D² that its own derivation and the units require.
    shaft_share = shaft_heat * outer**2 / (shaft_heat * bore**2 + sleeve_heat * (outer**2 - bore**2))
    drag = 2 * friction * length
    held_by_friction = drag * shaft_share / (drag + bore * shaft_share)
    return AxialGap(length * bore / outer**2 * (held_by_friction - poisson), expansion * length)
