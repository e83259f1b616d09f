"""The values through which one setting is varied: `3,5,8`, `1..8`, `10..30 kW step 5 kW`."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from linesim.formatting import decimal_places
from linesim.scenario.field_errors import BadValueError, shown
from linesim.scenario.model.document import as_plain
from linesim.scenario.model.settings import parse_value
from linesim.scenario.parsing.numbers import split_number, tidy
from linesim.studies.design.amounts import Amount, amount

MOST_VALUES = 100_000
VALUES_IN_A_SPAN = 5
"""How many values a grid takes from a range that has no step."""

_RANGE = re.compile(r"([+-]?\.?\d.*?)(?:\.{2,3}|…) ?([+-]?\d.*?)(?: ?\bstep\b ?(.*))?")
_WHOLE = re.compile(r"[+-]?\d+")
_FORMS = "Write a list such as 3,5,8, or a range such as 1..8 or 10..30 kW step 5 kW."


class ValueRange(NamedTuple):
    """A continuous range of values."""

    low: float
    high: float
    unit: str

    def at(self, share: float, resolution: float = 1e-9) -> object:
        """The value this share of the way along, with the digits that `resolution` of the way needs."""
        width = self.high - self.low
        number = round(self.low + share * width, decimal_places(width * resolution, 1))
        return Amount(min(max(number, self.low), self.high), self.unit).setting()

    def round_values(self) -> tuple[object, ...]:
        """Its ends, and between them 20 to 50 round values."""
        rough = (self.high - self.low) / 50
        decade = 10.0 ** math.floor(math.log10(rough))
        step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= rough * 0.999)
        inner = (step * k for k in range(math.floor(self.low / step) + 1, math.ceil(self.high / step)))
        return tuple(dict.fromkeys(Amount(n, self.unit).setting() for n in (self.low, *inner, self.high)))


@dataclass(frozen=True)
class Axis:
    path: str
    values: tuple[object, ...]
    """The values that a grid uses."""
    span: ValueRange | None = None
    """The range behind `values`, where it has no step."""

    def finer(self) -> "Axis":
        """With as many values from a span as a search needs."""
        return Axis(self.path, self.span.round_values(), self.span) if self.span else self


def read_axis(path: str, values: object) -> Axis:
    """From the text after `PATH=`, or from a list of values. Raises BadValueError."""
    if isinstance(values, str):
        items = _items(values)
        if len(items) == 1 and isinstance(span := _range(items[0]), ValueRange):
            return Axis(path, _distinct(_values(items[0])), span)
        return Axis(path, _distinct(value for item in items for value in _values(item)))
    if isinstance(values, Iterable) and not isinstance(values, dict):
        return Axis(path, _distinct(map(as_plain, values)))
    raise BadValueError(f"{shown(values)} is neither a list nor a range.", _FORMS)


def _distinct(values: Iterable[object]) -> tuple[object, ...]:
    seen: dict[str, object] = {}
    for value in values:
        if repr(value) in seen:
            hint = "List each value once. Where the comma is a decimal mark, separate the values with `;`."
            raise BadValueError(f"{shown(value)} is listed twice.", hint)
        if len(seen) == MOST_VALUES:
            raise _too_many()
        seen[repr(value)] = value
    if not seen:
        raise BadValueError("there are no values.", _FORMS)
    return tuple(seen.values())


def _too_many() -> BadValueError:
    return BadValueError(
        f"there are more than {MOST_VALUES:,} values.", "Narrow the range or widen the step."
    )


def _items(text: str) -> list[str]:
    """The parts of a list, each with its unit. The separator is `;` if there is one, or else `,`."""
    pieces = list(_split(text, ";"))
    if len(pieces) == 1:
        pieces = list(_split(text, ","))
        _refuse_decimal_commas(pieces)
    items = [piece.strip() for piece in pieces]
    if len(items) > 1 and not items[-1]:
        items.pop()
    if not all(items):
        raise BadValueError("a value is missing.", _FORMS)
    if (last := amount(items[-1])) and last.unit and all(map(_is_bare, items[:-1])):
        return [*(f"{item} {last.unit}" for item in items[:-1]), items[-1]]
    return items


def _is_bare(text: str) -> bool:
    return (found := amount(text)) is not None and not found.unit


def _refuse_decimal_commas(pieces: list[str]) -> None:
    """`10,20,30 kW` is three powers, but `1,5 min` may be one time or two, and `0,5..2` anything."""
    if len(pieces) > 2 and all(map(_is_bare, pieces[:-1])):
        return
    for before, after in pairwise(pieces):
        whole = _WHOLE.fullmatch(re.split(r"\.\.|\bstep\b", before)[-1].strip())
        if whole and after[:1].isdigit() and not _is_bare(after):
            hint = "Use a decimal point, put a space after the comma, or separate the values with `;`."
            cause = f"{shown(f'{before},{after}')} is ambiguous: its comma may be a decimal mark."
            raise BadValueError(cause, hint)


def _split(text: str, separator: str) -> Iterator[str]:
    """Like `str.split`, but not inside brackets or quotes."""
    depth = start = 0
    for found in re.finditer(r""""[^"]*"|(?<!\w)'[^']*'|[][{}(),;]""", text):
        depth += (found[0] in "[{(") - (found[0] in "]})")
        if found[0] == separator and depth == 0:
            yield text[start : found.start()]
            start = found.end()
    yield text[start:]


def _values(item: str) -> Iterable[object]:
    found = _range(item)
    if isinstance(found, ValueRange):
        return [found.at(index / (VALUES_IN_A_SPAN - 1)) for index in range(VALUES_IN_A_SPAN)]
    return [parse_value(item)] if found is None else found


def _range(item: str) -> ValueRange | Iterable[object] | None:
    if len(item) > 200 or not (found := _RANGE.fullmatch(tidy(item))):
        return None
    first, last = _end(found[1]), _end(found[2])
    step = None if found[3] is None else _end(found[3])
    unit = first.unit or last.unit or (step.unit if step else "")
    low, high = first.number, last.to(unit) if last.unit else last.number
    if high < low:
        raise BadValueError(f"the range {shown(item)} runs backwards.", "Write its lower end first.")
    if step is not None:
        return _steps(low, high, Amount(step.number, step.unit or unit), unit)
    if math.isclose(low, high) or (not unit and all(_WHOLE.fullmatch(found[end].strip()) for end in (1, 2))):
        return _steps(low, high, Amount(1, unit), unit)
    return ValueRange(low, high, unit)


def _end(text: str) -> Amount:
    if (found := amount(text)) is None:
        unit = split_number(text)[1]
        raise BadValueError(f"{shown(unit)} is not a unit that a range can have.", _FORMS)
    return found


def _steps(low: float, high: float, step: Amount, unit: str) -> Iterable[object]:
    size = step.to(unit) - Amount(0, step.unit).to(unit)  # A step of 10 K is one of 10 °C.
    if size <= 0:
        raise BadValueError("the step is not above 0.", _FORMS)
    count = math.floor((high - low) / size + 1e-9) + 1
    if count > MOST_VALUES:
        raise _too_many()
    return [Amount(round(low + index * size, 15), unit).setting() for index in range(count)]
