"""The sizes of a joint's two parts: as they are made, and as a gauge reads them.

A size is a deviation from the nominal diameter, in metres.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from linesim.scenario import Scenario
from linesim.scenario.schema.sizes import MeasuredSizes, RandomSizes

Sizes = NDArray[np.float64]
Source = RandomSizes | MeasuredSizes | None
Streams = Callable[[str], np.random.Generator]

SIZE_EPSILON = 1e-9
"""A size within a nanometre of a limit counts as on it: 100.054 mm minus 100 mm is not exactly 54 µm."""

BLOCK = 512
_SURVEY = 20_000


@dataclass(frozen=True)
class MachiningProcess:
    """The process that makes one of the two parts, and the tolerance zone that it is meant to hold."""

    side: str
    """Either "outer" or "inner"."""
    lower: float
    upper: float
    source: Source = None
    """None for the default: normal about mid-tolerance, σ = T/6, truncated at the limits."""
    shift: float = 0.0
    """How far the zone, and the sizes with it, lie from where the drawing has them."""
    drift: float = 0.0
    spread: float = 1.0
    """How the real sizes depart from those that were planned for: in their mean, and in their scatter."""
    edges: tuple[float, ...] = ()
    """The sizes at which one group ends and the next begins."""

    @property
    def tolerance(self) -> float:
        return self.upper - self.lower

    @property
    def mean(self) -> float:
        planned = (self.lower + self.upper) / 2 if self.source is None else self.source.mean + self.shift
        return planned + self.drift

    @property
    def is_default(self) -> bool:
        return self.source is None and not self.drift and self.spread == 1

    @property
    def measured(self) -> Sizes | None:
        """The plant's own measurements, if the sizes come from a file."""
        return (
            self._as_made(self.source.values + self.shift) if isinstance(self.source, MeasuredSizes) else None
        )

    def as_planned(self) -> "MachiningProcess":
        return replace(self, drift=0.0, spread=1.0)

    def moved(self, by: float) -> "MachiningProcess":
        edges = tuple(edge + by for edge in self.edges)
        return replace(self, lower=self.lower + by, upper=self.upper + by, shift=self.shift + by, edges=edges)

    def sample(self, rng: np.random.Generator, n: int) -> Sizes:
        if self.source is not None:
            return self._as_made(self.source.sample(rng, n) + self.shift)
        scores = rng.standard_normal(n)
        while (beyond := np.abs(scores) > 3).any():
            scores[beyond] = rng.standard_normal(int(beyond.sum()))
        return self._by_score(scores)

    def _by_score(self, scores: Sizes) -> Sizes:
        return self.mean + scores * self.spread * self.tolerance / 6

    def _as_made(self, planned: Sizes) -> Sizes:
        return planned + self.drift + (self.spread - 1) * (planned - (self.mean - self.drift))

    def representative_sizes(self) -> Sizes:
        """Sizes that represent the process before a run: its measurements, or a large fixed sample."""
        if self.source is None:
            return self._by_score(_normal_scores())
        measured = self.measured
        return self.sample(np.random.default_rng(0), _SURVEY) if measured is None else measured

    def span(self) -> tuple[float, float]:
        """The smallest and the largest size to plan for."""
        if self.is_default:
            return self.lower, self.upper
        sizes = self.representative_sizes()
        return float(sizes.min()), float(sizes.max())

    def groups_of(self, sizes: Sizes) -> NDArray[np.int64]:
        """Each size's group, from 0 for the smallest; -1 for a size out of tolerance."""
        group = np.searchsorted(self.edges, sizes + SIZE_EPSILON, side="right")
        return np.where((sizes < self.lower - SIZE_EPSILON) | (sizes > self.upper + SIZE_EPSILON), -1, group)

    def gauged(self, stream: Streams, gauge_error: float) -> Iterator[tuple[Sizes, Sizes]]:
        """Endless blocks of true sizes and their readings.

        The gauge has a stream of its own, so the parts are the same whether or not they are measured.
        """
        parts, gauge = stream(self.side), stream(f"{self.side} gauge")
        while True:
            true = self.sample(parts, BLOCK)
            yield true, (true + gauge.normal(0, gauge_error, BLOCK) if gauge_error else true)


def processes(scenario: Scenario, joint: str) -> tuple[MachiningProcess, MachiningProcess]:
    """The processes of the outer part's bore and the inner part's seat, to the drawing."""
    limits, settings = scenario.limits(joint), scenario.joints[joint]
    sizes = settings.sizes

    def process(side: str, zone: tuple[float, float], source: Source, drift: float) -> MachiningProcess:
        more = (settings.widen - 1) * (zone[1] - zone[0]) / 2
        return MachiningProcess(
            side, zone[0] - more, zone[1] + more, source, drift=drift, spread=sizes.spread
        )

    return (
        process("outer", limits.hole, sizes.outer, sizes.outer_drift),
        process("inner", limits.shaft, sizes.inner, sizes.inner_drift),
    )


@cache
def _normal_scores() -> Sizes:
    """Evenly spaced quantiles of the normal distribution within ±3σ."""
    normal = NormalDist()
    shares = np.interp((np.arange(_SURVEY) + 0.5) / _SURVEY, [0, 1], [normal.cdf(-3), normal.cdf(3)])
    return np.array([normal.inv_cdf(share) for share in shares.tolist()])
