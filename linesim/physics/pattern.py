"""The division of a heater's power among a wheel's sections that needs the least energy (§3.4).

Heat near the bore opens it most, but a hub much hotter than its web is stressed and held back. Each
section is one zone, heated evenly, with a fixed share of the power.
"""

import math
from collections.abc import Callable

import numpy as np

from linesim.physics.blocks import Array, Blocks, Network
from linesim.physics.heating import HeatingLimits, powered
from linesim.physics.stress import ThermalStress

_MARGIN = 0.99
"""The share of each limit that a pattern may use, so that the heater's controller never has to act."""

_CHECKS = np.array([0.25, 0.5, 0.75, 1.0])
"""The shares of the heating time at which the limits are checked."""


_TOWARDS_HUB = (0.0, 0.25, 0.5, 0.75, 1.0)
_HEADROOM = 1.05
"""A pattern that relies on the controller must be able to open the bore this much further."""


def best_pattern(network: Network, power: float, growth: float, limit: Array) -> Array | None:
    """Each block's share of `power` (watts into the part) that opens the bore by `growth` on least energy.

    No block passes its rise in `limit` or its yield strength on the way. None if no pattern can.
    Where a limit is reached, it can help to favour the hub still more and let the controller reduce the
    power. Such a pattern is taken only if it is no slower than even heating.
    """
    steady, hub = steady_pattern(network, power, growth, limit), network.blocks.hub()
    if steady is None or np.allclose(steady, hub, atol=1e-4):
        return steady
    stress = ThermalStress(network.blocks)

    def heating(shares: Array) -> tuple[float, float]:
        """Joules and seconds, under the controller."""
        history = powered(network, power * shares, HeatingLimits(limit, stress))
        opened = np.maximum.accumulate(history.profiles @ stress.growth)
        energy, seconds = (float(np.interp(growth, opened, ys)) for ys in (history.supplied, history.seconds))
        headroom = _HEADROOM if history.full_power_until < seconds else 1
        return (energy, seconds) if opened[-1] >= growth * headroom else (math.inf, math.inf)

    _, longest = heating(network.blocks.evenly())
    patterns = [steady + step * (hub - steady) for step in _TOWARDS_HUB]
    energies = [energy if seconds <= longest else math.inf for energy, seconds in map(heating, patterns)]
    best: Array = patterns[int(np.argmin(energies))]
    return best


def steady_pattern(network: Network, power: float, growth: float, limit: Array) -> Array | None:
    """The best pattern that keeps within the limits at full power, which is also the quickest."""

    stress, zones = ThermalStress(network.blocks), _zones(network.blocks)
    evenly = zone_shares(network.blocks, network.blocks.evenly())
    # The unknowns are the zones' energies, in units of what even heating takes with no losses.
    unit = float(network.blocks.capacity.sum() * growth / stress.growth.sum())

    def slack(energies: Array) -> Array:
        total = max(float(energies.sum()), 1e-6)
        profiles = network.heated(power * energies @ zones / total, _CHECKS * total * unit / power)
        opened = stress.growth @ profiles[-1] / growth - 1
        cool = _MARGIN - profiles / limit
        elastic = _MARGIN**2 - (stress.equivalent(profiles) / stress.yield_strength) ** 2
        return np.concatenate([[opened], cool.ravel(), elastic.ravel()])

    searches = (_least_sum(slack, start) for start in (evenly, 0.5 * np.eye(len(zones))[0]))
    feasible = [energies for energies in searches if slack(energies).min() > -1e-5]
    if not feasible:
        return None
    best = min(feasible, key=np.sum)
    shares: Array = best @ zones / best.sum()
    return shares


def _least_sum(slack: Callable[[Array], Array], start: Array) -> Array:
    """The energies, none negative, with the least sum that leaves every entry of `slack` at 0 or more."""
    from scipy.optimize import minimize

    # The stubs know only of constraints with one value.
    found: Array = minimize(  # type: ignore[call-overload]
        lambda energies: float(energies.sum()),
        start,
        method="SLSQP",
        bounds=[(0, None)] * len(start),
        constraints={"type": "ineq", "fun": slack},
        tol=1e-9,
    ).x
    return found


def zone_shares(blocks: Blocks, shares: Array) -> Array:
    """The blocks' shares of the power, added up by section."""
    return np.bincount(blocks.section, weights=shares).astype(float)


def _zones(blocks: Blocks) -> Array:
    """One row a section: how a watt in that section divides among the blocks."""
    members = np.equal.outer(np.unique(blocks.section), blocks.section) * blocks.capacity
    zones: Array = members / members.sum(axis=1, keepdims=True)
    return zones
