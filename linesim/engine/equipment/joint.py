"""One joint over a replication: the pairs of sizes that come to it, and the record of what was made."""

from collections.abc import Callable
from functools import partial

from linesim.engine.clock.streams import Streams
from linesim.engine.flow.moves import Part, Surplus
from linesim.engine.records.books import Books
from linesim.engine.records.meters import Account
from linesim.engine.records.record import JointRecord
from linesim.joining import dimension_chain
from linesim.joining.recipe import Recipe
from linesim.joining.selection.matching import matcher
from linesim.joining.selection.pool import Pair
from linesim.joining.selection.sizes import SIZE_EPSILON


class JointTotals(Account):
    """As an account, it pays for keeping its finished parts hot."""

    def __init__(self, name: str, recipe: Recipe | None, books: Books, streams: Streams) -> None:
        self.name, self.recipe, self.books, self._streams = name, recipe, books, streams
        self.settings, self.record = books.scenario.joints[name], JointRecord()
        self.surplus = {"outer": Surplus(), "inner": Surplus()}
        self._next_pair: Callable[[], Pair] | None = None
        if recipe is not None:
            self._n_min: float = books.scenario.limits(name).n_min - SIZE_EPSILON
            self._n_max: float = books.scenario.limits(name).n_max + SIZE_EPSILON
            self._scraps: bool = self.settings.out_of_limits == "scrap"
            self._gaps = streams.generator("axial gap", name)

    def charge(self, joules: float) -> None:
        self.record.energy["holding"] += joules

    def pair_of(self, part: Part, mate: Part | None, seat: str) -> Pair:
        """The sizes are drawn when the first of the two parts needs them."""
        if (pair := part.pairs.get(seat)) is None:
            pair = mate.pairs[seat] if mate is not None and seat in mate.pairs else self._draw()
            part.pairs = {**part.pairs, seat: pair}
        return pair

    def _draw(self) -> Pair:
        if self._next_pair is None:
            sizes = partial(self._streams.generator, "sizes", self.name)
            self._next_pair = matcher(self.books.scenario, self.name, sizes).next_pair
        if (pair := self._next_pair()).measurements:
            self.record.measurements += pair.measurements
            self.record.surplus_outer += pair.surplus_outer
            self.record.surplus_inner += pair.surplus_inner
            self.surplus["outer"].owed += pair.surplus_outer
            self.surplus["inner"].owed += pair.surplus_inner
        return pair

    def count(self, pair: Pair) -> None:
        """A joint with these sizes has been made, or taken apart."""
        record, interference = self.record, pair.interference
        record.interference.add(interference)
        record.interferences.add(interference)
        record.below_n_min += interference < self._n_min
        record.above_n_max += interference > self._n_max
        record.wrong_group += pair.wrong_group
        if pair.group is not None:
            record.groups[pair.group] = record.groups.get(pair.group, 0) + 1
        if self.recipe is not None and self.recipe.method == "press":
            force, work = self.recipe.press(interference)
            record.press_force.add(force)
            record.press_work.add(work)

    def is_rejected(self, pair: Pair) -> bool:
        return self._scraps and not self._n_min <= pair.interference <= self._n_max

    def axial_gap(self, pair: Pair, difference: float) -> float:
        """What the sleeve draws back by, when it goes on that much warmer than its shaft."""
        assert self.recipe is not None
        gap = dimension_chain.draw_gap(
            self.recipe.axial_gap.largest(pair.interference, difference), self._gaps
        )
        self.record.axial_gap.add(gap)
        return gap

    def use_coolant(self, cooler: str, kilograms: float) -> None:
        medium, used = getattr(self.books.scenario.equipment[cooler], "medium", ""), self.record.coolant
        used[medium] = used.get(medium, 0.0) + kilograms

    def trace(self, event: str, parts: list[Part]) -> None:
        if (tracer := self.books.tracer) is not None:
            for part in parts:
                tracer.reading(part, part.rise_at(self.books.clock.now), event, self.name)
