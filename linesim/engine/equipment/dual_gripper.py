"""A transporter with two grippers. It takes a part to a full machine, and exchanges the two there.

While it waits with that part in one gripper, it answers calls with the other. So it can hold nothing up.
"""

from __future__ import annotations

from linesim.engine.equipment.plant import Plant
from linesim.engine.equipment.station import Slot, Station
from linesim.engine.equipment.transporter import FREE, SWAP, Fleet, Vehicle
from linesim.engine.flow.moves import Holder, Part, Permit, Step
from linesim.engine.records.states import IDLE
from linesim.engine.work.machine import Equipment

Errand = tuple[Part, Step, Station]  # A waiting part, its next step, and the full machine to take it to.


class DualFleet(Fleet):
    def __init__(self, plant: Plant, equipment: Equipment) -> None:
        super().__init__(plant, equipment)
        self.swap = plant.streams.times(self.settings.swap, "swap", self.name)
        self.unloading: list[DualVehicle] = []  # Those that have taken a part out in this instant.
        self._vehicles = [each for each in equipment.machines if isinstance(each, DualVehicle)]
        self._steps: list[Step] = []
        self._waiting_parts = _Watcher(self)

    def new_vehicle(self, equipment: Equipment) -> Vehicle:
        return DualVehicle(self, equipment)

    def connect(self, step: Step) -> None:
        super().connect(step)
        # A heated part would cool in the gripper.
        if not step.is_hot and step.stage.step.batch == 1 and _stations(step):
            self._steps = sorted([*self._steps, step], key=lambda each: each.index)
            step.permits.append(self._waiting_parts)
            step.watchers.append(self._waiting_parts)
            self._waiting_parts.refused = [step.queue]

    def request(self, part: Part) -> None:
        if isinstance(gripper := part.holder, Gripper) and gripper.name == self.name:
            gripper.vehicle.held = None
            gripper.vehicle.to_put_down.append(part)
            self.schedule()
        else:
            super().request(part)

    def has_work(self) -> bool:
        return super().has_work() or any(each.to_put_down for each in self._vehicles)

    def review(self, vehicle: Vehicle) -> None:
        super().review(vehicle)
        self.schedule()

    def arrived_empty(self, vehicle: Vehicle) -> None:
        vehicle.enter(IDLE)
        if vehicle.off:
            vehicle.end_overtime()
        self.review(vehicle)

    def decide(self) -> None:
        self.is_pending = False
        while self.unloading:
            self.unloading.pop().swap_or_set_off()
        for vehicle in self._vehicles:
            if vehicle.to_put_down and vehicle in self.free:
                self.free.remove(vehicle)
                vehicle.put_down()
        for vehicle in self._vehicles if self.requests else ():
            if vehicle in self.free and self._is_on_the_way(self._next_errand(vehicle)):
                self._use_spare_time(vehicle)
        super().decide()
        for vehicle in self._vehicles:
            if vehicle in self.free and not vehicle.to_put_down:
                self._use_spare_time(vehicle)

    def _is_on_the_way(self, errand: Errand | None) -> bool:
        """Whether all calls are from the machine that the errand leads to, or from those after it."""
        if errand is None:
            return False
        step = errand[1]
        return all(
            part.step.stage.route is step.stage.route
            and part.step.index > step.index
            and part.step.previous in self._steps
            and not part.step.is_hot
            for part in self.requests
        )

    def _use_spare_time(self, vehicle: DualVehicle) -> None:
        errand = self._next_errand(vehicle)
        destination = vehicle.target if errand is None else errand[0].holder.name
        if destination != vehicle.position and (errand is not None or vehicle.held is not None):
            self.free.remove(vehicle)
            vehicle.go_to(destination, None)
        elif errand is not None:
            self.free.remove(vehicle)
            vehicle.take(errand[0], errand[1], errand[2].name)

    def _next_errand(self, vehicle: DualVehicle) -> Errand | None:
        """The one that is earliest on its route, so that each exchange hands a part on to the next."""
        for step in self._steps:
            for queue in step.queues.values():
                if queue.parts and queue.stays_at is None and self._can_take(vehicle, queue.parts[0]):
                    for station in _stations(step):
                        if queue.parts[0].drawn in ("", station.name) and self._can_unload(station):
                            return queue.parts[0], step, station
        return None

    def _can_take(self, vehicle: DualVehicle, part: Part) -> bool:
        holder, held = part.holder, vehicle.held
        if holder.shut or isinstance(holder, Gripper):
            return False
        if held is None:
            return True
        # Both grippers will be full, so nothing must be able to keep the held part out of this machine.
        is_sure = len(held.step.next.permits) == 1 and holder.name == vehicle.target
        return is_sure and isinstance(holder, Slot) and len(holder.parts) == 1 and not holder.halted

    def _can_unload(self, station: Station) -> bool:
        """Whether it has a part for this transporter to take out, and no other vehicle waits for that."""
        parts = [part for slot in station.slots for part in slot.here()]
        parts = [part for part in parts if part.step.next.via is self or part in self.requests]
        waiting = [each for each in self._vehicles if each.held is not None and each.target == station.name]
        return not station.has_room and len(parts) > len(waiting)


