"""The steady cycle of a transporter's program, and the start-up that leads to it from an empty line.

In the steady cycle each move serves one stage of one unit, and different moves serve units that started in
different rounds. Each part goes on with the next move that can take it, and each component starts as late as
it can. That keeps the fewest parts in the line, so if there is no room for these, there is no cycle.
The start-up leaves out the moves that would serve the units before the first.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from linesim.engine.plan.cell import Cell
from linesim.engine.plan.program_trial import Trial
from linesim.engine.plan.route import Route, Stage
from linesim.engine.plan.routing import programmed_turns
from linesim.scenario.model.routing import products, release_of
from linesim.scenario.schema.equipment import Move

_MOST_READINGS = 200
"""Moves that are written alike can be matched to stages and units in many ways. The likeliest comes first."""


class CycleMove(NamedTuple):
    stage: Stage
    start: str | None  # Where it picks up, if the program settles that.
    first_unit: int  # The unit of its product that it serves in the first round. The first to be made is 0.
    units_a_round: int

    @property
    def rounds_left_out(self) -> int:
        return -(self.first_unit // self.units_a_round)


class ProgramPlan(NamedTuple):
    stages: list[list[Stage]]  # For each move, those that it can be: one route card may serve several joints.
    units: dict[Route, int]  # How many of each product the run makes; empty if that is not known.
    cycle: dict[int, CycleMove]  # By move. Empty unless the program needs a start-up, and has one.
    fault: str = ""  # Why it has no cycle.


def plan_programs(cell: Cell) -> dict[str, ProgramPlan]:
    """By transporter."""
    names = dict.fromkeys(stage.step.via for stage in cell.stages)
    programs = {name: getattr(cell.scenario.equipment[name], "program", None) for name in names if name}
    return {name: _Program(cell, name, moves).plan() for name, moves in programs.items() if moves}


def _is_carried(stage: Stage) -> bool:
    return bool(stage.step.via and stage.index) and not (stage.places and stage.always_stays)


_Times = dict[tuple[int, Stage], int]
"""By a product's unit within a round and by stage: when its move is made, counted in moves."""


