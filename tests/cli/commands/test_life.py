import json
from pathlib import Path

import pytest
import xlsxwriter

from linesim.cli import main
from linesim.scenario import load

COILS = "coil,time (h)\nA,15901\nB,16779\nC,17530\nD,18333\nE,19459\n"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def life(capsys):
    def run(text, *flags, status=0):
        Path("records.csv").write_text(text, encoding="utf-8")
        assert main(["life", "records.csv", "--json", *flags]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out)

    return run


def test_the_five_coils_give_the_reference_life_and_bound(life):
    found = life(COILS, "--shape", "2.5")
    distribution = found["laws"][found["best"]]
    assert (distribution["gamma_life"], distribution["gamma_life_bound"]) == pytest.approx(
        (14660, 9599), abs=5
    )
    assert "Too little data" in found["warnings"][0]
    assert not Path("reports").exists()


# With shape 1 the scale is the total time run over the failures: (100 + 300 + 800) / 2.
@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("time (h),status\n100,failed\n300,Failed\n800,still running\n", []),
        ("hours,failed\n100,1\n300,1\n800,0\n", []),
        ("hours,censored\n100,\n300,\n800,x\n", []),
        ("life [h],outcome\n100,failure\n300,failure\n800,OK\n", []),
        ("time (h)\n100\n300\n800+\n", []),
        ("time\n100 h\n18000 min\n>800 h\n", []),
        ("100\n300\n800+\n", ["--unit", "h"]),
        ("time (h),count,status\n100,1,failed\n300,1,failed\n400,2,running\n0,3,running\n", []),
        ("from (h),to (h),count\n100,100,1\n300,300,1\n800,,1\n", []),
        ("Наработка, ч;Состояние\n100,0;отказ\n300,0;отказ\n800,0;работает\n", []),
        ("wait (h),run (h)\n1,100\n2,300\n3,800+\n", ["--column", "run"]),
        ("type,hours\nA,100\nB,7\nA,300\nA,800+\n", ["--where", "type=A"]),
    ],
)
def test_running_units_count_however_they_are_marked(life, text, flags):
    found = life(text, "--shape", "1", *flags)
    assert (found["unit"], found["failures"]) == ("h", 2)
    assert found["laws"]["weibull"]["scale"] == pytest.approx(600, rel=1e-4)


def test_a_workbook_gives_what_its_csv_gives(life, capsys):
    with xlsxwriter.Workbook("records.xlsx") as book:
        book.add_worksheet("Old").write_column(0, 0, ["time (h)", 1, 2, 3])
        book.add_worksheet("New").write_column(2, 1, ["time (h)", 15901, 16779, 17530, 18333, 19459])
    assert main(["life", "records.xlsx", "--sheet", "New", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["laws"] == life(COILS)["laws"]


def test_gamma_and_confidence_give_the_exponential_distributions_closed_forms(life):
    distribution = life("time (d)\n50\n", "--gamma", "90%", "--confidence", "80")["laws"]["weibull"]
    assert (distribution["gamma_life"], distribution["gamma_life_bound"]) == pytest.approx(
        (5.268, 5.268 / 1.6094), rel=1e-3
    )


@pytest.mark.parametrize(
    "text", [COILS, "from (d),to (d),count\n0,10,60\n10,20,50\n20,30,45\n30,40,200\n40,50,400\n50,60,20\n"]
)
def test_the_lines_paste_into_a_scenario_and_mean_the_same_there(life, text):
    found = life(text, "--repair", "1,5 h", "--clock", "calendar")
    pasted = "".join(f"    {line}\n" for line in found["scenario_lines"].splitlines())
    Path("line.yaml").write_text(
        f"equipment:\n  a: {{type: storage}}\n  b: {{type: storage}}\n  coil:\n    type: machine\n{pasted}"
        "routes: {part: [{at: a}, {at: coil, time: 1 min}, {at: b}]}\n"
    )
    (failure,) = load("line.yaml").equipment["coil"].failures
    seconds = {"h": 3600, "d": 86_400}[found["unit"]]
    assert failure.between.mean == pytest.approx(
        found["laws"][found["best"]]["mean_life"] * seconds, rel=1e-3
    )
    assert (failure.repair.mean, failure.clock) == (5400, "calendar")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("coil,time (h)\nA,100\nB,\nC,300\n", "left out line 3"),
        ("time (h),scrapped\n100,1\n300,0\n", 'column "scrapped" was not read'),
        ("time (h),failures\n100,1\n300,0\n", "line 3: the count is 0"),
        ("from (h),to (h),pieces\n0,100,7\n100,200,9\n", "each row is taken as one unit"),
        ("time (h)\n100+\n300+\n", "nothing has failed yet"),
    ],
)
def test_what_is_left_out_is_said(life, text, warning):
    assert warning in life(text)["warnings"][0]


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("time\n100\n", [], 'records.csv:2: in column "time", 100 has no unit'),
        ("time (h)\n100\n-5\n", [], "records.csv:3"),
        ("time (h)\n100\n0\n", [], "failed at time 0"),
        ("time (h),status\n100,1\n200,0\n", [], "does not say whether the unit has failed"),
        ("from (h),to (h),count\n200,100,3\n", [], "ends before it has begun"),
        ("from (h),to (h),count\n0,100,2.5\n", [], "not a whole number"),
        ("from,to\n2024-01-13,2024-05-20\n", [], "holds dates"),
        ("a,b\n1,2\n", [], "--column"),
        (COILS, ["--unit", "d"], "is in h"),
        (COILS, ["--unit", "kg"], "--unit"),
        (COILS, ["--gamma", "0.99"], "Give a percentage"),
        (COILS, ["--shape", "nan"], "--shape"),
        (COILS, ["--where", "coil"], "HEADER=VALUE"),
    ],
)
def test_bad_input_is_refused_with_its_place(life, text, flags, words):
    assert words in life(text, *flags, status=2)


@pytest.mark.parametrize("text", [COILS, "time (h)\n100+\n"])
def test_the_terminal_and_the_report_give_the_same_answer(capsys, text):
    Path("coils.csv").write_text(text)
    assert main(["life", "coils.csv"]) == 0
    answer = capsys.readouterr().out.splitlines()[1].strip()
    page = Path("reports/coils-life.html").read_text(encoding="utf-8")
    assert answer in page
    assert ("Probability plot" in page) == (text == COILS)
