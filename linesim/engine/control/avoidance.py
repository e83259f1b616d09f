"""Keeps a zone out of deadlock: a guarded place is given only if all parts can still get through.

The answer comes from the way out that was found last, or else from a bounded memo, or else from a rehearsal
of the zone's parts alone, which ends as soon as counting shows the rest to be safe.
"""

from math import inf
from typing import Final

from linesim.engine.control.supply import Supply
from linesim.engine.equipment.plant import Plant
from linesim.engine.flow.moves import Part, Permit, Place, Step
from linesim.engine.plan.rehearsal import NOWHERE, Entry, Node, way_out
from linesim.engine.plan.zone_model import Starts, Token, ZoneModel
from linesim.engine.plan.zones import Zone

_MOST_REMEMBERED: Final = 5000
_UNKNOWN: Final[list[Entry]] = []

Position = tuple[Step, int]  # A step, and the number of the place that a part takes up there.


class DeadlockAvoidance(Permit):
    def __init__(self, plant: Plant, zone: Zone, supply: Supply) -> None:
        super().__init__()
        zone.model = zone.model or ZoneModel(zone)
        self._model: ZoneModel = zone.model
        cell, self._supply = zone.cell, supply
        self._numbers: dict[str, int] = self._model.numbers
        self._plant = plant
        self._from_start: bool = zone.from_start
        self._starts = [supply.starts[product] for product in cell.products]
        self._limits = [start.stock.quota for start in self._starts]
        stages = [stage for stage in cell.stages if stage in zone.stages]
        stages += [product.stages[0] for product in cell.products if zone.from_start]
        self.nodes = {plant.steps[stage]: self._model.nodes[stage] for stage in stages}
        for step in self.nodes:
            step.watchers.append(self)
            if step.index and zone.guarded.intersection(step.stage.places):
                step.permits.append(self)
        self._holding = [(step, node) for step, node in self.nodes.items() if step.stage.places]
        bounded = {name for name, room in cell.room.items() if room < inf}
        self._bounded = {step for step in self.nodes if bounded.intersection(step.stage.places)}
        self._verdicts = self._model.verdicts
        self.way_out: list[Entry] = []
        """From the present state. Its first entry is always allowed, so there is always a next move."""

    def allows(self, part: Part, step: Step, place: Place) -> bool:
        number = self._numbers[place.name]
        if self.is_waived or not self._model.guarded[number] or place is part.holder.place:
            return True
        if step.stage.leader is not None:
            return True  # Its component has taken the place already.
        if self.way_out and self.way_out[0] == (self.nodes[step], self._place_of(part), number):
            self.way_out = self.way_out[1:]
            return True
        return self.adopts({part: (step, number)}, to_the_end=False)

    def _place_of(self, part: Part) -> int:
        place = part.berth.place
        is_inside = place is not None and part.step in self.nodes
        return self._numbers.get(part.berth.name, NOWHERE) if is_inside else NOWHERE

    def adopts(self, changes: dict[Part, Position], *, to_the_end: bool) -> bool:
        """Whether all parts could get through after these changes, which must then be made."""
        self._plant.deadlock_checks += 1
        enough = 2 + sum(len(step.parts) for step, _ in self._holding if step in self._bounded)
        tokens, belts = self._tokens(changes, enough), self._belts(changes)
        starts, quotas = self._next_starts(changes, enough), self._quotas(changes)
        key = to_the_end, tuple(tokens), belts, None if starts is None else tuple(starts), tuple(quotas)
        if (way := self._verdicts.get(key, _UNKNOWN)) is _UNKNOWN:
            if len(self._verdicts) >= _MOST_REMEMBERED:
                self._verdicts.clear()
            floor = self._model.empty_floor()
            floor.quota, floor.belts = quotas, {belt: list(riders) for belt, riders in belts}
            parties = self._model.cast(floor, tokens, starts)
            way = self._verdicts[key] = way_out(floor, parties, to_the_end=to_the_end)
        if way is not None:
            self.way_out = way
        return way is not None

    def _tokens(self, changes: dict[Part, Position], enough: int) -> list[Token]:
        """Furthest first. Of a long queue in a storage with no limit, the first few parts stand for all."""
        model, nodes = self._model, self.nodes
        tokens = [model.token(nodes[s], at, part.served) for part, (s, at) in changes.items() if s in nodes]
        for step, node in self._holding:
            for number, part in enumerate(step.parts):
                if number >= enough and step not in self._bounded:
                    break
                if part not in changes and not is_given(part):
                    tokens.append(model.token(node, self._place_of(part), part.served))
        return sorted(tokens, key=lambda token: token.progress, reverse=True)

    def _belts(self, changes: dict[Part, Position]) -> tuple[tuple[int, tuple[Node, ...]], ...]:
        belts = []
        for belt in self._model.belts:
            near = [part for step, node in self._holding if belt in node.places for part in step.parts]
            riders = [part for part in near if part not in changes and self._place_of(part) == belt]
            steps = [part.step for part in sorted(riders, key=lambda part: part.granted)]
            steps += [step for step, place in changes.values() if place == belt]
            belts.append((belt, tuple([self.nodes[step] for step in steps])))
        return tuple(belts)

    def _quotas(self, changes: dict[Part, Position]) -> list[float]:
        """How many more of each product may start, once those that are past the zone have left."""
        if not self._from_start:
            return [inf] * len(self._limits)
        quotas = self._limits.copy()
        for step, node in self._holding:
            if not node.route:
                quotas[node.product] -= len(step.parts)
        for part in changes:
            if not (part.has_started or part.step.route):
                quotas[self._model.nodes[part.step.stage].product] -= 1.0
        return quotas

    def _next_starts(self, changes: dict[Part, Position], enough: int) -> Starts:
        """The products that have arrived, which may start in any order, and then those that take turns."""
        if not self._from_start:
            return None
        starts: list[tuple[int, bool]] = []
        for product, start in enumerate(self._starts):
            if start.queue and start.queue is not self._supply.announced:
                starts += [(product, False)] * min(len(start.queue) - (start.queue[0] in changes), enough)
        run, last = 0, None
        for part in self._supply.announced:
            run, last = run + 1 if part.step is last else 1, part.step
            if run <= enough + 1 and part not in changes:
                starts.append((self._model.nodes[part.step.stage].product, True))
            elif run > enough and len(self._starts) == 1:
                break
        return starts


def is_given(part: Part) -> bool:
    """Whether this is a component that a base part has been given already."""
    step, base = part.step, part.base
    return step.ends_component and base is not None and bool(base.served >> step.route & 1)
