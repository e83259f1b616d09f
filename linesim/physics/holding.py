"""What a joint holds before it slips (Reznichenko §1.1)."""

import math
from dataclasses import dataclass

SHRINK_GAIN = (2.0, 2.5)
"""How many times more a shrink fit is reported to hold than a pressed one, whose surfaces are scraped."""


@dataclass(frozen=True)
class Holding:
    """A seat that slips under `force`, whichever way along its surface that acts."""

    force: float
    diameter: float

    @property
    def torque(self) -> float:
        return self.force * self.diameter / 2

    def safety(self, torque: float, axial_force: float) -> float:
        """How many times over it holds a torque and an axial force that act together."""
        return self.force / math.hypot(2 * torque / self.diameter, axial_force)
