"""A transporter's program, tried with the times left out.

Moves that the program does not make happen as soon as they can. Deadlock avoidance looks after those, so they
always find room in a place that several stages share.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from linesim.engine.plan.cell import Cell
from linesim.engine.plan.route import Route, Stage
from linesim.scenario.schema.equipment import Conveyor, Storage


@dataclass(eq=False)
class TrialPart:
    kind: str
    place: str
    takes_room: bool
    lacks: set[Route] = field(default_factory=set)  # The components that it waits for where it is.


class Trial:
    def __init__(self, cell: Cell, carried: list[Stage], units: Mapping[Route, int]) -> None:
        self._cell, self._carried = cell, set(carried)
        self._others = [stage for stage in cell.stages if stage.index and stage not in self._carried]
        self.made: Counter[Stage] = Counter()
        self._held: dict[str, list[TrialPart]] = defaultdict(list)
        self._at: dict[Stage, list[TrialPart]] = defaultdict(list)
        for route in (route for product in cell.products for route in product.tree()):
            if route.role != "freed":
                self._at[route.stages[0]] = [TrialPart(route.part, "", False)] * units.get(route.root, 0)
        self._settle()

    def is_fed(self, stage: Stage) -> bool:
        """Whether a part is ready for this stage, and so is the mate that it is put onto."""
        return any(self._ready(stage)) and (_mate_stage(stage) is None or any(self._mates(stage)))

    def make(self, stage: Stage, start: str | None, to: str) -> bool:
        """Make this move of the program if it is possible, and say whether it was."""
        if made := self._move(stage, start, to):
            self._settle()
        return made

    def obstacle(self, stage: Stage, start: str | None, to: str) -> str:
        """Why `make` has refused."""
        if not any(self._ready(stage, start)):
            lacking = sorted({route.part for part in self._at[stage.previous] for route in part.lacks})
            if lacking:
                return f'"{stage.route.part}" still waits for {_quoted(lacking)}'
            return f'no "{stage.route.part}" is ready at {start or " or ".join(stage.previous.places)}'
        if gauge := self._unmeasured(stage):
            return f'"{gauge.route.part}" has not been measured yet'
        if mate := _mate_stage(stage):
            return f'no "{mate.route.part}" waits for it at {to}'
        return f"{to} still holds {_quoted([part.kind for part in self._held[to]])}"

    def _ready(self, stage: Stage, start: str | None = None) -> Iterator[TrialPart]:
        is_anywhere = start is None or start in stage.previous.passes
        for part in self._at[stage.previous]:
            if not part.lacks and (is_anywhere or part.place in ("", start)):
                yield part

    def _mates(self, stage: Stage) -> Iterator[TrialPart]:
        if mate := _mate_stage(stage):
            yield from (part for part in self._at[mate] if stage.leader or stage.route in part.lacks)

    def _unmeasured(self, stage: Stage) -> Stage | None:
        return next((gauge for gauge in stage.needs if self.made[gauge] <= self.made[stage]), None)

    def _settle(self) -> None:
        while any([self._move(stage, None, None) for stage in self._others]):  # noqa: C419 (each has a turn)
            pass

    def _move(self, stage: Stage, start: str | None, to: str | None) -> bool:
        part = next(self._ready(stage, start), None)
        if part is None or self._unmeasured(stage):
            return False
        places = [name for name in stage.destinations if to in (None, name, *stage.passes)]
        if _mate_stage(stage):
            if (mate := next((each for each in self._mates(stage) if each.place in places), None)) is None:
                return False
            self._leave(stage, part)
            mate.lacks.discard(stage.route)
            if stage.leader:
                self._remove(stage.leader.stages[-1], mate)
                self._enter(stage, mate.place, mate.takes_room)
            return True
        stays = part.place in places
        for name in [part.place] if stays else places:
            is_counted = not stage.is_exit and (stage in self._carried or name not in self._cell.shared)
            if stays or not is_counted or len(self._held[name]) < self._room(name):
                self._leave(stage, part)
                self._enter(stage, name, part.takes_room if stays else is_counted)
                return True
        return False

    def _leave(self, stage: Stage, part: TrialPart) -> None:
        self.made[stage] += 1
        self._remove(stage.previous, part)

    def _remove(self, stage: Stage, part: TrialPart) -> None:
        self._at[stage].remove(part)
        if part.takes_room:
            self._held[part.place].remove(part)

    def _enter(self, stage: Stage, place: str, takes_room: bool) -> None:
        # Freed parts share the machine of their base part, and so fill it only where there is one machine.
        for each in [stage, *(route.stages[0] for route in stage.frees)]:
            fills = takes_room and (each is stage or self._room(place) == 1)
            part = TrialPart(each.route.part, place, fills, {f for f in each.feeds if f is not each.leader})
            self._at[each].append(part)
            if fills:
                self._held[place].append(part)

    def _room(self, name: str) -> float:
        equipment = self._cell.scenario.equipment[name]
        if isinstance(equipment, Storage):
            return self._cell.room.get(name, math.inf)
        return equipment.count * (equipment.places if isinstance(equipment, Conveyor) else equipment.at_once)


def _mate_stage(stage: Stage) -> Stage | None:
    """The stage at which the part waits that this stage's part is put onto."""
    if stage.leader:
        return stage.leader.stages[-1]
    return None if stage.places else stage.route.meeting


def _quoted(kinds: list[str]) -> str:
    return " and ".join(f'"{kind}"' for kind in dict.fromkeys(kinds))
