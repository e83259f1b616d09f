"""Numbers with whatever unit the user typed, for ranges, constraints and the axes of charts."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from linesim.scenario.field_errors import BadValueError, shown
from linesim.scenario.limits import LARGEST
from linesim.scenario.parsing import units
from linesim.scenario.parsing.numbers import split_number
from linesim.scenario.parsing.units import Dimension


class Amount(NamedTuple):
    number: float
    unit: str = ""

    @property
    def dimension(self) -> Dimension | None:
        return dimension_of(self.unit)

    @property
    def base(self) -> float:
        """The number in linesim's internal unit; a percentage as a share."""
        if self.dimension is not None:
            return units.convert(self.number, self.unit, self.dimension)
        return self.number / 100 if self.unit == "%" else self.number

    def to(self, unit: str) -> float:
        """The number in another unit of the same kind. Raises BadValueError."""
        if unit == self.unit or not (self.number or self.unit):
            return self.number
        if self.dimension is None or self.dimension is not dimension_of(unit):
            cause = f"{shown(self.setting())} cannot be expressed {f'in {unit}' if unit else 'with no unit'}."
            raise BadValueError(cause, "Use the same unit throughout.")
        factor, zero = units.scale_of(unit, self.dimension)
        return (self.base - zero) / factor

    def setting(self) -> int | float | str:
        """As it would stand in a scenario, without the noise of binary arithmetic."""
        text = f"{self.number + 0.0:.15g}" if self.number % 1 == 0 else f"{self.number:.12g}"
        if self.unit:
            return f"{text} {self.unit}"
        return int(float(text)) if float(text).is_integer() else float(text)


@lru_cache(maxsize=256)
def dimension_of(unit: str) -> Dimension | None:
    return units.dimension_of(f"1 {unit}") if unit[:1].isalpha() or unit[:1] in ("°", "/", "℃") else None


def amount(value: object) -> Amount | None:
    """A setting as a number and its unit; None for a word, a list or a map."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        return None
    if not isinstance(value, str):
        return Amount(float(value)) if abs(value) <= LARGEST else None
    try:
        found = Amount(*split_number(value))
    except BadValueError:
        return None
    return found if found.unit in ("", "%", "parts") or found.dimension is not None else None


def on_one_scale(values: Sequence[object]) -> tuple[list[float], str] | None:
    """The numbers of these settings in one unit, and that unit; None if they have no common scale."""
    amounts = [found for value in values if (found := amount(value)) is not None]
    if len(amounts) < len(values):
        return None
    unit = next((each.unit for each in amounts if each.unit), "")
    try:
        return [each.to(unit) for each in amounts], unit
    except BadValueError:
        return None
