"""Tables as plants export them give the right values, or a message that names the cause."""

import datetime as dt
import io
import json
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from linesim.analysis.reliability.failure_records import HEADERS, read_records
from linesim.cli import main
from linesim.errors import InputError
from linesim.files import write_together
from linesim.report.run.page import run_page
from linesim.scenario import Scenario, load
from linesim.scenario.field_errors import BadValueError
from linesim.scenario.parsing import units
from linesim.scenario.parsing.dates import parse_moment
from linesim.scenario.tables.reader import parse_table, read_table
from linesim.studies.execution.replications import run_replications
from tests.support.rings import RING_FILE

QDAS = "K0100 2\nK2001/1 10\nK2002/1 BORE\nK2110/1 10\nK2111/1 10,0054\nK2142/0 cm\nK2002/2 LENGTH\n"
BARE = (
    "1.00012E+0001\x140\x0f8\n0\x14255\x0f8\nK0006/0 "
    "batch\n10,0031\x140\x1401.03.2027/06:00:00\x0f8\n10.0025\x0f8\n"
)
KEYED = "K0001/1 10.0012\nK0001/2 8\nK0001/1 0\nK0002/1 256\nK0001/1 10.0031\nK0001/1 10.0025\n"
PART = "id\tactual\nBORE\t{}\nX\t0.002\nEND\n"
SIZES = {
    "statistics": (
        {"a.csv": "no,bore (mm)\nNominal,100\n1,100.012\n2,100.031\n3,100.025\nStd dev,0.01\nUSL:,100.054"},
        {"column": "bore"},
    ),
    "a mean with no label": (
        {"a.csv": "no,bore (mm)\n1,100.012\n2,100.031\n3,100.025\n,100.023"},
        {"column": "bore"},
    ),
    "aligned": (
        {"a.txt": "part no   bore\n  1       100,012\n  2       100,031\n 13       100,025\n"},
        {"column": "bore"},
    ),
    "Q-DAS": ({"a.dfq": QDAS + BARE}, {"column": "BORE"}),
    "Q-DAS by keys and number": ({"a.dfq": QDAS + KEYED}, {"column": 10}),
    "Q-DAS in two files": ({"a.dfd": QDAS, "a.dfx": BARE}, {"column": "BORE"}),
    "a pattern": (
        {f"p{k}.txt": PART.format(size) for k, size in enumerate((100.012, 100.031, 100.025))},
        {"file": "p*.txt", "column": "actual", "where": {"id": "BORE"}},
    ),
    "a web page": (
        {
            "a.xls": "<table><tr><th>id<th>mm<tr><td rowspan=3>A<td>100.012"
            "<tr><td>100.031<tr><td>100.025<tr><td>B<td>7</table>"
        },
        {"column": "mm", "where": {"id": "A"}},
    ),
}


def line_with(folder, files, changes):
    for name, text in {**files, "line.yaml": f"extends: '{RING_FILE}'"}.items():
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return load(folder / "line.yaml", changes)


def bores(scenario):
    return (scenario.joints["seat"].sizes.outer.values * 1e6).tolist()


@pytest.mark.parametrize("kind", SIZES)
def test_three_bores_are_read_from_each_kind_of_file_and_saved_with_the_scenario(tmp_path, kind):
    files, keys = SIZES[kind]
    scenario = line_with(tmp_path, files, {"joints.seat.sizes.outer": {"file": next(iter(files)), **keys}})
    assert bores(scenario) == bores(Scenario.from_stored(scenario.stored())) == pytest.approx([12, 31, 25])
    assert any("3 sizes are too few" in text for text in scenario.warnings)
    assert not any("but the joint has" in text for text in scenario.warnings)


def test_limits_in_a_qdas_file_that_differ_from_the_joints_are_warned_of(tmp_path):
    changes = {"joints.seat.sizes.outer": {"file": "a.dfq", "column": "BORE"}, "joints.seat.fit": "H7/s6"}
    warnings = line_with(tmp_path, {"a.dfq": QDAS + BARE}, changes).warnings
    assert any("are 0 to 54 µm, but the joint has 0 to 35 µm" in text for text in warnings)


