"""What all commands share: help, consoles and hints for a mistyped command."""

import io
import os
import subprocess
import sys

import pytest

from linesim.cli import COMMANDS, main

pytestmark = pytest.mark.usefixtures("in_a_folder_with_ring")

SHORT = ["--set", "run.duration=2 h", "--set", "run.warmup=10 min", "--set", "run.replications=2"]


def test_help_imports_nothing_heavy_and_numpy_gets_one_thread():
    script = (
        "import os, sys; from linesim.cli import main; main(['--help']); "
        "print(os.environ['OPENBLAS_NUM_THREADS'], {'numpy', 'pydantic', 'rich', 'simpy'} & set(sys.modules))"
    )
    environment = {key: value for key, value in os.environ.items() if key != "OPENBLAS_NUM_THREADS"}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert done.stdout.splitlines()[-1] == "1 set()"


@pytest.mark.parametrize(("command", "encoding"), [(["check"], "cp866"), (["run", "--no-advice"], "ascii")])
def test_names_stay_text_on_a_console_that_is_not_utf_8(command, encoding, monkeypatch):
    consoles = [io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in range(2)]
    monkeypatch.setattr(sys, "stdout", consoles[0])
    monkeypatch.setattr(sys, "stderr", consoles[1])
    assert main([*command, "ring.yaml", *SHORT, "--set", "name=Вал [red]x[/red] :smile: ±"]) == 0
    title = consoles[0].buffer.getvalue().decode(encoding).splitlines()[0]
    assert title.endswith(" [red]x[/red] :smile: +/-")
    assert title.startswith("Вал" if encoding == "cp866" else "\\u0412")


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command, capsys):
    assert main([command, "--help"]) == 0
    assert f"linesim {command}" in capsys.readouterr().out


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
