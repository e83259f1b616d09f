"""Numbers as people read them, for warnings, advice, the terminal and the reports alike."""

import math
from collections.abc import Iterable

from linesim.analysis.statistics.estimates import Estimate
from linesim.scenario.field_errors import listed

NOT_AVAILABLE = "–"

_MOST_DECIMALS = 9


def number(value: float | None, digits: int = 4) -> str:
    """`value` to so many significant digits, with no exponent and no trailing zeros."""
    if value is None or not math.isfinite(value):
        return NOT_AVAILABLE
    text = _fixed(value, _decimals(value, digits))
    return text.rstrip("0").rstrip(".") if "." in text else text


def rounded(figure: Estimate) -> tuple[str, str]:
    """The mean and the half-width, to the digits that the interval supports.

    The half-width is "" where there is none, or where it would not show in four digits of the mean.
    """
    mean, half_width = figure.mean, figure.half_width
    if mean is None or not half_width:
        return number(mean), ""
    # One digit of a half-width such as 0.14 would misstate it by a third; of 0.74, hardly at all.
    leading_digit = int(f"{half_width:e}"[0])
    decimals = _decimals(half_width, 2 if leading_digit < 3 else 1)
    if abs(mean) > half_width:
        decimals = min(decimals, _decimals(mean, 4))
    if not round(half_width, decimals) or half_width < abs(mean) * 5e-5:
        return number(mean), ""
    return _fixed(mean, decimals), _fixed(half_width, decimals)


def with_interval(figure: Estimate, unit: str = "") -> str:
    """As in "37.7 ± 0.4 kW"."""
    mean, half_width = rounded(figure)
    text = f"{mean} ± {half_width}" if half_width else mean
    return f"{text} {unit}" if unit and figure.mean is not None else text


def percent(share: float | None, decimals: int = 0) -> str:
    return NOT_AVAILABLE if share is None else f"{_fixed(100 * share, decimals)} %"


def duration(seconds: float | None, *, days: bool = True) -> str:
    """A time in the unit that a planner would choose for it; without `days`, in hours at the most."""
    if seconds is None:
        return NOT_AVAILABLE
    for unit, size, from_size in (("d", 86400, 3 if days else math.inf), ("h", 3600, 1), ("min", 60, 10)):
        if abs(seconds) >= size * from_size:
            return f"{number(seconds / size, 3)} {unit}"
    return f"{number(seconds, 3)} s"


def listing(names: Iterable[str]) -> str:
    """As in "a, b and c", with none left out."""
    names = list(names)
    return listed(names, most=len(names))


def _decimals(value: float, digits: int) -> int:
    magnitude = math.floor(math.log10(abs(value))) if value else 0
    return min(max(digits - 1 - magnitude, 0), _MOST_DECIMALS)


def _fixed(value: float, decimals: int) -> str:
    # A narrow space groups thousands, since a comma is the decimal sign for many readers.
    grouping = "," if abs(value) >= 10_000 else ""
    return f"{value:z{grouping}.{decimals}f}".replace(",", "\u202f")
