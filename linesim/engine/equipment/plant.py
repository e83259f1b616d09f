"""What all equipment of one replication has in common, and looks things up in while it is built."""

from math import inf

from linesim.engine.clock.streams import Streams
from linesim.engine.clock.timers import Clock
from linesim.engine.equipment.joint import JointTotals
from linesim.engine.flow.feed import Feed
from linesim.engine.flow.moves import Step
from linesim.engine.plan import Plan
from linesim.engine.plan.route import Route, Stage
from linesim.engine.records.books import Books
from linesim.engine.work.activity import Need
from linesim.engine.work.claims import Claims, Requirement
from linesim.engine.work.machine import Equipment
from linesim.engine.work.people import CrewPool
from linesim.engine.work.rounds import RoundCrew
from linesim.engine.work.stops import Shifts
from linesim.scenario.schema.calendar import Calendar
from linesim.scenario.schema.equipment import Crew


class Plant:
    def __init__(self, plan: Plan, streams: Streams) -> None:
        scenario = plan.scenario
        self.plan, self.scenario, self.streams, self.clock = plan, scenario, streams, Clock()
        self.books = books = Books(self.clock, scenario, streams)
        self.claims = Claims(self.clock, scenario, plan.unused)
        self.calendars: dict[tuple[int, int], Shifts] = {}  # By the calendar's identity, and the person.
        self.shifts = self.shifts_of(scenario.calendar)
        self.joints = {
            name: JointTotals(name, plan.recipes.get(name), books, streams) for name in scenario.joints
        }
        self.equipment = {name: Equipment(name, plan, self.books, streams) for name in scenario.equipment}
        self.has_calendars = any(each.calendar for each in self.equipment.values())
        self.crews: dict[str, CrewPool] = {}
        for name, each in self.equipment.items():
            if isinstance(each.settings, Crew):
                self.crews[name] = (RoundCrew if each.settings.round else CrewPool)(each, self.claims.review)
        self.steps: dict[Stage, Step] = {}
        self.feeds: dict[Route, Feed] = {}
        self.units_to_start = float(scenario.run.units or inf)
        self.units_announced = 0.0
        self.deadlock_checks = 0  # With the events, a measure of effort that is the same on every computer.

    def shifts_of(self, calendar: Calendar | None, index: int = 0) -> Shifts | None:
        """Where shifts have a `count`, the third person is on duty while three or more are."""
        if calendar is None:
            return None
        key = id(calendar), index + 1 if calendar.is_staffed else 1
        if key not in self.calendars:
            self.calendars[key] = Shifts(self.clock, calendar, key[1])
        return self.calendars[key]

    def need(self, equipment: Equipment, step: Step | None, *, powered: bool = True) -> Need | None:
        """The step's operators, and the equipment's power where the shop has a limit."""
        claims, settings, watts = self.claims, equipment.settings, 0.0
        if powered and claims.is_limited and settings.power:
            # Idle power is always kept free, so only the rest is asked for.
            watts = max(settings.power - (0.0 if equipment.has_standing_loss else settings.idle_power), 0.0)
        if step is not None and (operators := step.stage.step.operator):
            crews, heads = [self.crews[name] for name in operators], step.stage.step.operators
            return Requirement(claims, crews, heads, min(watts, claims.capacity))
        return Requirement(claims, [], 0, min(watts, claims.capacity)) if watts else None

    def setup_need(self, equipment: Equipment, step: Step | None) -> Need | None:
        """One person of its `setup_crew`, or else the step's operators."""
        if (crew := equipment.settings.setup_crew) is None:
            return self.need(equipment, step, powered=False)
        return Requirement(self.claims, [self.crews[crew]], 1, 0.0)

    def feeds_at(self, step: Step) -> list[Feed]:
        return [self.feeds[route] for route in step.stage.feeds]
