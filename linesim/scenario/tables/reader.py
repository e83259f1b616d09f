"""The one reader of users' tables, in CSV or Excel: it finds the sheet, the header and the columns."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path

from linesim.errors import InputError, Problem
from linesim.scenario import limits
from linesim.scenario.field_errors import listed, shown, suggestion
from linesim.scenario.parsing import units
from linesim.scenario.parsing.dates import looks_like_date
from linesim.scenario.parsing.numbers import DecimalMark
from linesim.scenario.parsing.text import read_bytes
from linesim.scenario.tables.columns import Column, comparable, marks_in, split_header, text_of
from linesim.scenario.tables.delimited import read_delimited
from linesim.scenario.tables.sheets import Cell, Sheet, SheetRow, check_size, is_number
from linesim.scenario.tables.workbooks import is_workbook, read_workbook

_HEADER_WITHIN = 100
_SUMMARY = re.compile(
    r"(grand )?totals?|sum|summe|gesamt|mean|average|итого|всего|сумма|среднее", re.IGNORECASE
)


@dataclass(frozen=True)
class InputTable:
    """The rows under a header. `warnings` names any row with content that was left out."""

    file: str
    headers: tuple[str, ...]
    rows: tuple[SheetRow, ...]
    warnings: tuple[str, ...] = ()
    delimiter: str = ""

    @cached_property
    def columns(self) -> list[Column]:
        """Those with a header or a value. One with no header goes by its number, from 1."""
        lines = tuple(row.line for row in self.rows)
        return [
            Column(self.file, header or str(index + 1), cells, lines, self._decimal_marks)
            for index, header in enumerate(self.headers)
            if (cells := tuple(_at(row, index) for row in self.rows)).count("") < len(cells) or header
        ]

    def find(self, *names: str) -> Column | None:
        """The column with the first of these names that any has, whatever its case, spacing and unit."""
        for name in map(comparable, names):
            found = [column for column in self.columns if comparable(column.header) == name]
            found = found or [column for column in self.columns if comparable(column.name) == name]
            if len(found) > 1:
                cause = f"{len(found)} columns are called {shown(found[0].name)}."
                raise InputError(Problem(cause, "Give each its own header.", self.file))
            if found:
                return found[0]
        return None

    def column(self, *names: str) -> Column:
        """As `find`, but it must be there."""
        if column := self.find(*names):
            return column
        hint = suggestion(names[0], (column.name for column in self.columns))
        raise InputError(Problem(f"there is no column {shown(names[0])}.", hint, self.file))

    def where(self, wanted: Mapping[str, str]) -> "InputTable":
        """The rows that have these values in these columns."""
        table = self
        for name, value in wanted.items():
            texts, sought = table.column(name).texts(), comparable(value)
            rows = tuple(
                row for row, text in zip(table.rows, texts, strict=True) if comparable(text) == sought
            )
            if not rows:
                hint = suggestion(value, dict.fromkeys(filter(None, texts)))
                raise InputError(Problem(f"no row has {shown(value)} under {shown(name)}.", hint, self.file))
            table = replace(table, rows=rows)
        return table

    def left_out(self, lines: Collection[int], why: str) -> list[str]:
        """The warning that these rows were not used, if there are any."""
        return _left_out(self.file, lines, why)

    def _decimal_marks(self) -> set[DecimalMark]:
        """Semicolons suggest a country with the decimal comma, where 1.500 is as ambiguous as 1,500."""
        proven = marks_in(cell for row in self.rows for cell in row.cells)
        return proven or ({".", ","} if self.delimiter == ";" else set())


def read_table(path: Path, expected: Collection[str] = (), sheet: str | None = None) -> InputTable:
    """The table in a file. Any of the `expected` names marks its header row and sheet. Raises InputError."""
    return parse_table(read_bytes(path, limits.TABLE_BYTES), str(path), tuple(expected), sheet)


@lru_cache(maxsize=8)  # Each point of a sweep reads the same tables again.
def parse_table(
    content: bytes, file: str, expected: tuple[str, ...] = (), sheet: str | None = None
) -> InputTable:
    names = set(map(comparable, expected))
    sheets = read_workbook(content, file) if is_workbook(content) else [read_delimited(content, file)]
    chosen = _choose(sheets, names, sheet, file)
    start = _header_row(chosen.rows, names)
    headers = [] if start is None else [text_of(cell) for cell in chosen.rows[start].cells]
    body = chosen.rows[0 if start is None else start + 1 :]
    if headers and body and _holds_units(body[0]):
        headers = [_with_unit(header, _at(body[0], index)) for index, header in enumerate(headers)]
        body = body[1:]
    heading = () if start is None else chosen.rows[start].cells
    extra = {row.line for row in body if row.cells == heading or _is_comment_or_total(row)}
    rows = tuple(row for row in body if row.line not in extra)
    if not rows:
        raise InputError(
            Problem("the table has no rows of values.", "Put them under a row of headers.", file)
        )
    if headers and chosen.delimiter == ",":
        _check_widths(rows, len(headers), file)
    headers += [""] * (max(len(row.cells) for row in rows) - len(headers))
    check_size(len(rows), len(headers) * len(rows), file)
    warnings = _left_out(file, sorted(extra), "a total, a comment or a repeated header")
    return InputTable(file, tuple(headers), rows, tuple(warnings), chosen.delimiter)


def _at(row: SheetRow, index: int) -> Cell:
    return row.cells[index] if index < len(row.cells) else ""


def _holds_units(row: SheetRow) -> bool:
    texts = [text_of(cell).strip("()[]") for cell in row.cells]
    return all(text in ("", "-", "pcs", "шт", "шт.") or units.is_any_unit(text) for text in texts)


def _with_unit(header: str, below: Cell) -> str:
    unit = text_of(below).strip("()[]")
    return f"{header} ({unit})" if units.is_any_unit(unit) and split_header(header)[1] != unit else header


def _is_comment_or_total(row: SheetRow) -> bool:
    first = next(cell for cell in row.cells if cell != "")
    return isinstance(first, str) and bool(first.startswith("# ") or _SUMMARY.fullmatch(first.rstrip(":")))


def _left_out(file: str, lines: Collection[int], why: str) -> list[str]:
    which = f"line{'s' * (len(lines) > 1)} {listed(lines, most=6)}"
    return [f"{file}: left out {which}: {why}."] if lines else []


def _matches(row: SheetRow, names: set[str]) -> int:
    texts = [cell for cell in row.cells if isinstance(cell, str) and cell]
    return sum(comparable(text) in names or comparable(split_header(text)[0]) in names for text in texts)


def _choose(sheets: list[Sheet], names: set[str], wanted: str | None, file: str) -> Sheet:
    if wanted is not None:
        if found := [sheet for sheet in sheets if comparable(sheet.name) == comparable(wanted)]:
            return found[0]
        hint = suggestion(wanted, filter(None, (sheet.name for sheet in sheets)), "A CSV file has no sheets.")
        raise InputError(Problem(f"there is no sheet {shown(wanted)}.", hint, file))
    if not (filled := [sheet for sheet in sheets if sheet.rows]):
        raise InputError(Problem("the file is empty.", "Put the values under a row of headers.", file))
    fitting = [sheet for sheet in filled if any(_matches(row, names) for row in sheet.rows[:_HEADER_WITHIN])]
    fitting = fitting or [sheet for sheet in filled if any(map(_holds_values, sheet.rows))] or filled
    if len(fitting) > 1:
        cause = f"it is ambiguous which sheet to read: {listed((shown(s.name) for s in fitting), 'or')}."
        raise InputError(Problem(cause, "Name the `sheet`, or keep only one.", file))
    return fitting[0]


def _holds_values(row: SheetRow) -> bool:
    return any(is_number(cell) or looks_like_date(cell) for cell in row.cells)


def _width(row: SheetRow) -> int:
    return len(row.cells) - row.cells.count("")


def _header_row(rows: list[SheetRow], names: set[str]) -> int | None:
    """The row with most of the expected names; else the last row of words before the values start."""
    top = rows[:_HEADER_WITHIN]
    scores = [(_matches(row, names), _width(row)) for row in top]
    if scores and max(scores)[0]:
        return scores.index(max(scores))
    usual = Counter(map(_width, rows[-_HEADER_WITHIN:])).most_common(1)[0][0] if rows else 0
    wide = [index for index, row in enumerate(top) if _width(row) >= usual]
    first = next((index for index in wide if _holds_values(top[index])), None)
    if first is None:
        return wide[0] if wide else None
    words = [index for index in range(first) if not _holds_values(top[index])]
    words = [index for index in words if not _holds_units(top[index])] or words
    return max(reversed(words), key=lambda index: _width(top[index]), default=None)


def _check_widths(rows: tuple[SheetRow, ...], width: int, file: str) -> None:
    """An unquoted decimal comma splits a cell in two, and shifts the rest of its row."""
    if wide := next((row for row in rows if len(row.cells) > width), None):
        cause = f"this row has {len(wide.cells)} cells, but the header has {width}."
        hint = "Put values that hold a comma in quotes, or separate the cells with semicolons."
        raise InputError(Problem(cause, hint, file, wide.line))
