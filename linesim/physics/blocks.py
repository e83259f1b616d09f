"""The block thermal model (Reznichenko §3.2): concentric blocks, each at one temperature.

It suits a plain ring or a shaft, whose seat follows the mean temperature. It knows nothing of differences
along the axis, and so nothing of a bore that opens unevenly.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from linesim.physics.network import Annulus, Array, ThermalModel
from linesim.physics.solids import RingSection, Solid

BLOCKS_PER_SECTION = 16


def blocks_of(solid: Solid, per_section: int = BLOCKS_PER_SECTION) -> tuple[RingSection, ...]:
    """From the bore outward. They are thin at both surfaces, where the skin and the steep gradients are."""
    steps = [(1 - math.cos(math.pi * k / per_section)) / 2 for k in range(per_section + 1)]
    return tuple(
        replace(section, bore=bore, outer=outer)
        for section in solid.sections
        for bore, outer in pairwise(section.bore + (section.outer - section.bore) * step for step in steps)
    )


def block_model(blocks: Sequence[RingSection], bands: Sequence[Annulus] = ()) -> ThermalModel:
    """Its state is the blocks' rises. It has no stress, since a ring is free to grow."""
    count, capacity = len(blocks), np.array([block.capacity for block in blocks])
    links = np.array([_link(inner, outer) for inner, outer in pairwise(blocks)])
    return ThermalModel(
        capacity=capacity,
        conduction=np.diag(np.append(links, 0) + np.append(0, links))
        - np.diag(links, 1)
        - np.diag(links, -1),
        surface=np.diag(Solid(tuple(blocks)).exposed_areas()),
        uniform=np.ones(count),
        zones=np.array([_shares(blocks, band) for band in bands]).reshape(len(bands), count),
        points=np.eye(count),
        max_temperature=np.array([block.material.max_temperature for block in blocks]),
        seat=capacity[None] / capacity.sum(),
        stress=np.zeros((3, count, count)),
        yield_strength=np.full(count, math.inf),
    )


def _shares(blocks: Sequence[RingSection], band: Annulus) -> Array:
    edges = np.clip([blocks[0].bore, *(block.outer for block in blocks)], *band)
    volumes: Array = np.diff(edges**2) * [block.width for block in blocks]
    return volumes / float(volumes.sum())


def _link(inner: RingSection, outer: RingSection) -> float:
    """Conductance between the middles of two neighbouring blocks, W/K."""
    resistances = (
        abs(math.log((ring.bore + ring.outer) / 2 / inner.outer)) / (ring.material.conductivity * ring.width)
        for ring in (inner, outer)
    )
    return 2 * math.pi / sum(resistances)
