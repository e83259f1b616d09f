"""Numbers as people write them: decimal points or commas, and grouped thousands."""

import math
import re
from typing import Literal

from linesim.scenario import limits
from linesim.scenario.field_errors import BadValueError, shown

DecimalMark = Literal[".", ","]

FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
"""East Asian keyboards type wide forms of the digits, letters and brackets."""

_SIGNS = str.maketrans("−–\u00a0\u202f\u2009’", "--   '") | FULL_WIDTH
_DIGITS = r"(?:[0-9]{1,3}(?:[ '_][0-9]{3}(?![0-9]))+(?:[.,][0-9]*)?|[0-9][0-9.,]*|[.,][0-9]+)"
NUMBER = re.compile(rf"([+-]?) ?({_DIGITS})([eE][+-]?[0-9]{{1,4}})?")
_GROUPED = {
    ",": re.compile(r"[1-9][0-9]{0,2}(?:(?:,[0-9]{2})*,[0-9]{3}|(?:,[0-9]{3})+)(?:\.[0-9]*)?"),
    ".": re.compile(r"[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]*)?"),
}
_AMBIGUOUS_MARK = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_NOT_FINITE = re.compile(r"[+-]?\.?(nan|inf|infinity|∞)(?![a-z])", re.IGNORECASE)


def tidy(text: str) -> str:
    """`text` with plain minus signs and single, plain spaces."""
    return " ".join(text.translate(_SIGNS).split())


def split_number(text: str, decimal: DecimalMark | None = None) -> tuple[float, str]:
    """The number that `text` starts with, and the rest. `decimal` decides `1,500` and `1.500`."""
    text = tidy(text)
    if _NOT_FINITE.match(text):
        raise BadValueError(f"{shown(text)} is not a finite number.", "Give an ordinary number.")
    if not (found := NUMBER.match(text)):
        raise BadValueError(f"{shown(text)} is not a number.", "Write a number, such as 12 or 0.5.")
    sign, digits, exponent = found.groups("")
    digits = _with_decimal_point(digits, "," if exponent and "," in digits else decimal)
    try:
        number = float(sign + digits + exponent)
    except ValueError:
        hint = "Write it with one decimal mark, such as 1250.5."
        raise BadValueError(f"{shown(text)} is not a number.", hint) from None
    return check_magnitude(number), text[found.end() :].strip()


def parse_number(value: object, decimal: DecimalMark | None = None) -> float:
    """A bare, finite number, from a number or its text."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return check_magnitude(value)
    if not isinstance(value, str):
        raise BadValueError(f"{shown(value)} is not a number.", "Write a number, such as 12 or 0.5.")
    number, rest = split_number(value, decimal)
    if rest:
        raise BadValueError(
            f"{shown(value)} is not a plain number.", f"Write it with no unit, as {number:g}."
        )
    return number


def check_magnitude(number: float) -> float:
    """Refuse what would overflow or vanish in later arithmetic."""
    if isinstance(number, float) and not math.isfinite(number):
        raise BadValueError(f"{number} is not a finite number.", "Give an ordinary number.")
    if abs(number) > limits.LARGEST:
        raise BadValueError("the number is too large.", f"The limit is {limits.LARGEST:g}.")
    if 0 < abs(number) < limits.SMALLEST:
        raise BadValueError(f"{number:g} is too small.", f"Give 0, or at least {limits.SMALLEST:g}.")
    return float(number) + 0.0  # Adding zero turns -0.0 into 0.0.


def has_ambiguous_mark(text: str) -> bool:
    """Whether the mark in `text` could be a decimal mark or could group thousands."""
    found = NUMBER.match(tidy(text))
    return bool(found and not found[3] and _AMBIGUOUS_MARK.fullmatch(found[2]))


def decimal_mark_in(text: str) -> DecimalMark | None:
    """The decimal mark of the number at the start of `text`, or None if the number does not show it."""
    found = NUMBER.match(tidy(text))
    if not found or _AMBIGUOUS_MARK.fullmatch(digits := found[2]):
        return None
    if _GROUPED[","].fullmatch(digits):
        return "."
    if _GROUPED["."].fullmatch(digits):
        return ","
    if digits.count(",") + digits.count(".") != 1:
        return None
    return "," if "," in digits else "."


def _with_decimal_point(digits: str, decimal: DecimalMark | None) -> str:
    if _AMBIGUOUS_MARK.fullmatch(digits):
        if decimal is None and "," in digits:
            raise ambiguous(digits)
        grouping = "." if decimal == "," else ","
    else:
        grouping = next((mark for mark, form in _GROUPED.items() if form.fullmatch(digits)), "")
    return re.sub(f"[ '_{grouping}]", "", digits).replace(",", ".")


def ambiguous(digits: str) -> BadValueError:
    whole, decimals = re.split("[.,]", digits, maxsplit=1)
    decimals = decimals[:3]
    fraction = f"{whole}.{decimals.rstrip('0') or '0'}" if decimals.endswith("0") else f"{whole}.{decimals}0"
    return BadValueError(
        f"{shown(digits)} is ambiguous: its mark may be a decimal mark, or may group thousands.",
        f"Write {fraction} or {whole}{decimals}.",
    )
