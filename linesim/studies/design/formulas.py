"""Objectives and constraints: arithmetic on settings and results, parsed and never handed to `eval`."""

import math
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from linesim.scenario.field_errors import BadValueError, nearest, shown
from linesim.scenario.parsing.numbers import split_number
from linesim.scenario.parsing.units import Dimension, scale_of
from linesim.studies.design.amounts import Amount, amount, dimension_of

MOST_CHARACTERS = 20_000
MOST_NESTING = 20

Powers = Mapping[Dimension, int]
"""What a value is a quantity of, as in {length: 1, time: -1}; empty for a bare number."""

_SPELLINGS = str.maketrans({"≤": "<=", "≥": ">=", "−": "-", "×": "*", "·": "*", "\u00a0": " ", "\u202f": " "})
_SYMBOL = re.compile(r"<=|>=|==|[-+*/()<>=]")
_NUMBER = re.compile(r"(?:[0-9]{1,3}(?: [0-9]{3}(?![0-9]))+|[0-9][0-9.,]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_UNIT = re.compile(r" *(?:%|°?[^\W\d]\w*(?:/[^\W\d]\w*)?(?![\w.]))")
_WORD = re.compile(r"[^\s+*/()<>=]+")
_RELATIONS = ("<=", ">=", "==", "<", ">", "=")
_OPERATIONS: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda above, below: above / below if below else math.nan,
}
_FORM = "Write it as in 'equipment.B1.capacity + equipment.B2.capacity <= 8'."


class Variable(NamedTuple):
    """What a name in a formula stands for."""

    key: str
    """The key under which the formula is given its value."""
    unit: str = ""
    is_result: bool = False
    """A result is a bare number in the unit that ends its name; a setting comes in the internal unit."""


Token = str | Amount | Variable
Values = Mapping[str, float | None]


class _Term(NamedTuple):
    value: Callable[[Values], float]
    powers: Powers | None
    """None for a bare 0, which suits any unit."""


@dataclass(frozen=True)
class Formula:
    text: str
    variables: tuple[Variable, ...]
    value: Callable[[Values], float]
    """NaN where a result is missing. For a constraint it is the slack: 0 or more where it is met."""
    unit: str = ""

    @property
    def results(self) -> list[str]:
        return [variable.key for variable in self.variables if variable.is_result]


def read_objective(text: str, names: Mapping[str, Variable]) -> Formula:
    """Raises BadValueError."""
    parser = _Parser(text, names)
    term = parser.sum()
    parser.end()
    if (dimension := next((each for each in term.powers or {} if term.powers == {each: 1}), None)) is None:
        return Formula(text.strip(), parser.variables, term.value)
    # A sum of powers reads better in kW, as it was typed, than in the internal unit.
    unit = next(
        (each.unit for each in parser.variables if dimension_of(each.unit) is dimension), dimension.usual_unit
    )
    factor, zero = scale_of(unit, dimension)
    return Formula(text.strip(), parser.variables, lambda values: (term.value(values) - zero) / factor, unit)


def read_constraint(text: str, names: Mapping[str, Variable]) -> Formula:
    """One comparison, or a chain such as `2 <= x <= 8`. Raises BadValueError."""
    parser = _Parser(text, names)
    sides, relations = [parser.sum()], []
    while relation := parser.take(*_RELATIONS):
        relations.append(relation)
        sides.append(parser.sum())
    parser.end()
    if not relations:
        raise BadValueError("nothing is compared.", _FORM)
    links = list(zip(relations, pairwise(sides), strict=True))
    for _, (left, right) in links:
        _common_powers(left, right)

    def slack(values: Values) -> float:
        slacks = [_slack(relation, a.value(values), b.value(values)) for relation, (a, b) in links]
        return min(slacks) if all(map(math.isfinite, slacks)) else math.nan

    return Formula(text.strip(), parser.variables, slack)


def _slack(relation: str, left: float, right: float) -> float:
    noise = 1e-10 * max(abs(left), abs(right), 1e-12)  # So that 0.1 + 0.2 <= 0.3 holds.
    if relation[0] == "=":
        return noise - abs(left - right)
    gap = right - left if relation[0] == "<" else left - right
    return gap + noise if relation.endswith("=") else gap - noise


