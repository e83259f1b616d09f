"""The block thermal model (Reznichenko §3.2).

A part is cut into concentric blocks, each at one temperature T over its surroundings:
C·dT/dt = Λ·T + W, with C the heat capacities, Λ the conductances and W the power in each block.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from linesim.physics.solids import RingSection, Solid

Array = NDArray[np.float64]

BLOCKS_PER_SECTION = 16


class Blocks:
    """A solid cut into blocks; every array has one entry a block, from the bore outward."""

    def __init__(self, solid: Solid, per_section: int = BLOCKS_PER_SECTION) -> None:
        self.solid = solid
        self.rings = tuple(ring for section in solid.sections for ring in _cut(section, per_section))
        self.section = np.repeat(np.arange(len(solid.sections)), per_section)
        self.radius = np.array([(ring.bore + ring.outer) / 4 for ring in self.rings])
        self.volume = np.array([ring.volume for ring in self.rings])
        self.capacity = np.array([ring.capacity for ring in self.rings])
        self.area = np.array(Solid(self.rings).exposed_areas())

    def evenly(self) -> Array:
        """Each block's share of a power that warms the whole part at one rate."""
        return _as_shares(self.capacity)

    def hub(self) -> Array:
        """Each block's share of a power that warms the first section at one rate, and no other."""
        return _as_shares(self.capacity * (self.section == 0))

    def skin(self, depth: float, *, at_bore: bool) -> Array:
        """Each block's share of a power that goes into the first section's bore, or its outer surface."""
        hub = self.solid.hub
        low, high = (hub.bore, hub.bore + 2 * depth) if at_bore else (hub.outer - 2 * depth, hub.outer)
        edges = np.clip([hub.bore, *(ring.outer for ring in self.rings)], low, min(high, hub.outer))
        return _as_shares(np.diff(edges**2))

    def mean(self, temperatures: Array) -> Array:
        """The mean by heat capacity, of one profile or of each row."""
        return temperatures @ self.evenly()


class Network:
    """The blocks with their conductances, solved once into modes that decay independently."""

    def __init__(self, blocks: Blocks, heat_transfer: float) -> None:
        self.blocks = blocks
        self.losses = heat_transfer * blocks.area
        links = np.array([_link(inner, outer) for inner, outer in pairwise(blocks.rings)])
        outflow = self.losses + np.append(links, 0) + np.append(0, links)
        self.conductances = np.diag(links, 1) + np.diag(links, -1) - np.diag(outflow)
        # Scaled by √C on both sides the matrix stays symmetric, so its modes are real and orthogonal.
        scale = 1 / np.sqrt(blocks.capacity)
        rates, vectors = np.linalg.eigh(-self.conductances * np.outer(scale, scale))
        # With no loss the slowest rate is zero, but rounding makes it slightly positive or negative.
        self._rates: Array = np.where(rates > 1e-14 * rates[-1], rates, 0.0)
        self._modes: Array = vectors * scale[:, None]

    @property
    def slowest_rate(self) -> float:
        """1/s, at which the whole part settles; 0 if it loses nothing."""
        return float(self._rates[0])

    def heated(self, power: Array, seconds: ArrayLike, ramp: float = 0.0) -> Array:
        """Temperatures after `seconds` (one row for each, if several) of `power`, from ambient (eq. 3.15).

        With a `ramp`, the power grows as e^(ramp·t) and reaches `power` as the time ends.
        """
        time = np.asarray(seconds, dtype=float)[..., None]
        # The floor makes (1 - e^(-rate·t))/rate come out as t for a mode that does not decay.
        rates = np.maximum(self._rates + ramp, 1e-30)
        result: Array = (-np.expm1(-rates * time) / rates * (power @ self._modes)) @ self._modes.T
        return result

    def left(self, start: Array, seconds: ArrayLike) -> Array:
        """Temperatures after `seconds` with no power. Add `heated` to this for both at once."""
        time = np.asarray(seconds, dtype=float)[..., None]
        amplitudes = (self.blocks.capacity * start) @ self._modes
        result: Array = (np.exp(-self._rates * time) * amplitudes) @ self._modes.T
        return result


def _as_shares(amounts: Array) -> Array:
    shares: Array = amounts / amounts.sum()
    return shares


def _cut(section: RingSection, count: int) -> list[RingSection]:
    """Thin blocks at both surfaces, where the skin and the steep gradients are."""
    steps = [(1 - math.cos(math.pi * k / count)) / 2 for k in range(count + 1)]
    edges = [section.bore + (section.outer - section.bore) * step for step in steps]
    return [replace(section, bore=bore, outer=outer) for bore, outer in pairwise(edges)]


def _link(inner: RingSection, outer: RingSection) -> float:
    """Conductance between the middles of two neighbouring blocks, W/K."""
    resistances = (
        abs(math.log((ring.bore + ring.outer) / 2 / inner.outer)) / (ring.material.conductivity * ring.width)
        for ring in (inner, outer)
    )
    return 2 * math.pi / sum(resistances)
