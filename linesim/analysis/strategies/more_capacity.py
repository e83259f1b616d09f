"""The obvious rival of every strategy: the baseline with one more of its bottleneck."""

from dataclasses import dataclass

from linesim.analysis.constraint.limit import Remedy
from linesim.analysis.constraint.limits import limits_of
from linesim.analysis.constraint.ranking import demand_met
from linesim.analysis.results.result import RunResult
from linesim.analysis.strategies.economics import Economics
from linesim.engine import plan_line


@dataclass(frozen=True)
class MoreCapacity:
    remedy: Remedy
    result: RunResult
    economics: Economics
    is_priced: bool
    price_to_win: float | None
    """The greatest extra investment at which it gains as much as the best strategy; None if it never does."""


def one_more_of_the_bottleneck(baseline: RunResult) -> Remedy | None:
    """Where the limit is no equipment, as with a WIP limit, it is the next step of that."""
    plan = plan_line(baseline.scenario)
    labels = [each.label for each in baseline.constraints if each.is_bottleneck][:1]
    demand = demand_met(plan, baseline.records)
    remedies = [
        remedy for limit in limits_of(plan) if limit.label in labels for remedy in limit.remedies(demand)
    ]
    return min(remedies, key=lambda remedy: not buys_equipment(remedy), default=None)


def buys_equipment(remedy: Remedy) -> bool:
    return all(path.endswith(".count") for path in remedy.settings)
