"""Means over replications, with their confidence intervals."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Estimate:
    """A mean over the replications, with its 95 % confidence interval.

    Attributes
    ----------
    mean : float or None
        The mean. It is None if there was nothing to measure, such as a cost with no price.
    low, high : float or None
        The ends of the interval. They are None if there is no interval, as with one replication of a
        random line.
    half_width : float or None
        Half the width of the interval, which reports show after the ± sign.
    clear_of_zero : bool
        Whether the whole interval lies on one side of zero. For a difference, this means that it is
        statistically significant.

    Examples
    --------
    >>> line = linesim.load("line.yaml", set={"run.duration": "1 h"})
    >>> throughput = linesim.simulate(line).kpis.throughput_per_h
    >>> throughput.low <= throughput.mean <= throughput.high
    True
    >>> linesim.Estimate(mean=40.0, low=38.5, high=41.5).half_width
    1.5
    """

    mean: float | None = None
    low: float | None = None
    high: float | None = None

    @property
    def half_width(self) -> float | None:
        return None if self.low is None or self.high is None else (self.high - self.low) / 2

    @property
    def clear_of_zero(self) -> bool:
        """Whether the whole interval lies on one side of zero."""
        return self.low is not None and self.high is not None and (self.low > 0 or self.high < 0)

    def scaled(self, factor: float) -> "Estimate":
        ends = (self.low, self.high) if factor >= 0 else (self.high, self.low)
        return Estimate(*(None if value is None else value * factor for value in (self.mean, *ends)))

    def widened(self, error: float) -> "Estimate":
        """Widen the interval for an error of at most this size that is independent of the scatter."""
        if not error or self.mean is None or self.half_width is None:
            return self
        half_width = math.hypot(self.half_width, error)
        return Estimate(self.mean, self.mean - half_width, self.mean + half_width)

    def to_dict(self) -> dict[str, float | None]:
        """Give the estimate in the form that JSON documents use.

        Returns
        -------
        dict
            The keys are "mean", "low" and "high".

        Examples
        --------
        >>> linesim.Estimate(40.0, 38.5, 41.5).to_dict()
        {'mean': 40.0, 'low': 38.5, 'high': 41.5}
        """
        return {"mean": self.mean, "low": self.low, "high": self.high}


@cache
def t_quantile(probability: float, degrees_of_freedom: int) -> float:
    """The value that Student's t stays below with this probability."""
    # SciPy is slow to import, and a deterministic line never needs it here.
    from scipy.special import stdtrit

    return float(stdtrit(degrees_of_freedom, probability))


def estimate_mean(values: Iterable[float | None], confidence: float = CONFIDENCE) -> Estimate:
    """Student's interval for the mean of independent replications; those with no value are left out."""
    known = [float(value) for value in values if value is not None and math.isfinite(value)]
    count = len(known)
    if count < 2:
        return Estimate(*known)
    if min(known) == max(known):
        return Estimate(known[0], known[0], known[0])
    mean = math.fsum(known) / count
    standard_error = math.hypot(*(value - mean for value in known)) / math.sqrt(count * (count - 1))
    half_width = t_quantile((1 + confidence) / 2, count - 1) * standard_error
    return Estimate(mean, mean - half_width, mean + half_width)


def difference(
    first: Sequence[float | None], second: Sequence[float | None], comparisons: int = 1
) -> Estimate:
    """`first` minus `second`, paired by replication.

    The interval is widened by Bonferroni's rule, so that all `comparisons` hold together.
    """
    gaps = (a - b for a, b in zip(first, second, strict=False) if a is not None and b is not None)
    return estimate_mean(gaps, 1 - (1 - CONFIDENCE) / comparisons)


def proportion(hits: int, trials: int) -> Estimate:
    """A probability, with Wilson's interval, which stays valid when every trial has the same outcome."""
    if trials < 2:
        return Estimate(float(hits)) if trials else Estimate()
    share = hits / trials
    z = NormalDist().inv_cdf((1 + CONFIDENCE) / 2)
    weight = z * z / trials
    centre = (share + weight / 2) / (1 + weight)
    spread = z * math.sqrt((share * (1 - share) + weight / 4) / trials) / (1 + weight)
    return Estimate(share, min(share, max(0.0, centre - spread)), max(share, min(1.0, centre + spread)))
