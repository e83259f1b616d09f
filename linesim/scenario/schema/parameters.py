"""The parameters of a distribution. The `ReadingContext` says whether they are times or lengths."""

from typing import Annotated, Literal

from pydantic import ValidationInfo

from linesim.scenario.field_errors import BadValueError, shown
from linesim.scenario.parsing.units import TIME, parse_quantity
from linesim.scenario.schema.base import context_of, read_by
from linesim.scenario.schema.values import SECONDS, Custom


def _read_amount(value: object, info: ValidationInfo) -> float:
    """A duration is never negative; a deviation from a nominal size may be."""
    dimension = context_of(info).dimension
    return SECONDS.read(value) if dimension is TIME else parse_quantity(value, dimension)


def _read_spread(value: object, info: ValidationInfo) -> float:
    if (amount := _read_amount(value, info)) < 0:
        raise BadValueError(f"{shown(value)} is negative.", "Give at least 0.")
    return amount


def _read_scale(value: object, info: ValidationInfo) -> float:
    if (amount := _read_amount(value, info)) <= 0:
        raise BadValueError(f"{shown(value)} is too small.", "Give more than 0.")
    return amount


_TYPED = Annotated[str, Custom(str, {"title": "time or length", "type": "string"})] | Literal[0]
Amount = Annotated[float, read_by(_read_amount, _TYPED)]
Spread = Annotated[float, read_by(_read_spread, _TYPED)]
Scale = Annotated[float, read_by(_read_scale, _TYPED)]
