"""Conveyors. Parts are not moved along: each knows when, by the belt's own clock, it gets to the end."""

from __future__ import annotations

from collections import deque
from math import inf

from linesim.engine.clock.timers import ticks_within
from linesim.engine.equipment.plant import Plant
from linesim.engine.flow.life_cycle import passes
from linesim.engine.flow.moves import Holder, Part, Place, Step
from linesim.engine.records.meters import ActivePeriod, Level
from linesim.engine.records.states import BLOCKED, DOWN, IDLE, SERVICE, WORKING
from linesim.engine.work.machine import Equipment, Machine
from linesim.scenario.schema import equipment as schema


class ConveyorPlace(Place):
    def __init__(self, plant: Plant, equipment: Equipment) -> None:
        super().__init__(equipment.name)
        self.level = equipment.level = Level(plant.clock)
        self.lead_time = inf
        """How long before its entry comes free a part can set off, to get there no earlier than that."""
        self.vehicles: dict[str, int] = {}  # Of each transporter that feeds it.
        self.open = [Belt(self, equipment) for _ in range(equipment.settings.count)]

    def connect(self, step: Step) -> None:
        super().connect(step)
        self.lead_time = min(self.lead_time, step.planned_move)
        if via := step.stage.step.via:
            self.vehicles[via] = step.books.scenario.equipment[via].count

    def reserve(self, part: Part) -> Holder:
        belt = self.open.pop(0)
        belt.expect(part)
        return belt

    def set_open(self, belt: Belt, is_open: bool) -> None:
        if is_open and belt not in self.open:
            self.open.append(belt)
            self.wake()
        elif not is_open and belt in self.open:
            self.open.remove(belt)
        self.has_room = bool(self.open)


class Belt(Machine, Holder):
    def __init__(self, conveyor: ConveyorPlace, equipment: Equipment) -> None:
        super().__init__(equipment)
        settings = equipment.settings
        assert isinstance(settings, schema.Conveyor)
        self.conveyor, self.place, self.shut = conveyor, conveyor, False
        self._ride = ticks_within(settings.length / settings.speed)
        self._pitch = max(ticks_within(settings.pitch / settings.speed), 1.0)
        self._places: int = settings.places
        self._accumulates: bool = settings.accumulating
        self._riders: deque[tuple[Part, float]] = deque()  # With the belt's time of getting to the end.
        self._coming: list[Part] = []  # On their way, or put down at the entry and waiting for it to clear.
        self._crowd = ActivePeriod()
        self._run = self._stamp = 0.0  # The belt's clock, which stands while it does, and its last reading.
        self._is_moving, self._head_waits, self._exit_is_free = True, False, True
        self._entry_clear = self._promised = self._end_clear = self._head_came = 0.0

    def holding(self) -> str:
        return self._riders[0][0].step.kind if self._riders else ""

    def is_busy(self) -> bool:
        return self.timer.due < inf or (self.halted and bool(self._riders))

    def active_period(self) -> ActivePeriod | None:
        """A belt always runs. It holds the line back only while parts go onto it as closely as they can."""
        if self.state in (DOWN, SERVICE):
            return ActivePeriod(self.clock.now - self.since)
        return self._crowd if self.state == WORKING and self._read() < self._entry_clear else None

    def expect(self, part: Part) -> None:
        self._promised = max(self._next_entry(), self._read() + self.conveyor.lead_time) + self._pitch
        self._coming.append(part)
        self._update()

    def receive(self, part: Part) -> None:
        self._update()

    def release(self, part: Part) -> None:
        self._unload()
        self._update()

    def keep(self, part: Part) -> None:
        """The step between two rides has been passed over, so it goes straight round again."""
        self._unload()
        self._load(part)
        self._update()

    def _load(self, part: Part) -> None:
        run = self._read()
        if run > self._entry_clear:
            self._crowd = ActivePeriod()
        self._crowd.length += self._pitch
        self._riders.append((part, run + self._ride))
        self._entry_clear = run + self._pitch
        self.conveyor.level.add(1)

    def _unload(self) -> None:
        self._riders.popleft()
        self.operations += 1
        self._head_waits, self._end_clear = False, self._read() + self._pitch
        self._exit_is_free = self.clock.now == self._head_came
        self.conveyor.level.add(-1)

    def restated(self) -> None:
        self.shut = self.failed > 0
        self.time_is_up()
        for step in self.conveyor.entries:
            step.next.wake()

    def _read(self) -> float:
        now = self.clock.now
        if self._is_moving:
            self._run += now - self._stamp
        self._stamp = now
        return self._run

    def _head_due(self) -> float:
        """The time until the first part is at the end, and as cool as its step wants."""
        part, arrival = self._riders[0]
        time, cool_to = max(arrival, self._end_clear) - self._run, part.step.cool_to
        return time if cool_to is None else max(time, part.time_to_cool(self.clock.now, cool_to))

    def time_is_up(self) -> None:
        self._read()
        arrived = bool(self._riders) and not self._head_waits and self._head_due() <= 0.0
        if arrived:
            self._head_waits, self._head_came = True, self.clock.now
        self._update()
        if arrived and passes(part := self._riders[0][0]):
            part.line_up()
        for step in self.conveyor.entries:
            step.wake()

    def _update(self) -> None:
        run, coming = self._read(), self._coming
        is_at_entry = bool(coming) and coming[0].holder is self
        if is_at_entry and run >= self._entry_clear and len(self._riders) < self._places:
            self._load(coming.pop(0))
        self._is_moving = not self.halted and (self._accumulates or not self._head_waits)
        until_open = self._until_open()
        self.conveyor.set_open(self, until_open <= 0.0)
        self.enter(BLOCKED if self._head_waits else WORKING if self._riders else IDLE)
        wait = inf
        for time in (until_open, self._entry_clear - run):
            wait = min(wait, time) if time > 0.0 else wait
        if self._riders and not self._head_waits:
            wait = min(wait, max(self._head_due(), 0.0))
        if not self._is_moving or self.clock.now + wait != self.timer.due:
            self.timer.cancel()
            if self._is_moving and wait < inf:
                self.timer.set(wait)

    def _next_entry(self) -> float:
        return max(self._promised, self._entry_clear) if self._coming else self._entry_clear

    def _until_open(self) -> float:
        """The belt's time until the next part may set off; infinity if that depends on more than time."""
        lead = self.conveyor.lead_time if self._is_moving else 0.0
        if self.halted or len(self._coming) >= (sum(self.conveyor.vehicles.values()) if lead else 1):
            return inf
        # Where parts leave as they get to the end, each place will be free by the time that it is needed.
        will_have_room = lead > 0.0 and self._exit_is_free and not self._head_waits
        if len(self._riders) + len(self._coming) >= self._places and not will_have_room:
            return inf
        return self._next_entry() - lead - self._run
