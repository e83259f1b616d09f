"""Means over replications, with their confidence intervals."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Estimate:
    """A mean and its confidence interval.

    `mean` is None where there was nothing to measure; `low` and `high` are None with one replication.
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
        """With room for an error that is independent of the scatter, and of at most this size."""
        if not error or self.mean is None or self.half_width is None:
            return self
        half_width = math.hypot(self.half_width, error)
        return Estimate(self.mean, self.mean - half_width, self.mean + half_width)

    def to_dict(self) -> dict[str, float | None]:
        return {"mean": self.mean, "low": self.low, "high": self.high}


@cache
def t_quantile(probability: float, degrees_of_freedom: int) -> float:
    """The value that Student's t stays below with this probability."""
    from scipy.special import stdtrit  # Slow to import, and a line without chance never gets here.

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
    """`first` less `second`, paired by replication.

    The interval is widened by Bonferroni's rule, so that all `comparisons` hold together.
    """
    gaps = (a - b for a, b in zip(first, second, strict=False) if a is not None and b is not None)
    return estimate_mean(gaps, 1 - (1 - CONFIDENCE) / comparisons)


def proportion(hits: int, trials: int) -> Estimate:
    """A chance, with Wilson's interval, which stays honest when every trial comes out the same."""
    if trials < 2:
        return Estimate(float(hits)) if trials else Estimate()
    share = hits / trials
    z = NormalDist().inv_cdf((1 + CONFIDENCE) / 2)
    weight = z * z / trials
    centre = (share + weight / 2) / (1 + weight)
    spread = z * math.sqrt((share * (1 - share) + weight / 4) / trials) / (1 + weight)
    return Estimate(share, min(share, max(0.0, centre - spread)), max(share, min(1.0, centre + spread)))
