"""The air at one place, where that is not the shop's: a fan, a cooling tunnel, an insulated box."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from linesim.scenario import Scenario

_MOST_EXPONENT = 50.0  # So that an absurd way ends in an input error, and not in an overflow.


class LocalAir(NamedTuple):
    """The air at one place, as it acts on one assembly."""

    rise: float
    """Its temperature over the shop's."""
    extra_decay: float
    """1/s. Only the loss through the surface changes, and not that from a hot hub to its wheel."""
    shop_decay: float
    """1/s, of the assembly at one temperature in the shop's air."""

    def decay(self, in_shop: float) -> float:
        return max(in_shop + self.extra_decay, 0.0)


class Exposure(NamedTuple):
    """A time that a part spends in the open at one of these places."""

    seconds: float
    places: Sequence[str]


def local_air(scenario: Scenario, place: str, surface_ratio: float) -> LocalAir:
    """`surface_ratio` is the assembly's surface divided by its heat capacity."""
    shop, air = scenario.shop, scenario.equipment[place].air
    temperature = shop.ambient if air is None or air.temperature is None else air.temperature
    heat_transfer = shop.heat_transfer if air is None or air.heat_transfer is None else air.heat_transfer
    extra = (heat_transfer - shop.heat_transfer) * surface_ratio
    return LocalAir(temperature - shop.ambient, extra, shop.heat_transfer * surface_ratio)


def allowance(
    scenario: Scenario, way: Iterable[Exposure], decay: float, surface_ratio: float
) -> tuple[float, float]:
    """To arrive with the rise r, a part must set off with `r * factor - aid`. Returns the factor and the aid.

    Of alternative places, the one with the strongest air counts.
    """
    exponent = aid = 0.0
    for seconds, places in way:
        airs = [local_air(scenario, place, surface_ratio) for place in places]
        air = max(airs, key=lambda each: each.extra_decay, default=LocalAir(0.0, 0.0, 0.0))
        before, exponent = exponent, min(exponent + air.decay(decay) * seconds, _MOST_EXPONENT)
        aid += air.rise * (math.exp(exponent) - math.exp(before))
    return math.exp(exponent), aid
