"""All that is worked out once for a scenario, however many replications follow."""

from dataclasses import dataclass

from pydantic import BaseModel

from linesim.engine.plan.carriers import Loop, find_loops, loop_warnings
from linesim.engine.plan.cell import Cell, group_into_cells
from linesim.engine.plan.estimates import Workload, plan_times
from linesim.engine.plan.program_cycle import ProgramPlan, plan_programs
from linesim.engine.plan.routing import build_route, off_line_warnings
from linesim.engine.plan.turns import assign_turns
from linesim.engine.plan.zones import Zone, find_zones
from linesim.joining.recipe import Recipe, prepare_recipes
from linesim.joining.selection.matching import size_warnings
from linesim.scenario import Scenario
from linesim.scenario.model import routing
from linesim.scenario.schema.dispatch import DispatchRules
from linesim.scenario.schema.distributions import Distribution


@dataclass(frozen=True)
class Plan:
    scenario: Scenario
    recipes: dict[str, Recipe]
    cells: list[Cell]
    zones: list[Zone]
    loops: list[Loop]
    workload: dict[str, Workload]  # By product. It leaves out empty runs, changeovers, rework and stops.
    warnings: list[str]
    is_random: bool  # Whether one replication can differ from another.
    unused: set[str]  # The equipment that no route names.
    rules: DispatchRules  # Those that replace the default. For `dispatch: tuned`, the tuner puts them in.
    programs: dict[str, ProgramPlan]  # By transporter.


def plan_line(scenario: Scenario) -> Plan:
    """Raises InputError for a joint or step that cannot be made, and DeadlockError for a unit that cannot."""
    recipes = prepare_recipes(scenario)
    products = [build_route(scenario, recipes, name) for name in routing.products(scenario)]
    workload = {product.part: plan_times(scenario, recipes, product) for product in products}
    cells = group_into_cells(scenario, products)
    for cell in cells:
        assign_turns(cell)
    zones = [zone for cell in cells for zone in find_zones(cell)]
    programs = {name: each for cell in cells for name, each in plan_programs(cell).items()}
    loops = find_loops(scenario, cells)
    for way_back in (loop.way_back for loop in loops if loop.way_back):
        plan_times(scenario, recipes, way_back)
    warnings = [*scenario.warnings, *(warning for recipe in recipes.values() for warning in recipe.warnings)]
    warnings += [warning for joint in recipes for warning in size_warnings(scenario, joint)]
    warnings += [warning for product in products for warning in off_line_warnings(scenario, product)]
    warnings += loop_warnings(scenario, loops)
    warnings, unused = list(dict.fromkeys(warnings)), routing.unused_equipment(scenario)
    rules = scenario.run.dispatch if isinstance(scenario.run.dispatch, DispatchRules) else DispatchRules()
    return Plan(
        scenario,
        recipes,
        cells,
        zones,
        loops,
        workload,
        warnings,
        is_random(scenario),
        unused,
        rules,
        programs,
    )


def is_random(scenario: Scenario) -> bool:
    steps = list(routing.all_steps(scenario))
    sizes = any(scenario.joints[joint].has_physics for step in steps for joint in (*step.join, *step.split))
    quality = any(step.scrap or step.rework or step.shares or 0 < (step.share or 0) < 1 for step in steps)
    return sizes or quality or _has_random_time([scenario.routes, scenario.release, scenario.equipment])


def _has_random_time(settings: object) -> bool:
    if isinstance(settings, Distribution):
        return settings.fixed is None
    if isinstance(settings, BaseModel | dict):
        settings = list(dict(settings).values())
    return isinstance(settings, list | tuple) and any(_has_random_time(each) for each in settings)
