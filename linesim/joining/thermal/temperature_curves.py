"""A part's temperature curve in a heater, furnace or cooler: solved on the block model, then tabulated.

Everything here is cached by its physical arguments, so a sweep solves each curve once.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from linesim.joining.thermal.lookup_tables import Curve
from linesim.physics import heating
from linesim.physics.blocks import Array, Blocks, Network
from linesim.physics.heaters import SKIN_DEPTH
from linesim.physics.pattern import best_pattern
from linesim.physics.solids import Solid
from linesim.physics.stress import ThermalStress

Spread = Literal["outer_skin", "bore_skin", "evenly", "hub"]
"""Where in a part the power goes."""

_TYPICAL_TRANSIT = 60.0
"""A wheel's bore does not shrink quite exponentially; its rate is taken over this many seconds."""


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
    def is_wheel(self) -> bool:
        return len(self.solid.sections) > 1

    @property
    def growth_per_kelvin(self) -> float:
        return self.solid.hub.bore * self.solid.hub.material.expansion


@dataclass(frozen=True)
class TemperatureCurve:
    """Curves over the distance from ambient, in kelvin: upward in a heater, downward in a cooler."""

    seconds: Curve
    supplied: Curve
    """Joules put in so far."""
    heat: Curve
    """Joules in the part."""
    loss: Curve
    """Watts that the air takes."""
    decay: Curve
    after: Curve
    """The inverse of `seconds`: the distance that is reached after a given time."""
    ceiling: float
    """The greatest distance that the part reaches in a practical time."""
    held_back: bool = False
    """The ceiling is set by the part's temperature or stress limit, rather than by the source."""


@lru_cache(maxsize=256)
def powered(part: HeatedPart, power: float, spread: Spread, least_loss: bool = False) -> TemperatureCurve:
    """The curve with `power` watts going into the part."""
    return _with_shares(part, power * shares(part, spread), least_loss)


@lru_cache(maxsize=256)
def patterned(part: HeatedPart, power: float, rise: float, least_loss: bool = False) -> TemperatureCurve:
    """The curve with a wheel's best pattern for `rise`, or with even heating if none keeps the limits."""
    best = best_shares(part, power, rise)
    return (
        powered(part, power, "evenly", least_loss)
        if best is None
        else _with_shares(part, power * best, least_loss)
    )


@lru_cache(maxsize=256)
def immersed(
    part: HeatedPart, distance: float, heat_transfer: float, power: float = math.inf
) -> TemperatureCurve:
    """The curve in a gas or a bath `distance` kelvin from ambient, which gives the part at most `power`."""
    in_medium = Network(network(part).blocks, heat_transfer)
    return _tabulated(part, heating.immersed(in_medium, distance, power))


def timed(part: HeatedPart, rise: float, seconds: float, power: float) -> TemperatureCurve:
    """The curve for a given time: a steady climb to `rise` in `seconds`, with `power` watts supplied."""
    ends, heat = (0.0, rise), rise * part.solid.capacity
    return TemperatureCurve(
        seconds=Curve(ends, (0, seconds)),
        supplied=Curve(ends, (0, power * seconds)),
        heat=Curve(ends, (0, heat)),
        loss=Curve(ends, (0, heat * part.decay)),
        decay=Curve.level(part.decay),
        after=Curve((0, seconds), ends) if seconds else Curve.level(rise),
        ceiling=math.inf,
    )


def shares(part: HeatedPart, spread: Spread) -> Array:
    """Each block's share of the power."""
    blocks = network(part).blocks
    if spread in ("outer_skin", "bore_skin"):
        return blocks.skin(SKIN_DEPTH, at_bore=spread == "bore_skin")
    return blocks.hub() if spread == "hub" else blocks.evenly()


@lru_cache(maxsize=256)
def best_shares(part: HeatedPart, power: float, rise: float) -> Array | None:
    """The division of `power` among a wheel's blocks that gets to `rise` on the least energy."""
    return best_pattern(network(part), power, rise * part.growth_per_kelvin, limits(part).rise)


@lru_cache(maxsize=64)
def network(part: HeatedPart) -> Network:
    return Network(Blocks(part.solid), part.heat_transfer)


def limits(part: HeatedPart) -> heating.HeatingLimits:
    """A ring is free to grow; only a wheel, whose sections hold each other back, is kept within yield."""
    blocks = network(part).blocks
    rises = np.array([ring.material.max_temperature - part.ambient for ring in blocks.rings])
    return heating.HeatingLimits(rises, _stress(part) if part.is_wheel else None)


@lru_cache(maxsize=64)
def _stress(part: HeatedPart) -> ThermalStress:
    return ThermalStress(network(part).blocks)


def _with_shares(part: HeatedPart, power: Array, least_loss: bool) -> TemperatureCurve:
    return _tabulated(part, heating.powered(network(part), power, limits(part), least_loss=least_loss))


def _tabulated(part: HeatedPart, history: heating.History) -> TemperatureCurve:
    in_air = network(part)
    # A free ring follows its mean temperature, whatever the profile; a wheel's bore follows mainly its hub.
    weights = _stress(part).growth / part.growth_per_kelvin if part.is_wheel else in_air.blocks.evenly()
    rises = history.profiles @ weights
    gaining = np.append(True, rises[1:] > np.maximum.accumulate(rises)[:-1] * (1 + 1e-9))
    if gaining.sum() < 3:
        # A narrow hub in a stiff web can only swell inward.
        return replace(timed(part, 1.0, 0.0, 0.0), ceiling=0.0, held_back=True)
    rises, profiles, seconds = rises[gaining], history.profiles[gaining], history.seconds[gaining]
    decay = Curve.level(part.decay)
    if part.is_wheel:
        kept = in_air.left(profiles[1:], _TYPICAL_TRANSIT) @ weights / rises[1:]
        decay = Curve(rises[1:], -np.log(np.clip(kept, 1e-9, 1.0)) / _TYPICAL_TRANSIT)
    return TemperatureCurve(
        seconds=Curve(rises, seconds),
        supplied=Curve(rises, history.supplied[gaining]),
        heat=_in_proportion_beyond(rises, profiles @ in_air.blocks.capacity),
        loss=_in_proportion_beyond(rises, profiles @ in_air.losses),
        decay=decay,
        after=Curve(seconds, rises),
        ceiling=heating.REACHABLE_SHARE * float(rises[-1]),
        held_back=history.full_power_until < math.inf,
    )


def _in_proportion_beyond(rises: Array, values: Array) -> Curve:
    """A part may come in hotter than this equipment could make it."""
    return Curve(np.append(rises, 2 * rises[-1]), np.append(values, 2 * values[-1]))