class _Program:
    def __init__(self, cell: Cell, name: str, moves: list[Move]) -> None:
        self._cell, self._moves = cell, moves
        carried = [stage for stage in cell.stages if stage.step.via == name and _is_carried(stage)]
        self._carried = sorted(carried, key=lambda stage: stage.turn)
        self._fitting = [[stage for stage in self._carried if _fits(move, stage)] for move in moves]
        self._before = {stage: self._carried_before(stage) for stage in self._carried}
        stages = Counter(stage.route.root for stage in self._carried)
        made = Counter(fitting[0].route.root for fitting in self._fitting if fitting)
        self._a_round = {product: max(1, made[product] // count) for product, count in stages.items()}

    def plan(self) -> ProgramPlan:
        stages, units = [self._stages_of(number) for number in range(len(self._moves))], _units(self._cell)
        if not self._carried or self._runs_from_empty(stages, units):
            return ProgramPlan(stages, units, {})
        faults = []
        slots = [(unit, stage) for stage in self._walk() for unit in range(self._a_round[stage.route.root])]
        if len(slots) == sum(map(bool, stages)):
            for times in islice(self._readings(sorted(slots, key=lambda slot: slot[0]), {}), _MOST_READINGS):
                moves = self._cycle(times)
                if not (fault := self._fault(moves)):
                    pinned = [[moves[k].stage] if k in moves else [] for k in range(len(stages))]
                    return ProgramPlan(pinned, units, moves)
                faults.append(fault)
        return ProgramPlan(stages, units, {}, faults[0] if faults else self._imbalance())

    def _stages_of(self, number: int) -> list[Stage]:
        """Where a part goes to one place from several, the program's moves stand for those in their order."""
        errands = [(move.part, move.to, move.start) for move in self._moves]
        alike, fitting = (
            [k for k, each in enumerate(errands) if each == errands[number]],
            self._fitting[number],
        )
        origins = {stage.previous.places for stage in fitting}
        return [fitting[alike.index(number)]] if len(origins) > 1 and len(fitting) == len(alike) else fitting

    def _runs_from_empty(self, stages: list[list[Stage]], units: dict[Route, int]) -> bool:
        """Whether it is enough to leave out the moves that no part is ready for."""
        enough = len(self._carried) + 2  # Rounds in which the first unit gets through, with some to spare.
        if units:
            alike = max(0, min(units[product] // each for product, each in self._a_round.items()) - enough)
            supply = {p: min(n - alike * self._a_round.get(p, 1), 10 * enough) for p, n in units.items()}
        else:
            supply = dict.fromkeys(self._cell.products, enough * len(self._moves))
        trial = Trial(self._cell, self._carried, supply)
        for _ in range(enough + (max(supply.values()) if units else 0)):
            for move, choices in zip(self._moves, stages, strict=True):
                if fed := [stage for stage in choices if trial.is_fed(stage)]:
                    fed.sort(key=trial.made.__getitem__)  # The oldest unit goes first.
                    if not any(trial.make(stage, move.start, move.to) for stage in fed):
                        return False
        return True

    def _carried_before(self, stage: Stage) -> list[Stage]:
        """The last moves of this transporter that a unit needs before it can come to this stage."""
        done = (
            [stage.previous, *stage.needs]
            if stage.index
            else [stage.route.parent] * (stage.route.role == "freed")
        )
        earlier = [last for each in done if each for last in _completing(each)]
        if stage.index and (stage.leader or not stage.places):
            earlier.append(stage.leader.stages[-1] if stage.leader else stage.route.meeting)
        found = ([each] if each in self._carried else self._carried_before(each) for each in earlier)
        return list(dict.fromkeys(each for stages in found for each in stages))

    def _walk(self) -> list[Stage]:
        """The stages in an order in which each follows one that it is linked to, the product's first."""
        left = sorted(self._carried, key=lambda stage: stage.route.number)
        order: list[Stage] = []
        while left:
            ahead = [stage for stage in left if any(each in order for each in self._before[stage])]
            behind = [stage for stage in left if any(stage in self._before[each] for each in order)]
            order.append(min(ahead, key=lambda stage: stage.turn) if ahead else (behind or left)[0])
            left.remove(order[-1])
        return order

    def _readings(self, slots: list[tuple[int, Stage]], times: _Times) -> Iterator[_Times]:
        """The ways to give each stage of each unit of a round a move of its own."""
        if len(times) == len(slots):
            yield times
            return
        (unit, stage), length = slots[len(times)], len(self._moves)
        known = {each: time for (other, each), time in times.items() if other == unit}
        if earlier := [known[each] for each in self._before[stage] if each in known]:
            nearest = range(max(earlier) + 1, max(earlier) + length)
        elif later := [time for each, time in known.items() if stage in self._before[each]]:
            nearest = range(min(later) - 1, min(later) - length, -1)
        else:
            nearest = range(times.get((unit - 1, stage), 0), length)
        taken = {time % length for time in times.values()}
        for time in nearest:
            is_free = time % length not in taken and stage in self._fitting[time % length]
            if is_free and self._places_agree({**known, stage: time}):
                yield from self._readings(slots, {**times, (unit, stage): time})

    def _places_agree(self, times: dict[Stage, int]) -> bool:
        """Whether one unit's parts are picked up where they were put, and meet on one stand."""
        places: dict[Stage, str] = {}
        for stage, time in times.items():
            move = self._moves[time % len(self._moves)]
            for each, name in ((stage, move.to), (stage.previous, move.start)):
                if name in each.destinations and places.setdefault(_arrival(each), name) != name:
                    return False
        return True

    def _cycle(self, times: _Times) -> dict[int, CycleMove]:
        length, moves = len(self._moves), {}
        first_round = min(times.values()) // length
        places = {(unit, _arrival(stage)): self._moves[t % length].to for (unit, stage), t in times.items()}
        for (unit, stage), time in times.items():
            rounds, number = divmod(time, length)
            put = places.get((unit, _arrival(stage.previous)))
            start = self._moves[number].start or (put if put in stage.previous.places else None)
            a_round = self._a_round[stage.route.root]
            moves[number] = CycleMove(stage, start, unit - (rounds - first_round) * a_round, a_round)
        return moves

    def _fault(self, moves: dict[int, CycleMove]) -> str:
        """The first move that cannot be made on the way to the full line and back, and why."""
        last = max(move.rounds_left_out for move in moves.values())
        rounds = last + 2
        trial = Trial(self._cell, self._carried, {p: rounds * each for p, each in self._a_round.items()})
        for turn in range(last + rounds):
            for number, move in sorted(moves.items()):
                errand = move.stage, move.start, self._moves[number].to
                if 0 <= turn - move.rounds_left_out < rounds and not trial.make(*errand):
                    return f"{self._name(number)} can never be made, because {trial.obstacle(*errand)}"
        return ""

    def _imbalance(self) -> str:
        """Why the moves of a round do not add up to whole units."""
        shares: Counter[Stage] = Counter()
        for fitting in self._fitting:
            shares.update(sorted(fitting, key=shares.__getitem__)[:1])
        for product in self._a_round:
            stages = sorted((s for s in self._carried if s.route.root is product), key=shares.__getitem__)
            if shares[stages[0]] != shares[stages[-1]]:
                fewest, most = (
                    f'"{stage.route.part}" to {" or ".join(stage.destinations)} {_times(shares[stage])}'
                    for stage in (stages[0], stages[-1])
                )
                return f"a round takes {most} but {fewest}, and each unit needs both"
        return "its moves do not pick each part up at the place that they took it to"

    def _name(self, number: int) -> str:
        return f'move {number + 1} ("{self._moves[number].part}" to {self._moves[number].to})'


def _times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count} times")


def _fits(move: Move, stage: Stage) -> bool:
    origins = (None, *stage.previous.places, *stage.previous.passes)
    return (
        stage.route.part == move.part
        and move.to in stage.destinations + stage.passes
        and move.start in origins
    )


def _completing(stage: Stage) -> list[Stage]:
    """The moves that must have been made before the work of this stage can end."""
    return [stage, *(feed.stages[-1] for feed in stage.feeds)]


def _arrival(stage: Stage) -> Stage:
    """The stage at which the unit came to the place of this one."""
    if stage.ends_component or (stage.route.role == "freed" and not stage.index):
        return _arrival(stage.route.meeting)
    return _arrival(stage.previous) if stage.index and stage.always_stays else stage


def _units(cell: Cell) -> dict[Route, int]:
    scenario, units = cell.scenario, dict.fromkeys(cell.products, 0)
    if scenario.orders:
        return {p: sum(order.quantity for order in scenario.orders if order.product == p.part) for p in units}
    releases = {product: release_of(scenario, product.part) for product in units}
    in_turn = len(units) == 1 or not any(release.every for release in releases.values())
    if not (scenario.run.units and in_turn and len(units) == len(products(scenario))):
        return {}
    turns = [p for p in programmed_turns(scenario, cell.products) or units for _ in range(releases[p].lot)]
    whole, rest = divmod(scenario.run.units, len(turns))
    return {product: whole * turns.count(product) + turns[:rest].count(product) for product in units}
