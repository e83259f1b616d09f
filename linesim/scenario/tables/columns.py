"""One column of a user's table, read as text, numbers, quantities or dates."""

import datetime as dt
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from linesim.errors import InputError, Problem
from linesim.scenario.field_errors import LOOK_ALIKES, BadValueError, shown
from linesim.scenario.parsing import units
from linesim.scenario.parsing.dates import day_first_in, looks_like_date, parse_moment
from linesim.scenario.parsing.numbers import (
    FULL_WIDTH,
    DecimalMark,
    ambiguous,
    check_magnitude,
    decimal_mark_in,
    has_ambiguous_mark,
    parse_number,
    split_number,
)
from linesim.scenario.parsing.units import TIME, Dimension
from linesim.scenario.tables.sheets import Cell, ClockText, is_number

T = TypeVar("T")

MOST_PROBLEMS = 10
_STOPWATCH = re.compile(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?")
_PLAIN = re.compile(r"-?[0-9]{1,12}(?:[.,](?:[0-9]{1,2}|[0-9]{4,9}))?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")
_SERIAL = re.compile(r"[45][0-9]{4}(?:[.,][0-9]+)?")
_BRACKETED = re.compile(r"(.*\S) ?[(\[]([^()\[\]]+)[)\]]")
_SUFFIXED = re.compile(r"(.*?[^ ,/_])(?:, ?| in | ?/ ?|[ _])([^ ,_]+)")
_NO_VALUE = {"", "-", "–", "—", "n/a", "#n/a", "na", "null", "none", "н/д", "#н/д"}


def comparable(text: Cell) -> str:
    """`text` without what differs between two people's typing of the same name."""
    return re.sub(r"[\s_-]+", " ", text_of(text).upper().translate(LOOK_ALIKES)).strip(" :*").casefold()


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def split_header(header: str) -> tuple[str, str]:
    """The name and the unit in `bore (mm)`, `bore [mm]`, `bore, mm` or `bore_mm`."""
    plain = header[:200].translate(FULL_WIDTH)
    if found := _BRACKETED.fullmatch(plain):
        return found[1], found[2].strip()
    if (found := _SUFFIXED.fullmatch(plain)) and units.is_any_unit(found[2]):
        return found[1], found[2]
    return header, ""


def marks_in(cells: Iterable[Cell]) -> set[DecimalMark]:
    """The decimal marks that these cells use without ambiguity."""
    texts = {cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)}
    return {mark for text in texts if (mark := decimal_mark_in(text)) and is_number(text)}


