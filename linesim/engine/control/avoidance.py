"""Keeps a zone out of deadlock: a guarded place is given only if all parts can still get through.

The answer comes from the way out that was found last, or else from a bounded memo, or else from a rehearsal
of the zone's parts alone, which ends as soon as counting shows the rest to be safe.
"""

from math import inf
from typing import Any, Final

from linesim.engine.control.supply import Supply
from linesim.engine.equipment.shop import Shop
from linesim.engine.flow.moves import Part, Permit, Place, Step
from linesim.engine.plan.rehearsal import NOWHERE, Entry, Node, way_out
from linesim.engine.plan.zone_model import Token, ZoneModel
from linesim.engine.plan.zones import Zone
from linesim.scenario.model.routing import release_of

_MOST_REMEMBERED: Final = 5000

Position = tuple[Step, int]  # A step, and the number of the place that a part takes up there.


class ZoneStep:
    """One step of the zone, with the tokens that have been made for it."""

    def __init__(self, step: Step, node: Node, *, bounded: bool) -> None:
        self.step, self.node, self.is_bounded = step, node, bounded
        self.tokens: dict[tuple[int, int], Token] = {}


class DeadlockAvoidance(Permit):
    def __init__(self, shop: Shop, zone: Zone, supply: Supply) -> None:
        super().__init__()
        self._zone, self._supply, self._model = zone, supply, ZoneModel(zone)
        self._numbers: dict[str, int] = self._model.numbers
        self._from_start: bool = zone.from_start
        cell = zone.cell
        self._starts = [supply.starts[product] for product in cell.products]
        self._limits = [
            float(release_of(shop.scenario, each.part).wip_limit or inf) for each in cell.products
        ]
        stages = [stage for stage in cell.stages if stage in zone.stages]
        stages += [product.stages[0] for product in cell.products if zone.from_start]
        self.steps: dict[Step, ZoneStep] = {}
        for stage in stages:
            step = shop.steps[stage]
            bounded = any(cell.room.get(name, inf) < inf for name in stage.places)
            self.steps[step] = ZoneStep(step, self._model.nodes[stage], bounded=bounded)
            self._watch(step)
        self._holding = [each for each in self.steps.values() if each.step.stage.places]
        self._verdicts: dict[object, list[Entry] | None] = {}
        self._way_out: list[Entry] = []
        """From the present state. Its first entry is always allowed, so there is always a next move."""

    def _watch(self, step: Step) -> None:
        step.watchers.append(self)
        if step.index and self._zone.guarded.intersection(step.stage.places):
            step.permits.append(self)

    def forget_way_out(self) -> None:
        self._way_out = []

    def allows(self, part: Part, step: Step, place: Place) -> bool:
        number = self._numbers[place.name]
        if self.is_waived or not self._model.guarded[number] or place is part.holder.place:
            return True
        if step.stage.leader is not None:
            return True  # Its component has taken the place already.
        if self._way_out and self._way_out[0] == (self.steps[step].node, self._place_of(part), number):
            self._way_out = self._way_out[1:]
            return True
        return self.adopts({part: (step, number)}, to_the_end=False)

    def _place_of(self, part: Part) -> int:
        place = part.berth.place
        return (
            NOWHERE
            if place is None or part.step not in self.steps
            else self._numbers.get(place.name, NOWHERE)
        )

    def adopts(self, changes: dict[Part, Position], *, to_the_end: bool) -> bool:
        """Whether all parts could get through after these changes, which must then be made."""
        enough = 2 + sum(len(each.step.parts) for each in self._holding if each.is_bounded)
        tokens, belts = self._tokens(changes, enough), self._belts(changes)
        starts, quotas = self._next_starts(changes, enough), self._quotas(changes)
        key = to_the_end, tuple(tokens), belts, None if starts is None else tuple(starts), tuple(quotas)
        if key not in self._verdicts:
            if len(self._verdicts) >= _MOST_REMEMBERED:
                self._verdicts.clear()
            floor = self._model.empty_floor()
            floor.quota, floor.belts = quotas, {belt: list(riders) for belt, riders in belts}
            parties = self._model.cast(floor, tokens, starts)
            self._verdicts[key] = way_out(floor, parties, to_the_end=to_the_end)
        if (way := self._verdicts[key]) is not None:
            self._way_out = way
        return way is not None

    def _tokens(self, changes: dict[Part, Position], enough: int) -> list[Token]:
        """Furthest first. Of a long queue in a storage with no limit, the first few parts stand for all."""
        tokens = [
            self._token(self.steps[s], at, part) for part, (s, at) in changes.items() if s in self.steps
        ]
        for each in self._holding:
            for number, part in enumerate(each.step.parts):
                if number >= enough and not each.is_bounded:
                    break
                if part not in changes and not is_given(part):
                    tokens.append(self._token(each, self._place_of(part), part))
        return sorted(tokens, key=_progress, reverse=True)

    def _token(self, where: ZoneStep, place: int, part: Part) -> Token:
        if (token := where.tokens.get((place, part.served))) is None:
            token = where.tokens[place, part.served] = Token(self._model, where.node, place, part.served)
        return token

    def _belts(self, changes: dict[Part, Position]) -> tuple[tuple[int, tuple[Node, ...]], ...]:
        belts = []
        for belt in self._model.belts:
            near = [part for each in self._holding if belt in each.node.places for part in each.step.parts]
            riders = [part for part in near if part not in changes and self._place_of(part) == belt]
            steps = [part.step for part in sorted(riders, key=_granted)]
            steps += [step for step, place in changes.values() if place == belt]
            belts.append((belt, tuple([self.steps[step].node for step in steps])))
        return tuple(belts)

    def _quotas(self, changes: dict[Part, Position]) -> list[float]:
        """How many more of each product may start, once those that are past the zone have left."""
        if not self._from_start:
            return [inf] * len(self._limits)
        quotas = self._limits.copy()
        for each in self._holding:
            if not each.node.route:
                quotas[each.node.product] -= len(each.step.parts)
        for part in changes:
            if not (part.has_started or part.step.route):
                quotas[self.steps[part.step].node.product] -= 1.0
        return quotas

    def _next_starts(self, changes: dict[Part, Position], enough: int) -> list[tuple[int, bool]] | None:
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
                starts.append((self.steps[part.step].node.product, True))
            elif run > enough and len(self._starts) == 1:
                break
        return starts


def is_given(part: Part) -> bool:
    """Whether this is a component that a base part has been given already."""
    return (
        part.step.ends_component and part.base is not None and bool(part.base.served >> part.step.route & 1)
    )


def _progress(token: Token) -> Any:
    return token.progress


def _granted(part: Part) -> int:
    return part.granted
