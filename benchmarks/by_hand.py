"""The scenarios of lines/, written directly in SimPy. Each model returns the units made in so many hours.

They are written as SimPy's manual teaches, with processes, stores and resources, and count nothing else.
"""

import random
from collections.abc import Callable, Generator
from typing import Any

import simpy

HOUR = 3600
MACHINES, BUFFER, MEAN = 5, 3, 60.0
MTBF, MTTR = 6000.0, 600.0
LOADED, EMPTY = 9, 5
PALLETS, RETURN, WALK, HANDLING, TURNING = 6, 60, 5, 20.0, 50.0
HOT, COLD = 0, 1
"""The robot's priorities: a hot ring goes first."""

Process = Generator[simpy.Event, Any, None]


class SerialLine:
    def __init__(self, failing: bool) -> None:
        self.env, self.exponential, self.made = simpy.Environment(), random.Random(1).expovariate, 0
        buffers = [simpy.Store(self.env, BUFFER) for _ in range(MACHINES - 1)]
        machine = self.failing_machine if failing else self.machine
        for inlet, outlet in zip([None, *buffers], [*buffers, None], strict=True):
            self.env.process(machine(inlet, outlet))

    def machine(self, inlet: simpy.Store | None, outlet: simpy.Store | None) -> Process:
        env, exponential = self.env, self.exponential
        while True:
            part = (yield inlet.get()) if inlet else "blank"
            yield env.timeout(exponential(1 / MEAN))
            if outlet:
                yield outlet.put(part)
            else:
                self.made += 1

    def failing_machine(self, inlet: simpy.Store | None, outlet: simpy.Store | None) -> Process:
        """Counting down to the failure is faster than SimPy's interrupts, so it is the harder rival."""
        env, exponential = self.env, self.exponential
        to_failure = exponential(1 / MTBF)
        while True:
            part = (yield inlet.get()) if inlet else "blank"
            remaining = exponential(1 / MEAN)
            while to_failure < remaining:
                yield env.timeout(to_failure)
                yield env.timeout(exponential(1 / MTTR))
                remaining, to_failure = remaining - to_failure, exponential(1 / MTBF)
            to_failure -= remaining
            yield env.timeout(remaining)
            if outlet:
                yield outlet.put(part)
            else:
                self.made += 1


class RobotCell:
    def __init__(self) -> None:
        self.env, self.triangular, self.made = simpy.Environment(), random.Random(1).triangular, 0
        self.heater, self.stand = simpy.Resource(self.env), simpy.Resource(self.env)
        self.robot, self.robot_at = simpy.PriorityResource(self.env), ""
        self.env.process(self.release())

    def release(self) -> Process:
        """A unit starts whenever the heater is free."""
        while True:
            yield (in_heater := self.heater.request())
            shaft_ready = self.env.event()
            ring_arrived = self.env.process(self.ring(in_heater, shaft_ready))
            self.env.process(self.shaft(shaft_ready, ring_arrived))

    def ring(self, in_heater: Any, shaft_ready: simpy.Event) -> Process:
        yield from self.carry("rings", "heater", COLD)
        yield self.env.timeout(self.triangular(50, 70, 60))
        yield shaft_ready
        yield from self.carry("heater", "stand", HOT, frees=in_heater)

    def shaft(self, shaft_ready: simpy.Event, ring_arrived: simpy.Event) -> Process:
        yield (on_stand := self.stand.request())
        yield from self.carry("shafts", "stand", COLD)
        shaft_ready.succeed()
        yield ring_arrived
        yield self.env.timeout(self.triangular(20, 40, 30))
        yield from self.carry("stand", "finished", COLD, frees=on_stand)
        self.made += 1

    def carry(self, origin: str, destination: str, priority: int, frees: Any = None) -> Process:
        """`frees` is the request for the place that the part leaves as it is picked up."""
        with self.robot.request(priority) as call:
            yield call
            if self.robot_at != origin:
                yield self.env.timeout(EMPTY)
            if frees:
                frees.resource.release(frees)
            yield self.env.timeout(LOADED)
            self.robot_at = destination


class PalletLoop:
    def __init__(self) -> None:
        self.env, self.exponential, self.made = simpy.Environment(), random.Random(1).expovariate, 0
        self.pallets = simpy.Container(self.env, PALLETS, PALLETS)
        self.before, self.after = simpy.Store(self.env, BUFFER), simpy.Store(self.env, BUFFER)
        self.operator, self.operator_at = simpy.Resource(self.env), ""
        for machine in (self.loading, self.lathe, self.unloading):
            self.env.process(machine())

    def loading(self) -> Process:
        while True:
            yield self.pallets.get(1)
            yield from self.by_hand("loading")
            yield self.before.put("blank")

    def lathe(self) -> Process:
        while True:
            part = yield self.before.get()
            yield self.env.timeout(self.exponential(1 / TURNING))
            yield self.after.put(part)

    def unloading(self) -> Process:
        while True:
            yield self.after.get()
            yield from self.by_hand("unloading")
            self.made += 1
            self.env.process(self.go_back())

    def by_hand(self, place: str) -> Process:
        with self.operator.request() as call:
            yield call
            if self.operator_at != place:
                yield self.env.timeout(WALK)
                self.operator_at = place
            yield self.env.timeout(self.exponential(1 / HANDLING))

    def go_back(self) -> Process:
        yield self.env.timeout(RETURN)
        yield self.pallets.put(1)


def _units(model: SerialLine | RobotCell | PalletLoop, hours: float) -> int:
    model.env.run(hours * HOUR)
    return model.made


MODELS: dict[str, Callable[[float], int]] = {
    "plain-line": lambda hours: _units(SerialLine(failing=False), hours),
    "failing-line": lambda hours: _units(SerialLine(failing=True), hours),
    "robot-cell": lambda hours: _units(RobotCell(), hours),
    "pallet-loop": lambda hours: _units(PalletLoop(), hours),
}
