"""Elastic plane stress in concentric rings of their own widths (Reznichenko §2.1).

In a ring at one temperature, σ_r = a - b/r² and σ_θ = a + b/r². From ring to ring the radial
displacement and the radial force carry over.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from linesim.physics.network import Array
from linesim.physics.solids import RingSection, Solid


def von_mises(radial: Array, hoop: Array) -> Array:
    return np.sqrt(radial**2 - radial * hoop + hoop**2)


@dataclass(frozen=True)
class PressureResponse:
    """What one pascal on its seat does to a part."""

    compliance: float
    """How far the seat's diameter gives way, m/Pa."""
    stress: float
    """Von Mises stress, per pascal, where it comes nearest to yielding."""
    yield_strength: float
    """Of the material at that place."""


def under_pressure(solid: Solid, *, in_bore: bool) -> PressureResponse:
    """Lamé's problem for pressure in the bore or on the outside, extended to a wheel's sections."""
    rings = solid.sections
    field = solve_rings(rings, np.zeros((len(rings), 1)), float(in_bore), float(not in_bore))
    # Each ring's stress peaks at its inner edge; in a solid core it is the same all over.
    edges = np.array([(ring.bore or ring.outer) / 2 for ring in rings])
    stress = von_mises(*field.stresses(edges))[:, 0]
    strength = np.array([ring.material.yield_strength for ring in rings])
    worst = int(np.argmax(stress / strength))
    compliance = field.bore_growth[0] if in_bore else -field.outer_growth[0]
    return PressureResponse(float(compliance), float(stress[worst]), float(strength[worst]))


@dataclass(frozen=True)
class RingField:
    """One column a load case; `a` and `b` have one row a ring."""

    a: Array
    b: Array
    bore_growth: Array
    outer_growth: Array
    outer_radial: Array

    def stresses(self, radii: Array) -> tuple[Array, Array]:
        spread = self.b / radii[:, None] ** 2
        return self.a - spread, self.a + spread


def solve_rings(rings: Sequence[RingSection], strains: Array, inside: float, outside: float) -> RingField:
    """Find the hoop stress at the bore for which the radial stress at the rim meets the outside pressure."""
    loaded = _walk(rings, strains, -inside, np.zeros(strains.shape[1]))
    unit = _walk(rings, np.zeros((len(rings), 1)), 0.0, np.ones(1))
    return _walk(rings, strains, -inside, (-outside - loaded.outer_radial) / unit.outer_radial)


def _walk(rings: Sequence[RingSection], strains: Array, bore_radial: float, bore_hoop: Array) -> RingField:
    """Carry the stresses at the bore outward; `strains` are the rings' free thermal strains."""
    hub = rings[0]
    radial = np.full_like(bore_hoop, bore_radial) if hub.bore else bore_hoop
    stretch = (bore_hoop - hub.material.poisson * radial) / hub.material.elastic_modulus + strains[0]
    bore_growth, width = stretch * hub.bore, hub.width
    a, b = np.empty_like(strains), np.empty_like(strains)
    for k, ring in enumerate(rings):
        modulus, poisson = ring.material.elastic_modulus, ring.material.poisson
        radial = radial * (width / ring.width)
        hoop = modulus * (stretch - strains[k]) + poisson * radial
        a[k], b[k] = (hoop + radial) / 2, (hoop - radial) / 2 * (ring.bore / 2) ** 2
        spread = b[k] / (ring.outer / 2) ** 2
        radial, hoop = a[k] - spread, a[k] + spread
        stretch, width = (hoop - poisson * radial) / modulus + strains[k], ring.width
    return RingField(a, b, bore_growth, stretch * rings[-1].outer, radial)
