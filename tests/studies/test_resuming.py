import csv
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from linesim.cli import main
from linesim.errors import InputError
from linesim.studies import compare, runner
from linesim.studies.journal import Journal
from linesim.studies.workers import Workers
from tests.studies.lines import BUFFER, line, optimize, saved, serial, sweep

FROZEN = Path(__file__).with_name("format-1")
VARY = {BUFFER: "0..3"}


def interrupt_after(monkeypatch, module, name, calls):
    real, left = getattr(module, name), iter(range(calls))

    def counted(*arguments, **options):
        if next(left, None) is None:
            raise KeyboardInterrupt
        return real(*arguments, **options)

    monkeypatch.setattr(module, name, counted)


def test_after_ctrl_c_the_same_command_gives_the_table_of_an_unbroken_run(tmp_path, monkeypatch, capsys):
    command = [
        "sweep",
        str(saved(tmp_path / "line.yaml", serial(50, 60))),
        "--vary",
        f"{BUFFER}=0..3",
        "--out",
    ]
    assert main([*command, str(tmp_path / "whole")]) == 0
    with monkeypatch.context() as patch:
        interrupt_after(patch, runner, "run_line", 7)
        assert main([*command, str(tmp_path / "broken")]) == 130
    interrupt_after(monkeypatch, runner, "run_line", 12 - 7)
    assert main([*command, str(tmp_path / "broken")]) == 0
    assert "Took 7 finished runs" in capsys.readouterr().err
    for name in ("line-sweep.csv", "line-sweep.json"):
        assert (tmp_path / "broken" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()


def test_a_killed_process_loses_no_finished_run(tmp_path):
    saved(tmp_path / "line.yaml", serial(50, 60))
    script = f"""
import os, signal, linesim
die = lambda done, total: done == 7 and os.kill(os.getpid(), signal.SIGKILL)
linesim.sweep("line.yaml", {VARY}, out=".", jobs=1, progress=die)
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path).returncode == -9
    resumed = sweep(line(50, 60), VARY, folder=tmp_path)
    assert resumed.reused == 7
    assert resumed.to_dict() == sweep(line(50, 60), VARY).to_dict()


def test_an_interrupted_search_ends_as_an_unbroken_one(tmp_path, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        interrupt_after(patch, runner, "run_line", 6)
        optimize(line(50, 60), VARY, maximize="units", folder=tmp_path)
    resumed = optimize(line(50, 60), VARY, maximize="units", folder=tmp_path)
    assert resumed.reused == 6
    assert resumed.to_dict() == optimize(line(50, 60), VARY, maximize="units").to_dict()


def test_an_interrupted_comparison_keeps_its_finished_layouts(tmp_path, monkeypatch):
    layouts, workers, folder = {"A": line(50, 60), "B": line(60, 60)}, Workers(1), tmp_path / "kept"
    unbroken = compare.compare_layouts(layouts, workers)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        interrupt_after(patch, compare, "run_replications", 1)
        compare.compare_layouts(layouts, workers, folder=folder)
    interrupt_after(monkeypatch, compare, "run_replications", 1)
    resumed = compare.compare_layouts(layouts, workers, folder=folder)
    assert resumed.to_dict() == unbroken.to_dict()
    assert resumed.results["A"].trace == unbroken.results["A"].trace
    assert not folder.exists()


def test_a_wider_sweep_reuses_runs_and_a_changed_scenario_does_not(tmp_path):
    sweep(line(50, 60), {BUFFER: "0..1"}, folder=tmp_path)
    assert sweep(line(50, 60), VARY, folder=tmp_path).reused == 6
    assert sweep(line(50, 61), VARY, folder=tmp_path).reused == 0


def test_a_changed_data_file_is_never_answered_from_old_runs(tmp_path):
    data = serial(60, 10, random=False)
    data["routes"]["part"][1]["time"] = {"dist": "empirical", "file": "times.csv", "unit": "s"}
    file, cycles = saved(tmp_path / "line.yaml", data), []
    for seconds in (30, 40):
        (tmp_path / "times.csv").write_text(f"time\n{seconds}\n{seconds}\n")
        cycles.append(sweep(file, {BUFFER: [1]}, folder=tmp_path).points[0].kpis["cycle_time_s"].mean)
    assert cycles == [30, 40]


def test_a_folder_in_use_or_damaged_is_refused_with_the_mend(tmp_path):
    with Journal(tmp_path), pytest.raises(InputError, match="another study"):
        sweep(line(50, 60), VARY, folder=tmp_path)
    (tmp_path / "runs.sqlite").write_text("Not what linesim wrote. " * 100)
    with pytest.raises(InputError, match="damaged"):
        sweep(line(50, 60), VARY, folder=tmp_path)


@pytest.mark.parametrize(("version", "message"), [("0.1.0", "Took 5 finished runs"), ("9.0", "")])
def test_a_sweep_folder_of_format_1_is_still_understood(tmp_path, monkeypatch, capsys, version, message):
    """The folder is frozen: never write it again. Another version must make its own runs."""
    monkeypatch.chdir(shutil.copytree(FROZEN, tmp_path / "copy"))
    monkeypatch.setattr(runner, "_version", lambda: version)
    assert main(["sweep", "study.yaml", "--out", "."]) == 0
    said = capsys.readouterr().err
    assert message in said if message else "Took" not in said
    now, then = (
        list(csv.DictReader((folder / "study-sweep.csv").read_text("utf-8-sig").splitlines()))
        for folder in (Path(), FROZEN)
    )
    kept = then[0].keys() if message else ["point", "replication", "throughput_per_h"]
    assert [[row[name] for name in kept] for row in now] == [[row[name] for name in kept] for row in then]
