"""A short run that only notes when units are finished, and can be continued. Tuning makes many of them."""

from linesim.engine.build.wiring import Line
from linesim.engine.clock.streams import Streams
from linesim.engine.clock.timers import SECOND
from linesim.engine.equipment.plant import Plant
from linesim.engine.plan import Plan


class TrialRun:
    def __init__(self, plan: Plan, replication: int) -> None:
        self._plant = Plant(plan, Streams(plan.scenario.run.seed, replication))
        self.books = self._plant.books
        self.finishes: list[float] = []
        """When each unit was finished, in seconds of the shop's working time."""
        self.lead_times: list[float] = []
        """For each unit, the seconds of lead time of it and all before it."""
        self.event_counts: list[int] = []
        """For each unit, the events up to its finish."""
        self._steps = 0
        self.events = 0
        """A check for deadlock counts as two events. Some rules need many more of them than the default."""
        Line(self._plant).switch_on()

    def run(self, units: int, most_events: int) -> bool:
        """Go on until so many units are finished, and say whether they are. Raises DeadlockError."""
        clock, shifts, finishes = self._plant.clock, self._plant.shifts, self.finishes
        while len(finishes) < units and clock.queue and self.events < most_events:
            clock.env.step()
            self._steps += 1
            self.events = self._steps + 2 * self._plant.deadlock_checks
            while len(finishes) < self.books.finished:
                finishes.append((shifts.scheduled() if shifts else clock.now) / SECOND)
                self.lead_times.append(
                    sum([each.lead_time for each in self.books.products.values()]) / SECOND
                )
                self.event_counts.append(self.events)
        return len(finishes) >= units
