import csv
import json
import webbrowser
import zipfile
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from linesim.cli import main
from linesim.report.base import page
from linesim.report.base.blocks import Table
from linesim.report.base.files import write_report
from linesim.report.base.spreadsheets import csv_line
from linesim.report.run.exports import write_run

AWKWARD = Path(__file__).with_name("awkward.yaml")


@pytest.fixture(scope="module")
def result(awkward):
    return awkward


@pytest.fixture(scope="module")
def folder(result, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    write_run(result, folder, "line")
    return folder


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_csv_has_the_documents_names_and_all_its_digits(folder):
    document = json.loads((folder / "line.json").read_text(encoding="utf-8"))
    kpis = {row["key"]: row for row in rows(folder / "line" / "kpis.csv")}
    assert kpis.keys() == document["kpis"].keys()
    assert float(kpis["lead_time_s"]["value_high"]) == document["kpis"]["lead_time_s"]["high"]
    machine = next(row for row in rows(folder / "line" / "equipment.csv") if row["name"] == "[red]")
    assert float(machine["states.idle"]) == document["equipment"]["[red]"]["states"]["idle"]["mean"]
    assert len(rows(folder / "line" / "replications.csv")) == 3


@pytest.mark.parametrize(
    ("group", "nested"), [("equipment", {"states"}), ("joints", {"energy_accounts_kwh", "sizes", "groups"})]
)
def test_no_result_is_missing_from_the_tables(result, folder, group, nested):
    member = next(iter(result.to_dict()[group].values()))
    assert member.keys() - nested <= rows(folder / "line" / f"{group}.csv")[0].keys()


@pytest.mark.parametrize("text", ["=SUM(A1)", "+1", "-x", "@cmd", " =1", "\t1"])
def test_csv_text_never_starts_a_formula(text):
    assert next(csv.reader([csv_line([text, -1.5])])) == [f"'{text}", "-1.5"]


def test_the_workbook_holds_numbers_as_numbers_and_names_as_text(result, folder):
    header, *body = (
        CalamineWorkbook.from_path(folder / "line.xlsx").get_sheet_by_name("Equipment").to_python()
    )
    robot = dict(zip(header, next(row for row in body if row[0] == "=SUM(A1)"), strict=True))
    assert robot["Working, K"] == pytest.approx(result.equipment["=SUM(A1)"].utilization.mean)
    with zipfile.ZipFile(folder / "line.xlsx") as book:
        assert not any(b"<f>" in book.read(name) for name in book.namelist())


def test_report_rebuilds_the_same_page_from_the_saved_run(folder, monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", lambda address: opened.append(address) or True)
    assert main(["report", str(folder / "line.json"), "--out", str(folder / "again"), "--open"]) == 0
    for name in ("line.html", "line/equipment.csv"):
        assert (folder / "again" / name).read_bytes() == (folder / name).read_bytes()
    assert opened == [(folder / "again" / "line.html").resolve().as_uri()]


def test_report_refuses_what_is_not_a_saved_run(capsys):
    assert main(["report", str(AWKWARD)]) == 2
    assert "not the result of a run" in capsys.readouterr().err


def test_a_failure_leaves_the_previous_files_whole(result, folder, monkeypatch):
    before = {path: path.stat().st_mtime_ns for path in folder.rglob("*.*")}
    monkeypatch.setattr(page, "_plotly_js", lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        write_run(result, folder, "line")
    assert {path: path.stat().st_mtime_ns for path in folder.rglob("*.*")} == before


def test_a_table_that_a_later_run_lacks_is_deleted(tmp_path):
    empty = page.Page("Run", "Line", "")
    write_report(tmp_path, "line", empty, tables=[Table("Orders", ["Order"], [["A"]])])
    assert (tmp_path / "line" / "orders.csv").exists()
    write_report(tmp_path, "line", empty, tables=[Table("Orders", ["Order"], [])])
    assert not (tmp_path / "line" / "orders.csv").exists()
