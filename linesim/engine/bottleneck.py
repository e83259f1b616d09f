"""The active-period method (Roser, Nakano and Tanaka, 2002), at sampled instants.

The bottleneck of a moment is what is then in the longest unbroken period of activity. How long a period
is shows only when it ends, so the samples are judged after the run.
"""

from collections import Counter
from collections.abc import Iterable

from linesim.engine.clock import INSTANT
from linesim.engine.equipment import Equipment
from linesim.engine.unit import Period


class Bottlenecks:
    def __init__(self, equipment: Iterable[Equipment]) -> None:
        self._units = [unit for each in equipment for unit in each.units]
        self._samples: list[list[Period]] = []

    def sample(self) -> None:
        if periods := [period for unit in self._units if (period := unit.present_period())]:
            self._samples.append(periods)

    def shares(self) -> Counter[str]:
        """By equipment, of the samples at which something was active."""
        for unit in self._units:
            unit.enter(unit.doing, unit.loads)
            unit.cut_period()
        shares: Counter[str] = Counter()
        for periods in self._samples:
            longest = max(period.seconds for period in periods)
            names = {period.equipment for period in periods if period.seconds >= longest - INSTANT}
            shares.update(dict.fromkeys(names, 1 / len(names) / len(self._samples)))
        return shares
