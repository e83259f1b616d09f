"""Tables as CSV and Excel files, at full precision. Text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from linesim.report.base.blocks import Cell, Quantity, Table
from linesim.report.base.numbers import bounds, rounded
from linesim.report.base.theme import ACCENT

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NOT_IN_SHEET_NAMES = re.compile(r"[\[\]:*?/\\']")
_EXCEL_ROWS = 1_048_576


def csv_line(cells: Iterable[object]) -> str:
    """One line of CSV. Text that a with_intervalssheet would run as a formula gets an apostrophe in front."""
    line = io.StringIO()
    csv.writer(line).writerow(
        f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in cells
    )
    return line.getvalue()


def csv_text(table: Table) -> str:
    """The table as CSV. It starts with a byte order mark, so that Excel reads it as UTF-8."""
    with_intervals = _columns_with_intervals(table)
    rows = ([value for value, _ in _expanded(row, with_intervals)] for row in table.rows)
    header = (
        _header(table.keys, with_intervals, "_") if table.keys else _header(table.columns, with_intervals)
    )
    return "\ufeff" + csv_line(header) + "".join(map(csv_line, rows))


def workbook(tables: Iterable[Table]) -> bytes:
    """An Excel workbook with a sheet for each table that has rows, named by its title."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        formats = _Formats(book)
        for table in tables:
            if table.rows:
                taken = {sheet.name.lower() for sheet in book.worksheets()}
                _fill(book.add_worksheet(_sheet_name(table.title, taken)), table, formats)
    return content.getvalue()


class _Formats(dict[str, Any]):
    """A workbook's cell formats by number format, each made once."""

    def __init__(self, book: Any) -> None:
        self.book = book
        self.header = book.add_format(
            {"bold": True, "font_color": "white", "bg_color": ACCENT, "text_wrap": True, "valign": "top"}
        )

    def __missing__(self, pattern: str) -> Any:
        return self.setdefault(pattern, self.book.add_format({"num_format": pattern}))


def _fill(sheet: Any, table: Table, formats: _Formats) -> None:
    with_intervals = _columns_with_intervals(table)
    header = _header(table.columns, with_intervals)
    widths = [max(10, min(len(title) + 3, 24)) for title in header]
    for column, title in enumerate(header):
        sheet.write_string(0, column, title, formats.header)
    for line, row in enumerate(table.rows[: _EXCEL_ROWS - 1], start=1):
        for column, (value, cell) in enumerate(_expanded(row, with_intervals)):
            if isinstance(value, str):
                sheet.write_string(line, column, value, formats["@"])
                widths[column] = max(widths[column], min(len(value) + 2, 100))
            elif value is not None:
                sheet.write_number(line, column, value, formats[_number_format(cell)])
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, min(len(table.rows), _EXCEL_ROWS - 1), len(header) - 1)


def _number_format(cell: Quantity) -> str:
    """Excel's pattern for the digits that a page would show."""
    decimals = len(rounded(cell.value, cell.unit)[0].partition(".")[2])
    return f"{0:.{decimals}f}" + ("%" if cell.unit == "%" else "")


def _sheet_name(title: str, taken: set[str]) -> str:
    name = stem = _NOT_IN_SHEET_NAMES.sub(" ", title)[:27].strip() or "Sheet"
    copies = 1
    while name.lower() in taken:
        copies += 1
        name = f"{stem} {copies}"
    return name


def _columns_with_intervals(table: Table) -> set[int]:
    """The columns that hold estimates. Each is written as three columns: mean, low and high."""

    def is_estimate(cell: Cell) -> bool:
        value = cell.value if isinstance(cell, Quantity) else cell
        return isinstance(value, Mapping) or hasattr(value, "low")

    return {column for row in table.rows for column, cell in enumerate(row) if is_estimate(cell)}


def _header(titles: Sequence[str], with_intervals: set[int], separator: str = " ") -> list[str]:
    return [
        title + separator + end if end else title
        for column, title in enumerate(titles)
        for end in (("", "low", "high") if column in with_intervals else ("",))
    ]


def _expanded(row: Sequence[Cell], with_intervals: set[int]) -> Iterator[tuple[str | float | None, Quantity]]:
    """Each value of a row, with the quantity that says how to round it."""
    for column, cell in enumerate(row):
        values: Sequence[str | float | None]
        if isinstance(cell, str):
            values, quantity = (cell, None, None), Quantity(None)
        else:
            quantity = cell if isinstance(cell, Quantity) else Quantity(cell)
            values = bounds(quantity.value)
        for value in values[: 3 if column in with_intervals else 1]:
            yield value, quantity
