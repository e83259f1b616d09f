"""One joint over a replication: the pairs of sizes that come to it, and the record of what was made."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from linesim.engine.job import Job
from linesim.engine.record import JointRecord
from linesim.joining import chain
from linesim.joining.matching import Matcher, Pair, matcher
from linesim.joining.sizes import SLACK

if TYPE_CHECKING:
    from linesim.engine.line import Line


class Joint:
    def __init__(self, line: Line, name: str) -> None:
        self.line, self.name = line, name
        self.settings = line.scenario.joints[name]
        self.recipe = line.plan.recipes.get(name)
        self.unpaid = {"outer": 0, "inner": 0}
        """Surplus parts whose time on the gauge has not been spent yet."""
        if self.recipe:
            self._n_min = line.scenario.limits(name).n_min - SLACK
            self._gaps = line.streams.generator("axial gap", name)

    @property
    def record(self) -> JointRecord:
        return self.line.books.joints[self.name]

    @cached_property
    def _matcher(self) -> Matcher:
        streams = self.line.streams
        return matcher(
            self.line.scenario, self.name, lambda name: streams.generator("sizes", self.name, name)
        )

    def pair_of(self, job: Job, mate: Job | None = None) -> Pair:
        """The sizes are drawn when the first of the two parts needs them."""
        pair = job.pairs.get(self.name)
        if pair is None:
            pair = (mate and mate.pairs.get(self.name)) or self._draw()
            job.pairs = {**job.pairs, self.name: pair}
        return pair

    def _draw(self) -> Pair:
        pair = self._matcher.next_pair()
        if pair.measurements:
            record = self.record
            record.measurements += pair.measurements
            record.surplus_outer += pair.surplus_outer
            record.surplus_inner += pair.surplus_inner
            self.unpaid["outer"] += pair.surplus_outer
            self.unpaid["inner"] += pair.surplus_inner
        return pair

    def count(self, pair: Pair) -> None:
        """A joint with these sizes has been made, or taken apart."""
        record = self.record
        record.interference.add(pair.interference)
        record.interferences.add(pair.interference)
        record.below_n_min += pair.interference < self._n_min
        record.wrong_group += pair.wrong_group
        if pair.group is not None:
            record.groups[pair.group] = record.groups.get(pair.group, 0) + 1

    def press(self, pair: Pair) -> None:
        assert self.recipe is not None
        force, work = self.recipe.press(pair.interference)
        self.record.press_force.add(force)
        self.record.press_work.add(work)

    def axial_gap(self, pair: Pair, difference: float) -> float:
        """What the sleeve draws back by, when it goes on that much warmer than its shaft."""
        assert self.recipe is not None
        gap = chain.draw_gap(self.recipe.axial_gap.largest(pair.interference, difference), self._gaps)
        self.record.axial_gap.add(gap)
        return gap

    def charge_holding(self, joules: float) -> None:
        self.record.energy["holding"] += joules
