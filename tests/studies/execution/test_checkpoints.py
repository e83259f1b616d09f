import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from linesim.analysis.results.run_warnings import short_joint_warnings
from linesim.cli import main
from linesim.errors import InputError
from linesim.studies.compare import run as compare
from linesim.studies.execution import checkpoints, runner
from linesim.studies.execution.checkpoints import Checkpoints
from linesim.studies.execution.replications import run_replications
from linesim.studies.execution.workers import Workers
from linesim.studies.optimize import run as search
from tests.support.study_lines import BUFFER, line, optimize, ring, saved, serial, sweep

FROZEN = Path(__file__).with_name("format-1")
INTERRUPTED = Path(__file__).with_name("interrupted-0.1.0")
"""Commit 929170d wrote these, and was stopped after 7 runs of the sweep, 6 of the search and one layout.

`unbroken.csv` is its table of the whole sweep. Never write them again: they stand for users' folders.
"""
VARY = {BUFFER: "0..3"}
OLDER = "saved runs from an older version of the simulation engine"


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


def test_a_folder_in_use_or_damaged_is_refused_with_a_hint(tmp_path):
    with Checkpoints(tmp_path), pytest.raises(InputError, match="another study"):
        sweep(line(50, 60), VARY, folder=tmp_path)
    (tmp_path / "runs.sqlite").write_text("Not what linesim wrote. " * 100)
    with pytest.raises(InputError, match="damaged"):
        sweep(line(50, 60), VARY, folder=tmp_path)


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_a_sweep_folder_of_format_1_is_still_understood(tmp_path, monkeypatch, capsys):
    """The folder is frozen: never write it again."""
    monkeypatch.chdir(shutil.copytree(FROZEN, tmp_path / "copy"))
    interrupt_after(monkeypatch, runner, "run_line", 0)
    assert main(["sweep", "study.yaml", "--out", "."]) == 0
    assert "Took 5 finished runs" in capsys.readouterr().err
    now, then = (rows(folder / "study-sweep.csv") for folder in (Path(), FROZEN))
    assert [{name: row[name] for name in then[0]} for row in now] == then


@pytest.fixture
def resume(tmp_path, monkeypatch, capsys):
    """Runs a command among the released version's folders; gives the terminal's, JSON's and report's text."""
    monkeypatch.chdir(shutil.copytree(INTERRUPTED, tmp_path / "copy"))

    def run(stem, *command):
        assert main([*command, "--jobs", "1", "--out", "."]) == 0
        warnings = json.loads(Path(f"{stem}.json").read_text("utf-8"))["warnings"]
        terminal = " ".join(capsys.readouterr().err.split())
        return terminal, " ".join(warnings), Path(f"{stem}.html").read_text("utf-8")

    return run


SWEEP = ("line-sweep", "sweep", "line.yaml", "--vary", f"{BUFFER}=0..3")


def test_a_sweep_begun_by_the_released_version_resumes_and_says_so(resume, monkeypatch):
    interrupt_after(monkeypatch, runner, "run_line", 12 - 7)
    texts = resume(*SWEEP)
    assert "Took 7 finished runs" in texts[0]
    assert all(OLDER in text and "runs.sqlite and run the same command again" in text for text in texts)
    now, then = rows(Path("line-sweep.csv")), rows(Path("unbroken.csv"))
    assert len(now) == len(then) == 12
    # The first replications of all four points ran first, and then the others point by point.
    for index in (0, 3, 6, 9, 1, 2, 4):
        assert {name: now[index][name] for name in then[index]} == then[index]
    assert OLDER in resume(*SWEEP)[1]


def test_the_warning_goes_once_the_saved_runs_are_deleted(resume):
    Path("line-sweep/runs.sqlite").unlink()
    resume(*SWEEP)
    terminal, warnings, _ = resume(*SWEEP)
    assert "Took 12 finished runs" in terminal
    assert "engine" not in warnings


def test_old_runs_that_a_sweep_does_not_use_bring_no_warning(resume):
    assert "engine" not in resume(*SWEEP[:-1], f"{BUFFER}=4,5")[1]


@pytest.mark.parametrize(("step", "words"), [(1, "an older version"), (-1, "another version")])
def test_each_run_records_the_engine_that_made_it(tmp_path, monkeypatch, step, words):
    sweep(line(50, 60), VARY, folder=tmp_path)
    made_by = checkpoints.ENGINE_VERSION
    monkeypatch.setattr(checkpoints, "ENGINE_VERSION", made_by + step)
    resumed = sweep(line(50, 60), VARY, folder=tmp_path)
    assert resumed.reused == 12
    assert f"{words} of the simulation engine (version {made_by};" in resumed.warnings[0]


def test_a_search_begun_by_the_released_version_resumes_with_its_warmup(resume, monkeypatch):
    monkeypatch.setattr(search, "resolve_warmup", lambda plan, workers: 123.0)
    texts = resume("line-optimize", "optimize", *SWEEP[2:], "--maximize", "throughput_per_h")
    assert "Took 6 finished runs" in texts[0]
    assert all(OLDER in text for text in texts)


def test_a_comparison_begun_by_the_released_version_resumes_and_says_so(resume, monkeypatch):
    interrupt_after(monkeypatch, compare, "run_replications", 1)
    texts = resume("line-vs-other", "compare", "line.yaml", "other.yaml")
    assert all(OLDER in text and "afresh, run the same command again" in text for text in texts)
    first = json.loads(Path("line-vs-other.json").read_text("utf-8"))["scenarios"][0]
    assert first["kpis"]["units"]["mean"] == (55 + 47 + 51) / 3  # Point 1 of unbroken.csv.


def test_joint_warnings_keep_the_wording_that_old_checkpoints_hold():
    """A resumed sweep merges stored and new sentences, so another wording would give each warning twice."""
    record = run_replications(ring("10 kW")).records[0]
    seat = record.joints["seat"]
    seat.reheats = seat.seized = seat.stuck = seat.below_n_min = 1
    assert short_joint_warnings(record) == [
        'Joint "seat": some parts were sent back to be reheated.',
        'Joint "seat": some parts seized.',
        'Joint "seat": some parts did not come free.',
        'Joint "seat": some were made with less than the least interference.',
    ]
