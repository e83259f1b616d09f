"""How a part warms in a heater or a furnace (Reznichenko §3.2, §4.2)."""

import math
from dataclasses import dataclass

import numpy as np

from linesim.physics.materials import Material
from linesim.physics.network import Array, Network, ThermalModel

REACHABLE_SHARE = 0.995
"""The share of its steady-state temperature rise that a part reaches in a useful time."""

_POINTS = 400
_MOST_STEPS = 1000


def required_rise(interference: float, clearance: float, bore: float, expansion: float) -> float:
    """Temperature rise that opens the bore past the shaft by `clearance` (§1.1)."""
    return (interference + clearance) / (expansion * bore)


def disc_specific_power(
    growth: float, seconds: float, bore: float, width: float, heat_transfer: float, material: Material
) -> float:
    """W/m³ that grow a disc's bore diameter by `growth` in `seconds`, edges insulated (Hashyn and Hlad)."""
    per_volume = material.density * material.specific_heat
    rate = 2 * heat_transfer / (width * per_volume)
    useful_time = -math.expm1(-rate * seconds) / rate if rate else seconds
    return per_volume * required_rise(growth, 0.0, bore, material.expansion) / useful_time


@dataclass(frozen=True)
class History:
    """A part's temperatures as it heats from ambient, with one entry for each time."""

    seconds: Array
    states: Array
    """A row for each time."""
    supplied: Array
    """Joules put into the part so far."""
    full_power_until: float = math.inf
    """The time from which a limit holds the power back."""

    def state_at(self, seconds: float) -> Array:
        return np.array([np.interp(seconds, self.seconds, each) for each in self.states.T])


@dataclass(frozen=True)
class HeatingLimits:
    """What the controller keeps a part within."""

    model: ThermalModel
    rise: Array
    """For each of the model's points. Their yield strength is a limit too."""

    def broken(self, states: Array) -> "np.ndarray[tuple[int], np.dtype[np.bool_]]":
        model = self.model
        over = (model.rises(states) > self.rise) | (model.stresses(states) > model.yield_strength)
        return np.asarray(over.any(axis=-1))

    def allowed_share(self, unpowered: Array, added: Array) -> float:
        """The greatest s from 0 to 1 for which the state `unpowered + s·added` is within the limits."""
        rises, more = self.model.rises(np.array([unpowered, added]))
        warmed = more > 1e-9 * more.max()
        share = float(((self.rise - rises)[warmed] / more[warmed]).min())
        return min(max(min(share, _elastic_share(self.model, unpowered, added)), 0.0), 1.0)


def powered(network: Network, power: Array, limits: HeatingLimits, *, least_loss: bool = False) -> History:
    """Heating with the watts `power`, held back once the part reaches one of its `limits`.

    With `least_loss` the power grows as e^(λt/C), which minimises ∫I²dt for its time (eq. 4.14), and
    reaches `power` at the end; each entry of the history is then the end of a heating of its own.
    """
    model, total = network.model, float(power @ network.model.uniform)
    ramp = float(network.losses @ model.uniform) / model.total_capacity if least_loss else 0.0
    # With no losses the whole part would be at its limit after this time.
    lossless = model.total_capacity * max(float(limits.rise.max()), 1e-3) / total
    rate = network.slowest_rate + ramp
    settled = math.log(1e4) / rate if rate else math.inf
    first = min(lossless, settled) / 1e4
    # A strong source in a thin skin meets a limit long before the part as a whole would.
    while first > 1e-12 and limits.broken(network.heated(power, [10 * first], ramp)).any():
        first /= 10
    seconds = _times(first, min(20 * lossless, settled))
    states = network.heated(power, seconds, ramp)
    supplied = total * (-np.expm1(-ramp * seconds) / ramp if ramp else seconds)
    broken = limits.broken(states)
    if not broken.any():
        return History(seconds, states, supplied)
    end = max(int(broken.argmax()), 1)
    start = History(seconds[:end], states[:end], supplied[:end], float(seconds[end]))
    return _held_at_limit(start, network, power, limits)


def immersed(network: Network, rise: float, power: float = math.inf) -> History:
    """In a gas or a bath at `rise` over ambient, from which the part can draw at most `power`.

    The `network` has the heat transfer of that medium.
    """
    settled = math.log(1e4) / network.slowest_rate
    seconds = _times(settled / 1e5, settled)
    states = network.heated(network.losses * rise, seconds)
    supplied = network.model.heat(states)
    # While the part would take more than there is, the medium cools and the power limits the rate.
    steps = np.maximum(np.diff(seconds), np.diff(supplied) / power)
    return History(np.append(0.0, np.cumsum(steps)), states, supplied)


def _times(first: float, last: float) -> Array:
    return np.append(0.0, np.geomspace(first, last, _POINTS))


def _held_at_limit(start: History, network: Network, power: Array, limits: HeatingLimits) -> History:
    """Go on in growing steps, each with as much of the power as the limits allow, until nothing is gained."""
    seconds, states, supplied = list(start.seconds), list(start.states), list(start.supplied)
    heat, total = network.model.heat, float(power @ network.model.uniform)
    step = start.full_power_until / 200
    for _ in range(_MOST_STEPS):
        unpowered, added = network.left(states[-1], step), network.heated(power, step)
        share = limits.allowed_share(unpowered, added)
        seconds.append(seconds[-1] + step)
        states.append(unpowered + share * added)
        supplied.append(supplied[-1] + share * total * step)
        gain = float(heat(states[-1] - states[-2])) / step * seconds[-1]
        if share > 0 and abs(gain) < 1e-3 * float(heat(states[-1])):
            break
        step = min(1.1 * step, seconds[-1] / 30)
    return History(np.array(seconds), np.array(states), np.array(supplied), start.full_power_until)


def _elastic_share(model: ThermalModel, unpowered: Array, added: Array) -> float:
    """The squared von Mises stress is a parabola in the share; take its greater root at every point."""
    stress, more = model.stress @ unpowered, model.stress @ added
    a = (more * more).sum(axis=0) + 1.0  # 1 Pa² keeps it from vanishing
    b = (stress * more).sum(axis=0)
    c = (stress * stress).sum(axis=0) - model.yield_strength**2
    return float(((np.sqrt(np.maximum(b**2 - a * c, 0.0)) - b) / a).min())
