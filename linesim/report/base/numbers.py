"""Show an estimate or a plain number in a report, with no more digits than its interval supports."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from linesim.analysis.statistics.estimates import Estimate
from linesim.formatting import NOT_AVAILABLE, mean_and_half_width, plus_minus

Value = Estimate | Mapping[str, float | None] | float | None
"""An estimate, as an object or as in the result document, or a plain number."""


class Bounds(NamedTuple):
    mean: float | None
    low: float | None = None
    high: float | None = None


def bounds(value: Value) -> Bounds:
    """Read the mean, low and high of any kind of value. What is absent or not finite becomes None."""
    if isinstance(value, Estimate):
        value = value.to_dict()
    parts = [value.get(key) for key in Bounds._fields] if isinstance(value, Mapping) else [value]
    return Bounds(*(part if part is not None and math.isfinite(part) else None for part in parts))


def rounded(value: Value, unit: str = "") -> tuple[str, str]:
    """The mean and the half-width of its interval, as text. The half-width is "" if there is none.

    With the unit "%" a share is shown as a percentage, with at most one decimal.
    """
    shown = Estimate(*bounds(value))
    if unit == "%" and shown.mean is not None:
        margin = 100 * (shown.half_width or 0)
        if margin < 0.3:
            return f"{100 * shown.mean:z.1f}", f"{margin:.1f}" if margin >= 0.05 else ""
        shown = shown.scaled(100)
    return mean_and_half_width(shown.mean, shown.half_width)


def estimate(value: Value, unit: str = "") -> str:
    """Show a value for use in a sentence, as in "37.7 ± 0.4 kW"."""
    mean, margin = rounded(value, unit)
    if mean == NOT_AVAILABLE:
        return mean
    if (mean, margin, unit) == ("1", "", "units"):
        return "1 unit"
    return plus_minus(mean, margin, unit)


def time_unit(seconds: float) -> tuple[str, float]:
    """Choose the unit for an axis or a column of times of this size. Returns its name and its seconds."""
    if seconds < 1200:
        return "s", 1.0
    return ("min", 60.0) if seconds < 3 * 3600 else ("h", 3600.0)
