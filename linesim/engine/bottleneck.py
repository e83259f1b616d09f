"""The active-period method (Roser, Nakano and Tanaka, 2002), at sampled instants.

The bottleneck of a moment is what is then in the longest unbroken period of activity. How long a period
is shows only when it ends, so the samples are judged after the run. Equipment with a `count` holds the
line back only while none of its units is free, and then for no longer than the shortest of their periods.
"""

from collections import Counter
from collections.abc import Iterable

from linesim.engine.clock import INSTANT
from linesim.engine.equipment import Equipment
from linesim.engine.unit import Period

Sample = dict[str, list[Period]]
"""For each active piece of equipment, the periods of its units."""


class Bottlenecks:
    def __init__(self, equipment: Iterable[Equipment]) -> None:
        self._equipment = [each for each in equipment if each.can_be_active]
        self._samples: list[Sample] = []

    def sample(self) -> None:
        sample: Sample = {}
        for each in self._equipment:
            periods = [period for unit in each.units if (period := unit.present_period())]
            if len(periods) == len(each.units):
                sample[each.name] = periods
        if sample:
            self._samples.append(sample)

    def shares(self) -> Counter[str]:
        """By equipment, of the samples at which something was active."""
        for unit in (unit for each in self._equipment for unit in each.units):
            unit.enter(unit.doing, unit.loads)
            unit.cut_period()
        shares: Counter[str] = Counter()
        for sample in self._samples:
            seconds = {name: min(periods).seconds for name, periods in sample.items()}
            longest = max(seconds.values()) - INSTANT
            names = [name for name, length in seconds.items() if length >= longest]
            shares.update(dict.fromkeys(names, 1 / len(names) / len(self._samples)))
        return shares