def _stations(step: Step) -> list[Station]:
    return [place for place in step.places if isinstance(place, Station) and not place.takes_batches]


class _Watcher(Permit):
    """It refuses nothing. It stays on the list of those to be woken, to hear of each part that waits."""

    def __init__(self, fleet: Fleet) -> None:
        super().__init__()
        self._fleet = fleet

    def wake(self) -> None:
        self._fleet.schedule()


class Gripper(Holder):
    """Holds the part that has no place yet. To the flow, that part still waits after its last step."""

    def __init__(self, vehicle: DualVehicle) -> None:
        self.name, self.index, self.vehicle = vehicle.name, vehicle.index, vehicle
        self.place, self.rejects, self.shut = None, 0, False

    def release(self, part: Part) -> None:
        if self.vehicle.held is part:
            self.vehicle.held = None


class DualVehicle(Vehicle):
    def __init__(self, fleet: DualFleet, equipment: Equipment) -> None:
        super().__init__(fleet, equipment)
        self._fleet, self._gripper = fleet, Gripper(self)
        self.held: Part | None = None  # It waits for a place.
        self.target = ""  # The machine that it has been taken to.
        self.to_put_down: list[Part] = []  # They were held, and have been given their place.

    def take(self, part: Part, step: Step, target: str) -> None:
        """Pick up a part that waits here. One that it holds already goes into the place of that one."""
        before, place = self.held, part.holder.place
        self.held, self.task = None, SWAP
        part.withdraw()
        if not part.has_started:
            step.flow.release.launch(part)
        part.keep_carriers(step.carriers, in_place=True)
        part.step.follow(part, self._gripper)
        part.put(self._gripper)
        if before is not None and place is not None:
            before.withdraw()
            place.grant(before, before.step.next)
        self.held, self.target = part, target
        part.line_up()
        self.swap_or_set_off()

    def receive(self, part: Part) -> None:
        """The place that it has emptied is given out first, and the held part may get it."""
        self.task = SWAP
        self._fleet.unloading.append(self)
        self._fleet.schedule()

    def swap_or_set_off(self) -> None:
        if self.to_put_down and self.to_put_down[0].berth.name == self.position:
            self.work(self._fleet.swap(), self._fleet.need)
        else:
            self._set_off()

    def done(self) -> None:
        if self.task == SWAP:
            self._unload_gripper()
            self._set_off()
        else:
            super().done()

    def _set_off(self) -> None:
        if (part := self.part) is not None:
            super().receive(part)
        elif self.to_put_down:
            self._carry(self.to_put_down[0].step, self.to_put_down[0].berth.name)
        elif self.held is not None:
            self._carry(self.held.step.next, self.target)
        else:
            self.task = FREE
            self._fleet.arrived_empty(self)

    def _carry(self, step: Step, destination: str) -> None:
        time = self.loaded_time(step, destination)
        self.go_to(destination, lambda: time)

    def put_down(self) -> None:
        """The place has come free in another way than by an exchange."""
        part = self.to_put_down[0]
        if part.berth.name == self.position:
            self._unload_gripper()
            self._fleet.review(self)
        else:
            self.go_to(part.berth.name, None)

    def _unload_gripper(self) -> None:
        part = self.to_put_down.pop(0)
        self.operations += 1
        part.put(part.berth)
        part.step.notify()
