"""The error that comes of ending a timed run in mid-cycle.

A line with fixed times repeats it in every replication, so no interval shows it, and a few units more
would pass for a sure gain in capacity.
"""

from linesim.analysis.result import Result
from linesim.scenario import Scenario


def in_step(scenario: Scenario) -> int:
    """How many units may finish together: a batch, or those of stations side by side."""
    stations = (each for each in scenario.equipment.values() if each.type not in ("crew", "storage"))
    return max((each.count * each.at_once for each in stations), default=1)


def cut_off_error(result: Result) -> float:
    """The share by which the count of units may be off; 0 for a run that ends with its last unit."""
    if result.kpis.makespan_s.mean is not None:
        return 0.0
    return in_step(result.scenario) / max(result.kpis.units.mean or 0, 1)
