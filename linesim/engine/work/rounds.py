"""A crew on a round: each person serves its machines in a fixed order, and waits at each for its call."""

from collections.abc import Callable
from math import inf
from typing import Final

from linesim.engine.clock.timers import Timer
from linesim.engine.work.activity import Spot
from linesim.engine.work.machine import Equipment
from linesim.engine.work.people import CrewPool, Person
from linesim.scenario.schema.equipment import Crew

_MOST_LOOKS: Final = 100
"""Something can go on for ever and never lead to a call, as when other products always go first. So a person
who keeps another machine waiting gives up after so many events, and a round can never deadlock."""


class Walker:
    """How far one person has got on the round."""

    def __init__(self, person: Person, review: Callable[[], None]) -> None:
        self.person, self.stop, self.looks = person, -1, 0
        self.next_look = Timer(person.clock, review)


class RoundCrew(CrewPool):
    def __init__(self, equipment: Equipment, review: Callable[[], None]) -> None:
        super().__init__(equipment, review)
        assert isinstance(equipment.settings, Crew)
        self.order = equipment.settings.round
        self.stops: list[Spot] = []  # Each machine of that equipment, once the line is built.
        self.outlook: Callable[[Spot], float] = lambda _: inf
        """The time of the next event that may lead to a call from there; infinity if none is on its way."""
        self._walkers = [Walker(person, review) for person in self.people]
        equipment.books.clock.at(0.0, review)

    def nearest(self, spot: Spot, follows_on: bool, taken: list[Person]) -> Person | None:
        for person in self.people:
            if person.at is spot and person.is_free() and (follows_on or not person.has_served):
                return person
        return None

    def move_on(self, calling: list[Spot]) -> None:
        """Called after the calls have been answered. `calling` are the machines that still wait."""
        for walker in self._walkers:
            person = walker.person
            if person.is_free() and (person.has_served or self._waits_in_vain(walker, calling)):
                self._walk_on(walker)

    def _waits_in_vain(self, walker: Walker, calling: list[Spot]) -> bool:
        spot = walker.person.at
        if spot in calling or all(self._is_covered(other) for other in calling):
            return False
        if (due := self.outlook(spot)) == inf or walker.looks >= _MOST_LOOKS:
            return True
        if due != walker.next_look.due:
            walker.looks += 1
            walker.next_look.cancel()
            walker.next_look.set(due - walker.person.clock.now)
        return False

    def _is_covered(self, spot: Spot) -> bool:
        """Whether someone on duty is there, or is walking there."""
        return any(person.at is spot and not person.halted for person in self.people)

    def _walk_on(self, walker: Walker) -> None:
        """To the next machine that no colleague looks after."""
        person, stops = walker.person, self.stops
        for _ in stops:
            walker.stop = (walker.stop + 1) % len(stops)
            if stops[walker.stop] is person.at or not self._is_covered(stops[walker.stop]):
                person.walk_to(stops[walker.stop])
                break
        person.has_served, walker.looks = False, 0
        walker.next_look.cancel()
        if person.origin is None:
            self.review()
