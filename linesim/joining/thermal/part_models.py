"""The thermal model of a heated part: blocks for a plain ring, and finite elements for any other shape."""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from linesim.physics.blocks import block_model, blocks_of
from linesim.physics.heaters import INDUCTORS, SKIN_DEPTH
from linesim.physics.heating import HeatingLimits
from linesim.physics.network import Annulus, Array, Network, ThermalModel
from linesim.physics.solids import Solid
from linesim.scenario.schema.equipment import Heater
from linesim.scenario.schema.equipment.places import zone_shares

if TYPE_CHECKING:
    from linesim.physics.shapes.reduction import Reduced


class PowerShare(NamedTuple):
    band: Annulus
    share: float


Spread = tuple[PowerShare, ...]
"""Where in a part the power goes. With no bands, it warms the whole part at one rate."""


@dataclass(frozen=True)
class HeatedPart:
    """A solid in the shop's air."""

    solid: Solid
    ambient: float
    heat_transfer: float

    @property
    def decay(self) -> float:
        return self.heat_transfer * self.solid.surface / self.solid.capacity

    @property
    def limit(self) -> float:
        """The greatest rise that all of it may have."""
        return self.solid.max_temperature - self.ambient

    @property
    def is_shaped(self) -> bool:
        """It is on finite elements, and is kept within its yield strength as it heats."""
        return self.solid.shape is not None

    @property
    def growth_per_kelvin(self) -> float:
        return self.solid.hub.bore * self.solid.hub.material.expansion


def spread_in(heater: Heater, solid: Solid) -> Spread | None:
    """None for the best pattern, which depends on the power and on the growth that is needed."""
    hub, bands = solid.hub, solid.bands
    if isinstance(heater.zones, list):
        shares = zone_shares(heater.zones)
        spans = (Annulus(*zone.within(bands[0].low, bands[-1].high)) for zone in heater.zones)
        return tuple(PowerShare(span, share / sum(shares)) for span, share in zip(spans, shares, strict=True))
    if INDUCTORS[heater.inductor].heats_bore:
        return (PowerShare(Annulus(hub.bore, min(hub.bore + 2 * SKIN_DEPTH, hub.outer)), 1.0),)
    if solid.shape is None:
        return (PowerShare(Annulus(max(hub.outer - 2 * SKIN_DEPTH, hub.bore), hub.outer), 1.0),)
    if heater.zones == "hub":
        return by_section(solid, np.eye(len(bands))[0])
    return () if heater.zones == "whole" else None


def by_section(solid: Solid, shares: Array) -> Spread:
    return tuple(PowerShare(*pair) for pair in zip(solid.bands, shares.tolist(), strict=True))


def bands_of(part: HeatedPart, spread: Spread) -> tuple[Annulus, ...]:
    """Even heating takes the sections' bands, so that it shares one model with the patterns."""
    return tuple(zone.band for zone in spread) or part.solid.bands


def elements(part: HeatedPart, bands: tuple[Annulus, ...]) -> "Reduced":
    # SciPy's sparse solvers and scikit-fem take half a second to import, which a line of rings is spared.
    from linesim.physics.shapes.reduction import reduced

    return reduced(part.solid.as_shape(), bands)


@lru_cache(maxsize=64)
def network(part: HeatedPart, bands: tuple[Annulus, ...]) -> Network:
    model = elements(part, bands).model if part.is_shaped else block_model(blocks_of(part.solid), bands)
    return Network(model, part.heat_transfer)


def one_watt(model: ThermalModel, spread: Spread) -> Array:
    return np.array([zone.share for zone in spread]) @ model.zones if spread else model.evenly()


def limits(model: ThermalModel, ambient: float) -> HeatingLimits:
    return HeatingLimits(model, np.maximum(model.max_temperature - ambient, 1e-3))
