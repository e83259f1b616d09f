"""The one reader of users' tables, in CSV or Excel: it finds the sheet, the header and the columns."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from linesim.errors import InputError, Problem
from linesim.scenario.field_errors import listed, shown, suggestion
from linesim.scenario.parsing import units
from linesim.scenario.parsing.dates import looks_like_date
from linesim.scenario.parsing.numbers import DecimalMark
from linesim.scenario.parsing.text import decode, doubt_about_encoding
from linesim.scenario.tables.columns import Column, comparable, marks_in, split_header, text_of
from linesim.scenario.tables.data_files import DataFiles, with_its_values
from linesim.scenario.tables.delimited import ALIGNED, read_delimited
from linesim.scenario.tables.qdas import Characteristic, is_qdas, read_qdas
from linesim.scenario.tables.sheets import Cell, Sheet, SheetRow, check_size, is_number, too_large
from linesim.scenario.tables.summary_rows import summary_lines
from linesim.scenario.tables.web_page import is_web_page, read_web_page
from linesim.scenario.tables.workbooks import is_workbook, read_workbook

_HEADER_WITHIN = 100


@dataclass(frozen=True)
class InputTable:
    """The rows under a header. `warnings` names any row with content that was left out."""

    file: str
    headers: tuple[str, ...]
    rows: tuple[SheetRow, ...]
    warnings: tuple[str, ...] = ()
    delimiter: str = ""
    sheet: str = ""
    header_line: int | None = None
    characteristics: tuple[Characteristic, ...] = ()
    """Of a Q-DAS file, one for each column."""

    @cached_property
    def columns(self) -> list[Column]:
        """Those with a header or a value. One with no header goes by its number, from 1."""
        lines, files = tuple(row.line for row in self.rows), tuple(row.file for row in self.rows)
        return [
            Column(self.file, header or str(index + 1), cells, lines, self._decimal_marks, files)
            for index, header in enumerate(self.headers)
            if (cells := tuple(_at(row, index) for row in self.rows)).count("") < len(cells) or header
        ]

    def find(self, *names: str) -> Column | None:
        """The column with the first of these names that any has, whatever its case, spacing and unit."""
        numbered = {comparable(each.number): comparable(each.header) for each in self.characteristics}
        for name in (numbered.get(name, name) for name in map(comparable, names)):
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
            unnamed = [
                row.line
                for row, text in zip(table.rows, texts, strict=True)
                if not text and _holds_values(row)
            ]
            more = table.left_out(unnamed, f"no value under {shown(name)}")
            table = replace(table, rows=rows, warnings=(*table.warnings, *more))
        return table

    def left_out(self, lines: Collection[int], why: str) -> list[str]:
        """The warning that these rows were not used, if there are any."""
        return _left_out(self.file, lines, why)

    def _decimal_marks(self) -> set[DecimalMark]:
        """Semicolons suggest a country with the decimal comma, where 1.500 is as ambiguous as 1,500."""
        proven = marks_in(cell for row in self.rows for cell in row.cells)
        return proven or ({".", ","} if self.delimiter == ";" else set())


def read_table(
    path: Path,
    expected: Collection[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    *,
    statistics: bool = True,
) -> InputTable:
    """The table in a file. Any of the `expected` names marks its header row and sheet. Raises InputError."""
    files = DataFiles(Path())
    return pooled_table(files, str(path), TableOptions(tuple(expected), sheet, encoding, statistics))


class TableOptions(NamedTuple):
    expected: tuple[str, ...] = ()
    sheet: str | None = None
    encoding: str | None = None
    statistics: bool = True
    """Whether rows such as "Min" and "Max" are left out."""


def pooled_table(files: DataFiles, name: str, options: TableOptions) -> InputTable:
    """The table in this file, or the rows of all files that match this pattern."""
    first, *others = tables = [
        parse_table(b"\n".join(map(files.content, with_its_values(each))), files.label(each), *options)
        for each in files.matching(name)
    ]
    if not others:
        return first
    for table in others:
        if list(map(comparable, table.headers)) != list(map(comparable, first.headers)):
            cause = f"its columns differ from those of {first.file}."
            raise InputError(
                Problem(cause, "Give a pattern that matches only files of one kind.", table.file)
            )
    rows = tuple(row._replace(file=table.file) for table in tables for row in table.rows)
    check_size(len(rows), len(rows) * len(first.headers), files.label(name))
    warnings = tuple(text for table in tables for text in table.warnings)
    return replace(first, file=files.label(name), rows=rows, warnings=warnings)


@lru_cache(maxsize=8)  # Each point of a sweep reads the same tables again.
def parse_table(
    content: bytes,
    file: str,
    expected: tuple[str, ...] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    statistics: bool = True,
) -> InputTable:
    names = set(map(comparable, expected))
    if is_workbook(content):
        if encoding:
            raise InputError(Problem("a workbook has no encoding to choose.", "Remove `encoding`.", file))
        sheets = read_workbook(content, file)
        table = _table_of(_choose(sheets, names, sheet, file), names, file, statistics=statistics)
        unread = [shown(each.name) for each in sheets if each.is_too_large and sheet is None]
        return replace(
            table,
            warnings=(
                *table.warnings,
                *(f"{file}: left out the sheet {each}: it is too large." for each in unread),
            ),
        )
    check_size(max(content.count(b"\n"), content.count(b"\r") // 2), 0, file)  # Before the slow decoding.
    text, doubts = decode(content, file, encoding), [] if encoding else doubt_about_encoding(content, file)
    if is_qdas(text):
        found, characteristics = read_qdas(text, file)
        headers = tuple(each.header for each in characteristics)
        rows = tuple(_choose([found], names, sheet, file).rows[1:])
        return InputTable(file, headers, rows, tuple(doubts), characteristics=tuple(characteristics))
    sheets = read_web_page(text, file) if is_web_page(text) else [read_delimited(text, file)]
    table = _table_of(_choose(sheets, names, sheet, file), names, file, statistics=statistics)
    return replace(table, warnings=(*doubts, *table.warnings))


def _table_of(chosen: Sheet, names: set[str], file: str, *, statistics: bool) -> InputTable:
    start = _header_row(chosen.rows, names)
    headers = [] if start is None else [text_of(cell) for cell in chosen.rows[start].cells]
    body = chosen.rows[0 if start is None else start + 1 :]
    # A header that is merged with the cell below it stands in both rows.
    below = [
        cell * (cell != header) if isinstance(cell, str) else cell
        for cell, header in zip_longest(body[0].cells if body else (), headers, fillvalue="")
    ]
    if headers and any(below) and _holds_units(second := SheetRow(0, tuple(below))):
        headers = [_with_unit(header, _at(second, index)) for index, header in enumerate(headers)]
        body = body[1:]
    heading = () if start is None else chosen.rows[start].cells
    # The rows of a web page may all be on one line, so they are told apart by their places.
    numbered = [row._replace(line=place) for place, row in enumerate(body) if row.cells != heading]
    kept = {row.line for row in numbered} - summary_lines(numbered, statistics=statistics)
    rows = tuple(row for place, row in enumerate(body) if place in kept)
    extra = {row.line for place, row in enumerate(body) if place not in kept}
    if not rows:
        raise InputError(
            Problem("the table has no rows of values.", "Put them under a row of headers.", file)
        )
    if headers and chosen.delimiter == ",":
        _check_widths(rows, len(headers), file)
    if chosen.delimiter == ALIGNED and (
        odd := next((row for row in rows if len(row.cells) != len(headers or rows[0].cells)), None)
    ):
        cause = "the columns are aligned by spaces, and it is ambiguous which of them this row fills."
        raise InputError(Problem(cause, "Write - in an empty cell, or save the file as CSV.", file, odd.line))
    headers += [""] * (max(len(row.cells) for row in rows) - len(headers))
    check_size(len(rows), len(headers) * len(rows), file)
    warnings = _left_out(file, sorted(extra), "a total, a statistic, a comment or a repeated header")
    header_line = None if start is None else chosen.rows[start].line
    return InputTable(file, tuple(headers), rows, tuple(warnings), chosen.delimiter, chosen.name, header_line)


def _at(row: SheetRow, index: int) -> Cell:
    return row.cells[index] if index < len(row.cells) else ""


def _holds_units(row: SheetRow) -> bool:
    texts = [text_of(cell).strip("()[]") for cell in row.cells]
    return all(text in ("", "-", "pcs", "шт", "шт.") or units.is_any_unit(text) for text in texts)


def _with_unit(header: str, below: Cell) -> str:
    unit = text_of(below).strip("()[]")
    return f"{header} ({unit})" if units.is_any_unit(unit) and split_header(header)[1] != unit else header


def _left_out(file: str, lines: Collection[int], why: str) -> list[str]:
    which = f"line{'s' * (len(lines) > 1)} {listed(lines, most=6)}"
    return [f"{file}: left out {which}: {why}."] if lines else []


def _matches(row: SheetRow, names: set[str]) -> int:
    texts = [cell for cell in row.cells if isinstance(cell, str) and cell]
    return sum(comparable(text) in names or comparable(split_header(text)[0]) in names for text in texts)


def _choose(sheets: list[Sheet], names: set[str], wanted: str | None, file: str) -> Sheet:
    if wanted is not None:
        if found := [sheet for sheet in sheets if comparable(sheet.name) == comparable(wanted)]:
            if found[0].is_too_large:
                raise too_large(file)
            return found[0]
        hint = suggestion(wanted, filter(None, (sheet.name for sheet in sheets)), "A CSV file has no sheets.")
        raise InputError(Problem(f"there is no sheet {shown(wanted)}.", hint, file))
    shown_sheets = [sheet for sheet in sheets if not sheet.is_hidden and (sheet.rows or sheet.is_too_large)]
    if not (filled := [sheet for sheet in shown_sheets or sheets if sheet.rows]):
        if any(sheet.is_too_large for sheet in sheets):
            raise too_large(file)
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
