"""Plan selective assembly: the size groups, their interferences, and the share of parts in each."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from linesim.joining.selection.sizes import MachiningProcess, Sizes, processes
from linesim.scenario import Scenario
from linesim.scenario.schema.joints import Joint

_QUANTILES = 4000
_MOST_ROUNDS = 300
_RANKED_PAIRS = 100_000
_LOOSE_BY_RANK = 0.001
"""Pairs by rank have no least interference. `centre: n_min` leaves this share of them under its aim."""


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
        found = process.groups_of(process.representative_sizes())
        return [float(np.mean(found == group)) for group in range(len(self.groups))]

    def mated_shares(self) -> list[float]:
        """The share of the parts within tolerance that finds a mate in each group, with an unlimited pool."""
        outer, inner = self.shares(self.outer), self.shares(self.inner)
        if not (any(outer) and any(inner)):
            return [0.0] * len(self.groups)
        return [min(o / sum(outer), i / sum(inner)) for o, i in zip(outer, inner, strict=True)]


def sorting(scenario: Scenario, joint: str) -> Sorting:
    """Cut each tolerance into groups. `centre: n_min` then moves the inner part's zone down.

    Both go by the processes as they are planned, so a drift changes neither.
    """
    settings, (outer, inner) = scenario.joints[joint], processes(scenario, joint)
    bores, seats = _edges(outer.as_planned(), inner.as_planned(), settings.groups, settings.grouping)
    outer, inner = replace(outer, edges=tuple(bores)), replace(inner, edges=tuple(seats))
    if settings.centre == "n_min":
        loosest = min(group.interference[0] for group in _groups(outer, inner))
        if settings.matching == "rank":
            loosest = _loosest_by_rank(outer.as_planned(), inner.as_planned(), batch_size(settings))
        inner = inner.moved(scenario.limits(joint).n_min + settings.guard_band - loosest)
    return Sorting(outer, inner, _groups(outer, inner))


def batch_size(joint: Joint) -> int:
    """The parts of each kind that are sorted together, to be paired by rank."""
    return max(joint.pool // 2, 1)


def _groups(outer: MachiningProcess, inner: MachiningProcess) -> tuple[SizeGroup, ...]:
    bores, seats = (pairwise((each.lower, *each.edges, each.upper)) for each in (outer, inner))
    return tuple(map(SizeGroup, bores, seats))


def _edges(outer: MachiningProcess, inner: MachiningProcess, count: int, grouping: str) -> list[list[float]]:
    """For each of the two parts. Groups of unequal width hold equal shares of both, so all find mates."""
    both = outer, inner
    sizes = [each.representative_sizes() for each in both]
    within = [found[each.groups_of(found) >= 0] for each, found in zip(both, sizes, strict=True)]
    if grouping == "equal_width" or not all(map(len, within)):
        return [np.linspace(each.lower, each.upper, count + 1)[1:-1].tolist() for each in both]
    shares = np.arange(1, count) / count
    if grouping == "least_spread":
        steps = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
        shares = _least_spread(np.column_stack([np.quantile(each, steps) for each in within]), shares)
    return [np.quantile(each, shares).tolist() for each in within]


def _least_spread(mates: Sizes, shares: Sizes) -> Sizes:
    """The shares at which to cut, for the least variance within the groups, by Lloyd's algorithm.

    `mates` has a row for each quantile, with the two parts' sizes there.
    """
    sums, cuts = np.cumsum(np.vstack([[0, 0], mates]), axis=0), (shares * len(mates)).astype(int)
    for _ in range(_MOST_ROUNDS):
        ends = np.array([0, *cuts, len(mates)])
        means = np.diff(sums[ends], axis=0) / np.maximum(np.diff(ends), 1)[:, None]
        steps, middles = np.diff(means, axis=0), (means[1:] + means[:-1]) / 2
        before, cuts = cuts, np.sort((mates @ steps.T < (middles * steps).sum(axis=1)).sum(axis=0))
        if not np.diff([0, *cuts, len(mates)]).all():
            return np.asarray(before / len(mates))  # Too few different sizes for so many groups.
        if (cuts == before).all():
            break
    return np.asarray(cuts / len(mates))


def _loosest_by_rank(outer: MachiningProcess, inner: MachiningProcess, batch: int) -> float:
    rng, batches = np.random.default_rng(0), max(_RANKED_PAIRS // batch, 20)
    bores, seats = (
        np.sort(each.sample(rng, batches * batch).reshape(batches, batch)) for each in (outer, inner)
    )
    return float(np.quantile(seats - bores, _LOOSE_BY_RANK))
