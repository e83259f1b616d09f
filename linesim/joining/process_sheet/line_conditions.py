"""What a scenario's line settles about one joint: its equipment, its handling times and its design."""

from dataclasses import dataclass, field

from linesim.errors import InputError
from linesim.joining.feasibility.joint_warnings import cautions, rise_of_host
from linesim.joining.recipe import design_joints
from linesim.joining.selection.matching import design_range
from linesim.joining.thermal.design import Design, Task
from linesim.joining.thermal.joint_parts import sides_of
from linesim.joining.thermal.joint_routes import Leg, read_uses
from linesim.scenario import Scenario


@dataclass(frozen=True)
class LineConditions:
    """For a joint that stands alone, everything but `task` keeps its default."""

    task: Task
    design: Design | None = None
    """As the line runs it; None if the line cannot run."""
    mate_rise: float = 0.0
    """How warm the inner part still is from its earlier joints, if it never has to queue."""
    warnings: list[str] = field(default_factory=list)

    @property
    def heating(self) -> Leg:
        """The outer part's way through its heater, to be joined or else to be taken off."""
        return next((use.heating for use in self.task.uses if use.heating.visits), Leg())

    @property
    def heater(self) -> str | None:
        return _last(self.heating)

    @property
    def cooler(self) -> str | None:
        return next(filter(None, map(_last, self.task.coolings)), None)

    @property
    def stand(self) -> str | None:
        routes = self.task.scenario.routes
        return next((routes[use.host][use.index].at[0] for use in self.task.joins), None)

    @property
    def transit(self) -> float:
        """Seconds from the heater or cooler until contact. A line with neither has only its mounting time."""
        task = self.task
        mounting = (task.scenario.routes[use.host][use.index].time for use in task.joins)
        return task.transit([*task.heatings, *task.coolings]) or next((t.mean for t in mounting if t), 0.0)

    @property
    def exchange(self) -> float:
        """The move that brings the next part; and before it the last one's, if one transporter makes both."""
        leg = self.heating
        brings = self.task.scenario.routes[leg.last[0].route][leg.last[0].step].via if leg.visits else None
        return leg.fetch + (leg.delivery if brings == leg.via else 0.0)

    @property
    def kinds(self) -> int:
        """The number of kinds of part that go through the same heater."""
        routes = self.task.scenario.routes.values()
        return max(1, sum(any(self.heater in step.at for step in route) for route in routes))


def alone(scenario: Scenario, joint: str) -> LineConditions:
    """The joint with no regard to the routes."""
    return LineConditions(
        Task(scenario, joint, (), sides_of(scenario, joint), *design_range(scenario, joint))
    )


def read_line(scenario: Scenario, joint: str) -> LineConditions:
    """A line that cannot run still gets its sheet, which is where the planner looks for the hint."""
    uses = read_uses(scenario).get(joint)
    if not uses:
        return alone(scenario, joint)
    try:
        designs = design_joints(scenario)
    except InputError as error:
        refusals = [
            f"The line cannot run: {fault.key}: {fault.cause} {fault.hint}" for fault in error.problems
        ]
        return LineConditions(Task.read(scenario, uses), warnings=refusals)
    design = designs[joint]
    task = design.task
    mate_rise = max(
        (rise_of_host(task, use, designs) for use in task.joins if not use.outer_is_host), default=0
    )
    return LineConditions(task, design, mate_rise, cautions(design, designs))


def _last(leg: Leg) -> str | None:
    return leg.last[0].equipment if leg.visits else None
