"""One unit of a piece of equipment: its ledger of time, its stops, and the one pausable activity."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from linesim.engine.clock import INSTANT, Script, Task
from linesim.engine.mains import Circuit, Load

if TYPE_CHECKING:
    from linesim.engine.claims import Claim
    from linesim.engine.equipment import Equipment
    from linesim.engine.leg import Leg

WORKING, SETUP, DOWN, SERVICE, OVERTIME, OFF, WAITING, BLOCKED, IDLE = range(9)
"""For the bottleneck method, those before OFF are active, and those after it end an active period."""

STATE_NAMES = ("working", "setup", "down", "down", "working", "off", "waiting", "blocked", "idle")


@dataclass(order=True, slots=True)
class Period:
    """An unbroken stretch of activity. Time outside the shifts neither counts nor breaks it."""

    seconds: float = 0.0


class Unit:
    def __init__(self, equipment: Equipment, index: int) -> None:
        self.equipment, self.index, self.name = equipment, index, equipment.name
        self.line, self.clock = equipment.line, equipment.line.clock
        self.task = Task(self.clock)
        self.seconds = [0.0] * len(STATE_NAMES)
        self.state = self.doing = IDLE
        """`doing` is what the state would be but for a stop."""
        self.since = self._active_since = 0.0
        self._period: Period | None = None
        """The present one, if anyone has asked for it."""
        self.operations = self.rejects = self.failures = self.changeovers = 0
        self.failed = self.serviced = 0
        """Stops nest, so these count them."""
        self.off = self.warming = self.in_spell = self.halted = False
        self._overlay: int | None = None
        self.watchers = [self.task]
        """Woken when a stop begins or ends."""
        self.on_work: list[Task] = []
        self.after_work: list[Callable[[], None]] = []
        self.loads: Sequence[Load] = ()
        self.circuit = Circuit(self) if equipment.draws_power else None
        self.watched = equipment.is_eventful
        self.set_for: str | None = None

    @property
    def holding(self) -> str:
        """The part that it has, for the trace."""
        return ""

    @property
    def is_working(self) -> bool:
        return self.state in (WORKING, OVERTIME)

    @property
    def worked(self) -> float:
        """Seconds of work since the run began."""
        present = self.clock.now - self.since if self.is_working else 0.0
        return self.seconds[WORKING] + self.seconds[OVERTIME] + present

    def enter(self, doing: int, loads: Sequence[Load] = ()) -> None:
        now = self.clock.now
        if self.state < OFF:
            self.seconds[self.state] += now - self.since
            self.since = now
        else:
            self.end_pause(now)
        self.doing = self.state = doing
        self.loads = loads
        if self.watched:
            self._report()

    def end_pause(self, now: float) -> None:
        """Book the time that it has spent in a state that is not active."""
        if pause := now - self.since:
            self.seconds[self.state] += pause
            if self.state == OFF:
                self._active_since += pause
            elif pause > INSTANT:
                if self._period:
                    self.cut_period()
                self._active_since = now
            self.since = now

    def present_period(self) -> Period | None:
        """Its length is filled in when it ends."""
        if self.state >= OFF:
            return None
        self._period = self._period or Period()
        return self._period

    def cut_period(self) -> None:
        if self._period:
            self._period.seconds, self._period = self.since - self._active_since, None

    def _report(self) -> None:
        if self._overlay is not None:
            self.state = self._overlay
        if self.circuit:
            self.circuit.switch()
        if tracer := self.line.tracer:
            tracer.span(self)
        while self.on_work and self.is_working:
            self.on_work.pop().nudge()
        while self.after_work and self.doing != WORKING:
            self.after_work.pop(0)()

    def restate(self) -> None:
        """Call this after changing what stops it."""
        if self.off:
            runs_on = self.in_spell and self.equipment.finishes_work and not (self.failed or self.serviced)
            self._overlay = OVERTIME if runs_on else OFF
        else:
            self._overlay = (
                DOWN if self.failed else SERVICE if self.serviced else SETUP if self.warming else None
            )
        self.halted = self._overlay not in (None, OVERTIME)
        self.enter(self.doing, self.loads)
        for task in self.watchers:
            task.nudge()
        self.restated()

    def restated(self) -> None:
        """What a kind of equipment does when a stop begins or ends."""

    def work(self, seconds: float, leg: Leg | None = None, doing: int = WORKING) -> Script[None]:
        """Work for so long, with the leg's operators, pausing for whatever stops it."""
        loads = self.equipment.working_loads if doing == WORKING else ()
        while True:
            claim = yield from self.take_turn(leg, loads[0].watts if loads else 0.0)
            seconds = yield from self.spell(seconds, claim, loads, doing)
            if claim:
                claim.release()
            if not seconds:
                return

    def take_turn(self, leg: Leg | None, watts: float) -> Script[Claim | None]:
        """Wait until it can work. Operators and power are claimed last and together, so none is held idle."""
        crew, watts = leg.crew if leg else None, self.equipment.watts_to_claim(watts)
        while True:
            while self.halted:
                self.wait()
                yield
            if not (crew or watts):
                return None
            claim = self.line.claims.ask(self.task, crew, leg.step.operators if leg else 0, watts)
            while not (claim.granted or self.halted):
                self.wait()
                yield
            if not (self.halted or claim.broken):
                return claim
            claim.release()

    def wait(self) -> None:
        self.enter(WAITING)

    def spell(
        self, seconds: float, claim: Claim | None, loads: Sequence[Load], doing: int = WORKING
    ) -> Script[float]:
        """Work until done or stopped, and return the seconds that are left."""
        self.in_spell = True
        self.enter(doing, loads)
        seconds = yield from self.task.spell(seconds, lambda: self.halted or bool(claim and claim.broken))
        self.in_spell = False
        if self._overlay == OVERTIME:
            self.restate()
        return seconds

    def change_over(self, part: str, leg: Leg | None) -> Script[None]:
        """The first part of a run finds the equipment set up for it."""
        before, self.set_for = self.set_for, part
        if before not in (None, part) and (seconds := self.equipment.setup_time(str(before), part)):
            self.changeovers += 1
            yield from self.work(seconds, leg, SETUP)
