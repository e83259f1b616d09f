"""`linesim run`."""

import io
import json
import sys
import webbrowser
from pathlib import Path

import pytest

from linesim.cli import main
from linesim.scenario import load
from tests.support.result_lines import MACHINE, STORAGE

pytestmark = pytest.mark.usefixtures("in_a_folder_with_ring")

SHORT = ["--set", "run.duration=2 h", "--set", "run.warmup=10 min", "--set", "run.replications=2"]


def written():
    return sorted(path.as_posix() for path in Path().rglob("*.*") if path.suffix not in (".yaml", ".csv"))


def test_a_run_prints_a_summary_and_writes_its_report(capsys):
    assert main(["run", "ring.yaml", *SHORT]) == 0
    out, err = capsys.readouterr()
    assert 'The bottleneck is "heater"' in out
    assert 'With one more "heater"' in out
    assert "ring.html" in err
    assert written() == ["reports/ring.html", "reports/ring.json", "reports/ring.xlsx"]


def test_json_prints_one_document_and_writes_nothing(capsys):
    assert main(["run", "ring.yaml", "--json", *SHORT]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["advice"] == []
    assert (err, written()) == ("", [])


def test_json_with_out_saves_the_document_that_it_prints(capsys):
    assert main(["run", "ring.yaml", "--json", "--advice", "--out", "here", *SHORT]) == 0
    printed = json.loads(capsys.readouterr().out)
    saved = json.loads(Path("here/ring.json").read_text(encoding="utf-8"))
    del saved["run"]
    assert printed == saved
    assert printed["advice"]


def test_open_hands_the_report_to_the_browser(monkeypatch, capsys):
    opened = []
    monkeypatch.setattr(webbrowser, "open", opened.append)
    assert main(["run", "ring.yaml", "--open", "--no-advice", "--out", ".", *SHORT]) == 0
    assert opened == [Path("ring.html").resolve().as_uri()]
    assert "Data:   beside it, as Excel, CSV and JSON" in capsys.readouterr().err


def test_open_with_no_report_to_open_is_refused(capsys):
    assert main(["run", "ring.yaml", "--open", "--json"]) == 2
    assert "--out" in capsys.readouterr().err


def test_a_report_never_replaces_the_files_that_it_is_made_from(capsys):
    Path("line.json").write_text(json.dumps(load("ring.yaml").document))
    assert main(["run", "line.json", "--out", "."]) == 2
    assert "routes" in json.loads(Path("line.json").read_text())
    Path("ring").mkdir()
    Path("ring/orders.csv").write_text("product,quantity\nshaft,2\n")
    assert main(["run", "ring.yaml", "--out", ".", "--set", "release.orders=ring/orders.csv"]) == 2
    assert capsys.readouterr().err.count("this is input") == 2


def test_warnings_go_to_standard_error(capsys):
    assert main(["run", "ring.yaml", "--json", "--set", "run.duration=10 s"]) == 0
    out, err = capsys.readouterr()
    assert err == f"Warning: {json.loads(out)['warnings'][0]}\n"


def test_a_progress_bar_shows_on_a_terminal(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", Terminal())
    assert main(["run", "ring.yaml", "--json", *SHORT]) == 0
    assert "Simulating" in sys.stderr.getvalue()
    assert "2/2" in sys.stderr.getvalue()


def test_the_summary_of_sixty_machines_fits_one_screen(capsys):
    machines = [f"M{number}" for number in range(60)]
    steps = [{"at": name, "time": "90 s" if name == "M41" else "60 s"} for name in machines]
    document = {
        "equipment": {"raw": STORAGE, **dict.fromkeys(machines, MACHINE), "done": STORAGE},
        "routes": {"part": [{"at": "raw"}, *steps, {"at": "done"}]},
        "run": {"duration": "10 min", "warmup": "2 h", "replications": 1},
    }
    Path("long.json").write_text(json.dumps(document))
    assert main(["run", "long.json", "--no-advice"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) <= 24
    assert not any(line.endswith(" ") for line in lines)
    assert any(line.startswith("M41") for line in lines)


def test_a_missing_file_is_bad_input(capsys):
    assert main(["run", "nothing.yaml"]) == 2
    assert "nothing.yaml" in capsys.readouterr().err


def test_a_deterministic_line_says_that_it_ran_once(capsys):
    equipment = {"store": {"type": "storage"}, "lathe": {"type": "machine"}}
    route = [{"at": "store"}, {"at": "lathe", "time": "10 min"}, {"at": "store"}]
    Path("line.json").write_text(json.dumps({"equipment": equipment, "routes": {"pin": route}}))
    assert main(["run", "line.json", "--no-advice", "--set", "run.warmup=0"]) == 0
    shown = capsys.readouterr().out
    assert "One run of 40 h, since nothing in the line is random." in shown
    assert "Work in progress  1 unit\n" in shown
