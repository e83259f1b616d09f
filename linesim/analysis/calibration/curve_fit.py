"""The fit of a part at one temperature, read by a slow probe, to a logged curve.

C·T' = η·P - h·A·(T - ambient) for the part, and lag·R' = T - R for the reading. A curve determines only
η/C, h·A/C and the lag, so C and A come from the part's drawing.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from linesim.physics.network import Array

_STEPS = 4000


class Constants(NamedTuple):
    efficiency: float
    decay: float
    """h·A/C, in 1/s."""
    lag: float
    start: float
    """°C at the first reading."""
    on: float
    off: float
    """When the power comes on and goes off, where it was not logged."""


@dataclass(frozen=True)
class LoggedHeating:
    seconds: Array
    celsius: Array
    watts: Array | float
    """Logged with each reading, or the heater's rating."""
    capacity: float
    ambient: float | None
    """None where the part starts at the temperature of the air."""

    def readings(self, constants: Constants) -> Array:
        from scipy.signal import lfilter

        efficiency, decay, lag, start, on, off = constants
        grid, step = np.linspace(0, self.seconds[-1], _STEPS + 1, retstep=True)
        if isinstance(self.watts, np.ndarray):
            joules = np.interp(
                grid, self.seconds, np.append(0, np.cumsum(self.watts[:-1] * np.diff(self.seconds)))
            )
        else:
            joules = self.watts * np.clip(grid, on, max(off, on))
        air = start if self.ambient is None else self.ambient
        kept, slow = math.exp(-decay * step), math.exp(-step / lag)
        gains = efficiency / self.capacity * math.sqrt(kept) * np.diff(joules) + (air - start) * (1 - kept)
        rises = lfilter([1], [1, -kept], np.append(0, gains))
        # Exact for a temperature that changes evenly within each step.
        now = 1 - lag / step * (1 - slow)
        read = lfilter([now, 1 - slow - now], [1, -slow], rises)
        return np.asarray(start + np.interp(self.seconds, grid, read))


@dataclass(frozen=True)
class CurveFit:
    constants: Constants
    errors: Mapping[str, float]
    """The standard error of each constant that was fitted."""
    residuals: Array

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.residuals**2)))


def fit_curve(heating: LoggedHeating, decay: float | None = None) -> CurveFit:
    """Least squares. A `decay` that is given is not fitted."""
    span, hottest = float(heating.seconds[-1]), int(heating.celsius.argmax())
    rise = heating.celsius - heating.celsius[0]
    begins = float(heating.seconds[(rise > 0.05 * rise[hottest]).argmax()])
    peak = float(heating.seconds[hottest])
    guess = Constants(
        1.0,
        0.1 / span if decay is None else decay,
        0.02 * peak + 1e-2,
        heating.celsius[0],
        max(begins - 0.07 * (peak - begins), 0),
        peak,
    )
    guess = guess._replace(efficiency=rise[hottest] / max(np.ptp(heating.readings(guess)), 1e-9))
    bounds = {"efficiency": (0, np.inf), "lag": (1e-3, span), "start": (-np.inf, np.inf)}
    if decay is None:
        bounds["decay"] = (0, np.inf)
    if not isinstance(heating.watts, np.ndarray):
        bounds |= {"on": (0, span), "off": (0, span)}
    return _least_squares(heating, guess, bounds)


def _least_squares(
    heating: LoggedHeating, guess: Constants, bounds: Mapping[str, tuple[float, float]]
) -> CurveFit:
    from scipy.optimize import least_squares

    def constants(values: Array) -> Constants:
        return guess._replace(**dict(zip(bounds, values.tolist(), strict=True)))

    low, high = np.array(list(bounds.values())).T
    first = np.clip([getattr(guess, name) for name in bounds], low, high)

    def missed(values: Array) -> Array:
        return heating.celsius - heating.readings(constants(values))

    found = least_squares(missed, first, bounds=(low, high), x_scale="jac")
    residuals, slopes = found.fun, np.asarray(found.jac)
    scales = np.linalg.norm(slopes, axis=0) + 1e-300
    # Residuals that follow each other hold less information than independent ones.
    alike = float(np.clip(residuals[1:] @ residuals[:-1] / (residuals @ residuals + 1e-300), 0.0, 0.99))
    variance = residuals.var() * (1 + alike) / (1 - alike)
    scaled = slopes / scales
    errors = np.sqrt(variance * np.abs(np.diag(np.linalg.pinv(scaled.T @ scaled)))) / scales
    return CurveFit(constants(found.x), dict(zip(bounds, errors.tolist(), strict=True)), residuals)
