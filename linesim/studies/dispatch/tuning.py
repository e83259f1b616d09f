"""Choosing the dispatch rules of a line."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from linesim.analysis.results.capacity import shortest_cycle
from linesim.engine import Plan, plan_line
from linesim.engine.plan.cell import Cell
from linesim.scenario import Scenario
from linesim.scenario.schema.dispatch import DispatchRules
from linesim.studies.dispatch.choices import Candidate, Choices, as_rules
from linesim.studies.dispatch.search import RuleSearch, beats_default
from linesim.studies.dispatch.trials import Budget, Trials

_UNITS, _RANDOM_UNITS = 1650, 1200
"""The effort of all trials, in units simulated under the default rules.

Other rules and a line's start can take more time for each event, most of all with random times.
"""

_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def is_tuned(scenario: Scenario) -> bool:
    return scenario.run.dispatch == "tuned"


def tune(scenario: Scenario, progress: Callable[[float], None] | None = None) -> DispatchRules:
    """The rules that `run.dispatch: tuned` chooses, whatever the scenario's own `run.dispatch` is.

    They are empty if no rules are clearly better than the default. `progress` is called with the share of the
    greatest effort that is spent. Raises what `plan_line` raises.
    """
    return tuned_rules(plan_line(scenario), progress)


@contextmanager
def _fewer_garbage_collections() -> Iterator[None]:
    """Each trial would survive a few, and so bring on a full one that takes as long as ten trials."""
    usual = gc.get_threshold()
    gc.set_threshold(usual[0] and max(usual[0], _OBJECTS_BETWEEN_COLLECTIONS))
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@_fewer_garbage_collections()
def tuned_rules(plan: Plan, progress: Callable[[float], None] | None = None) -> DispatchRules:
    """The same for a line that is planned already."""
    cells = [(cell, choices) for cell in plan.cells if (choices := Choices(cell)).all]
    if not cells:
        return DispatchRules()
    budget = Budget(_RANDOM_UNITS if plan.is_random else _UNITS, progress or (lambda share: None))
    whole_line = Trials(plan, budget)
    if not whole_line.can_run:
        return DispatchRules()
    chosen: Candidate = ()
    for done, (cell, choices) in enumerate(cells):
        part = _only(cell, plan)
        trials = whole_line if part is plan else Trials(part, budget)
        if trials.can_run:
            search = RuleSearch(trials, choices, budget, _bound(part) if trials.by_cycle_time else 0.0)
            chosen += search.run((0.78 if plan.is_random else 0.88) * budget.units_left / (len(cells) - done))
    units = budget.units_left if plan.is_random else min(budget.units_left, 8 * whole_line.long)
    return as_rules(chosen if chosen and beats_default(whole_line, chosen, units) else ())


def _only(cell: Cell, plan: Plan) -> Plan:
    """A cell is tried by itself, since the units of a faster one would hide what it gains."""
    if len(plan.cells) == 1:
        return plan
    zones = [zone for zone in plan.zones if zone.cell is cell]
    workload = {product.part: plan.workload[product.part] for product in cell.products}
    orders = [order for order in plan.scenario.orders if order.product in workload]
    scenario = replace(plan.scenario, orders=orders)
    return replace(plan, scenario=scenario, cells=[cell], zones=zones, workload=workload)


def _bound(plan: Plan) -> float:
    """The cycle time of the busiest equipment. Random times have none that a short trial could show."""
    return 0.0 if plan.is_random else shortest_cycle(plan)
