"""What all equipment of one replication has in common, and looks things up in while it is built."""

from math import inf

from linesim.engine.clock.streams import Streams
from linesim.engine.clock.timers import Clock
from linesim.engine.equipment.joint import Joint
from linesim.engine.flow.feed import Feed
from linesim.engine.flow.moves import Step
from linesim.engine.plan import Plan
from linesim.engine.plan.route import Route, Stage
from linesim.engine.records.books import Books
from linesim.engine.work.activity import Need
from linesim.engine.work.claims import Claims, Crew
from linesim.engine.work.machine import Equipment
from linesim.engine.work.shifts import Shifts
from linesim.scenario.schema.calendar import Calendar


class Shop:
    def __init__(self, plan: Plan, streams: Streams) -> None:
        scenario = plan.scenario
        self.plan, self.scenario, self.streams = plan, scenario, streams
        self.clock = Clock()
        self.books = Books(self.clock, scenario, streams)
        self.claims = Claims(self.clock, scenario, plan.unused)
        self.calendars: list[Shifts] = []
        self.shifts = self.shifts_of(scenario.calendar)
        self.joints = {
            name: Joint(name, plan.recipes.get(name), self.books, streams) for name in scenario.joints
        }
        self.equipment = {name: Equipment(name, plan, self.books, streams) for name in scenario.equipment}
        self.has_calendars = any(each.calendar for each in self.equipment.values())
        crews = [each for each in self.equipment.values() if each.settings.type == "crew"]
        self.crews = {each.name: Crew(each, self.claims) for each in crews}
        self.steps: dict[Stage, Step] = {}
        self.feeds: dict[Route, Feed] = {}
        self.units_to_start = float(scenario.run.units or inf)
        self.units_announced = 0.0

    def shifts_of(self, calendar: Calendar | None) -> Shifts | None:
        if calendar is None:
            return None
        for shifts in self.calendars:
            if shifts.calendar is calendar:
                return shifts
        self.calendars.append(Shifts(self.clock, calendar))
        return self.calendars[-1]

    def need(self, equipment: Equipment, step: Step | None, *, powered: bool = True) -> Need | None:
        """The step's operators, and the equipment's power where the shop has a limit."""
        if step is None or (operator := step.stage.step.operator) is None:
            return self.claims.need(equipment, None, 0, powered=powered)
        return self.claims.need(equipment, self.crews[operator], step.stage.step.operators, powered=powered)

    def feeds_at(self, step: Step) -> list[Feed]:
        return [self.feeds[route] for route in step.stage.feeds]
