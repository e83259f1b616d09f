"""Reading a flag's value as a scenario's values are read."""

from collections.abc import Callable
from typing import TypeVar, overload

from linesim.errors import InputError, Problem
from linesim.scenario.field_errors import BadValueError

T = TypeVar("T")


@overload
def flag_value(flag: str, text: str, read: Callable[[str], T]) -> T: ...
@overload
def flag_value(flag: str, text: None, read: Callable[[str], T]) -> None: ...
def flag_value(flag: str, text: str | None, read: Callable[[str], T]) -> T | None:
    """None for a flag that was not given. `read` raises BadValueError, and this InputError."""
    try:
        return None if text is None else read(text)
    except BadValueError as error:
        raise InputError(Problem(error.cause, error.hint, key=flag)) from None
