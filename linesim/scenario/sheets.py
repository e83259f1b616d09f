"""A CSV file or a workbook as rows of cells, before anything is made of them."""

import csv
import datetime as dt
import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from linesim.errors import InputError, Problem
from linesim.scenario import limits, units
from linesim.scenario.numbers import NUMBER, tidy
from linesim.scenario.text import decode

Cell = str | float
"""Text, which is "" for an empty cell, or a number that a workbook holds as one."""

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NO_DELIMITER = "\0"
_SAVE_AGAIN = "Save it again as .xlsx or .csv, with no password."
_CELL_ADDRESS = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})([0-9]{1,7})"[^>]*(?<!/)>')


class Row(NamedTuple):
    line: int
    cells: tuple[Cell, ...]


class Sheet(NamedTuple):
    """The rows that hold anything. A CSV file is one sheet with no name; a workbook's have no delimiter."""

    name: str
    rows: list[Row]
    delimiter: str = ""


def read_sheets(content: bytes, file: str) -> list[Sheet]:
    if content.startswith((_ZIP, _OLD_EXCEL)):
        return _workbook(content, file)
    check_size(max(content.count(b"\n"), content.count(b"\r") // 2), 0, file)  # Before the slow decoding.
    return [_delimited(decode(content, file), file)]


def is_number(cell: Cell) -> bool:
    """Whether the cell holds a number, bare or with a unit."""
    if not isinstance(cell, str):
        return True
    found = NUMBER.match(text := tidy(cell))
    return bool(found and (found.end() == len(text) or units.is_any_unit(text[found.end() :])))


def _rows(numbered: Iterable[tuple[int, Iterable[object]]]) -> list[Row]:
    rows = []
    for line, values in numbered:
        cells = [_cell(value) for value in values]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append(Row(line, tuple(cells)))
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
    mend = (
        f"The limits are {limits.TABLE_ROWS} rows and {limits.TABLE_CELLS} cells. Keep only what is needed."
    )
    raise InputError(Problem("the table is too large.", mend, file))


def _delimited(text: str, file: str) -> Sheet:
    if declared := re.match(r'"?sep=([;,|\t])"?[;,\t]*(?=\n)', text, re.IGNORECASE):
        text = text[declared.end() :]
    delimiter = declared[1] if declared else _delimiter(text[:50_000])
    rows = text.count("\n")
    check_size(rows, rows + text.count(delimiter), file)
    return Sheet("", _rows(_records(text, delimiter, file)), delimiter)


def _records(text: str, delimiter: str, file: str) -> Iterator[tuple[int, list[str]]]:
    # Strict, since a quote left open would swallow the rows after it. It allows no padding after a quote.
    text = re.sub(f'" +(?=[{re.escape(delimiter)}\n]|$)', '"', text)
    reader, line = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True), 1
    try:
        for record in reader:
            yield line, record
            line = reader.line_num + 1
    except csv.Error:
        mend = "Close the quote, and double any quote inside a cell."
        raise InputError(Problem("a cell does not end where it should.", mend, file, line)) from None


def _delimiter(start: str) -> str:
    lines = [line for line in re.sub(r'"[^"]*"', "x", start).split("\n") if line.strip()]
    counts = {mark: sum(mark in line.strip() for line in lines) for mark in "\t;|,"}
    for mark in "\t;|":
        if 2 * counts[mark] > len(lines):
            return mark
    if _is_one_column(lines):
        # Empty columns beside it leave their delimiters at the ends of the lines.
        edges = {edge for line in lines for edge in (line[0], line[-1])}
        return next((mark for mark in "\t;" if mark in edges), _NO_DELIMITER)
    return max("\t;|,", key=lambda mark: counts[mark] * (1 if mark == "," else 2))


def _is_one_column(lines: list[str]) -> bool:
    """Whether the commas, if any, are decimal marks: numbers under a header such as `bore` or `bore, mm`."""
    numbers = [is_number(line.strip(" \t;")) for line in lines]
    if 2 * sum(numbers) < len(lines) or not any(numbers):
        return False
    if (first := numbers.index(True)) == 0:
        return True
    _, comma, rest = lines[first - 1].partition(",")
    return not comma or units.is_any_unit(rest) or not any("," in line for line in lines[first:])


def _workbook(content: bytes, file: str) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    try:
        if content.startswith(_ZIP):
            _check_unpacked(content, file)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets, cells = [], 0
        for sheet in map(book.get_sheet_by_name, names):
            last_row, last_column = sheet.end or (0, 0)
            cells += (last_row + 1) * (last_column + 1)
            check_size(last_row, cells, file)
            sheets.append(Sheet(sheet.name, _rows(enumerate(sheet.to_python(skip_empty_area=False), 1))))
    except (CalamineError, zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError):
        raise InputError(Problem("this is not a workbook that can be read.", _SAVE_AGAIN, file)) from None
    return sheets


def _check_unpacked(content: bytes, file: str) -> None:
    """The reader lays out a sheet's whole rectangle, so one stray cell far away could take gigabytes."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
            mend = f"The limit is {limits.UNPACKED_WORKBOOK_BYTES / 1e6:g} MB. Keep only one sheet."
            raise InputError(Problem("the workbook is too large when unpacked.", mend, file))
        for name in archive.namelist():
            if "worksheets/" in name:
                _check_sheet(archive.read(name), file)
            elif name == "content.xml":
                for sheet in archive.read(name).split(b"<table:table "):
                    _check_open_document_sheet(sheet, file)


def _check_open_document_sheet(xml: bytes, file: str) -> None:
    """Cells have no address here, and a run of equal rows or cells is written once, with its length."""

    def repeats(tag: bytes) -> int:
        found = re.search(rb'-repeated="([0-9]{1,12})"', tag.partition(b">")[0])
        return int(found[1]) if found else 1

    check_size(0, xml.count(b"office:value-type"), file)
    rows = columns = 0
    for row in xml.split(b"<table:table-row")[1:]:
        rows += repeats(row)
        if (last := row.rfind(b"office:value-type")) >= 0:
            cells = re.split(b"<table:(?:covered-)?table-cell", row[: row.find(b">", last)])[1:]
            columns = max(columns, sum(map(repeats, cells)))
            check_size(rows, rows * columns, file)


def _check_sheet(xml: bytes, file: str) -> None:
    check_size(xml.count(b"</c></row>"), xml.count(b"</c>"), file)  # Counting is much quicker than searching.
    if addresses := _CELL_ADDRESS.findall(xml):
        rows = max(int(row) for _, row in addresses)
        last = max({letters for letters, _ in addresses}, key=lambda letters: (len(letters), letters))
        columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
        check_size(rows, rows * columns, file)
