"""A part's temperatures over time, as modes that decay independently (Reznichenko §3.2).

A state x is a few numbers from which all rises over ambient follow: the temperatures of a ring's blocks, or
the amplitudes of a real shape's reduced model. It obeys C·dx/dt = -(K + h·S)·x + W. The methods take one
state, or a row for each of several.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


class Annulus(NamedTuple):
    """The metal between two diameters about the bore's axis."""

    low: float
    high: float


@dataclass(frozen=True, eq=False)
class ThermalModel:
    capacity: Array
    """The diagonal of C."""
    conduction: Array
    surface: Array
    uniform: Array
    """The state in which all of the part is 1 K over ambient."""
    zones: Array
    """A row for each band that was asked for: the W of one watt that heats it evenly by volume."""
    points: Array
    """A row for each point of the part, which turns a state into the rise there."""
    max_temperature: Array
    seat: Array
    """Rows that turn a state into the even rise which would move the seat as far. The least one counts."""
    stress: Array
    """Three tables with a row for each point. Von Mises stress is the length of the vector of the three."""
    yield_strength: Array
    """Infinite at a point whose stress does not count."""

    @cached_property
    def total_capacity(self) -> float:
        return float(self.heat(self.uniform))

    def evenly(self) -> Array:
        """The W of one watt that warms the whole part at one rate."""
        return self.capacity * self.uniform / self.total_capacity

    def heat(self, states: Array) -> Array:
        return states @ (self.capacity * self.uniform)

    def rises(self, states: Array) -> Array:
        return states @ self.points.T

    def seat_rise(self, states: Array) -> Array:
        """A shaft meets the bore's smallest growth."""
        return np.asarray((states @ self.seat.T).min(axis=-1))

    def stresses(self, states: Array) -> Array:
        """Von Mises stress at each point."""
        return np.asarray(np.sqrt(sum((states @ table.T) ** 2 for table in self.stress)))

    def counted_stresses(self, states: Array) -> Array:
        """The same for a report: 0 at a sharp corner, and without the digits that are only rounding."""
        return np.where(np.isfinite(self.yield_strength), self.stresses(states).round(-4), 0.0)


class Network:
    """A model in air or in a bath, solved once into its modes."""

    def __init__(self, model: ThermalModel, heat_transfer: float) -> None:
        self.model = model
        self.losses: Array = heat_transfer * model.surface @ model.uniform
        """Turns a state into the watts that it loses."""
        # Scaled by √C on both sides the matrix stays symmetric, so its modes are real and orthogonal.
        scale = 1 / np.sqrt(model.capacity)
        conductances = model.conduction + heat_transfer * model.surface
        rates, vectors = np.linalg.eigh(conductances * np.outer(scale, scale))
        # With no loss the slowest rate is zero, but rounding makes it slightly positive or negative.
        rates[0] = (
            max(rates[0], 0.0)
            if self.losses @ model.uniform > 1e-14 * rates[-1] * model.total_capacity
            else 0
        )
        self._rates: Array = rates
        self._modes: Array = vectors * scale[:, None]

    @property
    def slowest_rate(self) -> float:
        """1/s, at which the whole part settles; 0 if it loses nothing."""
        return float(self._rates[0])

    def heated(self, power: Array, seconds: ArrayLike, ramp: float = 0.0) -> Array:
        """The state after `seconds` (one row for each, if several) of `power`, from ambient (eq. 3.15).

        With a `ramp`, the power grows as e^(ramp·t) and reaches `power` as the time ends.
        """
        time = np.asarray(seconds, dtype=float)[..., None]
        # The floor makes (1 - e^(-rate·t))/rate come out as t for a mode that does not decay.
        rates = np.maximum(self._rates + ramp, 1e-30)
        result: Array = (-np.expm1(-rates * time) / rates * (power @ self._modes)) @ self._modes.T
        return result

    def left(self, start: Array, seconds: ArrayLike) -> Array:
        """The state after `seconds` with no power. Add `heated` to this for both at once."""
        time = np.asarray(seconds, dtype=float)[..., None]
        amplitudes = (self.model.capacity * start) @ self._modes
        result: Array = (np.exp(-self._rates * time) * amplitudes) @ self._modes.T
        return result
