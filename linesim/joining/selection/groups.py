"""Plan selective assembly: the size groups, their interferences, and the share of parts in each."""

from dataclasses import dataclass

import numpy as np

from linesim.joining.selection.sizes import MachiningProcess, processes
from linesim.scenario import Scenario


@dataclass(frozen=True)
class SizeGroup:
    """One size group. Limits are (lower, upper) in metres; those of the parts are deviations."""

    outer: tuple[float, float]
    inner: tuple[float, float]

    @property
    def interference(self) -> tuple[float, float]:
        return self.inner[0] - self.outer[1], self.inner[1] - self.outer[0]


@dataclass(frozen=True)
class Sorting:
    """The two processes as selective assembly needs them, and the groups into which they are sorted."""

    outer: MachiningProcess
    inner: MachiningProcess
    groups: tuple[SizeGroup, ...]

    def shares(self, process: MachiningProcess) -> list[float]:
        """The share of one process's parts that belongs in each group; the rest is out of tolerance."""
        found = process.groups_of(process.representative_sizes(), len(self.groups))
        return [float(np.mean(found == group)) for group in range(len(self.groups))]

    def mated_shares(self) -> list[float]:
        """The share of the parts within tolerance that finds a mate in each group, with an unlimited pool."""
        outer, inner = self.shares(self.outer), self.shares(self.inner)
        if not (any(outer) and any(inner)):
            return [0.0] * len(self.groups)
        return [min(o / sum(outer), i / sum(inner)) for o, i in zip(outer, inner, strict=True)]


def sorting(scenario: Scenario, joint: str) -> Sorting:
    """Cut each tolerance into equal groups. `centre: n_min` first moves the inner part's zone down."""
    settings = scenario.joints[joint]
    outer, inner = processes(scenario, joint)
    if settings.centre == "n_min":
        loosest = min(group.interference[0] for group in _cut(outer, inner, settings.groups))
        inner = inner.moved(scenario.limits(joint).n_min + settings.guard_band - loosest)
    return Sorting(outer, inner, _cut(outer, inner, settings.groups))


def _cut(outer: MachiningProcess, inner: MachiningProcess, count: int) -> tuple[SizeGroup, ...]:
    bores = np.linspace(outer.lower, outer.upper, count + 1).tolist()
    seats = np.linspace(inner.lower, inner.upper, count + 1).tolist()
    return tuple(SizeGroup((bores[k], bores[k + 1]), (seats[k], seats[k + 1])) for k in range(count))
