"""All that is worked out once for a scenario, however many replications follow."""

from collections.abc import Iterator
from dataclasses import dataclass

from linesim.engine.plan.cell import Cell, group_into_cells
from linesim.engine.plan.estimates import Workload, plan_times
from linesim.engine.plan.routing import build_route, off_line_warnings
from linesim.engine.plan.turns import assign_turns
from linesim.engine.plan.zones import Zone, find_zones
from linesim.joining.matching import size_warnings
from linesim.joining.recipe import Recipe, prepare_recipes
from linesim.scenario import Scenario, routing
from linesim.scenario.schema.distributions import Distribution
from linesim.scenario.schema.equipment import Transporter


@dataclass(frozen=True)
class Plan:
    scenario: Scenario
    recipes: dict[str, Recipe]
    cells: list[Cell]
    zones: list[Zone]
    workload: dict[str, Workload]
    """For each product. It leaves out empty runs, changeovers, rework and stops."""
    warnings: list[str]
    is_random: bool  # Whether one replication can differ from another.
    unused: set[str]  # The equipment that no route names.


def plan_line(scenario: Scenario) -> Plan:
    """Raises InputError for a joint or step that cannot be made, and DeadlockError for a unit that cannot."""
    recipes = prepare_recipes(scenario)
    products = [build_route(scenario, recipes, name) for name in routing.products(scenario)]
    workload = {product.part: plan_times(scenario, recipes, product) for product in products}
    cells = group_into_cells(scenario, products)
    for cell in cells:
        assign_turns(cell)
    zones = [zone for cell in cells for zone in find_zones(cell)]
    warnings = [
        *scenario.warnings,
        *(warning for recipe in recipes.values() for warning in recipe.warnings),
        *(warning for joint in recipes for warning in size_warnings(scenario, joint)),
        *(warning for product in products for warning in off_line_warnings(scenario, product)),
    ]
    warnings, unused = list(dict.fromkeys(warnings)), routing.unused_equipment(scenario)
    return Plan(scenario, recipes, cells, zones, workload, warnings, is_random(scenario), unused)


def is_random(scenario: Scenario) -> bool:
    steps = list(routing.all_steps(scenario))
    sizes = any(scenario.joints[joint].has_physics for step in steps for joint in (*step.join, *step.split))
    quality = any(step.scrap or step.rework for step in steps)
    return sizes or quality or any(time and time.fixed is None for time in _times(scenario))


def _times(scenario: Scenario) -> Iterator[Distribution | None]:
    for step in (step for steps in scenario.routes.values() for step in steps):
        yield from (step.time, step.carry, step.grip)
    yield from (release.every for release in scenario.release.values())
    for equipment in scenario.equipment.values():
        if isinstance(equipment.setup, dict):
            yield from (time for row in equipment.setup.values() for time in row.values())
        else:
            yield equipment.setup
        yield from (time for failure in equipment.failures for time in (failure.between, failure.repair))
        yield from (time for service in equipment.maintenance for time in (service.every, service.time))
        if isinstance(equipment, Transporter):
            yield from (equipment.loaded, equipment.empty, *(move.empty for move in equipment.program or ()))
