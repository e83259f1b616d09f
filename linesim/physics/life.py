"""Distributions of the time to failure (Reznichenko §4.3). Times are in any one unit.

Scenarios draw from these too, so SciPy, which is slow to import, is imported only where it is used.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Times = NDArray[np.float64]


@dataclass(frozen=True)
class WeibullLife:
    """Survival exp(−((t − location)/scale)^shape); nothing fails before `location`."""

    shape: float
    scale: float
    location: float = 0.0

    def cumulative_hazard(self, times: Times) -> Times:
        """Minus the logarithm of the share that survives."""
        return (np.maximum(times - self.location, 0) / self.scale) ** self.shape

    def life(self, survival: float) -> float:
        """The time that the share `survival` survives: the γ-percent life."""
        return self.location + self.scale * math.pow(-math.log(survival), 1 / self.shape)

    @property
    def mean(self) -> float:
        return self.location + self.scale * math.gamma(1 + 1 / self.shape)

    def draw(self, rng: np.random.Generator, n: int) -> Times:
        return self.location + self.scale * rng.weibull(self.shape, n)


@dataclass(frozen=True)
class WearOutLife:
    """Wear-out and sudden failure together: survival exp(−((t/scale)^shape + t/sudden)) (eq. 4.46)."""

    shape: float
    scale: float
    sudden: float
    """The mean time between sudden failures, the monograph's 1/θ."""

    def cumulative_hazard(self, times: Times) -> Times:
        """Minus the logarithm of the share that survives."""
        return (times / self.scale) ** self.shape + times / self.sudden

    def life(self, survival: float) -> float:
        """The time that the share `survival` survives: the γ-percent life (eq. 4.59)."""
        from scipy.optimize import brentq

        hazard = -math.log(survival)
        beyond = 1.01 * min(WeibullLife(self.shape, self.scale).life(survival), hazard * self.sudden)
        return brentq(lambda time: self._hazard_until(time) - hazard, 0, beyond, xtol=1e-12 * beyond)

    @property
    def mean(self) -> float:
        """The area under the survival curve, summed on a logarithmic grid up to where it is e^-40."""
        end = min(self.scale * 40 ** (1 / self.shape), 40 * self.sudden)
        log_t = np.linspace(math.log(min(self.scale, self.sudden)) - 25, math.log(end), 20_001)
        t = np.exp(log_t)
        return float(np.trapezoid(t * np.exp(-self.cumulative_hazard(t)), log_t))

    def draw(self, rng: np.random.Generator, n: int) -> Times:
        wear, shock = rng.standard_exponential((n, 2)).T
        lives: Times = np.minimum(self.scale * wear ** (1 / self.shape), self.sudden * shock)
        return lives

    def _hazard_until(self, time: float) -> float:
        return float(self.cumulative_hazard(np.asarray(time)))


LifeDistribution = WeibullLife | WearOutLife


def weibull_by_moments(mean: float, deviation: float) -> WeibullLife:
    """The Weibull distribution with this mean and standard deviation."""
    from scipy.optimize import brentq

    def excess_spread(shape: float) -> float:
        log_ratio = math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape)
        return log_ratio - math.log1p((deviation / mean) ** 2)

    shape = brentq(excess_spread, 0.01, 1e9)
    return WeibullLife(shape, mean / math.gamma(1 + 1 / shape))
