"""Round numbers and turn them into text, for messages, the terminal and the reports.

This module imports nothing from linesim, so every package may use it.
"""

import math
from collections.abc import Callable

NOT_AVAILABLE = "–"

_MOST_DECIMALS = 9


def decimal_places(value: float, digits: int) -> int:
    """The decimal places that give `value` this many significant digits. -2 means hundreds."""
    magnitude = math.floor(math.log10(abs(value))) if value else 0
    return digits - 1 - magnitude


def round_significant(value: float, digits: int) -> float:
    """Round `value` to this many significant digits."""
    return float(f"{value:.{digits}g}")


def fixed(value: float, decimals: int) -> str:
    """Show `value` with exactly this many decimal places."""
    # A narrow space groups thousands, since a comma is the decimal sign for many readers.
    grouping = "," if abs(value) >= 10_000 else ""
    return f"{value:z{grouping}.{decimals}f}".replace(",", "\u202f")


def number(value: float | None, digits: int = 4) -> str:
    """Show `digits` significant digits, or all whole digits, with no exponent and no trailing zeros."""
    if value is None or not math.isfinite(value):
        return NOT_AVAILABLE
    text = fixed(value, _shown_places(value, digits))
    return text.rstrip("0").rstrip(".") if "." in text else text


def input_number(value: float, digits: int, rounding: Callable[[float], int] = round) -> str:
    """Show `value` so that a user can copy it into a scenario: like `number`, but with no grouping.

    Pass `math.ceil` or `math.floor` as `rounding` to round a suggested limit in the safe direction.
    """
    scale = 10 ** max(decimal_places(value, digits), 0)
    # The inner rounding keeps a floating-point error from moving an exact limit by a whole digit.
    return f"{rounding(round(value * scale, 6)) / scale:.10g}"


def mean_and_half_width(mean: float | None, half_width: float | None) -> tuple[str, str]:
    """Show a mean and the half-width of its interval, with only the digits that the interval supports.

    The half-width is "" if there is none, or if it is too small to change four digits of the mean.
    """
    if mean is None or not half_width:
        return number(mean), ""
    # Rounding to one digit would change a half-width of 0.14 by a third, but one of 0.74 very little.
    leading_digit = int(f"{half_width:e}"[0])
    decimals = _shown_places(half_width, 2 if leading_digit < 3 else 1)
    if abs(mean) > half_width:
        decimals = min(decimals, _shown_places(mean, 4))
    if not round(half_width, decimals) or half_width < abs(mean) * 5e-5:
        return number(mean), ""
    return fixed(mean, decimals), fixed(half_width, decimals)


def plus_minus(mean: str, half_width: str, unit: str) -> str:
    """Join the parts of "37.7 ± 0.4 kW", and leave out those that are empty."""
    return " ".join(filter(None, (mean, half_width and f"± {half_width}", unit)))


def percent(share: float | None, decimals: int = 0) -> str:
    """Show a share, such as 0.25, as a percentage."""
    return NOT_AVAILABLE if share is None else f"{fixed(100 * share, decimals)} %"


def duration(seconds: float | None, *, days: bool = True) -> str:
    """Show a time in the unit that a planner would choose. If `days` is false, the largest unit is hours."""
    if seconds is None:
        return NOT_AVAILABLE
    for unit, size, from_size in (("d", 86400, 3 if days else math.inf), ("h", 3600, 1), ("min", 60, 10)):
        if abs(seconds) >= size * from_size:
            return f"{number(seconds / size, 3)} {unit}"
    return f"{number(seconds, 3)} s"


def _shown_places(value: float, digits: int) -> int:
    return min(max(decimal_places(value, digits), 0), _MOST_DECIMALS)
