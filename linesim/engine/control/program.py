"""A transporter that makes the moves of its program in their order, for ever."""

from functools import partial
from math import inf

from linesim.engine.clock.streams import Draw
from linesim.engine.clock.timers import TRANSPORT
from linesim.engine.control.avoidance import is_given
from linesim.engine.control.supply import Supply
from linesim.engine.equipment.plant import Plant
from linesim.engine.equipment.station import Slot, Station
from linesim.engine.equipment.transporter import Fleet, Vehicle
from linesim.engine.flow.moves import Part, Permit, Place, Step
from linesim.engine.plan.program_cycle import CycleMove
from linesim.engine.records.states import IDLE
from linesim.engine.work.machine import Equipment
from linesim.scenario.schema import equipment as schema


class ProgramMove:
    def __init__(self, settings: schema.Move, steps: list[Step], empty: Draw | None) -> None:
        self.settings, self.empty, self.start = settings, empty, settings.start
        self.steps = steps  # Those that it can be: one route card may serve several joints.
        self._unit, self._units_a_round, self._units = 0, 0, inf

    def keep_to(self, cycle: CycleMove, units: float) -> None:
        self.start, self._units = cycle.start, units
        self._unit, self._units_a_round = cycle.first_unit, cycle.units_a_round

    def take_turn(self, *, is_upset: bool) -> bool:
        """Whether its unit of this round is one that the run makes. After scrap the last is not known."""
        unit, self._unit = self._unit, self._unit + self._units_a_round
        return unit >= 0 and (is_upset or unit < self._units)


class ProgramOrder(Permit):
    """Allows only the move for which the transporter waits at the pick-up."""

    def __init__(self) -> None:
        super().__init__()
        self.awaited: ProgramMove | None = None

    def allows(self, part: Part, step: Step, place: Place) -> bool:
        if place is part.holder.place:
            return True
        if (move := self.awaited) is None or step not in move.steps:
            return False
        destinations = [place.name, *step.stage.passes]
        origins = [None, part.holder.name, *step.previous.stage.passes]
        return move.settings.to in destinations and move.start in origins


class ProgrammedFleet(Fleet):
    def __init__(self, plant: Plant, equipment: Equipment) -> None:
        super().__init__(plant, equipment)
        self.vehicle, self.order = self.free[0], ProgramOrder()
        self.moves: list[ProgramMove] = []
        self.fault = ""  # Why its program has no cycle.
        self._steps: list[Step] = []
        self._next, self._is_carrying = 0, False
        self._is_unfed = False  # No part can come for any of its moves.

    def connect(self, step: Step) -> None:
        step.via = self
        step.permits.append(self.order)
        self._steps.append(step)

    def begin(self) -> None:
        plan = self.plant.plan.programs[self.name]
        self.fault = plan.fault
        for number, move in enumerate(self.settings.program or []):
            empty = self.plant.streams.times(move.empty, "empty", self.name, number) if move.empty else None
            self.moves.append(ProgramMove(move, [self.plant.steps[s] for s in plan.stages[number]], empty))
            if cycle := plan.cycle.get(number):
                self.moves[-1].keep_to(cycle, plan.units.get(cycle.stage.route.root, inf))
        self._next_move()

    def has_work(self) -> bool:
        return self.order.awaited is None and not self._is_unfed

    def request(self, part: Part) -> None:
        self.requests.append(part)
        self.pass_over()

    def pass_over(self) -> None:
        """Stop waiting for the present move."""
        self.order.awaited = None
        self.clock.at(self.clock.now, self._go_on)

    def _go_on(self) -> None:
        if self.requests:
            self._is_carrying = True
            self.vehicle.fetch(self.requests.pop())
        else:
            self._next_move()

    def review(self, vehicle: Vehicle) -> None:
        if self._is_carrying and not vehicle.task:
            self._is_carrying = False
            self.pass_over()

    def follow_parts(self) -> None:
        """Parts have moved, so the move that it waits for may never come, or another one may."""
        if self.order.awaited is not None and not self._is_fed(self.order.awaited):
            self.pass_over()
        elif self._is_unfed and any(self._is_fed(move) for move in self.moves):
            self._is_unfed = False
            self.pass_over()

    def _next_move(self) -> None:
        for _ in self.moves:
            move, self._next = self.moves[self._next], (self._next + 1) % len(self.moves)
            if move.take_turn(is_upset=self._steps[0].flow.disturbances > 0) and self._is_fed(move):
                self.vehicle.go_to(self._pick_up(move), move.empty)
                return
        self._is_unfed, self._next = True, 0
        self._steps[0].flow.look_for_standstill()

    def arrived_empty(self, vehicle: Vehicle) -> None:
        vehicle.enter(IDLE)
        self.order.awaited = self.moves[self._next - 1]
        if vehicle.off and not vehicle.halted:
            self._finish_in_overtime(self.order.awaited)
        for step in self.order.awaited.steps:
            step.wake()

    def _finish_in_overtime(self, move: ProgramMove) -> None:
        """On call it would have reserved its place before the stop. So it may take one that is off duty."""
        stations = [place for step in move.steps for place in step.places if isinstance(place, Station)]
        slots = [slot for each in stations for slot in each.slots]
        slots = [slot for slot in slots if slot.off and not (slot.failed or slot.serviced)]
        for slot in slots:
            slot.station.set_open(slot, slot.has_room())
        self.clock.at(self.clock.now, partial(self._end_overtime, slots), TRANSPORT)

    def _end_overtime(self, slots: list[Slot]) -> None:
        for slot in slots:
            slot.restated()
        if self.order.awaited is not None:
            self.vehicle.end_overtime()

    def _pick_up(self, move: ProgramMove) -> str:
        if move.start:
            return move.start
        firsts = [next(iter(step.previous.parts)) for step in move.steps if step.previous.parts]
        if there := [part for part in firsts if part.holder.place is not None]:
            return min(there, key=lambda part: part.rank).holder.name
        return next(step for step in move.steps if self._can_start(step)).previous.stage.places[0]

    def _is_fed(self, move: ProgramMove) -> bool:
        return any(self._can_start(step) for step in move.steps)

    def _can_start(self, step: Step) -> bool:
        """Whether this move can come about with no other move of this transporter before it."""
        if not self._will_finish(step.previous):
            return False
        if step.ends_component and not (feed := self.plant.feeds[step.stage.route]).leads:
            on_stand = any(not base.served & feed.bit for base in feed.join.parts)
            return on_stand or (not self._carries(feed.join) and self._will_finish(feed.join.previous))
        leader = step.stage.leader
        return leader is None or self._will_finish(self.plant.feeds[leader].last)

    def _will_finish(self, step: Step) -> bool:
        """Whether some part will be done with this step without the help of this transporter."""
        while True:
            lacking = sum(feed.bit for feed in self.plant.feeds_at(step) if not self._will_finish(feed.last))
            if any(part.served & lacking == lacking and not is_given(part) for part in step.parts):
                return True
            if lacking or self._carries(step):
                return False
            route, supply = step.stage.route, step.flow.release
            if step.index:
                step = step.previous
            elif route.role == "freed":
                step = self.plant.steps[route.meeting]
            else:
                assert isinstance(supply, Supply)
                return supply.has_more(route.root) or (bool(step.route) and bool(supply.starts[route].queue))

    def _carries(self, step: Step) -> bool:
        return step.via is self and not step.stage.always_stays
