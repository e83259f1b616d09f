"""Writes down all that happens in a bounded window, for the ring diagram and the replay."""

from collections.abc import Callable
from typing import Final

from linesim.engine.clock.timers import MEASURE, SECOND, Clock
from linesim.engine.records.record import Reading, Span, Stay, Trace, Whereabouts
from linesim.scenario import Scenario

_MOST_UNITS: Final = 120
_MOST_ENTRIES: Final = 30_000


class Tracer:
    """Machines and parts are only keys here. `when_full` is called as the instant that fills it ends."""

    def __init__(self, clock: Clock, scenario: Scenario, when_full: Callable[[], None]) -> None:
        self._clock, self._ambient, self._when_full = clock, scenario.shop.ambient, when_full
        self._parts = set(scenario.routes)
        self.trace = Trace(self._now(), self._now())
        self._spans: dict[object, tuple[str, int, str, str, float]] = {}
        self._stays: dict[object, tuple[int, str, str, int, float, str]] = {}
        self._people: dict[tuple[str, int], tuple[tuple[str, int], tuple[str, int], float]] = {}
        self._parts_seen, self._is_full = 0, False

    def _now(self) -> float:
        return self._clock.now / SECOND

    def span(self, machine: object, name: str, index: int, state: str, part: str) -> None:
        before = self._spans.get(machine)
        if before is None or before[2] != state or before[3] != part:
            self._end_span(machine)
            self._spans[machine] = name, index, state, part, self._now()

    def stay(self, part: object, kind: str, name: str, index: int, carrier: str) -> None:
        if (number := self.end_stay(part)) < 0:
            number, self._parts_seen = self._parts_seen, self._parts_seen + 1
        self._stays[part] = number, kind, name, index, self._now(), carrier
        if len(self.trace.spans) + len(self.trace.stays) > _MOST_ENTRIES:
            self._fill()

    def end_stay(self, part: object) -> int:
        """Returns the part's number in the trace, or -1 if it has none."""
        if (stay := self._stays.pop(part, None)) is None:
            return -1
        stays = self.trace.stays if stay[1] in self._parts else self.trace.returns
        stays.append(Stay(stay[0], stay[1], stay[2], stay[3], stay[4], self._now(), stay[5]))
        return stay[0]

    def go(self, crew: str, index: int, origin: tuple[str, int], destination: tuple[str, int]) -> None:
        """A person sets off; or, if the two are the same, stands there from now on."""
        self._end_whereabouts(crew, index)
        self._people[crew, index] = origin, destination, self._now()

    def reading(self, part: object, rise: float, event: str, joint: str) -> None:
        if (stay := self._stays.get(part)) is not None:
            celsius = self._ambient + rise
            self.trace.readings.append(Reading(stay[0], stay[1], self._now(), celsius, event, joint))

    def finish(self, product: str) -> None:
        self.trace.finishes.append((self._now(), product))
        if len(self.trace.finishes) >= _MOST_UNITS:
            self._fill()

    def close(self) -> None:
        for machine in list(self._spans):
            self._end_span(machine)
        for part in list(self._stays):
            self.end_stay(part)
        for crew, index in list(self._people):
            self._end_whereabouts(crew, index)
        self.trace.end = self._now()

    def _fill(self) -> None:
        if not self._is_full:
            self._is_full = True
            self._clock.at(self._clock.now, self._when_full, MEASURE)

    def _end_whereabouts(self, crew: str, index: int) -> None:
        if (last := self._people.pop((crew, index), None)) is not None and self._now() > last[2]:
            self.trace.whereabouts.append(Whereabouts(crew, index, last[0], last[1], last[2], self._now()))

    def _end_span(self, machine: object) -> None:
        if (span := self._spans.pop(machine, None)) is not None and self._now() > span[4]:
            self.trace.spans.append(Span(span[0], span[1], span[2], span[4], self._now(), span[3]))
