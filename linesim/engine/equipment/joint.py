"""One joint over a replication: the pairs of sizes that come to it, and the record of what was made."""

from collections.abc import Callable

import numpy as np

from linesim.engine.clock.streams import Streams
from linesim.engine.flow.moves import Part
from linesim.engine.records.books import Books
from linesim.engine.records.meters import Account
from linesim.engine.records.record import JointRecord
from linesim.joining import chain
from linesim.joining.matching import Pair, matcher
from linesim.joining.recipe import Recipe
from linesim.joining.sizes import SLACK


class HoldingAccount(Account):
    """Pays for keeping finished parts hot."""

    def __init__(self, books: Books, joint: str) -> None:
        super().__init__()
        self._books, self._joint = books, joint

    def charge(self, joules: float) -> None:
        self._books.joints[self._joint].energy["holding"] += joules


class Joint:
    def __init__(self, name: str, recipe: Recipe | None, books: Books, streams: Streams) -> None:
        self.name, self.recipe, self.books, self._streams = name, recipe, books, streams
        self.settings = books.scenario.joints[name]
        self.holding = HoldingAccount(books, name)
        self.unpaid = {"outer": 0, "inner": 0}
        """Surplus parts whose time on the gauge has not been spent yet."""
        self._next_pair: Callable[[], Pair] | None = None
        if recipe is not None:
            self._n_min: float = books.scenario.limits(name).n_min - SLACK
            self._gaps = streams.generator("axial gap", name)

    def record(self) -> JointRecord:
        return self.books.joints[self.name]

    def pair_of(self, part: Part, mate: Part | None = None) -> Pair:
        """The sizes are drawn when the first of the two parts needs them."""
        pair = part.pairs.get(self.name)
        if pair is None:
            pair = None if mate is None else mate.pairs.get(self.name)
            pair = self._draw() if pair is None else pair
            part.pairs = {**part.pairs, self.name: pair}
        return pair

    def _sizes(self, name: str) -> np.random.Generator:
        return self._streams.generator("sizes", self.name, name)

    def _draw(self) -> Pair:
        if self._next_pair is None:
            self._next_pair = matcher(self.books.scenario, self.name, self._sizes).next_pair
        pair = self._next_pair()
        if pair.measurements:
            record = self.record()
            record.measurements += pair.measurements
            record.surplus_outer += pair.surplus_outer
            record.surplus_inner += pair.surplus_inner
            self.unpaid["outer"] += pair.surplus_outer
            self.unpaid["inner"] += pair.surplus_inner
        return pair

    def count(self, pair: Pair) -> None:
        """A joint with these sizes has been made, or taken apart."""
        record, interference = self.record(), pair.interference
        record.interference.add(interference)
        record.interferences.add(interference)
        record.below_n_min += interference < self._n_min
        record.wrong_group += pair.wrong_group
        if pair.group is not None:
            record.groups[pair.group] = record.groups.get(pair.group, 0) + 1

    def press(self, pair: Pair) -> None:
        assert self.recipe is not None
        force, work = self.recipe.press(pair.interference)
        self.record().press_force.add(force)
        self.record().press_work.add(work)

    def axial_gap(self, pair: Pair, difference: float) -> float:
        """What the sleeve draws back by, when it goes on that much warmer than its shaft."""
        assert self.recipe is not None
        gap = chain.draw_gap(self.recipe.axial_gap.largest(pair.interference, difference), self._gaps)
        self.record().axial_gap.add(gap)
        return gap

    def trace(self, part: Part, event: str) -> None:
        if (tracer := self.books.tracer) is not None:
            tracer.reading(part, part.rise_at(self.books.clock.now), event, self.name)
