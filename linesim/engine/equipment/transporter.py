"""Cranes, robots and carts on call. A part asks for one only once the place it goes to is reserved."""

from __future__ import annotations

from math import dist
from typing import Final

from linesim.engine.clock.streams import Draw
from linesim.engine.clock.timers import TRANSPORT, ticks_within
from linesim.engine.equipment.plant import Plant
from linesim.engine.equipment.storage import Exit, StoragePlace
from linesim.engine.flow.moves import Holder, Part, Permit, Place, Step, Transport
from linesim.engine.flow.rules import HotFirst, Rule
from linesim.engine.records.states import IDLE, SETUP, WORKING
from linesim.engine.work.machine import Equipment, Machine
from linesim.scenario.schema import equipment as schema

# What a vehicle is about.
FREE: Final = 0
_CHANGEOVER: Final = 1
_EMPTY_RUN: Final = 2
_PICK_UP: Final = 3
_LOADED_RUN: Final = 4
SWAP: Final = 5


class Fleet(Transport):
    def __init__(self, plant: Plant, equipment: Equipment) -> None:
        super().__init__(plant.clock, TRANSPORT)
        settings, name = equipment.settings, equipment.name
        assert isinstance(settings, schema.Transporter)
        self.plant, self.name, self.settings, self.need = plant, name, settings, plant.need(equipment, None)
        self.setter = plant.setup_need(equipment, None)
        self.rule: Rule = HotFirst()
        self.requests: list[Part] = []
        self.loaded = plant.streams.times(settings.loaded, "loaded", name) if settings.loaded else None
        self.empty = plant.streams.times(settings.empty, "empty", name) if settings.empty else None
        self._one_call = OneCallAtATime(self.requests)
        self.free = [self.new_vehicle(equipment) for _ in range(settings.count)]

    def new_vehicle(self, equipment: Equipment) -> Vehicle:
        return Vehicle(self, equipment)

    def connect(self, step: Step) -> None:
        step.via = self
        self._one_call.guard(step)

    def request(self, part: Part) -> None:
        self.requests.append(part)
        if self.free:
            self.schedule()

    def has_work(self) -> bool:
        return bool(self.requests)

    def next_event(self) -> float:
        return min([vehicle.timer.due for vehicle in self.plant.equipment[self.name].machines])

    def travel_time(self, origin: str, destination: str) -> float:
        equipment, speed = self.plant.scenario.equipment, self.settings.speed
        start, end = equipment[origin].position, equipment[destination].position
        return ticks_within(dist(start, end) / speed) if speed and start and end else 0.0

    def decide(self) -> None:
        self.is_pending = False
        requests, free = self.requests, self.free
        while requests and free:
            part = requests.pop(self._most_urgent() if len(requests) > 1 else 0)
            if self._one_call.refused:
                self._one_call.wake()
            free.pop(self._nearest(part.holder.name) if len(free) > 1 else 0).fetch(part)

    def _most_urgent(self) -> int:
        keys = [self.rule.key(part, part.step) for part in self.requests]
        return keys.index(min(keys))

    def _nearest(self, origin: str) -> int:
        keys = [(v.position != origin, self.travel_time(v.position, origin), v.index) for v in self.free]
        return keys.index(min(keys))

    def review(self, vehicle: Vehicle) -> None:
        """It has put its part down, or a stop has begun or ended."""
        if vehicle in self.free:
            self.free.remove(vehicle)
        if vehicle.task == FREE and not vehicle.halted:
            self.free.append(vehicle)
            if self.requests:
                self.schedule()

    def arrived_empty(self, vehicle: Vehicle) -> None:
        """A vehicle has got to where it was sent with no part to fetch."""


class OneCallAtATime(Permit):
    """From a first storage to another storage, an endless supply would otherwise call without end."""

    def __init__(self, requests: list[Part]) -> None:
        super().__init__()
        self.requests = requests

    def guard(self, step: Step) -> None:
        if step.stage.leaves_start and any(isinstance(place, StoragePlace | Exit) for place in step.places):
            step.permits.append(self)

    def allows(self, part: Part, step: Step, place: Place) -> bool:
        return all(other.step is not step for other in self.requests)


class Vehicle(Machine, Holder):
    def __init__(self, transporter: Fleet, equipment: Equipment) -> None:
        super().__init__(equipment)
        self.transporter, self.place, self.shut, self.task = transporter, None, False, FREE
        self.position = equipment.name  # Or where it is going. At first it is somewhere else than any part.
        self.part: Part | None = None
        self._has_setup = bool(equipment.settings.setup)

    def holding(self) -> str:
        return self.part.step.kind if self.part is not None and self.task == _LOADED_RUN else ""

    def is_busy(self) -> bool:
        return self.task != FREE or self.transporter.has_work()

    def is_mid_work(self) -> bool:
        return self.is_running or self.task > _CHANGEOVER

    def restated(self) -> None:
        self.transporter.review(self)

    def fetch(self, part: Part) -> None:
        self.part = part
        if self.is_asleep:
            self.task = _CHANGEOVER
            self.wait()  # It wakes before it takes the part, even if it stands beside it.
        if self._has_setup and (time := self.changeover_time(part.step.kind)):
            self.task, self.left = _CHANGEOVER, time
            self.take_turn(self.transporter.setter)
        elif self.position == part.holder.name and not self.halted:
            part.put(self)
        else:
            self.go_to(part.holder.name, None)

    def go_to(self, destination: str, draw: Draw | None) -> None:
        """Run there empty. `draw` gives a time that is spent even if it is there."""
        if draw is None and self.position != destination:
            draw = self.transporter.empty
        time = self.transporter.travel_time(self.position, destination) if draw is None else draw()
        self.task, self.position = _EMPTY_RUN, destination
        if time:
            self.work(time, self.transporter.need)
        else:
            self.done()

    def run(self) -> None:
        if self.task == _PICK_UP:
            self.done()
        else:
            self.spell(SETUP if self.task == _CHANGEOVER else WORKING)

    def done(self) -> None:
        if (part := self.part) is None:
            self.task = FREE
            self.transporter.arrived_empty(self)
        elif self.task == _LOADED_RUN:
            self.operations += 1
            part.put(part.berth)
        elif self.task == _CHANGEOVER:
            self.go_to(part.holder.name, None)
        elif self.halted:
            self.task = _PICK_UP
            self.take_turn(None)
        else:
            part.put(self)

    def loaded_time(self, step: Step, destination: str) -> float:
        draw = step.carry or self.transporter.loaded
        return self.transporter.travel_time(self.position, destination) if draw is None else draw()

    def receive(self, part: Part) -> None:
        time = self.loaded_time(part.step, part.berth.name)
        self.task, self.position = _LOADED_RUN, part.berth.name
        self.work(time, self.transporter.need)
        if part.step.is_followed:
            part.step.previous.notify()

    def release(self, part: Part) -> None:
        self.part, self.task = None, FREE
        self.enter(IDLE)
        if self.off:
            self.end_overtime()
        if part.step.is_followed:
            part.step.notify()
        self.transporter.review(self)
