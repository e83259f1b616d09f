"""Any kind of value as a page shows it, with no more digits than its interval supports."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from linesim.analysis import wording
from linesim.analysis.statistics.estimates import Estimate

Value = Estimate | Mapping[str, float | None] | float | None
"""A figure, as an object or as in the result document, or a plain number."""


class Bounds(NamedTuple):
    mean: float | None
    low: float | None = None
    high: float | None = None


def bounds(value: Value) -> Bounds:
    """Any kind of value as mean, low and high; what is absent or not finite becomes None."""
    if isinstance(value, Estimate):
        value = value.to_dict()
    parts = [value.get(key) for key in Bounds._fields] if isinstance(value, Mapping) else [value]
    return Bounds(*(part if part is not None and math.isfinite(part) else None for part in parts))


def rounded(value: Value, unit: str = "") -> tuple[str, str]:
    """The mean and the half-width of its interval, rounded alike; the latter is "" if there is none.

    With the unit "%" a share is shown as a percentage, to a tenth at the finest.
    """
    figure = Estimate(*bounds(value))
    if unit != "%" or figure.mean is None:
        return wording.rounded(figure)
    margin = 100 * (figure.half_width or 0)
    if margin >= 0.3:
        return wording.rounded(figure.scaled(100))
    return f"{100 * figure.mean:z.1f}", f"{margin:.1f}" if margin >= 0.05 else ""


def estimate(value: Value, unit: str = "") -> str:
    """A figure in running text: "37.7 ± 0.4 kW"."""
    mean, margin = rounded(value, unit)
    if mean == wording.NOT_AVAILABLE:
        return mean
    if (mean, margin, unit) == ("1", "", "units"):
        return "1 unit"
    return " ".join(filter(None, (mean, margin and f"± {margin}", unit)))


def time_unit(seconds: float) -> tuple[str, float]:
    """The unit in which an axis or a column of times of this size reads best, and its length in seconds."""
    if seconds < 1200:
        return "s", 1.0
    return ("min", 60.0) if seconds < 3 * 3600 else ("h", 3600.0)
