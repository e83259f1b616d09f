"""What a scenario's line determines for one joint: its equipment, its handling times and its design."""

from dataclasses import dataclass, field

from linesim.errors import InputError
from linesim.joining.feasibility.joint_warnings import base_part_rise, joint_warnings
from linesim.joining.recipe import design_joints
from linesim.joining.selection.matching import design_range
from linesim.joining.thermal.design import Design, Task
from linesim.joining.thermal.joint_parts import joint_parts
from linesim.joining.thermal.joint_routes import Leg, read_operations
from linesim.scenario import Scenario


@dataclass(frozen=True)
class LineConditions:
    """For a joint that stands alone, everything but `task` keeps its default."""

    task: Task
    design: Design | None = None
    """The design that the line uses; None if the line cannot run."""
    mate_rise: float = 0.0
    """How warm the inner part still is from its earlier joints, if it never has to queue."""
    warnings: list[str] = field(default_factory=list)

    @property
    def heating(self) -> Leg:
        """The outer part's way through its heater, to be joined or else to be taken off."""
        return next(
            (operation.heating for operation in self.task.operations if operation.heating.visits), Leg()
        )

    @property
    def heater(self) -> str | None:
        return _last(self.heating)

    @property
    def cooler(self) -> str | None:
        return next(filter(None, map(_last, self.task.coolings)), None)

    @property
    def stand(self) -> str | None:
        routes = self.task.scenario.routes
        return next(
            (routes[operation.base_part][operation.index].at[0] for operation in self.task.joins), None
        )

    @property
    def transit(self) -> float:
        """Seconds from the heater or cooler until contact. A line with neither has only its mounting time."""
        task = self.task
        mounting = (
            task.scenario.routes[operation.base_part][operation.index].time for operation in task.joins
        )
        return task.transit([*task.heatings, *task.coolings]) or next((t.mean for t in mounting if t), 0.0)

    @property
    def exchange(self) -> float:
        """Seconds to bring the next part, plus those to take the last one if one transporter does both."""
        leg = self.heating
        brings = self.task.scenario.routes[leg.last[0].route][leg.last[0].step].via if leg.visits else None
        return leg.fetch + (leg.delivery if brings == leg.via else 0.0)

    @property
    def kinds(self) -> int:
        """The number of kinds of part that go through the same heater."""
        routes = self.task.scenario.routes.values()
        return max(1, sum(any(self.heater in step.at for step in route) for route in routes))


def standalone_joint(scenario: Scenario, joint: str) -> LineConditions:
    """The conditions of a joint by itself, ignoring the routes."""
    return LineConditions(
        Task(scenario, joint, (), joint_parts(scenario, joint), *design_range(scenario, joint))
    )


def read_line(scenario: Scenario, joint: str) -> LineConditions:
    """A line that cannot run still gets its sheet, because the planner looks there for a solution."""
    operations = read_operations(scenario).get(joint)
    if not operations:
        return standalone_joint(scenario, joint)
    try:
        designs = design_joints(scenario)
    except InputError as error:
        errors = [
            f"The line cannot run: {problem.key}: {problem.cause} {problem.hint}"
            for problem in error.problems
        ]
        return LineConditions(Task.read(scenario, operations), warnings=errors)
    design = designs[joint]
    task = design.task
    mate_rise = max(
        (base_part_rise(task, operation, designs) for operation in task.joins if not operation.outer_is_base),
        default=0,
    )
    return LineConditions(task, design, mate_rise, joint_warnings(design, designs))


def _last(leg: Leg) -> str | None:
    return leg.last[0].equipment if leg.visits else None
