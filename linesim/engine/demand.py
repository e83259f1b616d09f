"""What a chamber's parts draw from the mains as their heating goes on."""

from collections.abc import Sequence
from itertools import pairwise

from linesim.engine.charge import Charge
from linesim.engine.mains import Load

_STEP_ENDS = (1 / 32, 1 / 8, 1 / 3, 2 / 3, 1.0)
"""As shares of the heating time. The first is short, since that is when a cold part takes the most."""


class Demand:
    """From now until the slowest of the parts is done."""

    def __init__(self, charges: Sequence[Charge]) -> None:
        self._charges = charges
        times, self._joules = zip(*[charge.need() for charge in charges], strict=True)
        self.seconds: float = max(times)
        self.mean_power: float = sum(self._joules) / self.seconds if self.seconds else 0.0

    def steady(self) -> list[Load]:
        return self._loads(self._joules, self.seconds)

    def falling(self) -> list[tuple[float, list[Load]]]:
        """The seconds from now at which each step begins, and its loads."""
        times = [0.0, *(share * self.seconds for share in _STEP_ENDS)]
        drawn = [[charge.drawn(time) for charge in self._charges] for time in times[1:-1]]
        totals = [[0.0] * len(self._charges), *drawn, self._joules]
        return [
            (start, self._loads([b - a for a, b in zip(before, after, strict=True)], end - start))
            for (start, end), (before, after) in zip(pairwise(times), pairwise(totals), strict=True)
        ]

    def _loads(self, joules: Sequence[float], seconds: float) -> list[Load]:
        return [
            Load(amount / seconds * share, book)
            for charge, amount in zip(self._charges, joules, strict=True)
            if amount > 0 and seconds
            for share, book in charge.accounts
        ]