class _Parser:
    def __init__(self, text: str, names: Mapping[str, Variable]) -> None:
        if len(text) > MOST_CHARACTERS:
            raise BadValueError("this is too long.", f"The limit is {MOST_CHARACTERS:,} characters.")
        tokens = list(_tokens(text.translate(_SPELLINGS), names))
        self.variables = tuple(dict.fromkeys(token for token in tokens if isinstance(token, Variable)))
        if not self.variables:
            raise BadValueError("this names no setting and no result.", _FORM)
        self._ahead = tokens[::-1]
        self._depth = 0
        # `lead_time_s <= 600` and `lead_time_s <= 10 min` are both meant: a result has a unit only
        # beside another quantity of its kind.
        typed = (t for t in tokens if isinstance(t, Amount) or (isinstance(t, Variable) and not t.is_result))
        self._typed = {dimension_of(token.unit) for token in typed}

    def take(self, *symbols: str) -> str:
        return str(self._ahead.pop()) if self._ahead and self._ahead[-1] in symbols else ""

    def end(self) -> None:
        if self._ahead:
            raise BadValueError(f"{_named(self._ahead[-1])} is out of place.", _FORM)

    def sum(self) -> _Term:
        return self._chain(self._product, "+", "-")

    def _product(self) -> _Term:
        return self._chain(self._factor, "*", "/")

    def _chain(self, operand: Callable[[], _Term], *symbols: str) -> _Term:
        first = so_far = operand()
        others = []
        while symbol := self.take(*symbols):
            term = operand()
            others.append((_OPERATIONS[symbol], term.value))
            so_far = so_far._replace(powers=_powers_after(symbol, so_far, term))

        def value(values: Values) -> float:
            total = first.value(values)
            for operation, other in others:
                total = operation(total, other(values))
            return total

        return _Term(value, so_far.powers) if others else first

    def _factor(self) -> _Term:
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        term = self._bracket() if self.take("(") else self._operand()
        return _Term(lambda values: -term.value(values), term.powers) if negative else term

    def _bracket(self) -> _Term:
        self._depth += 1
        if self._depth > MOST_NESTING:
            raise BadValueError("the brackets nest too deeply.", f"The limit is {MOST_NESTING}.")
        term = self.sum()
        if not self.take(")"):
            raise BadValueError("a bracket is not closed.", "Add `)`.")
        self._depth -= 1
        return term

    def _operand(self) -> _Term:
        if not self._ahead:
            raise BadValueError("a name or a number is missing at the end.", _FORM)
        token = self._ahead.pop()
        if isinstance(token, str):
            raise BadValueError(f"a name or a number is missing before {_named(token)}.", _FORM)
        dimension = dimension_of(token.unit)
        powers = {dimension: 1} if dimension is not None and dimension in self._typed else {}
        if isinstance(token, Amount):
            number = token.base
            return _Term(lambda _: number, powers if number or token.unit else None)
        factor = Amount(1, token.unit).base if token.is_result and powers else 1.0
        return _Term(lambda values: math.nan if (x := values.get(token.key)) is None else x * factor, powers)


def _powers_after(symbol: str, left: _Term, right: _Term) -> Powers | None:
    if symbol in "+-":
        return _common_powers(left, right)
    powers = dict(left.powers or {})
    for dimension, power in (right.powers or {}).items():
        powers[dimension] = powers.get(dimension, 0) + (power if symbol == "*" else -power)
    return {dimension: power for dimension, power in powers.items() if power}


def _common_powers(left: _Term, right: _Term) -> Powers | None:
    if left.powers is None or right.powers is None or left.powers == right.powers:
        return right.powers if left.powers is None else left.powers
    example = next(iter(left.powers or right.powers)).example
    hint = f"Give each quantity its unit, as in {example}, or divide it by one to get a bare number."
    raise BadValueError(f"{_kind(left.powers)} does not go with {_kind(right.powers)}.", hint)


def _kind(powers: Powers) -> str:
    names = [each.name + ("" if power == 1 else f"^{power}") for each, power in powers.items()]
    return " × ".join(names) or "a bare number"


def _named(token: Token) -> str:
    return shown(
        token if isinstance(token, str) else token.setting() if isinstance(token, Amount) else token.key
    )


def _tokens(text: str, names: Mapping[str, Variable]) -> Iterator[Token]:
    lengths = sorted({len(name) for name in names}, reverse=True)
    while text := text.lstrip():
        # Names may hold hyphens and spaces, so the longest one that is known wins.
        whole_words = (text[:n] for n in lengths if not re.match(r"[\w.]", text[n : n + 1]))
        token: Token
        if name := next((word for word in whole_words if word in names), ""):
            token, length = names[name], len(name)
        elif symbol := _SYMBOL.match(text):
            token, length = symbol[0], symbol.end()
        elif number := _NUMBER.match(text):
            token, length = _quantity(text, number.end())
        else:
            raise _unknown(text.split()[0] if (word := _WORD.match(text)) is None else word[0], names)
        yield token
        text = text[length:]


def _quantity(text: str, digits: int) -> tuple[Amount, int]:
    """The number in the first `digits` characters with the unit that follows, and their length."""
    number, rest = split_number(text[:digits])
    if rest:
        raise BadValueError(f"{shown(text[:digits])} is not a number.", "Write it as in 12 or 0.5.")
    if (unit := _UNIT.match(text, digits)) and (found := amount(f"1 {unit[0]}")):
        return Amount(number, found.unit), unit.end()
    return Amount(number), digits


def _unknown(word: str, names: Mapping[str, Variable]) -> BadValueError:
    endings = [name for name in names if name.endswith(f".{word}")]
    match = endings[0] if len(endings) == 1 else nearest(word, names)
    hint = (
        f'Did you mean "{match}"?' if match else "Use a result such as throughput_per_h, or a setting's path."
    )
    return BadValueError(f"{shown(word)} is neither a result nor a setting that is a number.", hint)
