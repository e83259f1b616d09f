"""The three-parameter Weibull distribution from a handful of failures (Reznichenko §4.3).

Every function takes the times of a test in which all units failed, sorted, and not all equal.
"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.optimize import brentq
from scipy.special import betainc

from linesim.physics.life import Times, WeibullLife

SIZES = range(3, 11)
"""The sample sizes that the method is meant for."""

SHAPES = (1.0, 10.0)
"""A few failures say little about the shape, and the range ratio barely changes outside these limits."""


@dataclass(frozen=True)
class LinearEstimate:
    distribution: WeibullLife
    covariance: Times
    """Of (location, scale), with the shape taken as known."""

    def life_error(self, survival: float) -> float:
        """The standard error of the γ-percent life."""
        gradient = np.array([1.0, WeibullLife(self.distribution.shape, 1).life(survival)])
        return math.sqrt(gradient @ self.covariance @ gradient)


def shape_from_range(times: Times) -> float:
    """The shape at which the expected (last − first)/(mean − first) is the one observed."""

    def ratio(ordered: Times) -> float:
        return float((ordered[-1] - ordered[0]) / (ordered.mean() - ordered[0]))

    def excess(shape: float) -> float:
        return ratio(_order_moments(len(times), 1 / shape)) - ratio(times)

    lowest, highest = SHAPES
    if excess(lowest) <= 0:
        return lowest
    return highest if excess(highest) >= 0 else brentq(excess, lowest, highest)


def linear_estimate(times: Times, shape: float) -> LinearEstimate:
    """The best linear unbiased location and scale: least squares on the order statistics."""
    means = _order_moments(len(times), 1 / shape)
    design = np.column_stack([np.ones_like(means), means])
    weighted = np.linalg.solve(_order_products(len(times), 1 / shape) - np.outer(means, means), design)
    covariance = np.linalg.inv(design.T @ weighted)
    location, scale = map(float, covariance @ weighted.T @ times)
    return LinearEstimate(WeibullLife(shape, scale, location), covariance * scale**2)


def location_bound(times: Times, shape: float, confidence: float) -> float:
    """The exact lower confidence bound of the location, and so of every γ-percent life; at least 0."""
    critical = 1 - (1 - confidence) ** (1 / (len(times) - 1))

    def excess(location: float) -> float:
        powers = ((times - location) / (times[-1] - location)) ** shape
        return float(powers[0] / powers.mean() - critical)

    return brentq(excess, 0, float(times[0])) if excess(0) > 0 else 0.0


def _order_moments(size: int, power: float) -> Times:
    """E[X^power] for each of `size` ordered unit exponentials; a Weibull variable is such a power."""
    return np.array(
        [
            math.gamma(1 + power)
            * rank
            * math.comb(size, rank)
            * sum(
                (-1) ** k * math.comb(rank - 1, k) / (size - rank + k + 1) ** (1 + power) for k in range(rank)
            )
            for rank in range(1, size + 1)
        ]
    )


def _order_products(size: int, power: float) -> Times:
    """E[(X_i·X_j)^power] for every two of `size` ordered unit exponentials."""
    products = np.diag(_order_moments(size, 2 * power))
    for j in range(2, size + 1):
        for i in range(1, j):
            products[i - 1, j - 1] = products[j - 1, i - 1] = _order_product(size, i, j, power)
    return products


def _order_product(size: int, i: int, j: int, power: float) -> float:
    """Expand the joint density of ranks i < j into exponentials, and integrate each over x < y."""
    total = 0.0
    for r, s in product(range(i), range(j - i)):
        x_rate, y_rate = j - i + r - s, size - j + s + 1
        ordered = float(betainc(1 + power, 1 + power, x_rate / (x_rate + y_rate)))
        weight = (-1) ** (r + s) * math.comb(i - 1, r) * math.comb(j - i - 1, s)
        total += weight * ordered / (x_rate * y_rate) ** (1 + power)
    others = math.factorial(i - 1) * math.factorial(j - i - 1) * math.factorial(size - j)
    return math.gamma(1 + power) ** 2 * math.factorial(size) / others * total
