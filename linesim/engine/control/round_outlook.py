"""Whether a machine on an operator's round will call by itself, so that it is worth waiting there.

It follows what the machine waits for, up or down the route, to something that is running. Where it cannot
tell, it answers that nothing will come: the operator then goes on, which can never cause a deadlock.
"""

from math import inf

from linesim.engine.control.supply import Supply
from linesim.engine.equipment.plant import Plant
from linesim.engine.equipment.stand import StandSlot
from linesim.engine.equipment.station import Slot
from linesim.engine.equipment.storage import Shelf
from linesim.engine.flow.moves import Step
from linesim.engine.work.activity import Spot
from linesim.engine.work.machine import Machine
from linesim.engine.work.rounds import RoundCrew


class RoundOutlook:
    def __init__(self, plant: Plant, crew: RoundCrew, supplies: list[Supply]) -> None:
        self._plant, self._crew = plant, crew
        self._starts = {start.first: start for supply in supplies for start in supply.starts.values()}
        machines = [each for equipment in plant.equipment.values() for each in equipment.machines]
        self._machines = {each.spot: each for each in machines if each.spot in crew.stops}
        self._steps = {spot: self._steps_that_call(spot.name) for spot in self._machines}
        self._seen: set[object] = set()
        for machine in self._machines.values():
            machine.on_stop.append(crew.review)
        crew.outlook = self.next_event

    def _steps_that_call(self, name: str) -> list[Step]:
        """Those at which the crew works there, and those to which it carries a part from there."""
        return [
            step
            for stage, step in self._plant.steps.items()
            if (self._crew.name in stage.step.operator and name in stage.places)
            or (self._crew.name == stage.step.via and name in stage.previous.places)
        ]

    def next_event(self, spot: Spot) -> float:
        machine, steps = self._machines[spot], self._steps[spot]
        self._seen.clear()
        if machine.halted or not steps:
            return inf
        if not isinstance(machine, Slot) or not machine.parts:
            return min([self._supply_for(step) for step in steps])
        route = machine.parts[0].step.stage.route.root
        if any(step.stage.route.root is route or _has_queue(step) for step in steps):
            return self._progress_of(machine)
        return inf

    def _is_new(self, question: object) -> bool:
        """Routes can lead in a circle."""
        is_new = question not in self._seen
        self._seen.add(question)
        return is_new

    def _progress_of(self, slot: Slot) -> float:
        """The next event for the parts that a machine holds."""
        if slot.timer.due < inf:
            return slot.timer.due
        if slot.halted or not slot.parts or not self._is_new(slot):
            return inf
        if slot.claim is not None:
            return self._walk_to(slot.spot)
        if isinstance(slot, StandSlot) and slot.joins:
            return max([self._supply_for(join.entries[0]) for join in slot.joins])
        for part in slot.parts:
            if part.holder is not slot:
                return self._transport_to(part.step)
        step = slot.parts[0].step
        is_filling = slot.station.takes_batches and slot.has_room()
        return self._supply_for(step) if is_filling else self._room_at(step.next)

    def _walk_to(self, spot: Spot) -> float:
        people = [person for crew in self._plant.crews.values() for person in crew.people]
        return min([person.timer.due for person in people if person.at is spot], default=inf)

    def _transport_to(self, step: Step) -> float:
        return inf if step.via is None else step.via.next_event()

    def _supply_for(self, step: Step) -> float:
        """The next event for the foremost part that is bound for this step."""
        if _has_queue(step):
            return self._room_at(step)
        if not self._is_new(step):
            return inf
        before = step.previous
        if (start := self._starts.get(before)) is not None:
            lacks_part = start.stock.on_hand <= 0.0 and start.stock.quota > 0.0
            is_wanted = bool(start.queue) or (start.feed is None and self._plant.units_to_start > 0.0)
            return start.stock.next_arrival if lacks_part and is_wanted else inf
        if not before.index:
            before = self._plant.steps[before.stage.route.meeting]  # The part is freed there.
        machines = self._machines_at(before)
        slots = [each for each in machines if isinstance(each, Slot) and _holds(each, before)]
        if slots:
            return min([self._progress_of(slot) for slot in slots])
        others = [self._motion_in(each, before) for each in machines if not isinstance(each, Slot)]
        if (due := min([self._transport_to(before), *others])) < inf:
            return due
        needs_crew = self._crew.name in before.stage.step.operator or self._crew.name == before.stage.step.via
        return inf if needs_crew else self._supply_for(before)

    def _room_at(self, step: Step) -> float:
        """The next event that may let a waiting part come to this step."""
        if any(place.has_room for place in step.places) or not self._is_new((step, "room")):
            return inf  # With room, it is something else that holds the part back.
        if step.ends_component and not step.stage.places:
            return self._supply_for(step.next)  # It waits for its base part.
        due = inf
        for machine in self._machines_at(step):
            if isinstance(machine, Slot):
                due = min(due, self._progress_of(machine))
            elif not machine.halted:
                due = min(due, self._motion_in(machine, step), self._room_at(step.next))
        return due

    def _motion_in(self, machine: Machine, step: Step) -> float:
        """For a conveyor or a storage. The end of a stay in a storage is known only on average."""
        if isinstance(machine, Shelf) and machine.is_busy():
            return machine.clock.now + step.planned_work if step.planned_work else inf
        return machine.timer.due

    def _machines_at(self, step: Step) -> list[Machine]:
        return [each for site in step.sites for each in self._plant.equipment[site.name].machines]


def _has_queue(step: Step) -> bool:
    return any(queue.parts for queue in step.queues.values())


def _holds(slot: Slot, step: Step) -> bool:
    return any(part.step is step for part in slot.parts)
