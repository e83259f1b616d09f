"""How hard a joint's parts press on each other, what that holds, and the press-or-heat nomogram (§1.1)."""

from dataclasses import dataclass

import numpy as np

from linesim.joining.thermal.design import Task
from linesim.physics.heating import required_rise
from linesim.physics.holding import Holding
from linesim.physics.network import Array
from linesim.physics.seat import Seat, standard_clearance
from linesim.physics.solids import Solid

_WALLS = (1.2, 1.5, 1.8, 3.0)
"""The nomogram's ratios D/d."""
_DIAMETERS = (0.02, 0.05, 0.1, 0.5)


@dataclass(frozen=True)
class AtLimit:
    """The joint at one of its two limits."""

    interference: float
    pressure: float
    stresses: tuple[float, float]
    holding: Holding


@dataclass(frozen=True)
class Strength:
    loosest: AtLimit
    tightest: AtLimit
    safety: float | None
    """The safety factor against the stated load, at N_min."""
    needed: float | None
    """The interference that just holds it."""


@dataclass(frozen=True)
class Nomogram:
    """Lines over the relative interference N/d, for this joint's materials."""

    relative: Array
    pressures: dict[float, Array]
    """The contact pressures for each D/d."""
    elastic_limit: Array
    """Rows of (N/d, pressure) at which a part yields, from thin walls to thick."""
    temperatures: dict[float, Array]
    """The temperatures for each d, with the standard clearance."""
    own_temperatures: tuple[float, float]
    """At N_min and N_max, with the joint's own clearance."""


def strength(task: Task) -> Strength:
    seat, limits, friction = task.parts.seat, task.scenario.limits(task.name), task.settings.friction

    def at(interference: float) -> AtLimit:
        holding = Holding(seat.force(interference, friction), seat.diameter)
        return AtLimit(interference, seat.pressure(interference), seat.stresses(interference), holding)

    per_metre = safety(task, at(1.0).holding)
    loosest = at(limits.n_min)
    return Strength(loosest, at(limits.n_max), safety(task, loosest.holding), per_metre and 1 / per_metre)


def safety(task: Task, holding: Holding) -> float | None:
    """None where no load is stated."""
    load = task.settings.load
    return (
        holding.safety(load.torque, load.axial_force) if load and (load.torque or load.axial_force) else None
    )


def nomogram(task: Task, clearances: tuple[float, float]) -> Nomogram:
    seat, limits, ambient = task.parts.seat, task.scenario.limits(task.name), task.scenario.shop.ambient
    hub = seat.outer.hub

    def with_wall(ratio: float) -> Seat:
        return Seat(Solid.ring(hub.bore, ratio * hub.bore, hub.width, hub.material), seat.inner)

    def celsius(interference: float, clearance: float, diameter: float) -> float:
        return ambient + required_rise(interference, clearance, diameter, hub.material.expansion)

    walls = map(with_wall, 1 + np.geomspace(0.002, 10, 40))
    yielding = np.array(
        [(each.elastic_limit / hub.bore, each.pressure(each.elastic_limit)) for each in walls]
    )
    widest = 1.3 * max(limits.n_max / hub.bore, min(float(yielding[:, 0].max()), 0.002))
    relative = np.array([0.0, widest])
    return Nomogram(
        relative,
        {ratio: relative * with_wall(ratio).pressure(hub.bore) for ratio in _WALLS},
        yielding,
        {
            d: np.array([celsius(share * d, standard_clearance(d), d) for share in relative])
            for d in _DIAMETERS
        },
        (celsius(limits.n_min, clearances[0], hub.bore), celsius(limits.n_max, clearances[1], hub.bore)),
    )
