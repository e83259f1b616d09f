"""The kinds of single value in a scenario: quantities, numbers, names and words."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, get_args

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import CoreSchema, core_schema

from linesim.scenario import limits
from linesim.scenario.field_errors import BadValueError, shown, suggestion
from linesim.scenario.parsing import units
from linesim.scenario.parsing.numbers import parse_number
from linesim.scenario.parsing.units import Dimension, parse_quantity
from linesim.scenario.schema.base import folded, one_or_many


class Value:
    """Annotation for a single value: `read` makes it, and `described` is its JSON Schema."""

    def read(self, value: object) -> object:
        raise NotImplementedError

    def described(self) -> dict[str, Any]:
        raise NotImplementedError

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> Any:
        return self.described()


@dataclass(frozen=True)
class Bounded(Value):
    """A value between `least` and `most`; `above` and `below` leave the bound itself out."""

    least: float = 0
    most: float = math.inf
    above: float = -math.inf
    below: float = math.inf

    def checked(self, number: float, typed: object, show: Callable[[float], str] = "{:g}".format) -> float:
        if number < self.least or number <= self.above:
            reason = "negative" if number < 0 == self.least else "too small"
            bound = (
                f"more than {show(self.above)}" if number <= self.above else f"at least {show(self.least)}"
            )
        elif number > self.most or number >= self.below:
            reason = "too large"
            bound = f"less than {show(self.below)}" if number >= self.below else f"at most {show(self.most)}"
        else:
            return number
        raise BadValueError(f"{shown(typed)} is {reason}.", f"Give {bound}.")


@dataclass(frozen=True)
class QuantityValue(Bounded):
    dimension: Dimension = units.TIME
    unit: str = ""  # for messages, where the dimension's usual unit would read badly

    def read(self, value: object) -> float:
        number = parse_quantity(value, self.dimension)
        return self.checked(number, value, lambda bound: units.show(bound, self.dimension, self.unit))

    def described(self) -> dict[str, Any]:
        kinds = [{"type": "string"}, {"const": 0}]
        return {"title": self.dimension.name, "anyOf": kinds, "examples": [self.dimension.example]}


@dataclass(frozen=True)
class Number(Bounded):
    def read(self, value: object) -> float:
        return self.checked(parse_number(value), value)

    def described(self) -> dict[str, Any]:
        return {"title": "number", "type": ["number", "string"]}


@dataclass(frozen=True)
class Share(Bounded):
    """A ratio, typed as 0.05 or as 5%."""

    most: float = 1

    def read(self, value: object) -> float:
        if isinstance(value, str) and value.rstrip().endswith("%"):
            return self.checked(parse_number(value.rstrip()[:-1]) / 100, value, "{:.0%}".format)
        if 1 < (number := parse_number(value)) <= 100:
            raise BadValueError(
                f"{number:g} is more than 1, which is 100%.", f"Write {number / 100:g} or {number:g}%."
            )
        return self.checked(number, value)

    def described(self) -> dict[str, Any]:
        return {"title": "share", "type": ["number", "string"], "examples": [0.05, "5%"]}


@dataclass(frozen=True)
class Whole(Bounded):
    def read(self, value: object) -> int:
        number = value if type(value) is int else parse_number(value)
        if number % 1:
            raise BadValueError(f"{shown(value)} is not a whole number.", "Give a whole number.")
        return int(self.checked(number, value, "{:.0f}".format))

    def described(self) -> dict[str, Any]:
        return {"title": "whole number", "type": "integer", "minimum": self.least, "maximum": self.most}


_PARTS = re.compile(r"(.*\d)\s*(?:parts?|pieces?|pcs|cycles?|operations?|units?)\s*", re.IGNORECASE)


def counts_parts(value: object) -> bool:
    return isinstance(value, str) and _PARTS.fullmatch(value) is not None


@dataclass(frozen=True)
class PartCount(Whole):
    """A number of parts, typed as `100 parts`."""

    most: float = limits.UNITS

    def read(self, value: object) -> int:
        found = _PARTS.fullmatch(value) if isinstance(value, str) else None
        return super().read(found[1] if found else value)

    def described(self) -> dict[str, Any]:
        return {"title": "count of parts", "type": "string", "examples": ["100 parts"]}


@dataclass(frozen=True)
class Words(Value):
    """One of the words of a `Literal`, in any case."""

    literal: Any

    def read(self, value: object) -> str:
        if (word := folded(value)) not in (words := get_args(self.literal)):
            raise BadValueError(f"{shown(value)} is not one of the choices.", suggestion(word, words))
        return word

    def described(self) -> dict[str, Any]:
        return {"enum": list(get_args(self.literal))}


@dataclass(frozen=True)
class Text(Value):
    title: str = "name"
    longest: int = limits.NAME_LENGTH

    def read(self, value: object) -> str:
        if isinstance(value, dict | list) or value is None:
            raise BadValueError(f"{shown(value)} is not a {self.title}.", "Write it as text, in quotes.")
        text = (str(value).lower() if isinstance(value, bool) else str(value)).strip()
        if not text or len(text) > self.longest:
            cause = f"the {self.title} is {'too long' if text else 'empty'}."
            raise BadValueError(cause, f"Use 1 to {self.longest} characters.")
        if any(char < " " or "\x7f" <= char <= "\x9f" or "\ud800" <= char <= "\udfff" for char in text):
            raise BadValueError(f"{shown(text)} holds a control character.", "Use plain text on one line.")
        return text

    def described(self) -> dict[str, Any]:
        return {"title": self.title, "type": ["string", "number"]}


@dataclass(frozen=True, eq=False)
class Custom(Value):
    """A value with a reader of its own."""

    reader: Callable[[object], object]
    schema: dict[str, Any]

    def read(self, value: object) -> object:
        return self.reader(value)

    def described(self) -> dict[str, Any]:
        return dict(self.schema)


def positive(dimension: Dimension, least: float = 0, most: float = math.inf) -> QuantityValue:
    return QuantityValue(dimension=dimension, above=0, least=least, most=most)


def read_position(value: object) -> tuple[float, float]:
    if not isinstance(value, list) or len(value) != 2:
        raise BadValueError(
            f"{shown(value)} is not a pair of coordinates.", "Write [x, y], as in [4 m, 2.5 m]."
        )
    x, y = (
        units.parse_quantity(item, units.LENGTH) if str(item)[-1:].isalpha() else parse_number(item)
        for item in value
    )
    return x, y


SECONDS = QuantityValue(dimension=units.TIME)
GAP = QuantityValue(dimension=units.LENGTH, most=0.1, unit="µm")

Name = Annotated[str, Text()]
Names = Annotated[list[Name], one_or_many()]
FileName = Annotated[str, Text("file name", 1000)]
Seconds = Annotated[float, SECONDS]
Size = Annotated[float, positive(units.LENGTH, least=1e-4, most=100)]
Gap = Annotated[float, GAP]
Offset = Annotated[float, QuantityValue(dimension=units.LENGTH, least=-100, most=100)]
Speed = Annotated[float, positive(units.SPEED, least=1e-6, most=1000)]
Power = Annotated[float, QuantityValue(dimension=units.POWER, most=1e9)]
Force = Annotated[float, positive(units.FORCE)]
Stress = Annotated[float, positive(units.PRESSURE, least=1e3, most=2e12)]
Temperature = Annotated[
    float, QuantityValue(dimension=units.TEMPERATURE, least=units.ABSOLUTE_ZERO, most=3000)
]
HeatTransfer = Annotated[float, QuantityValue(dimension=units.HEAT_TRANSFER, most=1e6)]
Money = Annotated[float, Number()]
Positive = Annotated[float, Number(above=0)]
Efficiency = Annotated[float, Share(above=0, least=0.001)]
Probability = Annotated[float, Share(below=1)]
Count = Annotated[int, Whole(least=1, most=limits.COUNT)]
_PAIR = {"title": "[x, y]", "type": "array", "minItems": 2, "maxItems": 2, "examples": [["4 m", "2.5 m"]]}
Position = Annotated[tuple[float, float], Custom(read_position, _PAIR)]
Lot = Annotated[int, Whole(least=1, most=limits.LOT)]
Priority = Annotated[int, Whole(least=1, most=1_000_000)]
