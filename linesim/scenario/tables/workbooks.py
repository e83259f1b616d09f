"""Read an Excel or OpenDocument workbook, after checking its size."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree.ElementTree import ParseError, fromstring

from linesim.errors import InputError, Problem
from linesim.scenario import limits
from linesim.scenario.tables.sheets import Sheet, check_size, is_within_limits, rows_of, too_large

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SAVE_AGAIN = "Save it again as .xlsx or .csv, with no password."
_DIMENSIONS = re.compile(rb"\x00\x02\x0e\x00(.{12})\x00\x00", re.DOTALL)
_CELL_ADDRESS = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})([0-9]{1,7})"[^>]*(?<!/)>')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"

_Range = tuple[tuple[int, int], tuple[int, int]]
"""The row and column of its first and last cells."""


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_workbook(content: bytes, file: str) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        huge = _check_unpacked(content, file) if content.startswith(_ZIP) else _check_old_excel(content, file)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets, cells = [], 0
        for each in (each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet):
            is_hidden = each.visible != SheetVisibleEnum.Visible
            sheet = None if each.name in huge else book.get_sheet_by_name(each.name)
            last_row, last_column = (sheet.end if sheet else None) or (0, 0)
            more = (last_row + 1) * (last_column + 1)
            if sheet is None or not is_within_limits(last_row, cells + more):
                sheets.append(Sheet(each.name, [], is_hidden=is_hidden, is_too_large=True))
                continue
            cells += more
            merged = sheet.merged_cell_ranges or _merged_in_open_document(content, each.name)
            values = _unmerged(sheet.to_python(skip_empty_area=False), merged)
            sheets.append(Sheet(each.name, rows_of(enumerate(values, 1)), is_hidden=is_hidden))
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        EOFError,
        RuntimeError,
        ValueError,
        KeyError,
        ParseError,
    ):
        raise InputError(Problem("this is not a workbook that can be read.", _SAVE_AGAIN, file)) from None
    return sheets


def _unmerged(rows: list[list[Any]], merged: Iterable[_Range]) -> list[list[Any]]:
    """A cell that is merged over several rows holds for each of them."""
    for (top, column), (bottom, _) in merged:
        if top < len(rows) and column < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row[column] = rows[top][column]
    return rows


def _merged_in_open_document(content: bytes, sheet: str) -> Iterator[_Range]:
    """The reader lists merged cells for Excel's formats only."""
    if not content.startswith(_ZIP):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        xml = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    if b"number-rows-spanned" not in xml:
        return
    tables = (each for each in fromstring(xml).iter(f"{_TABLE}table") if each.get(f"{_TABLE}name") == sheet)
    top = 0
    for row in (row for table in tables for row in table.iter(f"{_TABLE}table-row")):
        column = 0
        for cell in row:
            span, repeats = (
                int(cell.get(f"{_TABLE}number-{key}", 1)) for key in ("rows-spanned", "columns-repeated")
            )
            if span > 1:
                yield (top, column), (top + span - 1, column)
            column += repeats
        top += int(row.get(f"{_TABLE}number-rows-repeated", 1))


def _check_old_excel(content: bytes, file: str) -> set[str]:
    """All its sheets are laid out when it is opened, so none may be huge. Each states its own size."""
    for found in _DIMENSIONS.finditer(content):
        first_row, rows, first_column, columns = struct.unpack("<IIHH", found[1])
        if first_row < rows <= 65_536 and first_column < columns <= 256:
            check_size(rows, rows * columns, file)
    return set()


def _check_unpacked(content: bytes, file: str) -> set[str]:
    """The names of the sheets that are too large to read.

    The reader lays out a sheet's whole rectangle, so one stray cell far away could take gigabytes.
    """
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
            hint = f"The limit is {limits.UNPACKED_WORKBOOK_BYTES / 1e6:g} MB. Keep only one sheet."
            raise InputError(Problem("the workbook is too large when unpacked.", hint, file))
        if "content.xml" in archive.namelist():
            for sheet in archive.read("content.xml").split(b"<table:table "):
                _check_open_document_sheet(sheet, file)
        huge = [
            name for name in archive.namelist() if "worksheets/" in name and not _fits(archive.read(name))
        ]
        names = _sheet_names(archive, {name.rpartition("/")[2] for name in huge}) if huge else set()
        if len(names) < len(huge):
            raise too_large(file)
        return names


def _sheet_names(archive: zipfile.ZipFile, parts: set[str]) -> set[str]:
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    ids = {link.get("Id") for link in links if link.get("Target", "").rpartition("/")[2] in parts}
    sheets = fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    return {
        each.get("name", "")
        for each in sheets
        if any(key.endswith("}id") and id_ in ids for key, id_ in each.items())
    }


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


def _fits(xml: bytes) -> bool:
    if not is_within_limits(
        xml.count(b"</c></row>"), xml.count(b"</c>")
    ):  # Counting is quicker than searching.
        return False
    addresses = _CELL_ADDRESS.findall(xml) or [(b"A", b"1")]
    rows = max(int(row) for _, row in addresses)
    last = max({letters for letters, _ in addresses}, key=lambda letters: (len(letters), letters))
    columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
    return is_within_limits(rows, rows * columns)
