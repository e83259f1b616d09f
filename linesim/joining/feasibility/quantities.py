"""Quantities for messages. A figure that is offered as a hint is rounded to the side on which it works."""

import math
from collections.abc import Callable

_SCALES = {"µm": 1e-6, "kW": 1e3, "kN": 1e3, "MPa": 1e6, "MW/m3": 1e6, "s": 1.0}


def about(value: float, unit: str) -> str:
    return _three_digits(value, unit, round)


def at_least(value: float, unit: str) -> str:
    return _three_digits(value, unit, math.ceil)


def at_most(value: float, unit: str) -> str:
    return _three_digits(value, unit, math.floor)


def celsius(value: float) -> str:
    return f"{value:z.0f} °C" if abs(value) < 1e4 else "over 10000 °C"


def either(choices: list[str]) -> str:
    """Mends as one sentence."""
    sentence = ", or ".join(choices)
    return f"{sentence[0].upper()}{sentence[1:]}."


def _three_digits(value: float, unit: str, rounding: Callable[[float], int]) -> str:
    scaled = value / _SCALES[unit]
    places = max(2 - math.floor(math.log10(abs(scaled))), 0) if scaled else 0
    return f"{rounding(round(scaled * 10**places, 6)) / 10**places:.10g} {unit}"
