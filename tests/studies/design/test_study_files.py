import pandas as pd
import pytest

from linesim.errors import InputError
from linesim.studies.design.space import Space
from linesim.studies.design.study import open_study
from tests.support.study_lines import BUFFER, line, optimize, saved, serial, sweep

TIME = "routes.part.1.time"
MEANT = [("Slow", {BUFFER: 1, TIME: "1.5 min"}), ("Быстрый", {TIME: "0.5 min"})]


def cases_in(source):
    return [(case.name, case.settings) for case in Space(open_study(line(60, 60), cases=source)).cases]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (f"case,{BUFFER},{TIME}\nSlow,1,1.5 min\nБыстрый,,0.5 min\n", "utf-8"),
        (f"Plans\r\n\r\nCase;{BUFFER};{TIME} (min);note\r\nSlow;1;1,5;old\r\nБыстрый;;0,5;\r\n", "cp1251"),
        (f" CASE \t{BUFFER.upper()}\t{TIME.title()} [min]\nSlow\t1.0\t1.5\nБыстрый\t-\t.5\n", "utf-16"),
    ],
)
def test_a_table_of_cases_is_read_however_it_was_saved(tmp_path, text, encoding):
    (tmp_path / "cases.csv").write_bytes(text.encode(encoding))
    assert cases_in(tmp_path / "cases.csv") == MEANT


def test_cases_may_come_from_pandas_or_excel(tmp_path):
    table = pd.DataFrame([{"case": name, **settings} for name, settings in MEANT])
    table.to_excel(tmp_path / "cases.xlsx", index=False)
    assert cases_in(table) == cases_in(tmp_path / "cases.xlsx") == MEANT


def test_the_end_of_a_key_is_not_taken_for_a_unit(tmp_path):
    (tmp_path / "cases.csv").write_text("equipment.M1.cost_per_hour\n40\nnull\n")
    assert [list(each.values()) for _, each in cases_in(tmp_path / "cases.csv")] == [[40], [None]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"case,{BUFFER}\nA,1\nB,many\n", r"cases.csv:3: equipment.B1.capacity"),
        (f"case,{TIME}\nA,12\n", r"cases.csv:2: .*no unit"),
        ("case,capacity\nA,1\n", "not a setting's path"),
        (f"{BUFFER},{BUFFER.upper()}\n1,2\n", "two columns"),
    ],
)
def test_an_error_in_a_table_of_cases_is_located(tmp_path, text, message):
    (tmp_path / "cases.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        sweep(line(60, 60), cases=tmp_path / "cases.csv")


def test_a_row_that_is_left_out_is_reported(tmp_path):
    (tmp_path / "cases.csv").write_text(f"case,{BUFFER}\nA,1\nTotal,1\n")
    assert "line 3" in sweep(line(60, 60), cases=tmp_path / "cases.csv").warnings[0]


@pytest.fixture
def study_file(tmp_path):
    saved(tmp_path / "line.yaml", serial(60, 60, random=False))

    def write(text):
        (tmp_path / "study.yaml").write_text(f"format: 1\nscenario: line.yaml\n{text}", encoding="utf-8")
        return tmp_path / "study.yaml"

    return write


def test_a_study_file_holds_a_sweep_and_flags_add_to_it(study_file, tmp_path):
    (tmp_path / "cases.csv").write_text(f"case,{TIME}\nA,20 s\nB,40 s\n")
    file = study_file(
        f"set: {{routes.part.3.time: 30 s}}\ncases: cases.csv\nvary:\n  {BUFFER}: 1..3\n"
        f"subject_to: {BUFFER} >= 2\nkpis: [cycle_time_s]\n"
    )
    swept = sweep(file, subject_to=[f"{BUFFER} <= 2"])
    assert [(point.case, point.settings[BUFFER]) for point in swept.points] == [("A", 2), ("B", 2)]
    assert swept.means(swept.shown[0]).tolist() == [30, 40]


def test_a_study_file_holds_a_search(study_file):
    file = study_file(f"vary:\n  {TIME}: [90 s, 70 s, 80 s]\nminimize: cycle_time_s\ntrials: 5\n")
    assert optimize(file).settings == {TIME: "70 s"}
    assert optimize(file, maximize="cycle_time_s").settings == {TIME: "90 s"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("varry: {}\n", r'study.yaml:3: varry: unknown key.\s+Did you mean "vary"'),
        (f"vary:\n  {TIME}: [5 s]\n  {BUFFER}: 8..1\n", "study.yaml:5: .*backwards"),
        (f"vary:\n  {BUFFER}: [1, -1]\n", "study.yaml:4: .*-1"),
        (f"vary: {{{BUFFER}: [1]}}\nsubject_to: nothing < 2\n", "study.yaml:4: .*nothing"),
        (f"vary: {{{BUFFER}: [1]}}\nsamples: many\n", "study.yaml:4: samples"),
        (f"vary: {{{BUFFER}: [1]}}\nmaximize: wip\n", "study.yaml:4: maximize: this has no effect"),
        (f"vary: {{{BUFFER}: [1]}}\nset:\n  run.seed: x\n", "study.yaml:5: run.seed"),
        ("cases: 5\n", "study.yaml:3: cases"),
    ],
)
def test_an_error_in_a_study_file_is_located(study_file, text, message):
    with pytest.raises(InputError, match=message):
        sweep(study_file(text))
