"""What is done when nothing moves in a cell, from the mildest remedy to the report of a deadlock."""

from collections.abc import Callable
from functools import partial
from math import inf
from typing import Final

from linesim.engine.control.avoidance import DeadlockAvoidance, Position
from linesim.engine.control.batches import Batches
from linesim.engine.control.call_off import CallOff, HotMatesReady, MeasuredMate
from linesim.engine.control.deadlock_report import explain
from linesim.engine.control.one_unit import OneUnitAlone
from linesim.engine.control.program import ProgrammedFleet
from linesim.engine.control.supply import Supply
from linesim.engine.equipment.carrier import CarrierPool, lacking_carriers
from linesim.engine.equipment.plant import Plant
from linesim.engine.equipment.stand import StandSlot
from linesim.engine.equipment.storage import Shelf
from linesim.engine.flow.dispatcher import Dispatcher
from linesim.engine.flow.life_cycle import send_back
from linesim.engine.flow.moves import Part, Permit, Queue, Step
from linesim.engine.plan.rehearsal import NOWHERE
from linesim.errors import DeadlockError

_MOST_REMEDIES: Final = 1000  # In a row, with no unit finished and none scrapped.
_MILD_REMEDIES: Final = 50


class Recovery:
    def __init__(
        self, plant: Plant, flow: Dispatcher, supply: Supply, zones: list[DeadlockAvoidance]
    ) -> None:
        cell = self._cell = supply.cell
        self._plant, self._flow, self._supply, self._zones = plant, flow, supply, zones
        self._steps = [plant.steps[stage] for stage in cell.all_stages]
        names = [name for stage in cell.all_stages for name in (*stage.places, stage.step.via) if name]
        # A person may be walking to another cell's work. Its work for this cell keeps something else busy.
        names = [name for name in names if name not in plant.crews] + list(cell.carriers)
        self._machines = [each for name in dict.fromkeys(names) for each in plant.equipment[name].machines]
        self._stands = [each for each in self._machines if isinstance(each, StandSlot)]
        self._batches = Batches(plant, supply, self._stands, self._steps)
        transports = dict.fromkeys([step.via for step in self._steps])
        crews = {stage.step.via for stage in cell.all_stages} & plant.crews.keys()
        self._porters = [step.via for step in self._steps if step.via and step.stage.step.via in crews]
        self._programs = [each for each in transports if isinstance(each, ProgrammedFleet)]
        permits = dict.fromkeys([permit for step in self._steps for permit in step.permits])
        self._pools = [pool for pool in flow.carriers.values() if isinstance(pool, CarrierPool)]
        self._call_offs: list[Permit] = [p for p in permits if isinstance(p, CallOff | HotMatesReady)]
        self._alone, self._is_jammed, self._explanation = OneUnitAlone(plant, self._steps), False, ""
        self._last_busy = self._disturbances = self._remedies = self._passed_over = self._outcomes = 0
        flow.recover, flow.calm_until = self.recover, 0.0
        for machine in self._machines:
            machine.timer.action = partial(self._look_after, machine.timer.action)

    def _look_after(self, action: Callable[[], object]) -> None:
        """The end of any work or move may be the last thing that goes on."""
        action()
        if self._flow.clock.now >= self._flow.calm_until:
            self._flow.schedule()

    def recover(self) -> bool:
        """Called when no more moves can be granted. Says whether it has made some possible."""
        if self._alone.end():
            return True
        for program in self._programs:
            program.follow_parts()
        if self._disturbances != self._flow.disturbances:
            self._lose_way()
        if (self._is_jammed and self._clear_jams()) or (self._batches.exist and self._batches.start_last()):
            return True
        if self._is_alive():
            return False
        if self._press() or self._batches.start_any() or any(pool.make_room() for pool in self._pools):
            return True
        return self._is_stuck() and self._find_remedy()

    def _find_remedy(self) -> bool:
        outcomes = self._plant.books.finished + self._plant.books.scrapped
        if self._outcomes != outcomes or not self._remedies:
            self._outcomes, self._remedies, self._passed_over = outcomes, 0, 0
            self._explanation = explain(self._steps, self._stands, self._programs)
        self._remedies += 1
        if self._remedies == 2 * _MILD_REMEDIES:
            self._alone.begin()
        remedies = [
            self._overtake_alone,
            self._overtake,
            self._overtake_with_carrier,
            self._pass_over,
            self._share_stock,
            self._waive_draw,
            self._force,
            self._take_off_carrier,
            self._unload_mates,
            self._set_aside_any,
            self._waive_limit,
            self._set_aside_all,
        ]
        if not self._remedies % _MILD_REMEDIES:
            remedies = remedies[-2:] + remedies[:-2]  # The milder ones may only be undoing each other.
        if self._remedies < _MOST_REMEDIES and any(remedy() for remedy in remedies):
            return True
        raise DeadlockError(self._explanation)

    def _lose_way(self) -> None:
        self._disturbances, self._is_jammed = self._flow.disturbances, not self._programs
        for zone in self._zones:
            zone.way_out = []
            zone.wake()

    def _is_alive(self) -> bool:
        machines, is_busy = self._machines, False
        for _ in machines:
            machine = machines[self._last_busy]
            if machine.timer.due < inf:
                is_filling = self._batches.exist and self._batches.any_part_full()
                is_routine = not (self._programs or self._is_jammed or is_filling)
                self._flow.calm_until = machine.timer.due if is_routine else 0.0
                return True
            is_busy, self._last_busy = is_busy or machine.is_busy(), (self._last_busy + 1) % len(machines)
        is_busy = is_busy or any(each.has_work() for each in self._porters)
        return is_busy or any(self._is_stopped(queue) for queue in self._queues())

    def _is_stopped(self, queue: Queue) -> bool:
        """Whether a stop, which will end, keeps its parts in or out."""
        machines = [each for site in queue.step.sites for each in self._plant.equipment[site.name].machines]
        closed = any(each.shut if isinstance(each, Shelf) else each.halted for each in machines)
        return closed or queue.parts[0].holder.shut

    def _queues(self) -> list[Queue]:
        return [queue for step in self._steps for queue in step.queues.values() if queue.parts]

    def _is_stuck(self) -> bool:
        """Otherwise the cell waits for arrivals, or has nothing left to do."""
        supply, products = self._supply, self._cell.products
        if any(supply.awaits_arrival(product) for product in products):
            return bool(self._pools) and any(self._blocks_its_carriers(each) for each in self._queues())
        in_line = any(
            part.has_started and part.step.stage.route.role in ("product", "freed")
            for part in self._flow.inside
        )
        return in_line or any(supply.starts[product].queue for product in products)

    def _blocks_its_carriers(self, queue: Queue) -> bool:
        """Whether all parts with the carrier that its part lacks wait for its place. No arrival helps."""
        place = queue.parts[0].holder.place
        if place is None or place.has_room:
            return False
        behind = [part for each in self._queues() if each.step.places == [place] for part in each.parts]
        return any(
            sum([_has_carrier(part, name) for part in behind]) == self._plant.equipment[name].settings.count
            for name in lacking_carriers(queue)
        )

    def _grant_without(self, permits: list[Permit]) -> bool:
        for permit in [*self._call_offs, *self._zones, self._alone]:
            permit.is_waived = permit in permits
            permit.wake()
        granted = self._flow.grant_one()
        for permit in permits:
            permit.is_waived = False
        return granted

    def _press(self) -> bool:
        """Nothing else is going on, so nothing is gained by holding a part back until it is due."""
        return self._grant_without(self._call_offs)

    def _force(self) -> bool:
        """Deadlock avoidance is cautious, and knows nothing of programs."""
        found = [zone.adopts({}, to_the_end=True) for zone in self._zones]
        if any(found) and self._press():
            return True
        if granted := self._grant_without([*self._call_offs, *self._zones]):
            self._lose_way()
        return granted

    def _overtake_alone(self) -> bool:
        for outlet in self._supply.outlets.values():
            offered, head = outlet.offered, outlet.head()
            if offered and head and self._alone.holds_back(offered) and not self._alone.holds_back(head):
                outlet.retract()
                outlet.offer()
                return True
        return any(self._go_first(queue, list(queue.parts)) for queue in self._queues())

    def _go_first(self, queue: Queue, parts: list[Part]) -> bool:
        """Move the first of these parts that may go to the head of its queue. Says whether it has moved."""
        first = next((part for part in parts if not self._alone.holds_back(part)), queue.parts[0])
        if first is queue.parts[0]:
            return False
        queue.parts.remove(first)
        queue.parts.appendleft(first)
        queue.schedule()
        return True

    def _overtake(self) -> bool:
        """A reworked part has its measured mate, and may queue behind parts that wait for theirs."""
        for queue in self._queues():
            for permit in queue.step.permits:
                if isinstance(permit, MeasuredMate) and not permit.credit:
                    matched = [part for part in queue.parts if permit in part.permits]
                    if self._go_first(queue, matched):
                        return True
        return False

    def _overtake_with_carrier(self) -> bool:
        """A part that was sent back has its carrier, and may queue behind parts that wait for one."""
        for queue in self._queues():
            for name in lacking_carriers(queue):
                if self._go_first(queue, [part for part in queue.parts if _has_carrier(part, name)]):
                    return True
        return False

    def _pass_over(self) -> bool:
        """After scrap a program is out of step with its parts, and goes on to a move that it can make."""
        waiting = [program for program in self._programs if program.order.awaited is not None]
        if not self._disturbances or not waiting:
            return False
        self._passed_over += 1
        if self._passed_over % (1 + sum(len(program.moves) for program in self._programs)) == 0:
            return False
        waiting[self._passed_over % len(waiting)].pass_over()
        return True

    def _share_stock(self) -> bool:
        """A component that is kept for an older unit goes to a younger one, if only that has room for it."""
        for outlet in self._supply.outlets.values():
            heads = [queue[0] for queue in outlet.queues if queue]
            able = [part for part in heads if any(place.has_room for place in part.step.next.places)]
            if outlet.offered is not None and able and outlet.offered not in able:
                outlet.retract()
                outlet.offered = able[0]
                able[0].line_up()
                return True
        return False

    def _waive_limit(self) -> bool:
        """A component left over by scrap may use up the `wip_limit` of one that is needed first."""
        for outlet in self._supply.outlets.values():
            part = outlet.head() if self._disturbances and outlet.offered is None else None
            if part is not None and part.step.route and self._supply.stocks[part.step.kind].on_hand:
                outlet.offered = part
                part.line_up()
                return True
        return False

    def _waive_draw(self) -> bool:
        """The alternative that was drawn for a part will never be free, or its mate waits at another."""
        for queue in self._queues():
            part, places = queue.parts[0], queue.step.places
            if lacking_carriers(queue) or self._alone.holds_back(part):
                continue
            if part.drawn and (
                other := next((p for p in places if p.has_room and p.name != part.drawn), None)
            ):
                part.withdraw()
                part.drawn = other.name
                part.line_up()
                return True
        return False

    def _take_off_carrier(self) -> bool:
        """A part that only waits has the carrier that another, which is no younger, lacks."""
        queues = self._queues()
        for queue in sorted(queues, key=lambda each: each.parts[0].rank):
            for name in lacking_carriers(queue):
                riders = [(part, each.step) for each in queues for part in each.parts]
                riders = [each for each in riders if _has_carrier(each[0], name)]
                part, step = max(riders, key=lambda each: each[0].rank, default=(queue.parts[0], queue.step))
                if part.rank >= queue.parts[0].rank and part is not queue.parts[0]:
                    part.keep_carriers(tuple([other for other in part.step.carriers if other != name]))
                    self._set_aside(part, step)
                    return True
        return False

    def _unload_mates(self) -> bool:
        """Components that wait on stands have all the carriers, and no stand has enough of them to join."""
        for name in [name for queue in self._queues() for name in lacking_carriers(queue)]:
            for part in [part for slot in self._stands for part in slot.here()]:
                if part.step.ends_component and _has_carrier(part, name):
                    self._plant.books.set_aside += 1
                    part.keep_carriers(())
                    return True
        return False

    def _clear_jams(self) -> bool:
        outcomes = [self._clear_jam(zone) for zone in self._zones]
        self._disturbances, self._is_jammed = self._flow.disturbances, None in outcomes
        return any(outcomes) or bool(self._flow.woken)

    def _clear_jam(self, zone: DeadlockAvoidance) -> bool | None:
        """Put down the fewest of the youngest parts that it takes for all to get through; None if none do."""
        changes: dict[Part, Position] = {}
        if zone.adopts(changes, to_the_end=False):
            return False
        for part, step in self._resting():
            slot = part.holder
            has_mates = isinstance(slot, StandSlot) and slot.serving is part and bool(slot.mates)
            if part.step in zone.nodes and not has_mates:
                changes[part] = step.previous, NOWHERE
                if zone.adopts(changes, to_the_end=False):
                    break
        else:
            return None
        for part in list(changes)[:-1]:
            others = {other: position for other, position in changes.items() if other is not part}
            changes = others if zone.adopts(others, to_the_end=False) else changes
        for part, (before, _) in changes.items():
            self._set_aside(part, before.next)
        return True

    def _is_fault_of_program(self) -> bool:
        """It is, unless the order was upset, or moves on call share the blame and nothing waits for it."""
        if not self._programs or self._disturbances:
            return False
        programmed = [each.step for each in self._queues() if not lacking_carriers(each)]
        programmed = [step for step in programmed if step.via in self._programs]
        on_call = any(zone in step.permits for zone in self._zones for step in zone.nodes)
        return not on_call or any(place.has_room for step in programmed for place in step.places)

    def _set_aside_all(self) -> bool:
        """From an empty zone the oldest unit always gets through."""
        if self._is_fault_of_program():
            return False
        for part, step in (resting := self._resting()):
            self._set_aside(part, step)
        return self._press() or bool(resting)

    def _set_aside_any(self) -> bool:
        if self._is_fault_of_program():
            return False
        moving = [
            each
            for each in self._queues()
            if each.stays_at is None and not self._alone.holds_back(each.parts[0])
        ]
        wanted = {site for queue in moving for site in queue.step.sites}
        in_the_way = [each for each in self._resting() if each[0].holder.place in wanted]
        contended = [each for each in in_the_way if each[0].holder.name in self._cell.contended]
        for part, step in (contended or in_the_way)[:1]:
            self._set_aside(part, step)
        return bool(in_the_way)

    def _set_aside(self, part: Part, step: Step) -> None:
        self._plant.books.set_aside += 1
        if self._alone.unit is not None:
            part.keep_carriers(())  # The oldest unit may need them.
        slot = part.holder
        if isinstance(slot, StandSlot) and slot.serving is part:
            slot.clear(None)
            return
        if isinstance(slot, StandSlot) and part.step.ends_component:
            slot.stop_waiting()
        send_back(part, step)

    def _resting(self) -> list[tuple[Part, Step]]:
        """The parts that take up room and only wait, youngest first, with their steps from the floor."""
        resting: list[tuple[Part, Step]] = []
        for queue in self._queues():
            holder = queue.parts[0].holder
            if holder.place is not None and not holder.shut and self._cell.room.get(holder.name, inf) < inf:
                resting += [(part, queue.step) for part in queue.parts]
        for slot in self._stands:
            if slot.joins and len(slot.here()) == len(slot.parts):
                resting.append((part := slot.joins[0].waiting[slot], part.step))
        return sorted(resting, key=lambda each: (each[0].rank, each[0].step.turn), reverse=True)


def _has_carrier(part: Part, name: str) -> bool:
    return any(each.name == name for each in part.carriers)