@dataclass(frozen=True)
class Column:
    """Each reader gives one value a row, None for an empty cell, or raises InputError naming the lines."""

    file: str
    header: str
    cells: tuple[Cell, ...]
    lines: tuple[int, ...]
    table_marks: Callable[[], set[DecimalMark]]
    """The decimal marks that the rest of the table uses, or else those that it may use."""
    files: tuple[str, ...] = ()
    """For each row of a table that is pooled from several files."""

    @property
    def name(self) -> str:
        return split_header(self.header)[0]

    @property
    def unit(self) -> str:
        """What the header gives as the unit, if anything."""
        return split_header(self.header)[1]

    def problem(self, row: int, cause: str, hint: str) -> Problem:
        return Problem(
            f"in column {shown(self.header)}, {cause}",
            hint,
            (self.files[row] if self.files else "") or self.file,
            self.lines[row],
        )

    def texts(self) -> list[str]:
        return [text_of(cell) for cell in self.cells]

    def read(self, reader: Callable[[Cell], T]) -> list[T | None]:
        """Each cell through `reader`, which raises BadValueError."""
        values: list[T | None] = []
        problems = []
        for row, cell in enumerate(self.cells):
            try:
                values.append(None if isinstance(cell, str) and cell.lower() in _NO_VALUE else reader(cell))
            except BadValueError as error:
                problems.append(self.problem(row, error.cause, error.hint))
                if len(problems) == MOST_PROBLEMS:
                    break
        if problems:
            raise InputError(problems)
        return values

    def numbers(self) -> list[float | None]:
        return self.read(self.number)

    def quantities(self, dimension: Dimension, unit: str = "") -> list[float | None]:
        """In SI units. A bare number is in `unit` or the header's, which must agree."""
        unit = self.agreed_unit(dimension, unit)
        return self.read(lambda cell: self.quantity(cell, dimension, unit))

    def moments(self, *beside: "Column") -> list[dt.datetime | None]:
        """A date such as 25/04/2027, here or `beside`, decides the order of day and month for all."""
        orders = {day_first_in(cell) for column in (self, *beside) for cell in column.cells} - {None}
        day_first = orders.pop() if len(orders) == 1 else None
        return self.read(lambda cell: _from_serial(cell) or parse_moment(text_of(cell), day_first))

    @property
    def holds_dates(self) -> bool:
        first = self.cells[:1000]
        if any(looks_like_date(text_of(cell)) for cell in first):
            return True
        numbers = [cell for cell in first if is_number(cell)]
        has_unit = units.is_any_unit(self.unit) or units.is_any_unit(self.header)
        return bool(numbers) and not has_unit and all(map(_from_serial, numbers))

    def count(self, cell: Cell) -> float:
        """A number of pieces, in which `1.000` is more likely a thousand than one."""
        if isinstance(cell, str) and _THOUSANDS.fullmatch(cell) and len(self._marks) != 1:
            whole = f"{shown(cell)} is ambiguous: its point may mark thousands or decimals."
            raise BadValueError(whole, f"Write {cell.replace('.', '')} or {float(cell):g}.")
        return self.number(cell)

    def number(self, cell: Cell) -> float:
        return parse_number(cell, self._decimal_for(cell))

    def quantity(self, cell: Cell, dimension: Dimension, unit: str) -> float:
        if isinstance(cell, str) and _PLAIN.fullmatch(cell):  # Nearly every cell, so this is a fast path.
            number = float(cell.replace(",", "."))
        elif isinstance(cell, str):
            if dimension is TIME and (clock := _STOPWATCH.fullmatch(cell)):
                if clock[3] and self._may_be_minutes(unit):
                    typed = f"{int(clock[1])}:{clock[2]}"
                    cause = (
                        f"{typed} is ambiguous: a spreadsheet takes it for hours and minutes, "
                        "unlike the header."
                    )
                    raise BadValueError(
                        cause, f"Type 0:{int(clock[1]):02}:{clock[2]}, or put (h) in the header."
                    )
                return _stopwatch(clock, unit)
            number, own_unit = split_number(cell, decimal := self._decimal_for(cell))
            if own_unit:
                return units.parse_quantity(cell, dimension, decimal)
        else:
            number = check_magnitude(cell)
        if number and not unit:
            hint = f'Put it in the header, as in "{self.name} ({dimension.usual_unit})".'
            raise BadValueError(f"{number:g} has no unit.", hint)
        return check_magnitude(units.convert(number, unit, dimension)) if unit else 0.0

    def agreed_unit(self, dimension: Dimension, unit: str) -> str:
        """The unit of the bare numbers, or "" if none is stated. Brackets may hold a comment instead."""
        own = self.unit if units.is_unit(self.unit, dimension) else ""
        if not own and not unit and _BRACKETED.fullmatch(self.header) and units.is_any_unit(self.unit):
            cause = f"column {shown(self.header)} is not in a unit of {dimension.name}."
            raise InputError(Problem(cause, "Choose another column, or correct its header.", self.file))
        if own and unit and units.scale_of(own, dimension) != units.scale_of(unit, dimension):
            cause = f"column {shown(self.header)} is in {own}, but the unit given for it is {unit}."
            raise InputError(Problem(cause, "Make the two agree, or give only one.", self.file))
        return unit or own

    def _may_be_minutes(self, unit: str) -> bool:
        return bool(unit) and units.convert(1, unit, TIME) <= 60 and self._lacks_seconds

    @cached_property
    def _lacks_seconds(self) -> bool:
        """A spreadsheet turns 1:30 into 1:30:00, whatever was meant."""
        clocks = [(cell, found) for cell in self.cells if (found := _STOPWATCH.fullmatch(text_of(cell)))]
        is_typed = any(isinstance(cell, ClockText) or int(found[1]) for cell, found in clocks)
        return is_typed and all(found[3] == "00" for _, found in clocks)

    @cached_property
    def _marks(self) -> set[DecimalMark]:
        return marks_in(self.cells) or self.table_marks()

    def _decimal_for(self, cell: Cell) -> DecimalMark | None:
        if not isinstance(cell, str) or not has_ambiguous_mark(cell):
            return None
        if len(self._marks) > 1:
            raise ambiguous(cell)
        return next(iter(self._marks), None)


def _stopwatch(clock: re.Match[str], unit: str) -> float:
    first, second = int(clock[1]), int(clock[2])
    if clock[3]:
        return 3600 * first + 60 * second + float(clock[3].replace(",", "."))
    if not unit or (scale := units.convert(1, unit, TIME)) not in (60, 3600):
        cause = f"{shown(clock[0])} is ambiguous: it may be hours and minutes, or minutes and seconds."
        raise BadValueError(cause, "Write h:mm:ss, or put (h) or (min) in the header.")
    return scale * first + scale / 60 * second


def _from_serial(cell: Cell) -> dt.datetime | None:
    """A spreadsheet's date that has lost its format is a count of days; these run from 2009 to 2064."""
    if not _SERIAL.fullmatch(text := text_of(cell)):
        return None
    return dt.datetime(1899, 12, 30) + dt.timedelta(seconds=round(86_400 * float(text.replace(",", "."))))
