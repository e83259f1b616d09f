"""Named random streams. Each depends on the seed, the replication and its own name, and nothing else."""

import hashlib
from array import array
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, repeat

import numpy as np
from numpy.typing import NDArray

from linesim.engine.clock.timers import SECOND, ticks
from linesim.scenario.schema.distributions import Distribution

Draw = Callable[[], float]
Sample = Callable[[np.random.Generator, int], NDArray[np.float64]]

_BLOCKS = (16, 64, 256)  # Few numbers at first, for a failure that may never come; then many, for speed.


class Streams:
    def __init__(self, seed: int, replication: int) -> None:
        self._key = [seed, replication]

    def generator(self, *name: object) -> np.random.Generator:
        digest = hashlib.blake2b(repr(name).encode(), digest_size=16).digest()
        return np.random.default_rng([*self._key, int.from_bytes(digest)])

    def times(self, distribution: Distribution | None, *name: object) -> Draw:
        """Durations in ticks; always 0 for a time that is not given."""
        if distribution is not None and distribution.fixed is None:
            return self._draws(distribution.sample, name, in_ticks=True)
        return repeat(0.0 if distribution is None else ticks(distribution.fixed or 0.0)).__next__

    def uniform(self, *name: object) -> Draw:
        """Evenly between 0 and 1."""
        return self._draws(np.random.Generator.random, name, in_ticks=False)

    def _draws(self, sample: Sample, name: tuple[object, ...], *, in_ticks: bool) -> Draw:
        def blocks() -> Iterator[Iterable[float]]:
            generator = self.generator(*name)
            for size in chain(_BLOCKS, repeat(_BLOCKS[-1])):
                values = np.asarray(sample(generator, size), np.float64)
                # A quarter of the memory of a list, and a long line has a block for every step.
                yield array("d", (np.rint(values * SECOND) if in_ticks else values).tobytes())

        return chain.from_iterable(blocks()).__next__
