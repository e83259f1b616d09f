"""The sizes of a joint's two parts: as they are made, and as a gauge reads them.

A size is a deviation from the nominal diameter, in metres.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from linesim.scenario import Scenario
from linesim.scenario.schema.sizes import MeasuredSizes, RandomSizes

Sizes = NDArray[np.float64]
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
    source: RandomSizes | MeasuredSizes | None = None
    """None for the default: normal about mid-tolerance, σ = T/6, truncated at the limits."""
    shift: float = 0.0
    """How far the zone, and the sizes with it, lie from where the drawing has them."""

    @property
    def tolerance(self) -> float:
        return self.upper - self.lower

    @property
    def mean(self) -> float:
        return (self.lower + self.upper) / 2 if self.source is None else self.source.mean + self.shift

    @property
    def measured(self) -> Sizes | None:
        """The plant's own measurements, if the sizes come from a file."""
        return self.source.values + self.shift if isinstance(self.source, MeasuredSizes) else None

    def moved(self, by: float) -> "MachiningProcess":
        return MachiningProcess(self.side, self.lower + by, self.upper + by, self.source, self.shift + by)

    def sample(self, rng: np.random.Generator, n: int) -> Sizes:
        if self.source is not None:
            return self.source.sample(rng, n) + self.shift
        scores = rng.standard_normal(n)
        while (beyond := np.abs(scores) > 3).any():
            scores[beyond] = rng.standard_normal(int(beyond.sum()))
        return self.mean + scores * self.tolerance / 6

    def representative_sizes(self) -> Sizes:
        """Sizes that represent the process before a run: its measurements, or a large fixed sample."""
        measured = self.measured
        return self.sample(np.random.default_rng(0), _SURVEY) if measured is None else measured

    def span(self) -> tuple[float, float]:
        """The smallest and the largest size to plan for."""
        if self.source is None:
            return self.lower, self.upper
        sizes = self.representative_sizes()
        return float(sizes.min()), float(sizes.max())

    def groups_of(self, sizes: Sizes, groups: int) -> NDArray[np.int64]:
        """Each size's group, from 0 for the smallest; -1 for a size out of tolerance."""
        width = max(self.tolerance, 4 * SIZE_EPSILON * groups) / groups
        group = np.clip((sizes - self.lower + SIZE_EPSILON) // width, 0, groups - 1).astype(np.int64)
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
    limits, sizes = scenario.limits(joint), scenario.joints[joint].sizes
    return MachiningProcess("outer", *limits.hole, sizes.outer), MachiningProcess(
        "inner", *limits.shaft, sizes.inner
    )
