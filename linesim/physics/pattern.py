"""The division of a heater's power among a part's zones that needs the least energy (§3.4).

Heat near the bore opens it most, but a hub much hotter than its web is stressed and held back. Each zone is
heated evenly at a constant power. Growth and temperatures are linear in those powers, and von Mises stress is
convex, so the least energy in a given time is a linear programme. Its many constraints are added as cuts:
only when a solution breaks them.
"""

import math
from functools import cache

import numpy as np

from linesim.physics.heating import HeatingLimits, powered
from linesim.physics.network import Array, Network

MARGIN = 0.99
"""The share of each limit that a line's pattern may use, so that the heater's controller never has to act."""

_CHECKS = np.array([0.125, 0.25, 0.5, 0.75, 1.0])
"""The shares of the heating time at which the limits are checked."""
_TOLERANCE = 1e-4
_MOST_ROUNDS = 60

_TOWARDS_HUB = (0.0, 0.5, 1.0)
_HEADROOM = 1.05
"""A pattern that relies on the controller must be able to open the bore this much further."""


def least_powers(
    network: Network, limits: HeatingLimits, rise: float, seconds: float, margin: float = MARGIN
) -> Array | None:
    """The watts into each zone, least in sum, that move the seat by `rise` in `seconds`. None if none can."""
    from scipy.optimize import linprog

    model = network.model
    unit = model.total_capacity * rise / seconds  # What even heating takes with no losses.
    states = np.array([network.heated(unit * zone, _CHECKS * seconds) for zone in model.zones])
    opening = states[:, -1] @ model.seat.T / rise
    heat = (model.rises(states) / (margin * limits.rise)).reshape(len(states), -1)
    strength = margin * model.yield_strength
    stress = np.array([(states @ table.T / strength).reshape(len(states), -1) for table in model.stress])
    rows, bounds, powers = [], [], np.zeros(len(states))
    for _ in range(_MOST_ROUNDS):
        vectors = powers @ stress
        worst = int((vectors**2).sum(axis=0).argmax())
        along = vectors[:, worst] / (np.linalg.norm(vectors[:, worst]) or 1.0)
        cuts = [
            (-opening[:, (powers @ opening).argmin()], -1.0),
            (heat[:, (powers @ heat).argmax()], 1.0),
            (along @ stress[:, :, worst], 1.0),
        ]
        if not (broken := [(row, bound) for row, bound in cuts if row @ powers > bound + _TOLERANCE]):
            return unit * powers
        rows += [row for row, _ in broken]
        bounds += [bound for _, bound in broken]
        solved = linprog(np.ones(len(states)), A_ub=np.array(rows), b_ub=np.array(bounds))
        if solved.x is None:
            break
        powers = np.maximum(solved.x, 0.0)
    return None


def steady_pattern(network: Network, limits: HeatingLimits, power: float, rise: float) -> Array | None:
    """Each zone's share of `power` in the best pattern that keeps within the limits at full power."""
    from scipy.optimize import brentq

    @cache
    def powers(seconds: float) -> Array | None:
        return least_powers(network, limits, rise, seconds)

    def spare(seconds: float) -> float:
        """Nearly linear in the time."""
        return -1.0 if (found := powers(seconds)) is None else power / float(found.sum()) - 1

    evenly = network.model.total_capacity * rise / power
    longest = next((evenly * 2**k for k in range(-1, 5) if spare(evenly * 2**k) >= 0), None)
    if longest is None:
        return None
    shortest = next((longest / 2**k for k in range(1, 12) if spare(longest / 2**k) < 0), None)
    seconds = longest if shortest is None else float(brentq(spare, shortest, longest, rtol=2e-4))
    best = next(each for each in map(powers, (seconds, 1.001 * seconds, longest)) if each is not None)
    return best / float(best.sum())


def best_pattern(network: Network, limits: HeatingLimits, power: float, rise: float) -> Array | None:
    """Each zone's share of `power` (watts into the part) that moves the seat by `rise` on the least energy.

    Where a limit is reached, it can help to favour the hub, the first zone, still more and let the controller
    reduce the power. Such a pattern is taken only if it is no slower than even heating.
    """
    model, steady = network.model, steady_pattern(network, limits, power, rise)
    hub = np.eye(len(model.zones))[0]
    if steady is None or np.allclose(steady, hub, atol=1e-4):
        return steady

    def heating(load: Array) -> tuple[float, float]:
        """Joules and seconds, under the controller."""
        history = powered(network, power * load, limits)
        opened = np.maximum.accumulate(model.seat_rise(history.states))
        energy, seconds = (float(np.interp(rise, opened, ys)) for ys in (history.supplied, history.seconds))
        headroom = _HEADROOM if history.full_power_until < seconds else 1
        return (energy, seconds) if opened[-1] >= rise * headroom else (math.inf, math.inf)

    _, longest = heating(model.evenly())
    patterns = [steady + step * (hub - steady) for step in _TOWARDS_HUB]
    heatings = (heating(pattern @ model.zones) for pattern in patterns)
    best: Array = patterns[
        int(np.argmin([joules if time <= longest else math.inf for joules, time in heatings]))
    ]
    return best
