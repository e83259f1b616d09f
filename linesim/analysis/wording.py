"""Show estimates and lists of names as text. Plain numbers are shown by `linesim.formatting`."""

from collections.abc import Iterable

from linesim.analysis.statistics.estimates import Estimate
from linesim.formatting import mean_and_half_width, plus_minus
from linesim.scenario.field_errors import listed


def with_interval(estimate: Estimate, unit: str = "") -> str:
    """Show an estimate with its confidence interval, as in "37.7 ± 0.4 kW"."""
    mean, half_width = mean_and_half_width(estimate.mean, estimate.half_width)
    return plus_minus(mean, half_width, "" if estimate.mean is None else unit)


def listing(names: Iterable[str]) -> str:
    """List all of the names, as in "a, b and c"."""
    names = list(names)
    return listed(names, most=len(names))
