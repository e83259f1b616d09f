"""A command that cannot finish its output loses no file, and says why."""

import subprocess
import sys
from pathlib import Path

import pytest

from linesim.cli import main

RUN = [sys.executable, "-m", "linesim", "run", "ring.yaml", "--no-advice", "--set", "run.units=3"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_with_a_full_standard_output_the_report_is_still_written(in_a_folder_with_ring):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(RUN, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert "standard output: cannot be written: No space left" in done.stderr
    assert "Traceback" not in done.stderr
    assert Path("reports/ring.html").exists()


def test_with_a_closed_standard_output_the_report_is_still_written(in_a_folder_with_ring):
    with subprocess.Popen(RUN, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        process.stdout.close()
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 0
    assert Path("reports/ring.html").exists()


def test_an_input_that_differs_from_a_report_only_in_case_is_not_overwritten(in_a_folder_with_ring, capsys):
    Path("Ring.xlsx").write_text("time (s)\n5\n7\n")
    observed = "routes.ring.1.time={file: Ring.xlsx}"
    assert main(["run", "ring.yaml", "--set", observed, "--out", "."]) == 2
    assert "Ring.xlsx: this is input" in capsys.readouterr().err
