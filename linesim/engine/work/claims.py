"""Crews and the shop's power limit: what machines take turns at while they work."""

from __future__ import annotations

from collections.abc import Callable
from math import fsum, inf
from typing import Final

from linesim.engine.clock.timers import CREWS, Clock, Decision
from linesim.engine.flow.rules import priority_of, unit_of
from linesim.engine.records.meters import Level
from linesim.engine.records.states import WAITING
from linesim.engine.work.activity import Activity, Claim, Need
from linesim.engine.work.people import CrewPool, Person
from linesim.engine.work.rounds import RoundCrew
from linesim.scenario import Scenario

_WATT: Final = 1e-6

# The order in which calls for a crew are answered. Within each kind it is first come, first served.
_INTERRUPTED_REPAIR: Final = 0
_REPAIR: Final = 1
_INTERRUPTED_WORK: Final = 2
_SAME_MACHINE: Final = 3
_NEW_WORK: Final = 4


class Requirement(Need):
    """So many people, from any of the crews, and so many watts."""

    def __init__(
        self, claims: Claims, crews: list[CrewPool], heads: int, watts: float, *, repair: bool = False
    ) -> None:
        self.claims, self.crews, self.heads, self.watts, self.is_repair = claims, crews, heads, watts, repair
        self._rule = crews[0].rule if crews else ""

    def ask(self, activity: Activity) -> Claim:
        call, calls = Call(self, activity, self._priority(activity)), self.claims.calls
        position = len(calls)
        while position and calls[position - 1].priority > call.priority:
            position -= 1
        if self._rule:
            position = self._place_by_rule(call, position)
        calls.insert(position, call)
        self.claims.schedule()
        return call

    def _place_by_rule(self, call: Call, last: int) -> int:
        """Before the first call of its kind for the same crew that is less urgent."""
        call.urgency = _urgency(self._rule, call.activity)
        for position, other in enumerate(self.claims.calls[:last]):
            is_rival = other.priority == call.priority and not set(self.crews).isdisjoint(other.need.crews)
            if is_rival and other.urgency > call.urgency:
                return position
        return last

    def _priority(self, activity: Activity) -> int:
        if not self.crews:
            return _NEW_WORK
        if self.is_repair:
            return _INTERRUPTED_REPAIR if activity.was_interrupted else _REPAIR
        stays = False
        for crew in self.crews:
            visit = crew.attendance(activity.spot)
            # An operator who stayed for the same work again and again would never come to the other machines.
            if visit.ended == activity.clock.now and self not in visit.work:
                stays = True
                visit.work.append(self)
            else:
                visit.work = [self]
            visit.ended = -1.0
        return _INTERRUPTED_WORK if activity.was_interrupted else _SAME_MACHINE if stays else _NEW_WORK


def _urgency(rule: str, activity: Activity) -> tuple[float, float]:
    """By a crew's `rule`. The lowest is served first."""
    part = activity.in_hand()
    if rule == "priority":
        return activity.spot.priority, inf if part is None else priority_of(part)
    if part is None:
        return inf, 0.0
    return unit_of(
        part
    ).job.due if rule == "due_date" else part.step.planned_work / part.step.stage.visits, 0.0


class Call(Claim):
    def __init__(self, need: Requirement, activity: Activity, priority: int) -> None:
        self.need, self.activity, self.priority = need, activity, priority
        self.urgency = 0.0, 0.0
        self.people = _NOBODY
        self.is_granted = False
        self.overtakers = _NO_CALLS  # Those that were given power while this one waited for it.

    def free_people(self, spoken_for: list[CrewPool]) -> list[Person]:
        """The nearest that it needs, or fewer. If two are as near, the crew that is listed first goes."""
        people, spot, follows_on = _NOBODY, self.activity.spot, self.priority < _NEW_WORK
        for _ in range(self.need.heads):
            best: Person | None = None
            for crew in self.need.crews:
                person = None if spoken_for and crew in spoken_for else crew.nearest(spot, follows_on, people)
                if person is not None and (best is None or self._distance(person) < self._distance(best)):
                    best = person
            if best is None:
                break
            people = [*people, best] if people else [best]
        return people

    def _distance(self, person: Person) -> float:
        return person.crew.distance(person.at, self.activity.spot)

    def has_people_on_duty(self, spoken_for: list[CrewPool]) -> bool:
        people = [each for crew in self.need.crews if crew not in spoken_for for each in crew.people]
        return len([each for each in people if not (each.halted or each.off)]) >= self.need.heads

    def meet(self) -> None:
        for person in self.people:
            if person.origin is not None:
                self._wait_for_the_others()
                return
        if self.activity.halted or self.is_broken():
            self.activity.ask_again()  # A stop has begun in this very instant.
            return
        for person in self.people:
            person.begin_work()
        self.activity.start()

    def _wait_for_the_others(self) -> None:
        for person in self.people:
            if person.origin is None:
                person.enter(WAITING)

    def review(self) -> None:
        self.activity.review()

    def is_broken(self) -> bool:
        for person in self.people:  # noqa: SIM110  # Uncompiled, `any` takes three times as long.
            if person.halted:
                return True
        return False

    def dismiss(self) -> None:
        people, self.people = self.people, _NOBODY
        for person in people:
            if not self.need.is_repair:
                person.crew.attendance(self.activity.spot).ended = person.clock.now
            person.leave()
        self.need.claims.review()

    def release(self) -> None:
        if self.is_granted:
            self.is_granted = False
            self.need.claims.headroom += self.need.watts
        else:
            self.need.claims.calls.remove(self)
        self.dismiss()


_NOBODY: Final[list[Person]] = []
_NO_CALLS: Final[list[Call]] = []


class Claims(Decision):
    def __init__(self, clock: Clock, scenario: Scenario, unused: set[str]) -> None:
        super().__init__(clock, CREWS)
        used = [each for name, each in scenario.equipment.items() if name not in unused]
        always = [e.count * (e.idle_power + e.power * (e.type in ("conveyor", "crew"))) for e in used]
        self.headroom = self.capacity = (scenario.shop.power_limit or inf) - fsum(always)
        self.is_limited = self.capacity < inf
        self.calls: list[Call] = []
        self.rounds: list[RoundCrew] = []
        self.holding: dict[Callable[[], None], float] = {}  # The watts held, by the call that sheds them.
        self.shortage = Level(clock)  # 1 while some work lacks nothing but power.

    def review(self) -> None:
        if self.calls or self.shortage.parts or self.rounds:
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
            call.meet()
        for crew in self.rounds:
            crew.move_on([call.activity.spot for call in self.calls if crew in call.need.crews])

    def _serve(self) -> list[Call]:
        # A call that lacks only one thing is next in line for it, or small calls would starve a large one.
        spoken_for: list[CrewPool] = []
        granted: list[Call] = []
        short_of_power: list[Call] = []
        spare = self.headroom
        for call in self.calls.copy():
            people, heads, watts = call.free_people(spoken_for), call.need.heads, call.need.watts
            staffed, powered = len(people) == heads, not watts or watts <= spare + _WATT
            if staffed and powered:
                self._grant(call, people)
                granted.append(call)
                spare -= watts
                for other in short_of_power if watts else []:
                    other.overtakers = [*other.overtakers, call]
            elif staffed:
                short_of_power.append(call)
                spare = min(spare, self._spare_beside(call))
            elif powered and heads > 1 and call.has_people_on_duty(spoken_for):
                spoken_for += call.need.crews
        if self.is_limited:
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
            person.attend(call, call.activity.spot)
