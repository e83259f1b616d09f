"""The rows of cells that a CSV file or a workbook holds, before they are interpreted."""

import datetime as dt
import re
from collections.abc import Iterable
from typing import NamedTuple

from linesim.errors import InputError, Problem
from linesim.scenario import limits
from linesim.scenario.parsing import units
from linesim.scenario.parsing.numbers import NUMBER, tidy

Cell = str | float
"""Text, which is "" for an empty cell, or a number that a workbook holds as one."""

_DAY_ZERO = dt.datetime(1899, 12, 31)


class SheetRow(NamedTuple):
    line: int
    cells: tuple[Cell, ...]
    file: str = ""
    """Only in a table that is pooled from several files."""


class ClockText(str):
    """A workbook's time of day or duration, as h:mm:ss. The workbook does not keep how it was typed."""

    __slots__ = ()


class Sheet(NamedTuple):
    """The rows that hold anything. A CSV file is one sheet with no name; a workbook's have no delimiter."""

    name: str
    rows: list[SheetRow]
    delimiter: str = ""
    is_hidden: bool = False
    is_too_large: bool = False
    """Its rows have then not been read."""


def is_number(cell: Cell) -> bool:
    """Whether the cell holds a number, bare or with a unit."""
    if not isinstance(cell, str):
        return True
    found = NUMBER.match(text := tidy(cell))
    return bool(found and (found.end() == len(text) or units.is_any_unit(text[found.end() :])))


def rows_of(numbered: Iterable[tuple[int, Iterable[object]]]) -> list[SheetRow]:
    rows = []
    for line, values in numbered:
        cells = [_cell(value) for value in values]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append(SheetRow(line, tuple(cells)))
    return rows


def _cell(value: object) -> Cell:
    match value:
        case str():
            text = " ".join(value.replace("\u200b", "").split())
            # Exports write ="007" or '007 to make Excel keep a number as text.
            return re.sub(r"""^="(.*)"$|^'(?=[-+0-9])""", r"\1", text) if text[:1] in "='" else text
        case bool():
            return str(value).lower()
        case int() | float():
            return float(value)
        case dt.time():
            return _clock(dt.datetime.combine(_DAY_ZERO, value) - _DAY_ZERO)
        case dt.date() if (value.year, value.month) in ((1900, 1), (1900, 2)):
            # A duration over 24 h in a cell that is formatted as a time of day.
            return _clock(dt.datetime.fromisoformat(value.isoformat()) - _DAY_ZERO)
        case dt.timedelta():
            return _clock(value) if value >= dt.timedelta() else f"{value.total_seconds():.4f} s"
    return str(value)


def _clock(span: dt.timedelta) -> ClockText:
    minutes, seconds = divmod(round(span.total_seconds(), 4), 60)
    return ClockText(
        f"{int(minutes // 60):02}:{int(minutes % 60):02}:{seconds:07.4f}".rstrip("0").rstrip(".")
    )


def is_within_limits(rows: int, cells: int) -> bool:
    return rows <= limits.TABLE_ROWS and cells <= limits.TABLE_CELLS


def check_size(rows: int, cells: int, file: str) -> None:
    if not is_within_limits(rows, cells):
        raise too_large(file)


def too_large(file: str) -> InputError:
    hint = (
        f"The limits are {limits.TABLE_ROWS} rows and {limits.TABLE_CELLS} cells. Keep only what is needed."
    )
    return InputError(Problem("the table is too large.", hint, file))
