"""Cranes, robots and carts on call. A part asks for one only once the place it goes to is reserved."""

from __future__ import annotations

from math import dist
from typing import Final

from linesim.engine.clock.timers import ticks
from linesim.engine.equipment.shop import Shop
from linesim.engine.equipment.storage import Exit, Storage
from linesim.engine.flow.moves import Holder, Part, Permit, Place, Step, Transport
from linesim.engine.flow.rules import HotFirst, Rule
from linesim.engine.records.states import IDLE, SETUP, WORKING
from linesim.engine.work.machine import Equipment, Machine
from linesim.scenario.schema import equipment as schema

# What a vehicle is about.
_FREE: Final = 0
_CHANGEOVER: Final = 1
_EMPTY_RUN: Final = 2
_PICK_UP: Final = 3
_LOADED_RUN: Final = 4


class Transporter(Transport):
    def __init__(self, shop: Shop, equipment: Equipment) -> None:
        super().__init__(shop.clock, shop.clock.transporters)
        settings, name = equipment.settings, equipment.name
        assert isinstance(settings, schema.Transporter)
        self.shop, self.name, self.need = shop, name, shop.need(equipment, None)
        self.rule: Rule = HotFirst()
        self.requests: list[Part] = []
        self.loaded = shop.streams.times(settings.loaded, "loaded", name) if settings.loaded else None
        self.empty = shop.streams.times(settings.empty, "empty", name) if settings.empty else None
        self._speed = settings.speed
        self._one_call = OneCallAtATime(self.requests)
        self.vehicles = [Vehicle(self, equipment) for _ in range(settings.count)]

    def connect(self, step: Step) -> None:
        """Called while the line is built, for each step that it brings parts to."""
        step.via = self
        if step.index == 1 and any(isinstance(place, Storage | Exit) for place in step.places):
            step.permits.append(self._one_call)

    def request(self, part: Part) -> None:
        self.requests.append(part)
        self.schedule()

    def has_work(self) -> bool:
        return bool(self.requests)

    def travel_time(self, origin: str, destination: str) -> float:
        if not self._speed:
            return 0.0
        equipment = self.shop.scenario.equipment
        start, end = equipment[origin].position, equipment[destination].position
        return ticks(dist(start, end) / self._speed) if start and end else 0.0

    def decide(self) -> None:
        self.is_pending = False
        requests = self.requests
        while requests:
            position = self._most_urgent() if len(requests) > 1 else 0
            if (vehicle := self._nearest(requests[position].holder.name)) is None:
                return
            if self._one_call.refused:
                self._one_call.wake()
            vehicle.fetch(requests.pop(position))

    def _most_urgent(self) -> int:
        keys = [self.rule.key(part, part.step) for part in self.requests]
        return keys.index(min(keys))

    def _nearest(self, origin: str) -> Vehicle | None:
        nearest: Vehicle | None = None
        for vehicle in self.vehicles:
            if vehicle.task == _FREE and not vehicle.halted:
                is_nearer = nearest is None or self._distance(vehicle, origin) < self._distance(
                    nearest, origin
                )
                nearest = vehicle if is_nearer else nearest
        return nearest

    def _distance(self, vehicle: Vehicle, origin: str) -> float:
        return -1.0 if vehicle.position == origin else self.travel_time(vehicle.position, origin)

    def arrived_empty(self, vehicle: Vehicle) -> None:
        """A vehicle has got to where it was sent with no part to fetch."""

    def delivered(self) -> None:
        if self.requests:
            self.schedule()


class OneCallAtATime(Permit):
    """From a first storage to another storage, an endless supply would otherwise call without end."""

    def __init__(self, requests: list[Part]) -> None:
        super().__init__()
        self._requests = requests

    def allows(self, part: Part, step: Step, place: Place) -> bool:
        return all(other.step is not step for other in self._requests)


class Vehicle(Machine, Holder):
    def __init__(self, transporter: Transporter, equipment: Equipment) -> None:
        super().__init__(equipment)
        self.transporter = transporter
        self.place = self.origin = None
        self.shut = False
        self.position = self._destination = equipment.name
        """Its own name until its first move: it starts out somewhere else than any part."""
        self.task = _FREE
        self._part: Part | None = None
        self._has_setup = bool(equipment.settings.setup)

    def holding(self) -> str:
        return self._part.step.kind if self._part is not None and self.task == _LOADED_RUN else ""

    def is_busy(self) -> bool:
        return self.task != _FREE or self.transporter.has_work()

    def restated(self) -> None:
        if self.transporter.requests:
            self.transporter.schedule()

    def fetch(self, part: Part) -> None:
        self._part = part
        if self._has_setup and (time := self.changeover_time(part.step.kind)):
            self.task, self.left = _CHANGEOVER, time
            self.take_turn(None)
        else:
            self.go_to(part.holder.name, -1.0)

    def go_to(self, destination: str, time: float) -> None:
        """Run there empty, in the usual time if `time` is negative."""
        transporter = self.transporter
        if time < 0.0 and self.position != destination:
            empty = transporter.empty
            time = transporter.travel_time(self.position, destination) if empty is None else empty()
        self.task, self._destination, self.runs_on = _EMPTY_RUN, destination, not self.halted
        if time > 0.0:
            self.work(time, transporter.need)
        else:
            self.done()

    def run(self) -> None:
        if self.task == _PICK_UP:
            self.done()
        else:
            self.runs_on = self.task != _CHANGEOVER
            self.spell(SETUP if self.task == _CHANGEOVER else WORKING)

    def done(self) -> None:
        part, task = self._part, self.task
        self.position = self._destination
        if part is None:
            self.task = _FREE
            self.transporter.arrived_empty(self)
        elif task == _LOADED_RUN:
            self.operations += 1
            part.put(part.berth)
            if part.step.is_followed:
                part.step.notify()
            self.transporter.delivered()
        elif task == _CHANGEOVER:
            self.go_to(part.holder.name, -1.0)
        elif self.halted:
            self.task = _PICK_UP
            self.take_turn(None)
        else:
            part.put(self)

    def receive(self, part: Part) -> None:
        step, transporter = part.step, self.transporter
        self.task, self._destination, self.runs_on = _LOADED_RUN, part.berth.name, True
        draw = transporter.loaded if step.carry is None else step.carry
        time = transporter.travel_time(self.position, self._destination) if draw is None else draw()
        self.work(time, transporter.need)
        if step.is_followed:
            step.previous.notify()

    def release(self, part: Part) -> None:
        self._part, self.task = None, _FREE
        self.enter(IDLE)
        self.end_move()

    def end_move(self) -> None:
        self.runs_on = False
        if self.off:
            self.end_overtime()
