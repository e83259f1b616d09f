"""`linesim run`, `check` and `new`, as a user meets them."""

import io
import json
import os
import shutil
import subprocess
import sys
import webbrowser
from pathlib import Path

import pytest

from linesim.cli import COMMANDS, main
from linesim.scenario import load
from tests.support.result_lines import CASES, MACHINE, STORAGE

EXAMPLES = sorted(path.stem for path in (Path(__file__).parents[2] / "scenarios").glob("*.yaml"))
SHORT = ["--set", "run.duration=2 h", "--set", "run.warmup=10 min", "--set", "run.replications=2"]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(CASES / "ring.yaml", tmp_path)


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


def test_help_imports_nothing_heavy_and_numpy_gets_one_thread():
    script = (
        "import os, sys; from linesim.cli import main; main(['--help']); "
        "print(os.environ['OPENBLAS_NUM_THREADS'], {'numpy', 'pydantic', 'rich', 'simpy'} & set(sys.modules))"
    )
    environment = {key: value for key, value in os.environ.items() if key != "OPENBLAS_NUM_THREADS"}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert done.stdout.splitlines()[-1] == "1 set()"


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


@pytest.mark.parametrize(("command", "encoding"), [(["check"], "cp866"), (["run", "--no-advice"], "ascii")])
def test_names_stay_text_on_a_console_that_is_not_utf_8(command, encoding, monkeypatch):
    consoles = [io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in range(2)]
    monkeypatch.setattr(sys, "stdout", consoles[0])
    monkeypatch.setattr(sys, "stderr", consoles[1])
    assert main([*command, "ring.yaml", *SHORT, "--set", "name=Вал [red]x[/red] :smile: ±"]) == 0
    title = consoles[0].buffer.getvalue().decode(encoding).splitlines()[0]
    assert title.endswith(" [red]x[/red] :smile: +/-")
    assert title.startswith("Вал" if encoding == "cp866" else "\\u0412")


def test_a_missing_file_is_bad_input(capsys):
    assert main(["run", "nothing.yaml"]) == 2
    assert "nothing.yaml" in capsys.readouterr().err


def test_check_estimates_without_running(capsys):
    assert main(["check", "ring.yaml"]) == 0
    out = capsys.readouterr().out
    assert '"heater", which has time for 37.7 units an hour' in out
    assert "262 °C" in out
    assert main(["check", "ring.yaml", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["bottleneck"] == "heater"


def test_check_refuses_what_run_would(capsys):
    assert main(["check", "ring.yaml", "--set", "joints.seat.fit=H8/z8"]) == 2
    assert main(["check", str(CASES / "two-stands-stuck.yaml")]) == 3


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_new_example_comes_with_every_file_that_it_needs(example):
    assert main(["new", example]) == 0
    load(f"{example}.yaml")


@pytest.mark.parametrize(
    ("example", "cycle"), [("two-stands", 360), ("one-stand", 360), ("gear-shaft", None), ("shop", None)]
)
def test_an_example_runs_without_a_warning(example, cycle, capsys):
    main(["new", example, "--json"])
    file = json.loads(capsys.readouterr().out)["files"][0]
    assert main(["run", file, "--json", "--set", "run.replications=2"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert example == "shop" or result["warnings"] == []
    assert cycle is None or result["kpis"]["cycle_time_s"]["mean"] == pytest.approx(cycle)


def test_new_never_overwrites_a_file_that_was_changed(capsys):
    assert main(["new"]) == main(["new"]) == 0
    Path("gear-shaft.yaml").write_text("mine")
    assert main(["new"]) == 2
    assert Path("gear-shaft.yaml").read_text() == "mine"
    assert main(["new", "--out", "other"]) == 0


def test_new_lists_the_examples_when_asked_or_given_an_unknown_one(capsys):
    assert main(["new", "--list"]) == 0
    assert main(["new", "gearshaft"]) == 2
    out, err = capsys.readouterr()
    assert all(name in out and name in err for name in EXAMPLES)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command, capsys):
    assert main([command, "--help"]) == 0
    assert f"linesim {command}" in capsys.readouterr().out


def test_a_deterministic_line_says_that_it_ran_once(capsys):
    equipment = {"store": {"type": "storage"}, "lathe": {"type": "machine"}}
    route = [{"at": "store"}, {"at": "lathe", "time": "10 min"}, {"at": "store"}]
    Path("line.json").write_text(json.dumps({"equipment": equipment, "routes": {"pin": route}}))
    assert main(["run", "line.json", "--no-advice", "--set", "run.warmup=0"]) == 0
    shown = capsys.readouterr().out
    assert "One run of 40 h, since nothing in the line is random." in shown
    assert "Work in progress  1 unit\n" in shown


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        ("run ring.yaml --set equipment.heater.power=12 kW --json", '--set "equipment.heater.power=12 kW"'),
        ("run ring.yaml --set 'equipment.heater.power=12 kW'", '--set "equipment.heater.power=12 kW"'),
        ("sweep ring.yaml --vary run.duration=1 h,2 h", '--vary "run.duration=1 h,2 h"'),
        ("ring.yaml", "linesim run ring.yaml"),
        ("run --jobs 1 a.yaml", None),
    ],
)
def test_a_mistake_in_the_command_gets_a_hint(typed, hint, capsys):
    assert main(typed.split()) == 2
    last = capsys.readouterr().err.splitlines()[-1]
    assert last.endswith(hint) if hint else "quotes" not in last
