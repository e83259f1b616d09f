"""Crews and the shop's power limit: what machines take turns at while they work."""

from __future__ import annotations

from bisect import insort
from collections.abc import Callable
from math import fsum, inf
from typing import Final

from linesim.engine.clock.timers import CREWS, Clock, Decision
from linesim.engine.records.meters import Level
from linesim.engine.records.states import IDLE, WORKING
from linesim.engine.work.activity import Activity, Claim, Need
from linesim.engine.work.machine import Equipment, Machine
from linesim.scenario import Scenario

_WATT: Final = 1e-6

# The order in which calls for a crew are answered. Within each kind it is first come, first served.
_INTERRUPTED_REPAIR: Final = 0
_REPAIR: Final = 1
_INTERRUPTED_WORK: Final = 2
_SAME_MACHINE: Final = 3
_NEW_WORK: Final = 4


class Person(Machine):
    def __init__(self, equipment: Equipment, claims: Claims) -> None:
        super().__init__(equipment)
        self.claims = claims
        self.call: Call | None = None

    def is_mid_work(self) -> bool:
        return self.call is not None

    def restated(self) -> None:
        if self.call is not None:
            self.call.activity.review()
        self.claims.review()

    def attend(self, call: Call | None) -> None:
        self.operations += call is None
        self.call = call
        self.enter(IDLE if call is None else WORKING)
        if self.off:
            self.restate()


class CrewPool:
    def __init__(self, equipment: Equipment, claims: Claims) -> None:
        self.people = [Person(equipment, claims) for _ in range(equipment.settings.count)]
        self.visits: dict[Activity, tuple[float, list[Need]]] = {}
        """For each machine: when the crew last left it, and the work that it did on that visit."""


class Requirement(Need):
    def __init__(
        self, claims: Claims, crew: CrewPool | None, heads: int, watts: float, *, repair: bool
    ) -> None:
        self.claims, self.crew, self.heads, self.watts, self.is_repair = claims, crew, heads, watts, repair

    def ask(self, activity: Activity) -> Claim:
        call = Call(self, activity, self._priority(activity))
        insort(self.claims.calls, call, key=lambda each: each.priority)
        self.claims.schedule()
        return call

    def _priority(self, activity: Activity) -> int:
        if self.crew is None:
            return _NEW_WORK
        if self.is_repair:
            return _INTERRUPTED_REPAIR if activity.was_interrupted else _REPAIR
        left_at, done = self.crew.visits.get(activity, (-1.0, []))
        # An operator who stayed for the same work again and again would never come to the other machines.
        stays = left_at == activity.clock.now and self not in done
        self.crew.visits[activity] = -1.0, [*done, self] if stays else [self]
        return _INTERRUPTED_WORK if activity.was_interrupted else _SAME_MACHINE if stays else _NEW_WORK


class Call(Claim):
    def __init__(self, need: Requirement, activity: Activity, priority: int) -> None:
        self.need, self.activity, self.priority = need, activity, priority
        self.people: list[Person] = []
        self.is_granted = False
        self.overtakers: list[Call] = []  # Those that were given power while this one waited for it.

    def is_broken(self) -> bool:
        return any(person.halted for person in self.people)

    def dismiss(self) -> None:
        people, crew, activity = self.people, self.need.crew, self.activity
        self.people = []
        if people and crew is not None and activity in crew.visits:
            crew.visits[activity] = activity.clock.now, crew.visits[activity][1]
        for person in people:
            person.attend(None)
        self.need.claims.review()

    def release(self) -> None:
        if self.is_granted:
            self.is_granted = False
            self.need.claims.headroom += self.need.watts
        else:
            self.need.claims.calls.remove(self)
        self.dismiss()


class Claims(Decision):
    def __init__(self, clock: Clock, scenario: Scenario, unused: set[str]) -> None:
        super().__init__(clock, CREWS)
        used = [each for name, each in scenario.equipment.items() if name not in unused]
        always = [e.count * (e.idle_power + e.power * (e.type in ("conveyor", "crew"))) for e in used]
        self.headroom = self.capacity = (scenario.shop.power_limit or inf) - fsum(always)
        self.is_limited = self.capacity < inf
        self.calls: list[Call] = []
        self.holding: dict[Callable[[], None], float] = {}  # The watts held, by the call that sheds them.
        self.shortage = Level(clock)  # 1 while some work lacks nothing but power.

    def review(self) -> None:
        if self.calls or self.shortage.parts:
            self.schedule()

    def hold(self, watts: float, shed: Callable[[], None]) -> bool:
        """Power for keeping a part hot, which is taken away, by calling `shed`, when work needs it."""
        if watts > self.headroom - fsum(self.holding.values()):
            return False
        self.holding[shed] = watts
        return True

    def decide(self) -> None:
        self.is_pending = False
        for call in self._serve():
            call.activity.start()

    def _serve(self) -> list[Call]:
        # A call that lacks only one thing is next in line for it, or small calls would starve a large one.
        spoken_for: list[CrewPool | None] = []
        granted: list[Call] = []
        short_of_power: list[Call] = []
        spare = self.headroom
        for call in self.calls.copy():
            crew, heads, watts = call.need.crew, call.need.heads, call.need.watts
            members = [] if crew is None or crew in spoken_for else crew.people
            on_hand = [each for each in members if not each.halted]
            people = [each for each in on_hand if each.call is None][:heads]
            staffed, powered = len(people) == heads, not watts or watts <= spare + _WATT
            if staffed and powered:
                self._grant(call, people)
                granted.append(call)
                spare -= watts
                for other in short_of_power if watts else []:
                    other.overtakers.append(call)
            elif staffed:
                short_of_power.append(call)
                spare = min(spare, self._spare_beside(call))
            elif powered and sum(not each.off for each in on_hand) >= heads:
                spoken_for.append(crew)
        self.shortage.add((1 if short_of_power else 0) - self.shortage.parts)
        return granted

    def _spare_beside(self, call: Call) -> float:
        """The power that later calls may take, and still leave this one enough once earlier work ends."""
        call.overtakers = [other for other in call.overtakers if other.is_granted]
        return self.capacity - call.need.watts - fsum([other.need.watts for other in call.overtakers])

    def _grant(self, call: Call, people: list[Person]) -> None:
        self.calls.remove(call)
        self.headroom -= call.need.watts
        while self.holding and fsum(self.holding.values()) > self.headroom + _WATT:
            self.holding.popitem()[0]()
        call.is_granted, call.people = True, people
        for person in people:
            person.attend(call)
