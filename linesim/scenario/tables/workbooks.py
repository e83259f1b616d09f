"""Read an Excel or OpenDocument workbook, after checking its size."""

import io
import re
import zipfile
import zlib

from linesim.errors import InputError, Problem
from linesim.scenario import limits
from linesim.scenario.tables.sheets import Sheet, check_size, rows_of

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SAVE_AGAIN = "Save it again as .xlsx or .csv, with no password."
_CELL_ADDRESS = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})([0-9]{1,7})"[^>]*(?<!/)>')


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_workbook(content: bytes, file: str) -> list[Sheet]:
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
            sheets.append(Sheet(sheet.name, rows_of(enumerate(sheet.to_python(skip_empty_area=False), 1))))
    except (CalamineError, zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError):
        raise InputError(Problem("this is not a workbook that can be read.", _SAVE_AGAIN, file)) from None
    return sheets


def _check_unpacked(content: bytes, file: str) -> None:
    """The reader lays out a sheet's whole rectangle, so one stray cell far away could take gigabytes."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
            hint = f"The limit is {limits.UNPACKED_WORKBOOK_BYTES / 1e6:g} MB. Keep only one sheet."
            raise InputError(Problem("the workbook is too large when unpacked.", hint, file))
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
