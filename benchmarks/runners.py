"""linesim as a model to be timed: one replication, with all its statistics and its trace."""

from typing import Any

from measure import Model

import linesim
from linesim.engine import plan_line, run_line
from linesim.scenario.parsing.units import HOUR


def units(source: Any, settings: dict[str, Any] | None = None) -> Model:
    run = _replication(source, settings)
    return lambda hours: sum(product.units for product in run(hours).products.values())


def operations(source: Any) -> Model:
    """A transporter's loaded move counts as an operation."""
    run = _replication(source, None)
    return lambda hours: sum(equipment.operations for equipment in run(hours).equipment.values())


def _replication(source: Any, settings: dict[str, Any] | None) -> Any:
    plan = plan_line(linesim.load(source, settings))
    return lambda hours: run_line(plan, 0, warmup=0.0, duration=hours * HOUR, trace=True)
