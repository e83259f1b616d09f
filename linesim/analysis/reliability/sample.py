"""A plant's failure records, before any distribution is fitted to them."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from linesim.physics.life import Times


@dataclass(frozen=True)
class Sample:
    """Rows of `count` units that each failed between `lower` and `upper`.

    The two are equal for an exact time, and `upper` is infinite for units still running.
    """

    lower: Times
    upper: Times
    count: Times

    @classmethod
    def of(cls, rows: Iterable[tuple[float, float, int]]) -> Self:
        """From (lower, upper, count) rows; equal rows are merged, and empty ones dropped."""
        counts: Counter[tuple[float, float]] = Counter()
        for lower, upper, count in rows:
            counts[lower, upper] += count
        merged = [(*span, count) for span, count in sorted(counts.items()) if count]
        return cls(*np.array(merged, dtype=float).reshape(-1, 3).T)

    @property
    def exact(self) -> NDArray[np.bool_]:
        return np.equal(self.lower, self.upper)

    @property
    def failed(self) -> NDArray[np.bool_]:
        return np.isfinite(self.upper)

    @property
    def grouped(self) -> NDArray[np.bool_]:
        return self.failed & ~self.exact

    @property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @property
    def running(self) -> int:
        return int(self.count[~self.failed].sum())

    @property
    def middles(self) -> Times:
        """One time for each row: a group's middle, or the time run so far."""
        return np.where(self.failed, (self.lower + self.upper) / 2, self.lower)

    @property
    def shows_spread(self) -> bool:
        """False if every unit could have failed at one and the same instant."""
        return bool(self.lower.max() > self.upper.min())

    def failed_shares(self) -> tuple[Times, Times]:
        """Times, and the share failed by each (Kaplan–Meier), as points for a probability plot.

        An exact failure is plotted half-way up its step, a group at its end. Groups that overlap
        have no common ends, and count as exact failures at their middles.
        """
        groups = self.grouped & ~self._groups_overlap()
        times = np.where(groups, self.upper, self.middles)
        at_risk, surviving, points = self.count.sum(), 1.0, []
        for row in np.lexsort((~self.failed, times)):
            if self.failed[row]:
                step = surviving * self.count[row] / at_risk
                surviving -= step
                points.append((times[row], 1 - surviving - (0 if groups[row] else step / 2)))
            at_risk -= self.count[row]
        plotted = np.array([point for point in points if not math.isclose(point[1], 1)]).reshape(-1, 2)
        return plotted[:, 0], plotted[:, 1]

    def _groups_overlap(self) -> bool:
        return bool(np.any(self.lower[self.grouped][1:] < self.upper[self.grouped][:-1]))
