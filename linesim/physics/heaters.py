"""Kinds of induction heater (Reznichenko §4.4)."""

import math
from dataclasses import dataclass

SKIN_DEPTH = 0.006
"""Mains-frequency induction puts its heat into a layer 5 to 7 mm deep."""


@dataclass(frozen=True)
class Inductor:
    efficiency: float
    power_factor: float
    heats_bore: bool
    """The bore takes the heat, rather than the outer surface."""
    dismantles: bool


# The monograph gives the power factors, and says that a yoke is 1.5 to 1.8 times slower.
# It gives no efficiency: 0.7 is an assumption, and the yoke's follows from that ratio.
INDUCTORS = {
    "encircling": Inductor(efficiency=0.7, power_factor=0.5, heats_bore=False, dismantles=True),
    "yoke": Inductor(efficiency=0.42, power_factor=0.35, heats_bore=True, dismantles=False),
}


def reactive_share(power_factor: float) -> float:
    """Reactive energy per unit of active energy: tan φ."""
    return math.tan(math.acos(power_factor))
