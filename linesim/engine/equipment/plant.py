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
from linesim.engine.work.claims import Claims, CrewPool, Requirement
from linesim.engine.work.machine import Equipment
from linesim.engine.work.stops import Shifts
from linesim.scenario.schema.calendar import Calendar


class Plant:
    def __init__(self, plan: Plan, streams: Streams) -> None:
        scenario = plan.scenario
        self.plan, self.scenario, self.streams, self.clock = plan, scenario, streams, Clock()
        self.books = books = Books(self.clock, scenario, streams)
        self.claims = Claims(self.clock, scenario, plan.unused)
        self.calendars: dict[int, Shifts] = {}  # By the identity of the calendar.
        self.shifts = self.shifts_of(scenario.calendar)
        self.joints = {
            name: JointTotals(name, plan.recipes.get(name), books, streams) for name in scenario.joints
        }
        self.equipment = {name: Equipment(name, plan, self.books, streams) for name in scenario.equipment}
        self.has_calendars = any(each.calendar for each in self.equipment.values())
        crews = [each for each in self.equipment.values() if each.settings.type == "crew"]
        self.crews = {each.name: CrewPool(each, self.claims) for each in crews}
        self.steps: dict[Stage, Step] = {}
        self.feeds: dict[Route, Feed] = {}
        self.units_to_start = float(scenario.run.units or inf)
        self.units_announced = 0.0

    def shifts_of(self, calendar: Calendar | None) -> Shifts | None:
        if calendar is None:
            return None
        if id(calendar) not in self.calendars:
            self.calendars[id(calendar)] = Shifts(self.clock, calendar)
        return self.calendars[id(calendar)]

    def need(self, equipment: Equipment, step: Step | None, *, powered: bool = True) -> Need | None:
        """The step's operators, and the equipment's power where the shop has a limit."""
        claims, settings, watts = self.claims, equipment.settings, 0.0
        if powered and claims.is_limited and settings.power:
            # Idle power is always kept free, so only the rest is asked for.
            watts = max(settings.power - (0.0 if equipment.has_standing_loss else settings.idle_power), 0.0)
        if step is not None and (operator := step.stage.step.operator) is not None:
            crew, heads = self.crews[operator], step.stage.step.operators
            return Requirement(claims, crew, heads, min(watts, claims.capacity), repair=False)
        return Requirement(claims, None, 0, min(watts, claims.capacity), repair=False) if watts else None

    def feeds_at(self, step: Step) -> list[Feed]:
        return [self.feeds[route] for route in step.stage.feeds]