def test_a_last_row_that_holds_the_sum_is_left_out_and_named():
    table = parse_table(b"time (s)\n9.5\n12\n10.5\n32\n", "t.csv")
    assert table.columns[0].numbers() == [9.5, 12, 10.5]
    assert "line 5" in table.warnings[0]


def test_merged_cells_hold_for_their_rows_and_hidden_or_huge_sheets_are_passed_over(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet, hidden = book.add_worksheet(), book.add_worksheet()
        sheet.write_row(0, 0, ["feature", "actual"])
        sheet.merge_range(1, 0, 3, 0, "bore")
        sheet.write_column(1, 1, [1, 2, 4])
        hidden.write_column(0, 0, ["actual", 9])
        hidden.hide()
        book.add_worksheet("log").write(900_000, 9000, 1)
    table = read_table(tmp_path / "a.xlsx", ["actual"]).where({"feature": "bore"})
    assert table.column("actual").numbers() == [1, 2, 4]
    assert 'left out the sheet "log"' in table.warnings[0]


def durations(folder, header, days):
    with xlsxwriter.Workbook(folder / "t.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, header)
        sheet.write_column(1, 0, days, book.add_format({"num_format": "h:mm"}))
    return read_table(folder / "t.xlsx").columns[0].quantities(units.TIME)


def test_a_spreadsheets_times_may_pass_a_day_but_are_ambiguous_under_minutes(tmp_path):
    assert durations(tmp_path, "time", [5 / 24, 26 / 24]) == [18_000, 93_600]
    assert durations(tmp_path, "time (min)", [90 / 86_400]) == [90]
    with pytest.raises(InputError, match="1:30 is ambiguous"):
        durations(tmp_path, "time (min)", [1.5 / 24])


def orders(folder, text, **keys):
    return line_with(folder, {"o.csv": text}, {"orders": {"file": "o.csv", **keys}, "run": {}})


def test_an_orders_time_of_day_is_read_and_its_other_columns_are_named(tmp_path):
    text = (
        "product,qty,release date,time,due date,due "
        "time,customer\nshaft,4,2027-03-01,14:00,2027-03-02,0:00,X\n"
    )
    scenario = orders(tmp_path, text)
    assert (scenario.orders[0].release, scenario.orders[0].due) == (14 * 3600, 24 * 3600)
    assert any('not used: "customer"' in text for text in scenario.warnings)


def test_a_thousand_pieces_with_a_point_are_ambiguous(tmp_path):
    with pytest.raises(InputError, match="Write 1000 or 1"):
        orders(tmp_path, "product\tqty\nshaft\t1.000\n")


@pytest.mark.parametrize(
    ("name", "code_page", "keys"),
    [
        ("Hřídel Łożysko", "cp1250", {}),
        ("Größe", "cp1252", {}),
        ("Вал", "cp1251", {}),
        ("άξονας", "cp1253", {"encoding": "cp1253"}),
    ],
)
def test_names_come_out_as_they_were_typed(tmp_path, name, code_page, keys):
    assert (
        orders(tmp_path, f"order,product,qty\n{name},shaft,1\n".encode(code_page), **keys).orders[0].name
        == name
    )


def test_a_code_page_that_cannot_be_told_is_warned_of(tmp_path):
    assert any(
        "`encoding`" in text
        for text in orders(tmp_path, "order,product,qty\nč1,shaft,1\n".encode("cp1250")).warnings
    )


@pytest.mark.parametrize(
    "text",
    [
        "time (h),freq,category\n410,1,F\n45000,1,F\n2000,3,C",
        "hours;Zustand\n410;ausgefallen\n45000;defekt\n2000;läuft\n2000;läuft\n2000;läuft",
        "failures (h),right censored (h)\n410,2000\n45000,2000\n,2000",
    ],
)
def test_running_units_are_not_taken_for_failed_ones(text):
    records = read_records(parse_table(text.encode(), "l.csv", HEADERS))
    assert (records.sample.failures, records.sample.running, records.warnings) == (2, 3, [])


def test_hs_is_no_hectosecond():
    with pytest.raises(BadValueError, match="hs"):
        units.parse_quantity("8 hs", units.TIME)


def test_read_shows_how_a_table_is_understood(tmp_path, capsys):
    (tmp_path / "t.csv").write_text("Cycle times\ncycle;time (s)\n1;9,5\n2;12\nAvg;10,75\n")
    assert main(["read", str(tmp_path / "t.csv"), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["header_line"], found["rows_used"], found["columns"][1]["unit"]) == (2, 2, "s")
    assert "line 5" in found["warnings"][0]
    assert main(["read", str(tmp_path / "t.csv")]) == 0
    assert "2 rows are used, from lines 3 to 4" in capsys.readouterr().out


def test_files_are_replaced_together_or_not_at_all(tmp_path):
    (tmp_path / "a.json").write_text("old")
    (tmp_path / "a.html").mkdir()
    with pytest.raises(InputError, match="A folder has that name"):
        write_together({tmp_path / name: "new" for name in ("a.json", "a.csv", "a.html")})
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.html", "a.json"]
    assert (tmp_path / "a.json").read_text() == "old"


def test_a_folder_that_cannot_be_written_is_refused_before_anything_else(tmp_path, capsys):
    (tmp_path / "file").write_text("")
    assert main(["run", "no-such-scenario.yaml", "--out", str(tmp_path / "file" / "out")]) == 2
    assert "A part of that path is a file" in capsys.readouterr().err


PIECES = [
    "K0100 ",
    "K2002/1 ",
    "K0001/0 ",
    "K0002/2 255",
    "\x0f",
    "\x14",
    "<table>",
    "<tr>",
    "<td rowspan=2>",
    "Min",
    " mm",
    "1.000",
]
TEXTS = st.lists(
    st.sampled_from([*PIECES, *'0123456789\n\n\t;,.:"/- eE()', "  ", "2027-03-01", "h"]), max_size=30
).map("".join)


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.sampled_from(["", "K0100 1\n", "<table>"]), TEXTS)
def test_any_text_gives_a_value_or_a_clear_error(start, text):
    with suppress(InputError):
        table = parse_table((start + text).encode(), "f")
        assert all(len(column.cells) == len(table.rows) for column in table.columns)
        for column in table.columns:
            column.quantities(units.TIME)
    with suppress(BadValueError):
        assert isinstance(units.parse_quantity(text, units.LENGTH), float)
    with suppress(BadValueError):
        assert isinstance(parse_moment(text, None), dt.datetime)


def test_a_report_lists_the_rows_that_it_used(tmp_path):
    changes = {"joints.seat.sizes.outer": {"file": "a.dfq", "column": "BORE"}, "run": {"units": 2}}
    page = run_page(run_replications(line_with(tmp_path, {"a.dfq": QDAS + BARE}, changes)))
    assert page.assumptions["Files read"] == 'a.dfq, column "BORE (cm)": 3 rows'


def test_merged_cells_of_an_open_document_sheet_hold_for_their_rows():
    def cell(text, attributes=""):
        return (
            '<table:table-cell office:value-type="string" '
            f"{attributes}><text:p>{text}</text:p></table:table-cell>"
        )

    gap, covered = '<table:table-cell table:number-columns-repeated="2"/>', "<table:covered-table-cell/>"
    rows = [
        gap + cell("feature") + cell("actual"),
        gap + cell("bore", 'table:number-rows-spanned="2"') + cell(1),
        gap + covered + cell(2),
        gap + cell("width") + cell(9),
    ]
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = '<table:table-row table:number-rows-repeated="3"><table:table-cell/></table:table-row>'
    body += "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(content := io.BytesIO(), "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="A">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    table = parse_table(content.getvalue(), "a.ods").where({"feature": "bore"})
    assert table.column("actual").numbers() == [1, 2]


def test_an_old_workbook_with_one_far_cell_is_refused_before_it_is_laid_out():
    with pytest.raises(InputError, match="the table is too large"):
        read_table(Path(__file__).with_name("far-cell.xls"))
