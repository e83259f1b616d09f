"""The one table reader, on files as people and programs save them."""

import datetime as dt
import io
import zipfile

import pytest
import xlsxwriter

from linesim.scenario.parsing.units import TIME
from linesim.scenario.tables.reader import read_table

CLEAN = "part,time (s)\nВал,58.5\nВал,1250.25\nОсь,61\n"
SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251")},
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": "part;time (s)\nВал;58,5\nВал;1.250,25\nОсь;61\n",
    "declared": "sep=;\npart;time, с\nВал;58,5\nВал;1\u00a0250,25\nОсь;61\n",
    "quoted": '"part", "time [s]" \n"Вал","58.5"\nВал,"1,250.25"\nОсь,="61"\n',
    "title": "Time study, March\nTime\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,\n\n"),
    "empty columns": ";part;time (s);;\n;Вал;58.5;;\n;Вал;1250.25;;\n;Ось;61;;\n",
    "padded": CLEAN.replace("part,time (s)", " PART ,  Time_s "),
    "full-width": CLEAN.replace("(s)", "（s）").replace("58.5", "５８．５"),
    "row of units": CLEAN.replace("time (s)", "time\n,s"),
    "units twice": CLEAN.replace("time (s)", "time (s)\n-,s"),
    "units in cells": "part,time\nВал,58.5 s\nВал,0:20:50.25\nОсь,1 min 1 s\n",
}


def workbook(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(number, 1, row)
    return content.getvalue()


def open_document(empty_rows):
    """A sheet of times as LibreOffice writes it, with its empty rows and cells in runs."""
    head = '<table:table-cell office:value-type="string"><text:p>time (s)</text:p></table:table-cell>'
    five = '<table:table-cell office:value-type="float" office:value="5"/>'
    blank = '<table:table-cell table:number-columns-repeated="1024"/>'
    rows = "".join(
        f'<table:table-row table:number-rows-repeated="{n}">{cell}{blank}</table:table-row>'
        for n, cell in ((1, head), (empty_rows, ""), (2, five), (500_000, ""))
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr("content.xml", f'<table:table table:name="a">{rows}</table:table>')
    return content.getvalue()


SAVED["Excel"] = workbook(
    Notes=[["Taken in March"]],
    Data=[["Study"], [], ["Part", "Time (s)"], ["Вал", 58.5], ["Вал", "1 250,25"], ["Ось", "61"]],
)


@pytest.fixture
def times(write):
    return lambda content, **options: (
        read_table(write("t.csv", content), ["time"], **options).column("time").quantities(TIME)
    )


@pytest.mark.parametrize("expected", [(), ("time",)], ids=["unaided", "by name"])
@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_table_reads_the_same_however_it_was_saved(write, content, expected):
    table = read_table(write("times.dat", content), expected)
    assert table.column("part").texts() == ["Вал", "Вал", "Ось"]
    assert table.column("time").quantities(TIME) == [58.5, 1250.25, 61]
    assert table.warnings == ()


@pytest.mark.parametrize("header", ["time (s)\n", "time, s\n", "Study; March\n\ntime (s)\n", ""])
def test_one_column_with_decimal_commas_is_not_two(write, header):
    [column] = read_table(write("t.csv", f"{header}58,5\n61\n1,250\n")).columns
    assert column.numbers() == [58.5, 61, 1.25]


def test_another_cell_settles_an_ambiguous_mark(times):
    assert times("time (s);size\n1,500;2.5\n") == [1500]
    assert times("time (s);size\n1.500;2,5\n") == [1500]
    assert times("time (s),size\n1.500,2\n") == [1.5]


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("n;time (s)\n1;20\n2;1,500\n", 3, "ambiguous"),
        ("n;time (s)\n1;20\n2;1.500\n", 3, "ambiguous"),
        ("n,time\n1,1:30\n", 2, "ambiguous"),
        ("n,time (s)\n1,20\n2,58,5\n", 3, "3 cells"),
        ("n,time (s)\n1,20\n\n2,abt 60\n", 4, "not a number"),
        ("n,time (s)\n1,nan\n", 2, "finite"),
        ('n,time (s)\n"1,20\n2,30\n', 2, "quote"),
        ("n,time\n1,20\n", 2, "no unit"),
        ("n,time (mm)\n1,20\n", None, "not in a unit of time"),
        ("n,tiem (s)\n1,20\n", None, 'Did you mean "tiem'),
        ("time (s),time (min)\n1,20\n", None, "2 columns"),
        ("time (s)\n", None, "no rows"),
        ("", None, "empty"),
        ("n,time (s)\nGröße,1\n".encode() + b"caf\xe9,2\n", 3, "encoding"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\0\0\0", None, "not a text file"),
        (b"PK\x03\x04 cut short", None, "not a workbook"),
        (workbook(March=[["time (s)"], [1]], April=[["time (s)"], [2]]), None, '"March" or "April"'),
        (workbook(Data={0: ["time (s)"], 1: [1], 1_000_000: [1, 2, 3]}), None, "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_ambiguous_is_refused_with_its_line_and_cause(times, refusal, content, line, words):
    [problem] = refusal(times, content)
    assert problem.line == line
    assert words in str(problem)


def test_an_open_document_is_measured_before_it_is_laid_out(times, refusal, monkeypatch):
    assert times(open_document(empty_rows=1)) == [5, 5]
    monkeypatch.setattr("python_calamine.CalamineWorkbook", None)
    assert "too large" in refusal(times, open_document(empty_rows=500_000))[0].cause


def test_a_sheet_is_chosen_by_name(times):
    assert times(workbook(March=[["time (s)"], [1]], April=[["time (s)"], [2]]), sheet="april") == [2]


def test_rows_that_are_left_out_are_named(write):
    table = read_table(write("t.csv", "part,time (s)\na,1\npart,time (s)\nb,2\nTotal,3\n"))
    assert table.column("time").numbers() == [1, 2]
    assert "lines 3 and 5" in table.warnings[0]


def test_a_workbooks_own_dates_and_times(write):
    content = workbook(Data=[["due", "time"], [dt.date(2027, 4, 3), dt.time(0, 1, 30)]])
    table = read_table(write("t.xlsx", content))
    assert table.column("due").moments() == [dt.datetime(2027, 4, 3)]
    assert table.column("time").quantities(TIME) == [90]
