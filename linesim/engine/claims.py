"""Crews and the shop's power limit: what stations take turns at while they work."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from linesim.engine.clock import CLAIMS, Clock, Deferred, Task
from linesim.engine.equipment import Equipment
from linesim.engine.unit import IDLE, WORKING, Unit
from linesim.scenario import Scenario

if TYPE_CHECKING:
    from linesim.engine.line import Line

_WATT = 1e-6


class Person(Unit):
    claim: Claim | None = None

    def restated(self) -> None:
        if self.claim:
            self.claim.task.nudge()
        self.line.claims.review()

    def attend(self, claim: Claim | None) -> None:
        if self.claim and not claim:
            self.operations += 1
        self.claim, self.in_spell = claim, claim is not None
        self.enter(WORKING if claim else IDLE, self.equipment.working_loads if claim else ())
        if self.off:
            self.restate()


class Crew(Equipment):
    def __init__(self, line: Line, name: str) -> None:
        super().__init__(line, name)
        self.units = self.people = [Person(self, index) for index in range(self.settings.count)]

    def free(self) -> list[Person]:
        return [person for person in self.people if not (person.claim or person.halted)]

    def on_duty(self) -> int:
        return sum(not (person.off or person.halted) for person in self.people)


class Claim:
    def __init__(self, claims: Claims, task: Task, crew: Crew | None, heads: int, watts: float) -> None:
        self.claims, self.task, self.crew, self.heads, self.watts = claims, task, crew, heads, watts
        self.people: list[Person] = []
        self.granted = self.urgent = False
        self.overtakers: list[Claim] = []
        """Those that were given power while this one waited for it."""

    @property
    def broken(self) -> bool:
        return any(person.halted for person in self.people)

    def dismiss(self) -> None:
        """Let the people go, and keep the power."""
        people, self.people = self.people, []
        for person in people:
            person.attend(None)
        self.claims.review()

    def release(self) -> None:
        if self.granted:
            self.granted = False
            self.claims.headroom += self.watts
        else:
            self.claims.queue.remove(self)
        self.dismiss()


class Claims:
    """First come, first served, with repairs ahead of all else."""

    def __init__(self, clock: Clock, scenario: Scenario, unused: set[str]) -> None:
        always = sum(
            equipment.count
            * (equipment.idle_power + equipment.power * (equipment.type in ("conveyor", "crew")))
            for name, equipment in scenario.equipment.items()
            if name not in unused
        )
        self.headroom = self._capacity = (scenario.shop.power_limit or math.inf) - always
        self.queue: list[Claim] = []
        self._holding: dict[Callable[[], None], float] = {}
        self._serve_soon = Deferred(clock, self._serve, CLAIMS)
        self._clock, self._was_short, self._since, self._seconds_short = clock, False, 0.0, 0.0

    def seconds_short_of_power(self) -> float:
        """Since this was last asked, the time in which some work lacked nothing but power."""
        self._note_shortage(self._was_short)
        seconds, self._seconds_short = self._seconds_short, 0.0
        return seconds

    def _note_shortage(self, is_short: bool) -> None:
        self._seconds_short += self._was_short * (self._clock.now - self._since)
        self._was_short, self._since = is_short, self._clock.now

    def ask(self, task: Task, crew: Crew | None, heads: int, watts: float, *, urgent: bool = False) -> Claim:
        claim = Claim(self, task, crew, heads, min(watts, self._capacity))
        claim.urgent = urgent
        position = sum(other.urgent for other in self.queue) if urgent else len(self.queue)
        self.queue.insert(position, claim)
        self._serve_soon.ask()
        return claim

    def review(self) -> None:
        if self.queue or self._was_short:
            self._serve_soon.ask()

    def hold(self, watts: float, shed: Callable[[], None]) -> bool:
        """Power for keeping a part hot, which is taken away, by calling `shed`, when work needs it."""
        if watts > self.headroom - sum(self._holding.values()):
            return False
        self._holding[shed] = watts
        return True

    def stop_holding(self, shed: Callable[[], None]) -> None:
        self._holding.pop(shed, None)

    def _serve(self) -> None:
        # A claim that lacks only one thing is next in line for it, or small claims would starve a large one.
        crews_spoken_for: set[Crew] = set()
        short_of_power: list[Claim] = []
        spare = self.headroom
        for claim in self.queue.copy():
            crew = claim.crew
            people = crew.free()[: claim.heads] if crew and crew not in crews_spoken_for else []
            manned = crew is None or len(people) == claim.heads
            powered = not claim.watts or claim.watts <= spare + _WATT
            if manned and powered:
                self._grant(claim, people)
                spare -= claim.watts
                for other in short_of_power if claim.watts else ():
                    other.overtakers.append(claim)
            elif manned:
                short_of_power.append(claim)
                spare = min(spare, self._spare_beside(claim))
            elif powered and crew and crew.on_duty() >= claim.heads:
                crews_spoken_for.add(crew)
        self._note_shortage(bool(short_of_power))

    def _spare_beside(self, claim: Claim) -> float:
        """The power that later claims may take, and still leave this one enough once earlier work ends."""
        claim.overtakers = [other for other in claim.overtakers if other.granted]
        return self._capacity - claim.watts - sum(other.watts for other in claim.overtakers)

    def _grant(self, claim: Claim, people: list[Person]) -> None:
        self.queue.remove(claim)
        self.headroom -= claim.watts
        while self._holding and sum(self._holding.values()) > self.headroom + _WATT:
            shed, _ = self._holding.popitem()
            shed()
        claim.granted, claim.people = True, people
        for person in people:
            person.attend(claim)
        claim.task.nudge()
