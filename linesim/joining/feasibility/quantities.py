"""Show SI quantities in messages. A suggested limit is rounded in the safe direction."""

import math
from collections.abc import Callable

from linesim.formatting import input_number

_SCALES = {"mm": 1e-3, "µm": 1e-6, "kW": 1e3, "kN": 1e3, "MPa": 1e6, "MW/m3": 1e6, "s": 1.0}


def about(value: float, unit: str) -> str:
    return _in_unit(value, unit, round)


def at_least(value: float, unit: str) -> str:
    return _in_unit(value, unit, math.ceil)


def at_most(value: float, unit: str) -> str:
    return _in_unit(value, unit, math.floor)


def celsius(value: float) -> str:
    return f"{value:z.0f} °C" if abs(value) < 1e4 else "over 10000 °C"


def either(choices: list[str]) -> str:
    """Join alternative hints into one sentence."""
    sentence = ", or ".join(choices)
    return f"{sentence[0].upper()}{sentence[1:]}."


def _in_unit(value: float, unit: str, rounding: Callable[[float], int]) -> str:
    return f"{input_number(value / _SCALES[unit], 3, rounding)} {unit}"
