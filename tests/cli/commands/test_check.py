"""`linesim check`."""

import json

import pytest

from linesim.cli import main
from tests.support.result_lines import CASES

pytestmark = pytest.mark.usefixtures("in_a_folder_with_ring")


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
