"""Which design of inductor suits a job (Reznichenko §2.3, §4.4), and the capacitors that go with it."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from linesim.physics.heaters import INDUCTORS, Inductor, reactive_share

Access = Literal["open", "half_open", "tight"]
"""Access to a part on its shaft: both faces are free, one is, or its neighbours are within 30 mm."""

_COIL_KG = 150.0
"""The heaviest part, or hub, that the monograph reports for an encircling coil."""
_SMALL_YOKE_KG = 30.0
_KINDS_PER_COIL = 3
"""A coil must fit closely around its part. With exchangeable cores it serves this many kinds."""

DESIGNS: dict[str, tuple[str, Inductor]] = {
    "coil": ("Encircling coil", INDUCTORS["encircling"]),
    "shaped_coil": ("Encircling coil with magnetic cores", INDUCTORS["encircling"]),
    "coil_set": ("Set of encircling coils", INDUCTORS["encircling"]),
    "yoke": ("Yoke with one branch", INDUCTORS["yoke"]),
    "double_yoke": ("Yoke with two branches", INDUCTORS["yoke"]),
    "sectional": ("Sectional inductor", replace(INDUCTORS["yoke"], heats_bore=False, dismantles=True)),
}
"""The name of each design of table 4.1, and how it heats."""


@dataclass(frozen=True)
class Job:
    mass: float
    """Of what the inductor has to surround: a ring, or a wheel's hub."""
    stepped: bool
    dismantles: bool
    access: Access
    kinds: int
    """How many kinds of part the heater serves."""


def choose_design(job: Job) -> tuple[str | None, str]:
    """One of DESIGNS, or None if none will do, and the reason."""
    if job.dismantles:
        return _for_dismantling(job)
    if job.kinds > _KINDS_PER_COIL:
        why = f"A coil serves at most {_KINDS_PER_COIL} kinds of part, and a yoke takes all {job.kinds}."
        if job.mass <= _SMALL_YOKE_KG:
            return "yoke", f"{why} One branch is enough up to {_SMALL_YOKE_KG:g} kg."
        return "double_yoke", f"{why} Over {_SMALL_YOKE_KG:g} kg it needs two branches."
    why = "A coil heats 1.5 to 1.8 times faster than a yoke, at a better cos φ."
    if job.stepped:
        return "coil_set", f"{why} Hub, web and rim each need their own share of the power."
    if job.kinds > 1:
        return "shaped_coil", f"{why} Exchangeable cores adapt it to {job.kinds} kinds of part."
    if job.mass > _COIL_KG:
        return "shaped_coil", f"{why} On a part of over {_COIL_KG:g} kg, cores gather its stray field."
    return "coil", f"{why} Keep its bore under 1.6 times the part's diameter."


def _for_dismantling(job: Job) -> tuple[str | None, str]:
    if job.access == "tight":
        return None, "An inductor needs 30 mm beside the part. Take its neighbour off first."
    why = "The shaft fills the bore, which rules out a yoke."
    if job.mass > _COIL_KG:
        return "sectional", f"{why} Over {_COIL_KG:g} kg, three or six sections load the three phases evenly."
    if job.access == "half_open":
        return "shaped_coil", f"{why} With one face covered, cores lead the field in from the free side."
    if job.stepped:
        return "coil_set", f"{why} Coils that work in turn heat a stepped part evenly."
    return "coil", f"{why} The part is open on all sides, so a plain coil goes over it."


def compensation(power: float, power_factor: float, wanted: float) -> float:
    """The reactive power of the capacitors that raise cos φ to `wanted`: P·(tan φ₁ − tan φ₂)."""
    return power * max(0.0, reactive_share(power_factor) - reactive_share(wanted))


def capacitance(reactive_power: float, voltage: float, frequency: float) -> float:
    """Farads across a single-phase supply; in three phases, the sum of a bank in delta."""
    return reactive_power / (2 * math.pi * frequency * voltage**2)
