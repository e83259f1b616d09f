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


class SheetRow(NamedTuple):
    line: int
    cells: tuple[Cell, ...]


class Sheet(NamedTuple):
    """The rows that hold anything. A CSV file is one sheet with no name; a workbook's have no delimiter."""

    name: str
    rows: list[SheetRow]
    delimiter: str = ""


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
        case dt.timedelta():
            return f"{value.total_seconds():.4f} s"
    return str(value)


def check_size(rows: int, cells: int, file: str) -> None:
    if rows <= limits.TABLE_ROWS and cells <= limits.TABLE_CELLS:
        return
    hint = (
        f"The limits are {limits.TABLE_ROWS} rows and {limits.TABLE_CELLS} cells. Keep only what is needed."
    )
    raise InputError(Problem("the table is too large.", hint, file))
