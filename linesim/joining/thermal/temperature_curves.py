"""A part's temperature curve in a heater, furnace or cooler: solved on its thermal model, then tabulated.

Everything here is cached by its physical arguments, so a sweep solves each curve once.
"""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from linesim.joining.thermal.lookup_tables import Curve
from linesim.joining.thermal.part_models import (
    HeatedPart,
    Spread,
    bands_of,
    by_section,
    limits,
    network,
    one_watt,
)
from linesim.physics import heating
from linesim.physics.network import Array, Network
from linesim.physics.pattern import best_pattern

_LEAST_TRANSIT = 5.0
"""Seconds. A shorter way says too little of how a part cools if it has to wait."""


class Medium(NamedTuple):
    """The gas or the bath that a part goes on approaching while it waits there."""

    rise: float
    rate: float
    """1/s."""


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
    after: Curve
    """The inverse of `seconds`: the distance that is reached after a given time."""
    ceiling: float
    """The greatest distance that the part reaches in a practical time."""
    held_back: bool = False
    """The ceiling is set by the part's temperature or stress limit, rather than by the source."""
    states: tuple[Network, Array] | None = field(default=None, compare=False)
    """For a shaped part: its network in air, and its states along the curve."""
    medium: Medium | None = None

    def decay(self, rise: float, transit: float) -> float:
        """1/s, at which `rise` fades in air. A shaped part's does not fade exponentially.

        Its rate is exact after `transit`, unless the bore closes faster later on. 0 for a plain ring.
        """
        if self.states is None:
            return 0.0
        in_air, states = self.states
        rises, times = in_air.model.seat_rise(states), max(transit, _LEAST_TRANSIT) * np.array([1, 2, 4])
        state = np.array([np.interp(rise, rises, each) for each in states.T])
        kept = in_air.model.seat_rise(in_air.left(state, times)) / in_air.model.seat_rise(state)
        return float((-np.log(np.clip(kept, 1e-9, 1.0)) / times).max())


@lru_cache(maxsize=256)
def powered(part: HeatedPart, power: float, spread: Spread, least_loss: bool = False) -> TemperatureCurve:
    """The curve with `power` watts going into the part."""
    return _tabulated(part, *history(part, power, spread, least_loss))


def history(
    part: HeatedPart, power: float, spread: Spread, least_loss: bool = False
) -> tuple[Network, heating.History]:
    in_air = network(part, bands_of(part, spread))
    load, within = power * one_watt(in_air.model, spread), limits(in_air.model, part.ambient)
    return in_air, heating.powered(in_air, load, within, least_loss=least_loss)


@lru_cache(maxsize=256)
def best_spread(part: HeatedPart, power: float, rise: float) -> Spread:
    """The pattern that gets to `rise` on the least energy, or even heating if none keeps the limits."""
    in_air = network(part, part.solid.bands)
    shares = best_pattern(in_air, limits(in_air.model, part.ambient), power, rise) if rise > 0 else None
    return () if shares is None else by_section(part.solid, shares)


@lru_cache(maxsize=256)
def immersed(
    part: HeatedPart, distance: float, heat_transfer: float, power: float = math.inf
) -> TemperatureCurve:
    """The curve in a gas or a bath `distance` kelvin from ambient, which gives the part at most `power`."""
    in_air = network(part, part.solid.bands)
    in_medium = Network(in_air.model, heat_transfer)
    curve = _tabulated(part, in_air, heating.immersed(in_medium, distance, power))
    return replace(curve, medium=Medium(distance, in_medium.slowest_rate))


def timed(part: HeatedPart, rise: float, seconds: float, power: float) -> TemperatureCurve:
    """The curve for a given time: a steady climb to `rise` in `seconds`, with `power` watts supplied."""
    ends, heat = (0.0, rise), rise * part.solid.capacity
    return TemperatureCurve(
        seconds=Curve(ends, (0, seconds)),
        supplied=Curve(ends, (0, power * seconds)),
        heat=Curve(ends, (0, heat)),
        loss=Curve(ends, (0, heat * part.decay)),
        after=Curve((0, seconds), ends) if seconds else Curve.level(rise),
        ceiling=math.inf,
    )


def _tabulated(part: HeatedPart, in_air: Network, history: heating.History) -> TemperatureCurve:
    rises = in_air.model.seat_rise(history.states)
    gaining = np.append(True, rises[1:] > np.maximum.accumulate(rises)[:-1] * (1 + 1e-9))
    if gaining.sum() < 3:
        # A narrow hub in a stiff web can only swell inward.
        return replace(timed(part, 1.0, 0.0, 0.0), ceiling=0.0, held_back=True)
    rises, states, seconds = rises[gaining], history.states[gaining], history.seconds[gaining]
    return TemperatureCurve(
        seconds=Curve(rises, seconds),
        supplied=Curve(rises, history.supplied[gaining]),
        heat=_in_proportion_beyond(rises, in_air.model.heat(states)),
        loss=_in_proportion_beyond(rises, states @ in_air.losses),
        after=Curve(seconds, rises),
        ceiling=heating.REACHABLE_SHARE * float(rises[-1]),
        held_back=history.full_power_until < math.inf,
        states=(in_air, states) if part.is_shaped else None,
    )


def _in_proportion_beyond(rises: Array, values: Array) -> Curve:
    """A part may come in hotter than this equipment could make it."""
    return Curve(np.append(rises, 2 * rises[-1]), np.append(values, 2 * values[-1]))
